import { dot } from "../vectors.js";
import type { ConeBarrier } from "./cone-barrier.js";

/** u'Jv, with J = diag(1, −1, …, −1). */
function lorentzProduct(u: Float64Array, v: Float64Array): number {
  return 2 * u[0] * v[0] - dot(u, v);
}

/**
 * −ln(r² − ‖x‖²), for s = (r, x) in the second-order cone. The factor of the Hessian comes from the form
 * −ln(r − ‖x‖²/r) − ln r that follows (26) in Andersen, Roos and Terlaky: a row for the gradient of each logarithm,
 * and a row along eᵢ − (xᵢ/r) e₀ for the curvature of each xᵢ²/r.
 */
export class LorentzBarrier implements ConeBarrier {
  readonly parameter = 2;
  readonly centre: number[];
  readonly pattern: number[][];
  readonly factor: Float64Array;
  readonly gradient: Float64Array;
  private readonly s: Float64Array;
  /** s'Js */
  private determinant = 1;

  constructor(size: number) {
    const all = Array.from({ length: size }, (_, i) => i);
    this.centre = all.map((i) => (i === 0 ? Math.SQRT2 : 0));
    this.pattern = [all, [0], ...all.slice(1).map((i) => [0, i])];
    this.factor = new Float64Array(3 * size - 1);
    this.gradient = new Float64Array(size);
    this.s = new Float64Array(size);
  }

  moveTo(s: Float64Array): boolean {
    const { factor, gradient } = this;
    this.determinant = lorentzProduct(s, s);
    if (!(s[0] > 0 && this.determinant > 0)) return false;
    this.s.set(s);
    for (let i = 0; i < s.length; i++) gradient[i] = ((i === 0 ? -2 : 2) * s[i]) / this.determinant;
    factor.set(gradient);
    factor[0] += 1 / s[0];
    factor[s.length] = 1 / s[0];
    const weight = Math.sqrt(2 / this.determinant);
    for (let i = 1, at = s.length + 1; i < s.length; i++) {
      factor[at++] = (-weight * s[i]) / s[0];
      factor[at++] = weight;
    }
    return true;
  }

  /** ∇²F⁻¹ = ss' − ½ (s'Js) J. */
  dualNorm(v: Float64Array): number {
    return Math.sqrt(Math.abs(dot(this.s, v) ** 2 - (this.determinant / 2) * lorentzProduct(v, v)));
  }

  solveHessian(v: Float64Array, out: Float64Array): void {
    const along = dot(this.s, v);
    for (let i = 0; i < v.length; i++) out[i] = along * this.s[i] + (i === 0 ? -0.5 : 0.5) * this.determinant * v[i];
  }

  thirdDerivative(h: Float64Array, out: Float64Array): void {
    const { determinant, gradient } = this;
    const slope = lorentzProduct(this.s, h) / determinant;
    const alongGradient = 8 * slope ** 2 - (2 * lorentzProduct(h, h)) / determinant;
    for (let i = 0; i < h.length; i++) {
      out[i] = ((i === 0 ? 8 : -8) * slope * h[i]) / determinant + alongGradient * gradient[i];
    }
  }
}
