import type { Point } from "../problem.js";
import type { Reals, real } from "../sparse/portable/platform.js";
import { ConeBatch, type Run, ScalingMatrix, type Side } from "./cone.js";

/** Equalities: s stays 0, z is free, and H = 0. */
export class ZeroCone extends ConeBatch {
  constructor(run: Run) {
    super(run, 0, new ScalingMatrix(0));
  }

  writeUnit(out: Reals): void {
    out.fill(0, this.run.start, this.run.end);
  }

  updateScaling(_point: Point): real {
    return Infinity;
  }

  applyScaling(_v: Reals, out: Reals): void {
    this.writeUnit(out);
  }

  writeOffset(_point: Point, _predictor: Point, _target: real, _weight: real, out: Reals): void {
    this.writeUnit(out);
  }

  maxStep(_v: Reals, _d: Reals, limit: real, _side: Side): real {
    return limit;
  }
}
