import type { ConicProgram } from "../../conic/program.js";
import { worstError } from "../termination/accuracy.js";
import { Sign } from "../termination/ill-posed.js";
import { Proof } from "../termination/verdict.js";
import type { ConicSolution, SolverOptions, SolveStatus } from "../types.js";
import { Budget } from "./budget.js";
import { describeSigns, type Outcome } from "./outcome.js";
import { feasibilityProgram } from "./related.js";

const DEFAULT_TOLERANCE = 1e-8;
/**
 * When rounding errors end the progress, an error up to this many times a tight tolerance still counts as optimal,
 * unless x diverges, as it does when a problem is weakly infeasible.
 */
const STALL_ALLOWANCE = 10;

export interface Settings {
  readonly tolerance: number;
  readonly kernel: SolverOptions["kernel"];
  readonly budget: Budget;
}

/** A method's attempts at a program, at least one. The next is made only if those before have not settled it. */
type Attempts = (program: ConicProgram, settings: Settings) => Generator<Outcome, void>;

/** Turns a method's attempts into an answer. */
export function drive(program: ConicProgram, options: SolverOptions, attempts: Attempts): ConicSolution {
  const budget = new Budget(options);
  const settings = { tolerance: options.tolerance ?? DEFAULT_TOLERANCE, kernel: options.kernel, budget };
  const outcome = settle(attempts(program, settings), settings);
  if (outcome.proof !== Proof.Improving) return report(outcome, statusOf(outcome, settings), budget);

  // An improving ray shows only that the dual is infeasible. The primal may be infeasible too.
  const feasibility = settle(attempts(feasibilityProgram(program), settings), settings);
  const status = statusOf(feasibility, settings);
  if (status === "optimal") return report({ ...feasibility, ray: outcome.ray }, "unbounded", budget);
  if (status === "infeasible") return report(feasibility, status, budget);
  return report({ ...outcome, signs: feasibility.signs | Sign.OnlyDualIsDecided }, status, budget);
}

/** The first outcome that settles the problem, or else the best. */
function settle(outcomes: Iterable<Outcome>, settings: Settings): Outcome {
  const seen: Outcome[] = [];
  for (const outcome of outcomes) {
    const status = statusOf(outcome, settings);
    if (status !== "inaccurate" && status !== "limit") return outcome;
    seen.push(outcome);
    if (status === "limit") break;
  }
  return seen.reduce((best, outcome) => (outcome.error < best.error ? outcome : best));
}

function statusOf({ proof, error, accuracy, signs }: Outcome, { tolerance, budget }: Settings): SolveStatus {
  if (proof === Proof.Infeasible) return "infeasible";
  if (proof === Proof.Improving) return "unbounded";
  if (Math.max(error, worstError(accuracy)) <= tolerance) return "optimal";
  if (budget.spent) return "limit";
  const allowed = Math.max(tolerance, STALL_ALLOWANCE * Math.min(tolerance, DEFAULT_TOLERANCE));
  return error <= allowed && !(signs & Sign.PrimalDiverges) ? "optimal" : "inaccurate";
}

function report({ x, s, z, accuracy, ray, signs }: Outcome, status: SolveStatus, budget: Budget): ConicSolution {
  const { primalObjective, primalResidual, dualResidual, gap } = accuracy;
  const { iterations, seconds } = budget;
  const illPosed = describeSigns(signs);
  const solution = { status, x, s, z, primalResidual, dualResidual, gap, iterations, seconds, illPosed };
  if (status === "infeasible") return { ...solution, objective: Infinity, ray };
  if (status === "unbounded") return { ...solution, objective: -Infinity, ray };
  return { ...solution, objective: primalObjective };
}
