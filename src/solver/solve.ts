import type { ConicProgram } from "../conic/program.js";
import type { Strategy } from "./attempt.js";
import { acquireCore, loadProblem, readReals, writeReals } from "./host/core.js";
import { drive, type Settings } from "./host/drive.js";
import { type Outcome, readAccuracy, readOutcome } from "./host/outcome.js";
import { Proof } from "./termination/verdict.js";
import type { ConicSolution, SolverOptions } from "./types.js";

const FIRST: Strategy = { presolve: true, unitStart: false, regularisation: 1e-9, boldness: 0.9999 };
/** How often the first strategy is repeated with the cones balanced as its last iterate suggests. */
const MAX_REBALANCINGS = 3;
const FALLBACKS: readonly Strategy[] = [
  { presolve: false, unitStart: false, regularisation: 1e-12, boldness: 0.95 },
  { presolve: true, unitStart: true, regularisation: 1e-7, boldness: 0.9 },
];

/** Solves a conic program by a primal-dual interior-point method. docs/solver.md says what each status guarantees. */
export function solveConic(program: ConicProgram, options: SolverOptions = {}): ConicSolution {
  return drive(program, options, attempts);
}

function* attempts(program: ConicProgram, settings: Settings): Generator<Outcome, void> {
  let latest = attempt(program, FIRST, settings);
  yield latest;
  for (let count = 0; count < MAX_REBALANCINGS && latest.tilts.length > 0; count++) {
    latest = attempt(program, FIRST, settings, latest.tilts);
    yield latest;
  }
  for (const strategy of FALLBACKS) yield attempt(program, strategy, settings);
}

/** One run of the method. The result's `tilts` are better than those that it used, or empty. */
function attempt(
  program: ConicProgram,
  { presolve, unitStart, regularisation, boldness }: Strategy,
  { tolerance, kernel, budget }: Settings,
  tilts: ArrayLike<number> = [],
): Outcome & { readonly tilts: ArrayLike<number> } {
  const core = acquireCore(program, kernel);
  const strategy = core.createStrategy(presolve, unitStart, regularisation, boldness);
  const run = core.begin(loadProblem(core, program), strategy, tolerance, writeReals(core, tilts));
  const figures = core.newReals(5);
  const measure = () => {
    core.measureIterate(run, figures);
    return readAccuracy(readReals(core, figures));
  };
  while (!core.isReached(run) && !budget.spent) {
    const step = core.iterate(run);
    if (step === 0) break;
    budget.count(step, { measure });
  }
  const outcome = readOutcome(core, core.conclude(run));
  const isSettled = outcome.proof !== Proof.None || outcome.error <= tolerance;
  const result = { ...outcome, tilts: isSettled ? [] : readReals(core, core.betterTilts(run)) };
  core.release();
  return result;
}
