import type { ConicProgram } from "../../conic/program.js";
import { loadProblem, typescriptCore } from "../host/core.js";
import { drive, type Settings } from "../host/drive.js";
import { type Outcome, readOutcome } from "../host/outcome.js";
import { arrange } from "../prepare/arrange.js";
import { equilibrate } from "../prepare/equilibrate.js";
import type { Problem } from "../problem.js";
import { Termination } from "../termination/termination.js";
import { Verdict } from "../termination/verdict.js";
import type { ConicSolution, SolverOptions } from "../types.js";
import { lift } from "./lift.js";
import { PathFollowing } from "./path-following.js";

/** Tried in turn, while the result is inaccurate. */
const REGULARISATIONS = [1e-9, 1e-12, 1e-7];

/** One run of the method, checked against the problem as given. */
function follow(problem: Problem, regularisation: number, { tolerance, kernel, budget }: Settings): Outcome {
  const scaled = equilibrate(arrange(lift(problem)));
  const method = new PathFollowing(scaled.problem, regularisation, kernel);
  const termination = new Termination(scaled, method.point, method.residuals, tolerance);
  while (!termination.isReached() && !budget.spent) {
    const step = method.iterate();
    if (step === 0) break;
    budget.count(step, termination.gauge);
  }
  method.release();
  return readOutcome(typescriptCore, new Verdict(problem, scaled, termination));
}

function* attempts(program: ConicProgram, settings: Settings): Generator<Outcome, void> {
  const problem = loadProblem(typescriptCore, program);
  for (const regularisation of REGULARISATIONS) yield follow(problem, regularisation, settings);
}

/**
 * Solves a conic program by following the central path of the barrier of Andersen, Roos and Terlaky: Theorem 3.1 for
 * p-order cones, Proposition 3.1 for power cones, and the usual logarithms for the others.
 */
export function solveWithPaperBarrier(program: ConicProgram, options: SolverOptions = {}): ConicSolution {
  return drive(program, options, attempts);
}
