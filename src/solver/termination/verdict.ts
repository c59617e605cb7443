import { dividePoint, type Point, type Problem, type Stage } from "../problem.js";
import { type int, newReals, type Reals, type real } from "../sparse/portable/platform.js";
import { dot, setScaled } from "../vectors.js";
import { type Accuracy, measureAccuracy, stalledError } from "./accuracy.js";
import { Sign } from "./ill-posed.js";
import { provesInfeasible, provesUnbounded } from "./ray-check.js";
import type { Termination } from "./termination.js";

/** What a ray proves. An improving ray shows only that the dual is infeasible. */
export enum Proof {
  None,
  Infeasible,
  Improving,
}

/** What one run found, in the user's variables and checked against the problem as given. */
export class Verdict {
  /** The best point, with τ = 1. */
  readonly point: Point;
  readonly accuracy: Accuracy;
  /** The point's `stalledError`: the worse of those before and after restoring it. */
  readonly error: real;
  proof: Proof = Proof.None;
  /** z with b'z = −1, or x with q'x = −1. */
  ray: Reals = newReals(0);
  /** The bits of `Sign`. */
  signs: int = 0;

  /** `stage` leads back from the problem that `termination` has watched to the given one. */
  constructor(given: Problem, stage: Stage, termination: Termination) {
    const solution = termination.solution;
    dividePoint(solution.point, solution.point.tau);
    const point = stage.restore(solution.point);
    const accuracy = measureAccuracy(given, point);
    this.point = point;
    this.accuracy = accuracy;
    this.error = Math.max(solution.error, stalledError(accuracy));
    const unsolved = solution.error > termination.tolerance;
    if (unsolved && termination.infeasible.isRay()) {
      this.ray = withUnitGain(restoreRay(stage, termination.infeasible.point).z, given.b);
      if (provesInfeasible(given, this.ray)) this.proof = Proof.Infeasible;
      else this.signs = Sign.RayIsNoise;
    } else if (unsolved && termination.unbounded.isRay()) {
      this.ray = withUnitGain(restoreRay(stage, termination.unbounded.point).x, given.q);
      if (provesUnbounded(given, this.ray)) this.proof = Proof.Improving;
      else this.signs = Sign.RayIsNoise;
    } else this.signs = termination.signs();
  }
}

function restoreRay(stage: Stage, point: Point): Point {
  point.tau = 0;
  return stage.restore(point);
}

/** A ray without gain becomes zero, which proves nothing. */
function withUnitGain(ray: Reals, data: Reals): Reals {
  const gain = -dot(data, ray);
  setScaled(ray, gain > 0 ? 1 / gain : 0, ray);
  return ray;
}
