import type { Point } from "../problem.js";
import { type int, newReals, type Reals, type real } from "../sparse/portable/platform.js";
import { ConeBatch, type Run, ScalingMatrix, Side } from "./cone.js";
import { DualPowerBarrier, primalShadow, weightedMean } from "./power-barrier.js";

/** Below this distance from the central path, the differences δs and δz are mostly rounding error. */
const CENTRAL: real = 1e-6;

/**
 * Three-dimensional power cones, with the primal-dual scaling and the third-order correction of Dahl and Andersen.
 * With the shadow points s̃ = −∇f(z) and z̃ = −∇f*(s), the scaling satisfies both H z = s and H z̃ = s̃.
 */
export class PowerCones extends ConeBatch {
  private readonly alpha: Reals;
  /** α^−α (1−α)^−(1−α), by which the weighted mean is multiplied in the dual cone. */
  private readonly dualFactor: Reals;
  private readonly dualMean: Reals;
  /** Three vectors for each cone, whose outer products add up to its scaling. */
  private readonly factors: Reals;
  private readonly barrier: DualPowerBarrier = new DualPowerBarrier();
  private readonly s: Reals = newReals(3);
  private readonly z: Reals = newReals(3);
  private readonly deltaS: Reals = newReals(3);
  private readonly deltaZ: Reals = newReals(3);
  private readonly axis: Reals = newReals(3);
  private readonly work: Reals = newReals(3);

  constructor(run: Run) {
    super(run, 3 * run.count, new ScalingMatrix(6 * run.count));
    this.alpha = newReals(run.count);
    this.dualFactor = newReals(run.count);
    this.dualMean = newReals(run.count);
    this.factors = newReals(9 * run.count);
    for (let c = 0; c < run.count; c++) {
      const alpha = run.cones.parameter[run.first + c];
      this.alpha[c] = alpha;
      this.dualFactor[c] = 1 / weightedMean(alpha, alpha, 1 - alpha);
      this.scaling.placeTriangle(run.start + 3 * c, 3);
    }
  }

  writeUnit(out: Reals): void {
    for (let c = 0, at = this.run.start; c < this.alpha.length; c++, at += 3) {
      out[at] = Math.sqrt(1 + this.alpha[c]);
      out[at + 1] = Math.sqrt(2 - this.alpha[c]);
      out[at + 2] = 0;
    }
  }

  updateScaling(point: Point): real {
    const s = this.s;
    const z = this.z;
    let least: real = Infinity;
    for (let c = 0, at = this.run.start; c < this.alpha.length; c++, at += 3) {
      const alpha = this.alpha[c];
      load(s, point.s, at);
      load(z, point.z, at);
      const mean = weightedMean(alpha, s[0], s[1]);
      this.dualMean[c] = this.dualFactor[c] * weightedMean(alpha, z[0], z[1]);
      if (!(mean > Math.abs(s[2]) && this.dualMean[c] > Math.abs(z[2]) && dot3(s, z) > 0)) return 0;
      this.barrier.moveTo(alpha, z, 0, this.dualMean[c]);
      this.barrier.shadow(this.deltaS);
      primalShadow(alpha, s, mean, this.deltaZ);
      least = Math.min(least, 3 / Math.abs(dot3(this.deltaS, this.deltaZ)));
      this.findSecant();
      this.writeFactors(c);
      this.writeEntries(c);
    }
    return least;
  }

  /** Turns the shadows into δs = s − μs̃ and δz = z − μz̃, for which s'δz = z'δs = 0 and H δz = δs. */
  private findSecant(): void {
    const s = this.s;
    const z = this.z;
    const deltaS = this.deltaS;
    const deltaZ = this.deltaZ;
    const mu = dot3(s, z) / 3;
    for (let i = 0; i < 3; i++) {
      deltaS[i] = s[i] - mu * deltaS[i];
      deltaZ[i] = z[i] - mu * deltaZ[i];
    }
    const noise = (1e-14 * Math.abs(s[2] * z[2])) / mu;
    if (!(dot3(deltaS, deltaZ) > (CENTRAL + noise) * mu)) {
      // On the central path H = μ∇²f(z), and any δs across z serves.
      deltaS[0] = mu / z[0];
      deltaS[1] = -mu / z[1];
      deltaS[2] = 0;
      this.barrier.solveHessian(deltaS, deltaZ);
      for (let i = 0; i < 3; i++) deltaZ[i] /= mu;
    }
    const along = dot3(s, deltaZ) / (3 * mu);
    for (let i = 0; i < 3; i++) deltaZ[i] -= along * z[i];
  }

