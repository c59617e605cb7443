import { ENCLOSURES, type Interval } from "../exact/interval.js";
import { bitLength, isInteger, isOne, ONE, type Rational, rational, sign, ZERO } from "../exact/rational.js";
import type { Operations } from "./operations.js";
import { hasPower } from "./scalar.js";

/** Bounds on a value; or a proof that it has none; or `unknown`, where the bounds are too wide to tell. */
export type Enclosure = Interval | "undefined" | "unknown";

const BITS = 224n;

/**
 * ln x = 2 (y + y³/3 + y⁵/5 + …) with y = (x − 1)/(x + 1), in fixed point, for 1 ≤ x ≤ 2. Since y ≤ 1/3, rounding
 * down loses less than 3 units in each term, and the same bound holds for the tail.
 */
function logarithmNearOne(x: Rational): Interval {
  const [top, bottom] = [x.n - x.d, x.n + x.d];
  let total = 0n;
  let terms = 0n;
  for (let power = (top << BITS) / bottom; power > 0n; power = (power * top * top) / (bottom * bottom)) {
    total += power / (2n * terms++ + 1n);
  }
  return { lower: rational(2n * total, 1n << BITS), upper: rational(2n * (total + 3n * terms + 3n), 1n << BITS) };
}

function encloseLogarithm(x: Rational): Interval {
  if (isOne(x)) return ENCLOSURES.from(ZERO);
  if (x.lt(ONE)) return ENCLOSURES.negate(encloseLogarithm(x.inverse()));
  const doublings = bitLength(x.n / x.d) - 1;
  const whole = ENCLOSURES.multiply(ENCLOSURES.from(doublings), logarithmNearOne(rational(2)));
  return ENCLOSURES.add(whole, logarithmNearOne(x.div(1n << BigInt(doublings))));
}

const unary =
  (apply: (a: Interval) => Enclosure) =>
  (a: Enclosure): Enclosure =>
    typeof a === "string" ? a : apply(a);

const binary =
  (apply: (a: Interval, b: Interval) => Interval) =>
  (a: Enclosure, b: Enclosure): Enclosure => {
    if (typeof a !== "string" && typeof b !== "string") return apply(a, b);
    return a === "undefined" || b === "undefined" ? "undefined" : "unknown";
  };

function power(a: Interval, exponent: Rational): Enclosure {
  const side = ENCLOSURES.sign(a);
  if (!Number.isNaN(side)) return hasPower(side, exponent) ? ENCLOSURES.power(a, exponent) : "undefined";
  const isContinuous = sign(exponent) >= 0 && (isInteger(exponent) || sign(a.lower) >= 0);
  return isContinuous ? ENCLOSURES.power(a, exponent) : "unknown";
}

/** Exact as long as every value is rational, and rigorous intervals from there on. */
export const RIGOROUS: Operations<Enclosure> = {
  constant: ENCLOSURES.from,
  add: binary(ENCLOSURES.add),
  multiply: binary(ENCLOSURES.multiply),
  power: (exponent) => unary((a) => power(a, exponent)),
  abs: unary(ENCLOSURES.abs),
  ln: unary(({ lower, upper }) => {
    if (sign(lower) > 0) return { lower: encloseLogarithm(lower).lower, upper: encloseLogarithm(upper).upper };
    return sign(upper) <= 0 ? "undefined" : "unknown";
  }),
};
