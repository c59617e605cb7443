import { type Accuracy, measureAccuracy, stalledError } from "./accuracy.js";
import type { Budget } from "./budget.js";
import { InteriorPoint, type MethodSettings } from "./interior-point.js";
import { arrange } from "./prepare/arrange.js";
import { balance, guessTilts, observeTilts, type Tilts } from "./prepare/balance.js";
import { equilibrate, type ScaledProblem } from "./prepare/equilibrate.js";
import { splitNorms } from "./prepare/split-norms.js";
import { presolve } from "./presolve/presolve.js";
import { chain, dividedPoint, type Point, type Problem, unchanged } from "./problem.js";
import { provesInfeasible, provesUnbounded } from "./termination/ray-check.js";
import { type Finding, type Ray, Termination } from "./termination/termination.js";
import { HOOK } from "./tune.js";
import type { SolverOptions } from "./types.js";
import { dot } from "./vectors.js";

export interface Strategy extends MethodSettings {
  readonly presolve: boolean;
}

export interface Settings {
  readonly tolerance: number;
  readonly kernel: SolverOptions["kernel"];
  readonly presolve?: boolean;
  readonly budget: Budget;
}

/** A finding in the user's variables. Its error is the worse of those before and after restoring. */
export interface Outcome extends Finding {
  readonly accuracy: Accuracy;
  /** The tilts of the last iterate, if they are far from those assumed: a reason to try again with them. */
  betterTilts(): Tilts | undefined;
}

/** Steps shorter than this mean that the direction is lost in rounding errors. */
const SHORTEST_STEP = 1e-8;
const FAR_TILT = 1e3;

/** Prepares the problem, runs the method once, and checks its result against the problem as given. */
export function attempt(problem: Problem, strategy: Strategy, settings: Settings, knownTilts?: Tilts): Outcome {
  const reduced = chain(splitNorms(problem), strategy.presolve && settings.presolve !== false ? presolve : unchanged);
  const tilts = knownTilts ?? guessTilts(reduced.problem);
  const scaled = chain(chain(balance(reduced.problem, tilts), arrange), equilibrate);
  const restore = (point: Point) => reduced.restore(scaled.restore(point));
  const { finding, last } = follow(scaled.problem, strategy, settings);

  const point = restore(finding.point);
  const accuracy = measureAccuracy(problem, point);
  const error = Math.max(finding.error, stalledError(accuracy));
  const ray = finding.ray && checkedRay(problem, finding.ray.proves, restore(finding.ray.direction));
  const illPosed =
    finding.ray && !ray ? ["the problem is within rounding error of having no solution"] : finding.illPosed;
  const betterTilts = () => {
    const observed = observeTilts(reduced.problem, scaled.restore(last));
    return observed.some((tilt, k) => Math.max(tilt / tilts[k], tilts[k] / tilt) > FAR_TILT) ? observed : undefined;
  };
  HOOK.done?.(finding.error, accuracy, ray);
  return { point, error, accuracy, ray, illPosed, betterTilts };
}

function follow(problem: ScaledProblem, strategy: Strategy, settings: Settings): { finding: Finding; last: Point } {
  const { tolerance, kernel, budget } = settings;
  const method = new InteriorPoint(problem, strategy, kernel);
  const termination = new Termination(problem, method.point, method.residuals, tolerance);
  while (!termination.isReached() && !budget.spent) {
    const step = method.iterate();
    HOOK.step?.(method, termination, step);
    if (step < SHORTEST_STEP) break;
    budget.count(step, termination.gauge);
  }
  method.release();
  return { finding: termination.finding(), last: method.point };
}

/** The ray scaled to a gain of 1, if it holds for the problem as given. */
function checkedRay(problem: Problem, proves: Ray["proves"], found: Point): Ray | undefined {
  const gain = proves === "infeasible" ? -dot(problem.b, found.z) : -dot(problem.q, found.x);
  if (!(gain > 0)) return undefined;
  const direction = dividedPoint(found, gain);
  const holds =
    proves === "infeasible" ? provesInfeasible(problem, direction.z) : provesUnbounded(problem, direction.x);
  return holds ? { proves, direction } : undefined;
}
