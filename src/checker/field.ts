// The numbers of a proof: rationals, or rational functions of a parameter that ranges over an interval.
import { sparseDot } from "../exact/linear.js";
import { type Polynomial, polynomial, RationalFunction, signBetween } from "../exact/polynomial.js";
import { isZero, ONE, type Rational, sign, ZERO } from "../exact/rational.js";

/** A step of a proof does not hold. */
export class Rejection extends Error {}

export function demand(condition: boolean, reason: string): asserts condition {
  if (!condition) throw new Rejection(reason);
}

export interface Scalar<T> {
  add(other: T): T;
  sub(other: T): T;
  mul(other: T): T;
  div(other: T): T;
  neg(): T;
}

export interface Field<T> {
  readonly zero: T;
  readonly one: T;
  of(value: Rational): T;
  /** Σ coefficient · x[column] */
  dot(terms: readonly (readonly [column: number, coefficient: T])[], x: readonly T[]): T;
  isZero(value: T): boolean;
  /** Throws a Rejection if the sign is not the same for every value of the parameter. */
  sign(value: T): -1 | 0 | 1;
}

export const RATIONALS: Field<Rational> = { zero: ZERO, one: ONE, of: (value) => value, dot: sparseDot, isZero, sign };

export type Extended<T> = T | "+inf" | "-inf";

export const isFiniteValue = <T>(value: Extended<T>): value is T => value !== "+inf" && value !== "-inf";

export function opposite<T extends Scalar<T>>(value: Extended<T>): Extended<T> {
  if (isFiniteValue(value)) return value.neg();
  return value === "+inf" ? "-inf" : "+inf";
}

export function compare<T extends Scalar<T>>(field: Field<T>, left: Extended<T>, right: Extended<T>): number {
  if (isFiniteValue(left) && isFiniteValue(right)) return field.sign(left.sub(right));
  if (left === right) return 0;
  return left === "+inf" || right === "-inf" ? 1 : -1;
}

/** Functions of a parameter on an open interval. A proof over them holds at every value in the interval. */
export function functionsBetween(above: Rational, below?: Rational): Field<RationalFunction> {
  const of = (value: Rational): RationalFunction => RationalFunction.of(polynomial([value]));
  const signOf = (p: Polynomial): -1 | 0 | 1 => {
    const side = signBetween(p, above, below);
    demand(side !== undefined, "a sign depends on the value of the parameter");
    return side;
  };
  return {
    zero: of(ZERO),
    one: of(ONE),
    of,
    dot: (terms, x) => terms.reduce((sum, [column, value]) => sum.add(value.mul(x[column])), of(ZERO)),
    isZero: (value) => value.top.length === 0,
    sign: (value) => signOf((signOf(value.bottom) > 0 ? value : value.neg()).top),
  };
}
