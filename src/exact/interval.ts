// Enclosures. Over rationals they are rigorous, and a single point wherever the result is rational.
import { type Arithmetic, EXACT, FLOAT, rationalPower } from "./arithmetic.js";
import type { Span } from "./errors.js";
import {
  bitLength,
  integerPower,
  integerRoot,
  isInteger,
  numerator,
  ONE,
  type Rational,
  rational,
  sign,
} from "./rational.js";

export interface Interval<T = Rational> {
  readonly lower: T;
  readonly upper: T;
}

/** Irrational numbers are enclosed to about this many bits. */
const PRECISION = 200;
const WORKING_BITS = BigInt(PRECISION + 24);
/** Up to this degree a root is taken directly. */
const DIRECT_DEGREE = 16n;

/** Bounds on a root of x ≥ 1, in fixed point. */
function directRoot(x: Rational, degree: bigint): [bigint, bigint] {
  const floor = integerRoot((x.n << (WORKING_BITS * degree)) / x.d, Number(degree));
  return [floor, floor + 1n];
}

/** A bound on x^f for x ≥ 1 and 0 < f < 1, in fixed point: the product of x^(2^−k) over the binary digits k of f. */
function binaryRoot(x: Rational, fraction: Rational, upward: bigint): bigint {
  const digits = (fraction.n << WORKING_BITS) / fraction.d + upward;
  let root = (x.n << WORKING_BITS) / x.d + upward;
  let product = 1n << WORKING_BITS;
  for (let place = WORKING_BITS; place >= 0n; place--) {
    if ((digits >> place) & 1n) product = ((product * root) >> WORKING_BITS) + upward;
    root = integerRoot(root << WORKING_BITS, 2) + upward;
  }
  return product;
}

function enclosePower(base: Rational, exponent: Rational, span?: Span): Interval {
  const exact = rationalPower(base, exponent, span);
  if (exact) return { lower: exact, upper: exact };
  if (base.compare(ONE) < 0) return enclosePower(base.inverse(), exponent.neg(), span);
  if (sign(exponent) < 0) {
    const { lower, upper } = enclosePower(base, exponent.neg(), span);
    return { lower: upper.inverse(), upper: lower.inverse() };
  }
  const whole = integerPower(base, Number(exponent.n / exponent.d), span);
  const fraction = rational(exponent.n % exponent.d, exponent.d);
  const bounds =
    fraction.d <= DIRECT_DEGREE
      ? directRoot(integerPower(base, Number(fraction.n), span), fraction.d)
      : [binaryRoot(base, fraction, 0n), binaryRoot(base, fraction, 1n)];
  const [lower, upper] = bounds.map((bound) => whole.mul(rational(bound, 1n << WORKING_BITS)));
  return { lower, upper };
}

/** A nearby short number, on the side of `direction`. */
function shorten(value: Rational, direction: bigint): Rational {
  const [top, bottom] = [bitLength(value.n), bitLength(value.d)];
  if (Math.min(top, bottom) <= 2 * PRECISION) return value;
  const shift = BigInt(Math.max(0, bottom - top)) + WORKING_BITS;
  return rational((numerator(value) << shift) / value.d + direction, 1n << shift);
}

interface Endpoints<T> {
  power(base: T, exponent: Rational, span?: Span): Interval<T>;
  isLess(a: T, b: T): boolean;
  /** Widens an interval, if that keeps its ends short. */
  tidy(lower: T, upper: T): Interval<T>;
}

function intervalsOver<T>(base: Arithmetic<T>, { power, isLess, tidy }: Endpoints<T>): Arithmetic<Interval<T>> {
  const point = (value: T): Interval<T> => ({ lower: value, upper: value });
  const isPoint = (a: Interval<T>): boolean => !isLess(a.lower, a.upper);
  const hull = (values: T[]): Interval<T> =>
    tidy(
      values.reduce((a, b) => (isLess(b, a) ? b : a)),
      values.reduce(base.max),
    );
  const corners = (a: Interval<T>, b: Interval<T>, combine: (x: T, y: T) => T): Interval<T> => {
    if (!isPoint(a)) return hull([a.lower, a.upper].flatMap((x) => [combine(x, b.lower), combine(x, b.upper)]));
    const [first, second] = [combine(a.lower, b.lower), combine(a.lower, b.upper)];
    return isLess(second, first) ? tidy(second, first) : tidy(first, second);
  };
  const intervals: Arithmetic<Interval<T>> = {
    zero: point(base.zero),
    one: point(base.one),
    rounding: base.rounding,
    from: (value) => point(base.from(value)),
    toNumber: (a) => base.toNumber(a.lower) / 2 + base.toNumber(a.upper) / 2,
    add: (a, b) => tidy(base.add(a.lower, b.lower), base.add(a.upper, b.upper)),
    multiply: (a, b) => corners(a, b, base.multiply),
    divide: (a, b) => corners(a, b, base.divide),
    negate: (a) => ({ lower: base.negate(a.upper), upper: base.negate(a.lower) }),
    abs: (a) => intervals.max(intervals.max(a, intervals.negate(a)), intervals.zero),
    max: (a, b) => ({ lower: base.max(a.lower, b.lower), upper: base.max(a.upper, b.upper) }),
    power(a, exponent, span) {
      const { lower, upper } = isInteger(exponent) && exponent.n % 2n === 0n ? intervals.abs(a) : a;
      const ends = (isPoint(a) ? [lower] : [lower, upper]).map((end) => power(end, exponent, span));
      return hull(ends.flatMap((end) => [end.lower, end.upper]));
    },
    isZero: (a) => base.isZero(a.lower) && base.isZero(a.upper),
    sign: (a) => (base.sign(a.lower) === base.sign(a.upper) ? base.sign(a.lower) : Number.NaN),
    scatter(target, indices, values, factor) {
      for (const [k, index] of indices.entries()) {
        target[index] = intervals.add(target[index], intervals.multiply(factor, values[k]));
      }
    },
  };
  return intervals;
}

export const ENCLOSURES: Arithmetic<Interval> = intervalsOver(EXACT, {
  power: enclosePower,
  isLess: (a, b) => a !== b && a.compare(b) < 0,
  tidy: (lower, upper) =>
    lower.equals(upper) ? { lower, upper: lower } : { lower: shorten(lower, -1n), upper: shorten(upper, 1n) },
});

/** Ranges of doubles, for boxes that are far wider than a rounding error. They are not rigorous. */
export const FLOAT_RANGES: Arithmetic<Interval<number>> = intervalsOver(FLOAT, {
  power: (base, exponent) => ({ lower: FLOAT.power(base, exponent), upper: FLOAT.power(base, exponent) }),
  isLess: (a, b) => a < b,
  tidy: (lower, upper) => ({ lower, upper }),
});

/** Rationals, in which an irrational power is rounded down. */
export const ROUNDED: Arithmetic<Rational> = {
  ...EXACT,
  power: (base, exponent, span) => enclosePower(base, exponent, span).lower,
};
