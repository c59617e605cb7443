import { ConeKind } from "../cones/list.js";
import { splitNorms } from "../prepare/split-norms.js";
import { copyPoint, type Point, type Problem, Reduction, Stage } from "../problem.js";
import { maxNorm } from "../vectors.js";

/** Raises the first entry to the p-norm of the others, if it is below. */
function raiseIntoCone(block: Float64Array, p: number): void {
  const tail = block.subarray(1);
  const largest = maxNorm(tail);
  if (largest === 0) return;
  const norm = largest * tail.reduce((sum, entry) => sum + Math.abs(entry / largest) ** p, 0) ** (1 / p);
  block[0] = Math.max(block[0], norm);
}

/** The lifting's equalities hold only up to residuals, so s and z are put back in their cones on the way out. */
class InsideCones extends Reduction {
  protected undo(point: Point, original: Point): void {
    const { count, kind, start, parameter } = this.problem.cones;
    copyPoint(original, point);
    for (let c = 0; c < count; c++) {
      if (kind[c] !== ConeKind.POrder) continue;
      raiseIntoCone(original.s.subarray(start[c], start[c + 1]), parameter[c]);
      raiseIntoCone(original.z.subarray(start[c], start[c + 1]), parameter[c] / (parameter[c] - 1));
    }
  }
}

/** The lifting (27), whose cones' barriers add up to that of Theorem 3.1. */
export function lift(problem: Problem): Stage {
  return splitNorms(new InsideCones(new Stage(problem), problem), ConeKind.Nonnegative);
}
