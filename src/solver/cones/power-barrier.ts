import type { int, Reals, real } from "../sparse/portable/platform.js";

/**
 * The barrier of the dual power cone at one point, f(z) = −log ψ − β log z₀ − α log z₁, where β = 1 − α,
 * ψ = φ − z₂² and φ = (z₀/α)^2α (z₁/β)^2β. Its parameter is 3. The formulas use ρ = φ/ψ and r = z₂²/ψ = ρ − 1.
 */
export class DualPowerBarrier {
  private alpha: real = 0;
  private z0: real = 0;
  private z1: real = 0;
  private z2: real = 0;
  private psi: real = 0;
  private r: real = 0;

  /** `mean` is √φ. */
  moveTo(alpha: real, z: Reals, at: int, mean: real): void {
    this.alpha = alpha;
    this.z0 = z[at];
    this.z1 = z[at + 1];
    this.z2 = z[at + 2];
    this.psi = (mean - this.z2) * (mean + this.z2);
    this.r = (this.z2 * this.z2) / this.psi;
  }

  /** −∇f(z), which lies in the primal cone. */
  shadow(out: Reals): void {
    const alpha = this.alpha;
    const r = this.r;
    const beta = 1 - alpha;
    out[0] = (2 * alpha * (1 + r) + beta) / this.z0;
    out[1] = (2 * beta * (1 + r) + alpha) / this.z1;
    out[2] = (-2 * this.z2) / this.psi;
  }

  /**
   * out = ∇²f(z)⁻¹v, by eliminating the last coordinate and applying the formula of Sherman and Morrison to the rest.
   * Returns v'out as a sum of positive terms, since the Hessian is nearly singular near the boundary.
   */
  solveHessian(v: Reals, out: Reals): real {
    const alpha = this.alpha;
    const z0 = this.z0;
    const z1 = this.z1;
    const z2 = this.z2;
    const psi = this.psi;
    const r = this.r;
    const beta = 1 - alpha;
    const rho = 1 + r;
    const inverse0 = 1 / (2 * alpha * rho + beta);
    const inverse1 = 1 / (2 * beta * rho + alpha);
    const coupling = (2 * z2 * rho) / (1 + 2 * r);
    const v0 = z0 * v[0] + alpha * coupling * v[2];
    const v1 = z1 * v[1] + beta * coupling * v[2];
    const weight = (4 * rho * r) / (1 + 2 * r * alpha * beta * (inverse0 + inverse1));
    const along = weight * (alpha * inverse0 * v0 + beta * inverse1 * v1);
    const d0 = inverse0 * (v0 + alpha * along);
    const d1 = inverse1 * (v1 + beta * along);
    const own = (v[2] * psi) / (2 + 4 * r);
    const form = v0 * d0 + v1 * d1 + v[2] * own;
    out[0] = z0 * d0;
    out[1] = z1 * d1;
    out[2] = own + coupling * (alpha * d0 + beta * d1);
    return form;
  }

  /** out = ∇³f(z)[u, v]. The first two coordinates are measured relative to z, and derivatives of ψ relative to ψ. */
  thirdDerivative(u: Reals, v: Reals, out: Reals): void {
    const alpha = this.alpha;
    const z0 = this.z0;
    const z1 = this.z1;
    const psi = this.psi;
    const beta = 1 - alpha;
    const rho = 1 + this.r;
    const u0 = u[0] / z0;
    const u1 = u[1] / z1;
    const v0 = v[0] / z0;
    const v1 = v[1] / z1;
    const uLog = 2 * (alpha * u0 + beta * u1);
    const vLog = 2 * (alpha * v0 + beta * v1);
    const mixed = 2 * (alpha * u0 * v0 + beta * u1 * v1);
    const slope = (-2 * this.z2) / psi;
    const uPsi = rho * uLog + slope * u[2];
    const vPsi = rho * vLog + slope * v[2];
    const common = rho * (uLog * vLog - mixed) - (2 * u[2] * v[2]) / psi - 2 * uPsi * vPsi;
    const first = common + (uLog - u0) * (vPsi - vLog + v0) + (vLog - v0) * uPsi + mixed - u0 * v0;
    const second = common + (uLog - u1) * (vPsi - vLog + v1) + (vLog - v1) * uPsi + mixed - u1 * v1;
    out[0] = (2 * (alpha * rho * first - beta * u0 * v0)) / z0;
    out[1] = (2 * (beta * rho * second - alpha * u1 * v1)) / z1;
    out[2] = slope * common - (2 * (u[2] * vPsi + v[2] * uPsi)) / psi;
  }
}

/** u^α v^(1−α) */
export function weightedMean(alpha: real, u: real, v: real): real {
  return v * Math.exp(alpha * Math.log(u / v));
}

/**
 * The z with −∇f(z) = s, for s inside the primal cone; `mean` is s₀^α s₁^β. With y = log(1 + 1/r) and v = 1 − e^−y,
 * y + 2α log(1 + βv/2α) + 2β log(1 + αv/2β) = 2 log(mean/|s₂|). The left side is concave with a slope between 1 and 2,
 * so Newton's method rises to the root from half the right side.
 */
export function primalShadow(alpha: real, s: Reals, mean: real, out: Reals): void {
  const beta = 1 - alpha;
  const height = Math.abs(s[2]);
  let r: real = 0;
  if (height > 1e-100 * mean) {
    const depth = 2 * Math.log1p((mean - height) / height);
    const a = beta / (2 * alpha);
    const b = alpha / (2 * beta);
    let y = depth / 2;
    for (let pass = 0; pass < 30; pass++) {
      const v = -Math.expm1(-y);
      const value = y + 2 * (alpha * Math.log1p(a * v) + beta * Math.log1p(b * v));
      const change = (depth - value) / (1 + (1 - v) * (beta / (1 + a * v) + alpha / (1 + b * v)));
      y += change;
      if (change <= 1e-7 * y) break;
    }
    r = 1 / Math.expm1(y);
  }
  out[0] = (2 * alpha * (1 + r) + beta) / s[0];
  out[1] = (2 * beta * (1 + r) + alpha) / s[1];
  out[2] = r === 0 ? 0 : (-2 * r) / s[2];
}
