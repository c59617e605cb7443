// Turns a candidate into a proof, or drops it. Nothing here trusts a double.
import { ConesmithError } from "../exact/errors.js";
import { ENCLOSURES, type Interval } from "../exact/interval.js";
import { fromDecimal, HALF, ONE, type Rational, sign } from "../exact/rational.js";
import { scaled, type Vector } from "./domain.js";
import type { Enclosure } from "./enclosures.js";
import type { Candidate } from "./probe.js";
import type { BarrierProperty, Evaluator } from "./problem.js";

type Derivatives = readonly [first: Interval, second: Interval, third: Interval];

export interface Witness {
  readonly property: BarrierProperty;
  readonly point: readonly Rational[];
  readonly direction: readonly Rational[];
  /** Of the barrier, along the direction; absent if the property does not speak of them. */
  readonly derivatives?: Derivatives;
}

const { from, multiply } = ENCLOSURES;
const isBelow = (a: Interval, b: Interval): boolean => a.upper.lt(b.lower);
const isBounded = (value: Enclosure): value is Interval => typeof value !== "string";
const square = (a: Interval): Interval => multiply(ENCLOSURES.abs(a), ENCLOSURES.abs(a));

function verify(f: Evaluator<Enclosure>, claim: Witness): Witness | undefined {
  const { property, point, direction } = claim;
  const slacksAt = (step: Rational | number): Enclosure[] =>
    f.slacks(point.map((entry, i) => from(entry.add(direction[i].mul(step)))));
  const isInside = (step: Rational | number): boolean =>
    slacksAt(step).every((slack) => isBounded(slack) && sign(slack.lower) > 0);
  const isOutside = (step: Rational): boolean =>
    slacksAt(step).some((slack) => slack === "undefined" || (isBounded(slack) && sign(slack.upper) < 0));

  if (!isInside(0)) return undefined;
  const x = point.map(from);
  if (property === "finite") return f.value(x) === "undefined" ? claim : undefined;
  if (property === "convex-domain") return isInside(ONE) && isOutside(HALF) ? claim : undefined;
  const [value, first, second, third] = f.along(x, direction.map(from));
  const { parameter } = f;
  if (!(isBounded(value) && isBounded(first) && isBounded(second) && isBounded(third) && isBounded(parameter))) {
    return undefined;
  }
  const isViolated = {
    convexity: () => sign(second.upper) < 0,
    "self-concordance": () => isBelow(multiply(from(4), multiply(second, square(second))), square(third)),
    parameter: () => isBelow(multiply(parameter, second), square(first)),
    boundary: () => second.upper.lt(ONE) && isOutside(ONE),
  }[property];
  return isViolated() ? { ...claim, derivatives: [first, second, third] } : undefined;
}

const MOST_DIGITS = 17;

function verifyRounded(f: Evaluator<Enclosure>, candidate: Candidate, digits: number): Witness | undefined {
  const { property, point, direction } = candidate;
  const round = (v: Vector): Rational[] => v.map((entry) => fromDecimal(Number(entry.toPrecision(digits))));
  // The inequalities between derivatives do not depend on the length of the direction.
  const isStep = property === "boundary" || property === "convex-domain";
  const largest = Math.max(...direction.map(Math.abs));
  const unit = (): Vector => scaled(1 / largest, direction).map((entry) => Number(entry.toFixed(2 * digits)));
  try {
    return verify(f, { property, point: round(point), direction: round(isStep || largest === 0 ? direction : unit()) });
  } catch (error) {
    if (error instanceof ConesmithError && error.code === "limit") return undefined;
    throw error;
  }
}

/** A proved violation near one of the candidates, with as few digits as will do. */
export function confirm(f: Evaluator<Enclosure>, candidates: readonly Candidate[]): Witness | undefined {
  const proved = candidates.filter((candidate) => verifyRounded(f, candidate, MOST_DIGITS));
  for (let digits = 1; digits <= MOST_DIGITS; digits++) {
    for (const candidate of proved) {
      const witness = verifyRounded(f, candidate, digits);
      if (witness) return witness;
    }
  }
  return undefined;
}
