import type { ConicProgram } from "../../conic/program.js";
import { measureAccuracy, worstError } from "../accuracy.js";
import { Budget } from "../budget.js";
import { zeroSquare } from "../matrix.js";
import { arrange } from "../prepare/arrange.js";
import { balance, guessTilts } from "../prepare/balance.js";
import { equilibrate } from "../prepare/equilibrate.js";
import { chain, type Point, type Problem, problemOf } from "../problem.js";
import { provesInfeasible, provesUnbounded } from "../termination/ray-check.js";
import { Termination } from "../termination/termination.js";
import type { ConicSolution, SolverOptions } from "../types.js";
import { dot } from "../vectors.js";
import { lift } from "./lift.js";
import { PathFollowing } from "./path-following.js";

const DEFAULT_TOLERANCE = 1e-8;
/** When rounding errors end the progress, an error up to this many times a tight tolerance still counts as optimal. */
const STALL_ALLOWANCE = 10;
/** Tried in turn, while the result is inaccurate. */
const REGULARISATIONS = [1e-9, 1e-12, 1e-7];

type Proof = Pick<ConicSolution, "status" | "objective" | "ray">;

/** The ray scaled to a gain of 1, if it holds for the problem as given. */
function checkedRay(problem: Problem, status: "infeasible" | "unbounded", found: Point): Proof | undefined {
  const isDual = status === "infeasible";
  const [direction, data] = isDual ? [found.z, problem.b] : [found.x, problem.q];
  const gain = -dot(data, direction);
  const ray = direction.map((entry) => entry / gain);
  if (!(gain > 0 && (isDual ? provesInfeasible : provesUnbounded)(problem, ray))) return undefined;
  return { status, objective: isDual ? Infinity : -Infinity, ray };
}

/** One run of the method, checked against the problem as given. `unbounded` here means only an improving ray. */
function follow(problem: Problem, regularisation: number, options: SolverOptions, budget: Budget): ConicSolution {
  const { tolerance = DEFAULT_TOLERANCE, kernel } = options;
  const balanced = chain(lift(problem), (lifted) => balance(lifted, guessTilts(lifted)));
  const { problem: scaled, restore } = chain(chain(balanced, arrange), equilibrate);
  const method = new PathFollowing(scaled, regularisation, kernel);
  const termination = new Termination(scaled, method.point, method.residuals, tolerance);
  while (!termination.isReached() && !budget.spent) {
    const step = method.iterate();
    if (step === 0) break;
    budget.count(step, termination.gauge);
  }
  method.release();

  const { point, error, ray, illPosed } = termination.finding();
  const restored = restore(point);
  const accuracy = measureAccuracy(problem, restored);
  const { primalObjective: objective, primalResidual, dualResidual, gap } = accuracy;
  const { x, s, z } = restored;
  const { iterations, seconds } = budget;
  const solution = { objective, x, s, z, primalResidual, dualResidual, gap, iterations, seconds, illPosed };
  const proof = ray && checkedRay(problem, ray.proves, restore(ray.direction));
  if (proof) return { ...solution, ...proof };
  const allowance = budget.spent ? 0 : STALL_ALLOWANCE * Math.min(tolerance, DEFAULT_TOLERANCE);
  const isOptimal = Math.max(error, worstError(accuracy)) <= Math.max(tolerance, allowance);
  return { ...solution, status: isOptimal ? "optimal" : budget.spent ? "limit" : "inaccurate" };
}

function settle(problem: Problem, options: SolverOptions, budget: Budget): ConicSolution {
  const errorOf = ({ primalResidual, dualResidual, gap }: ConicSolution) => Math.max(primalResidual, dualResidual, gap);
  const [first, ...retries] = REGULARISATIONS;
  let best = follow(problem, first, options, budget);
  for (const regularisation of retries) {
    if (best.status !== "inaccurate" || budget.spent) break;
    const solution = follow(problem, regularisation, options, budget);
    if (solution.status === "optimal" || solution.ray || errorOf(solution) < errorOf(best)) best = solution;
  }
  return { ...best, iterations: budget.iterations, seconds: budget.seconds };
}

/**
 * Solves a conic program by following the central path of the barrier of Andersen, Roos and Terlaky: Theorem 3.1 for
 * p-order cones, Proposition 3.1 for power cones, and the usual logarithms for the others.
 */
export function solveWithPaperBarrier(program: ConicProgram, options: SolverOptions = {}): ConicSolution {
  const budget = new Budget(options);
  const problem = problemOf(program);
  const solution = settle(problem, options, budget);
  if (solution.status !== "unbounded") return solution;

  // An improving ray shows only that the dual is infeasible. The primal may be infeasible too.
  const columns = problem.q.length;
  const feasibility = settle(
    { ...problem, P: zeroSquare(columns), q: new Float64Array(columns), constant: 0 },
    options,
    budget,
  );
  if (feasibility.status === "infeasible") return feasibility;
  if (feasibility.status !== "optimal") return { ...feasibility, objective: Number.NaN };
  return { ...feasibility, status: "unbounded", objective: solution.objective, ray: solution.ray };
}
