import type { Point } from "../problem.js";
import type { BatchKind, BatchLayout, ConeBatch } from "./cone.js";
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

  updateScaling(point: Point): boolean {
    for (const batch of this.batches) if (!batch.updateScaling(point)) return false;
    return true;
  }

  writeOffset(point: Point, predictor: Point, target: number, weight: number, out: Float64Array): void {
    for (const batch of this.batches) batch.writeOffset(point, predictor, target, weight, out);
  }

  maxStep(point: Point, direction: Point, limit: number): number {
    let step = limit;
    for (const batch of this.batches) step = batch.maxStep(point, direction, step);
    return step;
  }
}
