import { splitNorms } from "../prepare/split-norms.js";
import type { Point, Problem, Reduction } from "../problem.js";
import { maxNorm } from "../vectors.js";

/** Raises the first entry to the p-norm of the others, if it is below. */
function raiseIntoCone(block: Float64Array, p: number): void {
  const tail = block.subarray(1);
  const largest = maxNorm(tail);
  if (largest === 0) return;
  const norm = largest * tail.reduce((sum, entry) => sum + Math.abs(entry / largest) ** p, 0) ** (1 / p);
  block[0] = Math.max(block[0], norm);
}

/**
 * The lifting (27), whose cones' barriers add up to that of Theorem 3.1. Its equalities hold only up to residuals,
 * so s and z are put back in their cones, and what that costs shows in the residuals of the problem as given.
 */
export function lift(problem: Problem): Reduction {
  const lifted = splitNorms(problem, "nonnegative");
  const restore = (point: Point): Point => {
    const original = lifted.restore(point);
    let end = 0;
    for (const cone of problem.cones) {
      end += cone.size;
      if (cone.kind !== "p-order") continue;
      raiseIntoCone(original.s.subarray(end - cone.size, end), cone.p);
      raiseIntoCone(original.z.subarray(end - cone.size, end), cone.p / (cone.p - 1));
    }
    return original;
  };
  return { problem: lifted.problem, restore };
}
