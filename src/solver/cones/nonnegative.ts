import type { Point } from "../problem.js";
import type { Reals, real } from "../sparse/portable/platform.js";
import { ConeBatch, type Run, ScalingMatrix, type Side } from "./cone.js";

/** The orthant, with H = diag(s / z). */
export class NonnegativeCone extends ConeBatch {
  constructor(run: Run) {
    super(run, run.end - run.start, new ScalingMatrix(run.end - run.start));
    for (let i = run.start; i < run.end; i++) this.scaling.place(i, i);
  }

  writeUnit(out: Reals): void {
    out.fill(1, this.run.start, this.run.end);
  }

  updateScaling(point: Point): real {
    const above = this.run.condensed ? point.z : point.s;
    const below = this.run.condensed ? point.s : point.z;
    const values = this.scaling.values;
    let least: real = Infinity;
    for (let i = this.run.start, end = this.run.end, k = 0; i < end; i++, k++) {
      const product = above[i] * below[i];
      if (!(product > 0 && below[i] > 0)) return 0;
      if (product < least) least = product;
      values[k] = above[i] / below[i];
    }
    return least;
  }

  applyScaling(v: Reals, out: Reals): void {
    const values = this.scaling.values;
    for (let i = this.run.start, end = this.run.end, k = 0; i < end; i++, k++) out[i] = values[k] * v[i];
  }

  writeOffset(point: Point, predictor: Point, target: real, weight: real, out: Reals): void {
    for (let i = this.run.start, end = this.run.end; i < end; i++) {
      out[i] = point.s[i] + (weight * predictor.s[i] * predictor.z[i] - target) / point.z[i];
    }
  }

  maxStep(v: Reals, d: Reals, limit: real, _side: Side): real {
    let step = limit;
    for (let i = this.run.start, end = this.run.end; i < end; i++) if (v[i] + step * d[i] < 0) step = -v[i] / d[i];
    return step;
  }
}
