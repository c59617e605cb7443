import { type BatchLayout, type ConeBatch, createScalingMatrix } from "./cone.js";

/** Equalities: s stays 0, z is free, and H = 0. */
export class ZeroCone implements ConeBatch {
  readonly layout: BatchLayout;
  readonly degree = 0;
  readonly scaling = createScalingMatrix(0);

  constructor(layout: BatchLayout) {
    this.layout = layout;
  }

  writeUnit(out: Float64Array): void {
    out.fill(0, this.layout.start, this.layout.end);
  }

  updateScaling(): number {
    return Number.POSITIVE_INFINITY;
  }

  applyScaling(_v: Float64Array, out: Float64Array): void {
    this.writeUnit(out);
  }

  writeOffset(_point: unknown, _predictor: unknown, _target: number, _weight: number, out: Float64Array): void {
    this.writeUnit(out);
  }

  maxStep(_v: Float64Array, _d: Float64Array, limit: number): number {
    return limit;
  }
}
