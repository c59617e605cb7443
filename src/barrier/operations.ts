import { type Rational, toNumber } from "../exact/rational.js";

/** What a formula needs of its numbers. A value that is undefined, such as ln(−1), spreads to every result. */
export interface Operations<T> {
  constant(value: Rational): T;
  add(a: T, b: T): T;
  multiply(a: T, b: T): T;
  /** The function a ↦ a^exponent. A negative number has only whole powers. */
  power(exponent: Rational): (a: T) => T;
  ln(a: T): T;
  abs(a: T): T;
}

export const DOUBLES: Operations<number> = {
  constant: toNumber,
  add: (a, b) => a + b,
  multiply: (a, b) => a * b,
  power(exponent) {
    const value = toNumber(exponent);
    return value === -1 ? (a) => 1 / a : (a) => a ** value;
  },
  ln: Math.log,
  abs: Math.abs,
};
