import type { ConicProgram } from "../conic/program.js";
import { worstError } from "./accuracy.js";
import { attempt, type Outcome, type Settings, type Strategy } from "./attempt.js";
import { Budget } from "./budget.js";
import { zeroSquare } from "./matrix.js";
import type { Tilts } from "./prepare/balance.js";
import { type Problem, problemOf } from "./problem.js";
import { T } from "./tune.js";
import type { ConicSolution, SolverOptions, SolveStatus } from "./types.js";

const DEFAULT_TOLERANCE = 1e-8;
/** When rounding errors end the progress, an error up to this many times a tight tolerance still counts as optimal. */
const STALL_ALLOWANCE = 10;

/** Tried in turn until one settles the problem. */
const STRATEGIES: readonly Strategy[] = [
  { presolve: true, start: "least-squares", boldness: 0.9999, regularisation: 1e-9 },
  { presolve: false, start: "least-squares", boldness: 0.95, regularisation: 1e-12 },
  { presolve: true, start: "unit", boldness: 0.9, regularisation: 1e-7 },
];
/** How often the first strategy is repeated with the cones balanced as its last iterate suggests. */
const MAX_REBALANCINGS = 3;

/** Solves a conic program by a primal-dual interior-point method. See docs/solver.md for what each status guarantees. */
export function solveConic(program: ConicProgram, options: SolverOptions = {}): ConicSolution {
  const budget = new Budget(options);
  const { tolerance = DEFAULT_TOLERANCE, kernel, presolve } = options;
  const settings = { tolerance, kernel, presolve, budget };
  const problem = problemOf(program);
  const outcome = settle(problem, settings);
  if (outcome.ray?.proves !== "unbounded") return report(outcome, statusOf(outcome, settings), budget);

  // An improving ray shows only that the dual is infeasible. The primal may be infeasible too.
  const columns = problem.q.length;
  const feasibility = settle(
    { ...problem, P: zeroSquare(columns), q: new Float64Array(columns), constant: 0 },
    settings,
  );
  const status = statusOf(feasibility, settings);
  if (status === "optimal") return report({ ...feasibility, ray: outcome.ray }, "unbounded", budget);
  if (status === "infeasible") return report(feasibility, status, budget);
  const illPosed = ["the dual is infeasible, but no feasible point was found", ...feasibility.illPosed];
  return report({ ...outcome, ray: undefined, illPosed }, status, budget);
}

/** The first outcome that settles the problem, or else the best. */
function settle(problem: Problem, settings: Settings): Outcome {
  const [first, ...others] = STRATEGIES;
  let latest = attempt(problem, first, settings);
  let best = latest;
  const isOpen = () => statusOf(best, settings) === "inaccurate" && T("tries", 3) > 1;
  const retry = (strategy: Strategy, tilts?: Tilts) => {
    latest = attempt(problem, strategy, settings, tilts);
    if (latest.ray || latest.error < best.error) best = latest;
  };
  for (let count = 0; count < MAX_REBALANCINGS && isOpen(); count++) {
    const tilts = latest.betterTilts();
    if (!tilts) break;
    retry(first, tilts);
  }
  for (const strategy of others) if (isOpen()) retry(strategy);
  return best;
}

function statusOf({ ray, error, accuracy }: Outcome, { tolerance, budget }: Settings): SolveStatus {
  if (ray) return ray.proves;
  if (Math.max(error, worstError(accuracy)) <= tolerance) return "optimal";
  if (budget.spent) return "limit";
  return error <= STALL_ALLOWANCE * Math.min(tolerance, DEFAULT_TOLERANCE) || error <= tolerance
    ? "optimal"
    : "inaccurate";
}

function report({ point, accuracy, ray, illPosed }: Outcome, status: SolveStatus, budget: Budget): ConicSolution {
  const { x, s, z } = point;
  const { primalObjective, primalResidual, dualResidual, gap } = accuracy;
  const { iterations, seconds } = budget;
  const solution = { status, x, s, z, primalResidual, dualResidual, gap, iterations, seconds, illPosed };
  if (!ray) return { ...solution, objective: primalObjective };
  if (ray.proves === "infeasible") return { ...solution, objective: Number.POSITIVE_INFINITY, ray: ray.direction.z };
  return { ...solution, objective: Number.NEGATIVE_INFINITY, ray: ray.direction.x };
}
