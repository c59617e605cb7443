import type { Point } from "../problem.js";
import type { BatchKind, BatchLayout, ConeBatch, Side } from "./cone.js";
import { NonnegativeCone } from "./nonnegative.js";
import { PowerCones } from "./power.js";
import { SecondOrderCones } from "./second-order.js";
import { ZeroCone } from "./zero.js";

const BATCHES: Record<BatchKind, new (layout: BatchLayout) => ConeBatch> = {
  zero: ZeroCone,
  nonnegative: NonnegativeCone,
  "second-order": SecondOrderCones,
  power: PowerCones,
};

/** The product of all cones of a problem. Its methods are those of `ConeBatch`. */
export class ProductCone {
  readonly batches: readonly ConeBatch[];
  readonly kept: readonly ConeBatch[];
  readonly condensed: readonly ConeBatch[];
  /** The kept rows come first. */
  readonly keptRows: number;
  readonly degree: number;

  constructor(layouts: readonly BatchLayout[]) {
    this.batches = layouts.map((layout) => new BATCHES[layout.kind](layout));
    this.kept = this.batches.filter((batch) => !batch.layout.condensed);
    this.condensed = this.batches.filter((batch) => batch.layout.condensed);
    this.keptRows = this.kept.at(-1)?.layout.end ?? 0;
    this.degree = this.batches.reduce((sum, batch) => sum + batch.degree, 0);
  }

  writeUnit(out: Float64Array): void {
    for (const batch of this.batches) batch.writeUnit(out);
  }

  updateScaling(point: Point): number {
    let least = Number.POSITIVE_INFINITY;
    for (const batch of this.batches) least = Math.min(least, batch.updateScaling(point));
    return least;
  }

  writeOffset(point: Point, predictor: Point, target: number, weight: number, out: Float64Array): void {
    for (const batch of this.batches) batch.writeOffset(point, predictor, target, weight, out);
  }

  maxStep(v: Float64Array, d: Float64Array, limit: number, side: Side): number {
    let step = limit;
    for (const batch of this.batches) step = batch.maxStep(v, d, step, side);
    return step;
  }
}
