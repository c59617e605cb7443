import { type Rational, ZERO } from "../exact/rational.js";
import { type Jet, jetsOver } from "./jets.js";
import type { Operations } from "./operations.js";
import { compile, type Scalar } from "./scalar.js";

/** The claim that `barrier` is a self-concordant barrier, with this parameter, for the set where all slacks are positive. */
export interface BarrierProblem {
  /** A name for each scalar variable, such as `x[2]`. */
  readonly variables: readonly string[];
  readonly barrier: Scalar;
  readonly slacks: readonly Scalar[];
  readonly parameter: Rational;
}

/**
 * What is asked of a barrier F at each point x of the interior and for each direction h, in the order of checking.
 * - `finite`: F(x) is defined.
 * - `convex-domain`: if x + h is inside, so is x + h/2.
 * - `convexity`: D²F[h, h] ≥ 0.
 * - `self-concordance`: |D³F[h, h, h]| ≤ 2 D²F[h, h]^(3/2).
 * - `parameter`: DF[h]² ≤ ν D²F[h, h].
 * - `boundary`: if D²F[h, h] < 1 then x + h is inside. Given the others, this holds just if F → ∞ at the boundary.
 */
export const PROPERTIES = [
  "finite",
  "convex-domain",
  "convexity",
  "self-concordance",
  "parameter",
  "boundary",
] as const;
export type BarrierProperty = (typeof PROPERTIES)[number];

/** A problem's formulas as functions in one kind of number. */
export interface Evaluator<T> {
  readonly parameter: T;
  value(x: readonly T[]): T;
  slacks(x: readonly T[]): T[];
  along(x: readonly T[], h: readonly T[]): Jet<T>;
  slacksAlong(x: readonly T[], h: readonly T[]): Jet<T>[];
}

export function evaluatorOf<T>(problem: BarrierProblem, operations: Operations<T>): Evaluator<T> {
  const zero = operations.constant(ZERO);
  const jets = jetsOver(operations);
  const line = (x: readonly T[], h: readonly T[]): Jet<T>[] => x.map((entry, i) => [entry, h[i], zero, zero]);
  const value = compile([problem.barrier], operations);
  const barrierJet = compile([problem.barrier], jets);
  const slackJets = compile(problem.slacks, jets);
  return {
    parameter: operations.constant(problem.parameter),
    value: (x) => value(x)[0],
    slacks: compile(problem.slacks, operations),
    along: (x, h) => barrierJet(line(x, h))[0],
    slacksAlong: (x, h) => slackJets(line(x, h)),
  };
}
