// The number systems that a model is computed in. Code that is generic over `Arithmetic` is written once.
import { ConesmithError, type Span } from "./errors.js";
import {
  bitLength,
  exactRoot,
  formatRational,
  fromDecimal,
  integerPower,
  isInteger,
  isZero,
  numerator,
  ONE,
  type Rational,
  sign,
  toNumber,
  ZERO,
} from "./rational.js";

export interface Arithmetic<T> {
  readonly zero: T;
  readonly one: T;
  /** The relative error of one operation, where it is not tracked. */
  readonly rounding: number;
  /** A `number` means the decimal that it prints as. */
  from(value: number | Rational): T;
  toNumber(value: T): number;
  add(a: T, b: T): T;
  multiply(a: T, b: T): T;
  /** The divisor is not zero. */
  divide(a: T, b: T): T;
  negate(a: T): T;
  abs(a: T): T;
  max(a: T, b: T): T;
  /** The base is not negative unless the exponent is whole, and not zero if the exponent is negative. */
  power(base: T, exponent: Rational, span?: Span): T;
  isZero(a: T): boolean;
  /** −1, 0 or 1; NaN for an enclosure that cannot tell. */
  sign(a: T): number;
  /** target[indices[k]] += factor · values[k] */
  scatter(target: T[], indices: readonly number[], values: readonly T[], factor: T): void;
}

function floatPower(base: number, exponent: Rational): number {
  return exponent.d === 2n && numerator(exponent) === 1n ? Math.sqrt(base) : base ** toNumber(exponent);
}

export const FLOAT: Arithmetic<number> = {
  zero: 0,
  one: 1,
  rounding: Number.EPSILON,
  from: (value) => (typeof value === "number" ? value : toNumber(value)),
  toNumber: (value) => value,
  // A sum that cancels to the last bit is zero, so that rounding gives 0.3 − 0.1 − 0.2 no sign.
  add: (a, b) => (Math.abs(a + b) < Number.EPSILON * Math.abs(a) ? 0 : a + b),
  multiply: (a, b) => a * b,
  divide: (a, b) => a / b,
  negate: (a) => 0 - a,
  abs: Math.abs,
  max: (a, b) => Math.max(a, b),
  power: floatPower,
  isZero: (a) => a === 0,
  sign: (a) => Math.sign(a) + 0,
  scatter(target, indices, values, factor) {
    for (let k = 0; k < indices.length; k++) target[indices[k]] += factor * values[k];
  },
};

/** A power of a rational, if it is rational. */
export function rationalPower(base: Rational, exponent: Rational, span?: Span): Rational | undefined {
  if (isInteger(exponent)) return integerPower(base, Number(numerator(exponent)), span);
  if (isZero(base) || base.equals(ONE)) return base;
  if (exponent.d > Math.max(bitLength(base.n), bitLength(base.d))) return undefined;
  const root = exactRoot(base, Number(exponent.d));
  return root && integerPower(root, Number(numerator(exponent)), span);
}

/** Rationals. An irrational result is an error with the code `unsupported`. */
export const EXACT: Arithmetic<Rational> = {
  zero: ZERO,
  one: ONE,
  rounding: 0,
  from: (value) => (typeof value === "number" ? fromDecimal(value) : value),
  toNumber,
  add: (a, b) => (isZero(a) ? b : isZero(b) ? a : a.add(b)),
  multiply: (a, b) => (a === ONE ? b : b === ONE ? a : a.mul(b)),
  divide: (a, b) => a.div(b),
  negate: (a) => a.neg(),
  abs: (a) => a.abs(),
  max: (a, b) => (a.compare(b) < 0 ? b : a),
  power(base, exponent, span) {
    const result = rationalPower(base, exponent, span);
    if (result) return result;
    const written = `(${formatRational(base).slice(0, 40)})^(${formatRational(exponent)})`;
    throw new ConesmithError("unsupported", `${written} is irrational, and exact arithmetic needs rational numbers`, {
      span,
      remedy: "Write a rational number in its place, or square both sides of the constraint.",
    });
  },
  isZero,
  sign,
  scatter(target, indices, values, factor) {
    for (let k = 0; k < indices.length; k++) target[indices[k]] = target[indices[k]].add(factor.mul(values[k]));
  },
};

/** The result of an exact computation, or undefined if it meets an irrational number. */
export function ifRational<Result>(compute: () => Result): Result | undefined {
  try {
    return compute();
  } catch (error) {
    if (error instanceof ConesmithError && error.code === "unsupported") return undefined;
    throw error;
  }
}
