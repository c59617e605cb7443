import type { ConicProgram } from "../conic/program.js";
import type { Strategy } from "./attempt.js";
import { acquireCore, loadProblem, readReals, writeReals } from "./host/core.js";
import { drive, type Settings } from "./host/drive.js";
import { type Outcome, readAccuracy, readOutcome } from "./host/outcome.js";
import { feasibilityProgram, recessionProgram } from "./host/related.js";
import { Proof } from "./termination/verdict.js";
import type { ConicSolution, SolverOptions } from "./types.js";

const FIRST: Strategy = { presolve: true, unitStart: false, regularisation: 1e-9, boldness: 0.9999 };
/** After a first attempt with a larger error, the problem may well have no solution. */
const FAR_FROM_SOLVED = 1e-5;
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
  const first = attempt(program, FIRST, settings);
  yield first;
  if (first.error > FAR_FROM_SOLVED) yield* searchForRays(program, first, settings);
  for (let count = 0, { tilts } = first; count < MAX_REBALANCINGS && tilts.length > 0; count++) {
    const rebalanced = attempt(program, FIRST, settings, tilts);
    // Rebalancing can follow diverging iterates until they pass, so its point keeps the first attempt's doubts.
    yield rebalanced.proof === Proof.None ? { ...rebalanced, signs: rebalanced.signs | first.signs } : rebalanced;
    tilts = rebalanced.tilts;
  }
  for (const strategy of FALLBACKS) yield attempt(program, strategy, settings);
}

/**
 * Looks for each kind of ray in a program of its own. On the way to a ray, P x falls only as the root of τ,
 * and so may not reach rounding level while P is part of the objective.
 */
function* searchForRays(program: ConicProgram, base: Outcome, settings: Settings): Generator<Outcome, void> {
  const related = [
    ...(program.P ? [recessionProgram(program, program.P)] : []),
    ...(program.P || program.q.some(Boolean) ? [feasibilityProgram(program)] : []),
  ];
  for (const other of related) {
    const { proof, ray } = attempt(other, FIRST, settings);
    if (proof !== Proof.None) yield { ...base, proof, ray, signs: 0 };
  }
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
