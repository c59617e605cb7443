import type { ConeBarrier } from "./cone-barrier.js";

/** −Σ ln sᵢ. */
export class OrthantBarrier implements ConeBarrier {
  readonly centre: number[];
  readonly pattern: number[][];
  readonly factor: Float64Array;
  readonly gradient: Float64Array;

  constructor(readonly parameter: number) {
    this.centre = Array.from({ length: parameter }, () => 1);
    this.pattern = this.centre.map((_, i) => [i]);
    this.factor = new Float64Array(parameter);
    this.gradient = new Float64Array(parameter);
  }

  moveTo(s: Float64Array): boolean {
    for (let i = 0; i < s.length; i++) {
      if (!(s[i] > 0)) return false;
      this.factor[i] = 1 / s[i];
      this.gradient[i] = -1 / s[i];
    }
    return true;
  }

  dualNorm(v: Float64Array): number {
    let largest = 0;
    for (let i = 0; i < v.length; i++) largest = Math.max(largest, Math.abs(v[i] / this.factor[i]));
    return largest;
  }

  solveHessian(v: Float64Array, out: Float64Array): void {
    for (let i = 0; i < v.length; i++) out[i] = v[i] / this.factor[i] ** 2;
  }

  thirdDerivative(h: Float64Array, out: Float64Array): void {
    for (let i = 0; i < h.length; i++) out[i] = -2 * (h[i] * this.factor[i]) ** 2 * this.factor[i];
  }
}
