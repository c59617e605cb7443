// What a certificate proves about an optimal value: an interval on the extended real line.
import type { SideConclusions } from "../checker/certificate.js";
import { compare, type Extended, RATIONALS } from "../checker/field.js";
import { formatRational, parseRational, type Rational, toNumber, ZERO } from "../exact/rational.js";

export interface Bounds {
  readonly lower: Extended<Rational>;
  readonly upper: Extended<Rational>;
}

export function readExtended(text: string | null): Extended<Rational> | undefined {
  return text === "+inf" || text === "-inf" ? text : parseRational(text ?? "");
}

export const boundsOf = ({ lower, upper }: SideConclusions): Bounds => ({
  lower: readExtended(lower) ?? "-inf",
  upper: readExtended(upper) ?? "+inf",
});

export const isBelow = (a: Bounds, b: Bounds): boolean => compare(RATIONALS, a.upper, b.lower) < 0;
export const isAtMost = (a: Bounds, b: Bounds): boolean => compare(RATIONALS, a.upper, b.lower) <= 0;
export const isExact = (bounds: Bounds): boolean => isAtMost(bounds, bounds);

/** Certified bounds on an irrational value are 1e-8 apart, and those on a difference of two values twice that. */
const WIDEST = 5e-8;

export function isTight(bounds: Bounds): boolean {
  const { lower, upper } = bounds;
  if (typeof lower === "string" || typeof upper === "string") return isExact(bounds);
  return toNumber(upper.sub(lower)) <= WIDEST;
}

const write = (value: Extended<Rational>): string => {
  if (typeof value === "string") return value;
  return value.d < 10_000n ? formatRational(value) : `about ${Number(toNumber(value).toPrecision(12))}`;
};

export function describeBounds(bounds: Bounds): string {
  const { lower, upper } = bounds;
  if (isExact(bounds)) return write(lower);
  if (lower === "-inf") return upper === "+inf" ? "unknown" : `at most ${write(upper)}`;
  if (upper === "+inf") return `at least ${write(lower)}`;
  const [from, to] = [lower, upper].map((end) => write(end).replace("about ", ""));
  return from === to ? `about ${from}` : `between ${from} and ${to}`;
}

export const UNKNOWN: Bounds = { lower: "-inf", upper: "+inf" };

/** Bounds on |a − b|. The distance between two equal infinities is 0. */
export function distance(a: Bounds, b: Bounds): Bounds {
  const excess = (high: Extended<Rational>, low: Extended<Rational>): Extended<Rational> => {
    if (compare(RATIONALS, high, low) <= 0) return ZERO;
    return typeof high === "string" || typeof low === "string" ? "+inf" : high.sub(low);
  };
  const larger = (x: Extended<Rational>, y: Extended<Rational>) => (compare(RATIONALS, x, y) < 0 ? y : x);
  return {
    lower: larger(excess(a.lower, b.upper), excess(b.lower, a.upper)),
    upper: larger(excess(a.upper, b.lower), excess(b.upper, a.lower)),
  };
}
