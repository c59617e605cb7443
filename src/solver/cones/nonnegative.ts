import type { Point } from "../problem.js";
import { type BatchLayout, type ConeBatch, createScalingMatrix, layOutTriangle, type ScalingMatrix } from "./cone.js";

/** The orthant, with H = diag(s / z). */
export class NonnegativeCone implements ConeBatch {
  readonly layout: BatchLayout;
  readonly degree: number;
  readonly scaling: ScalingMatrix;

  constructor(layout: BatchLayout) {
    this.layout = layout;
    this.degree = layout.end - layout.start;
    this.scaling = createScalingMatrix(this.degree);
    for (let k = 0; k < this.degree; k++) layOutTriangle(this.scaling, k, layout.start + k, 1);
  }

  writeUnit(out: Float64Array): void {
    out.fill(1, this.layout.start, this.layout.end);
  }

  updateScaling({ s, z }: Point): number {
    const { start, end, condensed } = this.layout;
    const { values } = this.scaling;
    let least = Number.POSITIVE_INFINITY;
    for (let i = start; i < end; i++) {
      if (!(s[i] > 0 && z[i] > 0)) return 0;
      if (s[i] * z[i] < least) least = s[i] * z[i];
      values[i - start] = condensed ? z[i] / s[i] : s[i] / z[i];
    }
    return least;
  }

  applyScaling(v: Float64Array, out: Float64Array): void {
    const { start, end } = this.layout;
    const { values } = this.scaling;
    for (let i = start; i < end; i++) out[i] = values[i - start] * v[i];
  }

  writeOffset({ s, z }: Point, predictor: Point, target: number, weight: number, out: Float64Array): void {
    const { start, end } = this.layout;
    const { s: ds, z: dz } = predictor;
    for (let i = start; i < end; i++) out[i] = s[i] + (weight * ds[i] * dz[i] - target) / z[i];
  }

  maxStep(v: Float64Array, d: Float64Array, limit: number): number {
    const { start, end } = this.layout;
    let step = limit;
    for (let i = start; i < end; i++) if (v[i] + step * d[i] < 0) step = -v[i] / d[i];
    return step;
  }
}
