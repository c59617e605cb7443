import type { Point } from "../problem.js";
import type { int, Reals, real } from "../sparse/portable/platform.js";
import { type ConeBatch, Run, type Side } from "./cone.js";
import { ConeKind, type ConeList } from "./list.js";
import { NonnegativeCone } from "./nonnegative.js";
import { PowerCones } from "./power.js";
import { SecondOrderCones } from "./second-order.js";
import { ZeroCone } from "./zero.js";

function createBatch(run: Run): ConeBatch {
  const kind = run.cones.kind[run.first];
  if (kind === ConeKind.Zero) return new ZeroCone(run);
  if (kind === ConeKind.Nonnegative) return new NonnegativeCone(run);
  if (kind === ConeKind.SecondOrder) return new SecondOrderCones(run);
  return new PowerCones(run);
}

/** The product of all cones of an arranged problem. Its methods are those of `ConeBatch`. */
export class ProductCone {
  readonly batches: ConeBatch[] = [];
  /** The rows that are not condensed come first. */
  readonly keptRows: int;
  degree: int = 0;

  constructor(cones: ConeList) {
    this.keptRows = cones.start[cones.firstCondensed];
    for (let first = 0, end = 1; first < cones.count; end++) {
      if (end < cones.count && end !== cones.firstCondensed && cones.kind[end] === cones.kind[first]) continue;
      const batch = createBatch(new Run(cones, first, end - first));
      this.batches.push(batch);
      this.degree += batch.degree;
      first = end;
    }
  }

  writeUnit(out: Reals): void {
    for (let k = 0; k < this.batches.length; k++) this.batches[k].writeUnit(out);
  }

  updateScaling(point: Point): real {
    let least: real = Infinity;
    for (let k = 0; k < this.batches.length; k++) least = Math.min(least, this.batches[k].updateScaling(point));
    return least;
  }

  /** Applies H⁻¹ to the condensed rows, or H to the others. */
  applyScaling(condensed: boolean, v: Reals, out: Reals): void {
    for (let k = 0; k < this.batches.length; k++) {
      if (this.batches[k].run.condensed === condensed) this.batches[k].applyScaling(v, out);
    }
  }

  writeOffset(point: Point, predictor: Point, target: real, weight: real, out: Reals): void {
    for (let k = 0; k < this.batches.length; k++) this.batches[k].writeOffset(point, predictor, target, weight, out);
  }

  maxStep(v: Reals, d: Reals, limit: real, side: Side): real {
    let step = limit;
    for (let k = 0; k < this.batches.length; k++) step = this.batches[k].maxStep(v, d, step, side);
    return step;
  }
}