  /** H = ss'/s'z + δs δs'/δs'δz + t aa' with a = z × δz, where t is what is left of μ∇²f(z) along a. */
  private writeFactors(c: int): void {
    const s = this.s;
    const z = this.z;
    const deltaS = this.deltaS;
    const deltaZ = this.deltaZ;
    const axis = this.axis;
    const product = dot3(s, z);
    const secant = dot3(deltaS, deltaZ);
    cross(z, deltaZ, axis);
    const t = product / 3 / this.barrier.solveHessian(axis, this.work);
    const condensed = this.run.condensed;
    if (condensed) cross(s, deltaS, axis);
    this.storeFactor(9 * c, condensed ? z : s, 1 / Math.sqrt(product));
    this.storeFactor(9 * c + 3, condensed ? deltaZ : deltaS, 1 / Math.sqrt(secant));
    this.storeFactor(9 * c + 6, axis, condensed ? 1 / (Math.sqrt(t) * product * secant) : Math.sqrt(t));
  }

  private storeFactor(at: int, vector: Reals, scale: real): void {
    for (let i = 0; i < 3; i++) this.factors[at + i] = scale * vector[i];
  }

  private writeEntries(c: int): void {
    const f = this.factors;
    let entry = 6 * c;
    for (let i = 9 * c; i < 9 * c + 3; i++) {
      for (let j = 9 * c; j <= i; j++) {
        this.scaling.values[entry++] = f[i] * f[j] + f[i + 3] * f[j + 3] + f[i + 6] * f[j + 6];
      }
    }
  }

  applyScaling(v: Reals, out: Reals): void {
    const f = this.factors;
    for (let k = 0, at = this.run.start; k < f.length; k += 9, at += 3) {
      const first = f[k] * v[at] + f[k + 1] * v[at + 1] + f[k + 2] * v[at + 2];
      const second = f[k + 3] * v[at] + f[k + 4] * v[at + 1] + f[k + 5] * v[at + 2];
      const third = f[k + 6] * v[at] + f[k + 7] * v[at + 1] + f[k + 8] * v[at + 2];
      for (let i = 0; i < 3; i++) out[at + i] = first * f[k + i] + second * f[k + 3 + i] + third * f[k + 6 + i];
    }
  }

  /** s − target · s̃ − weight · ½∇³f(z)[Δz, ∇²f(z)⁻¹Δs] */
  writeOffset(point: Point, predictor: Point, target: real, weight: real, out: Reals): void {
    const barrier = this.barrier;
    const deltaS = this.deltaS;
    const deltaZ = this.deltaZ;
    const work = this.work;
    const correction = this.axis;
    for (let c = 0, at = this.run.start; c < this.alpha.length; c++, at += 3) {
      barrier.moveTo(this.alpha[c], point.z, at, this.dualMean[c]);
      load(deltaS, predictor.s, at);
      load(deltaZ, predictor.z, at);
      barrier.solveHessian(deltaS, work);
      barrier.thirdDerivative(deltaZ, work, correction);
      barrier.shadow(work);
      for (let i = 0; i < 3; i++) out[at + i] = point.s[at + i] - target * work[i] - 0.5 * weight * correction[i];
    }
  }

  maxStep(v: Reals, d: Reals, limit: real, side: Side): real {
    const dual = side === Side.Dual;
    let step = limit;
    for (let c = 0, at = this.run.start; c < this.alpha.length; c++, at += 3) {
      step = stepInside(this.alpha[c], dual ? this.dualFactor[c] : 1, v, d, at, step);
    }
    return step;
  }
}

function load(target: Reals, source: Reals, at: int): void {
  for (let i = 0; i < 3; i++) target[i] = source[at + i];
}

function dot3(u: Reals, v: Reals): real {
  return u[0] * v[0] + u[1] * v[1] + u[2] * v[2];
}

function cross(u: Reals, v: Reals, out: Reals): void {
  out[0] = u[1] * v[2] - u[2] * v[1];
  out[1] = u[2] * v[0] - u[0] * v[2];
  out[2] = u[0] * v[1] - u[1] * v[0];
}

/** Whether v + step · d has factor · v₀^α v₁^(1−α) > |v₂|. */
function isInside(alpha: real, factor: real, v: Reals, d: Reals, at: int, step: real): boolean {
  const first = v[at] + step * d[at];
  const second = v[at + 1] + step * d[at + 1];
  if (!(first > 0 && second > 0)) return false;
  const height = Math.abs(v[at + 2] + step * d[at + 2]) / factor;
  // The harmonic mean is a lower bound that needs no logarithm.
  if (first * second > height * (alpha * second + (1 - alpha) * first)) return true;
  return weightedMean(alpha, first, second) > height;
}

/** The longest step up to `limit`, found by bisection to a relative 10⁻⁴. */
function stepInside(alpha: real, factor: real, v: Reals, d: Reals, at: int, limit: real): real {
  if (isInside(alpha, factor, v, d, at, limit)) return limit;
  let inside: real = 0;
  let outside = limit;
  for (let pass = 0; pass < 100 && outside - inside > 1e-4 * outside; pass++) {
    const middle = (inside + outside) / 2;
    if (isInside(alpha, factor, v, d, at, middle)) inside = middle;
    else outside = middle;
  }
  return inside;
}
