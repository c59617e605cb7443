// What the interpreter needs of matrix entries. Numbers provide it here, and functions of variables in lowering.
import type { Arithmetic } from "../exact/arithmetic.js";
import { ConesmithError, type Span } from "../exact/errors.js";
import { formatRational, HALF, isInteger, isOne, type Rational, sign, TWO } from "../exact/rational.js";
import { invert } from "./inverse.js";
import { entryAt, forEachStored, type Matrix } from "./matrix.js";

/** The p of a norm. */
export type NormOrder = Rational | "inf";

export interface Algebra<E> {
  readonly zero: E;
  readonly one: E;
  from(value: number | Rational): E;
  isZero(a: E): boolean;
  negate(a: E): E;
  sum(terms: readonly E[]): E;
  /** Σ left[k] · right[k] */
  dot(left: readonly E[], right: readonly E[], span?: Span): E;
  multiply(a: E, b: E, span?: Span): E;
  divide(a: E, b: E, span?: Span): E;
  power(base: E, exponent: Rational, span?: Span): E;
  /** Of at least one entry. */
  max(entries: readonly E[], span?: Span): E;
  norm(entries: readonly E[], p: NormOrder, span?: Span): E;
  sumSquares(entries: readonly E[], span?: Span): E;
  quadOverLin(entries: readonly E[], divisor: E, span?: Span): E;
  /** v' * middle * v, for a constant `middle`. */
  quadraticForm(middle: Matrix<E>, vector: Matrix<E>, span?: Span): E;
  inverse(value: Matrix<E>, span?: Span): Matrix<E>;
}

/** An enclosure lies on the edge of a function's domain, so it cannot tell whether the function is defined. */
export class UndecidedDomain extends ConesmithError {
  constructor(span?: Span) {
    super("domain", "this value is too close to zero to tell whether the expression is defined", { span });
  }
}

const outsideDomain = (message: string, span?: Span): ConesmithError =>
  new ConesmithError("domain", message, { span, remedy: "Check the values that this expression is given." });

export class NumberAlgebra<T> implements Algebra<T> {
  readonly zero: T;
  readonly one: T;

  constructor(readonly arithmetic: Arithmetic<T>) {
    this.zero = arithmetic.zero;
    this.one = arithmetic.one;
  }

  from(value: number | Rational): T {
    return this.arithmetic.from(value);
  }

  isZero(a: T): boolean {
    return this.arithmetic.isZero(a);
  }

  negate(a: T): T {
    return this.arithmetic.negate(a);
  }

  sum(terms: readonly T[]): T {
    let total = this.zero;
    for (const term of terms) total = this.arithmetic.add(total, term);
    return total;
  }

  dot(left: readonly T[], right: readonly T[]): T {
    const { arithmetic } = this;
    let total = this.zero;
    for (let k = 0; k < left.length; k++) total = arithmetic.add(total, arithmetic.multiply(left[k], right[k]));
    return total;
  }

  multiply(a: T, b: T): T {
    return this.arithmetic.multiply(a, b);
  }

  private signOf(a: T, span?: Span): number {
    const result = this.arithmetic.sign(a);
    if (Number.isNaN(result) && typeof a !== "number") throw new UndecidedDomain(span);
    return result;
  }

  divide(a: T, b: T, span?: Span): T {
    if (this.signOf(b, span) === 0) throw outsideDomain("this divides by zero", span);
    return this.arithmetic.divide(a, b);
  }

  power(base: T, exponent: Rational, span?: Span): T {
    if (sign(exponent) === 0) return this.one;
    if (!isInteger(exponent) && this.signOf(this.arithmetic.max(this.negate(base), this.zero), span) > 0) {
      const name = exponent.equals(HALF) ? "square root" : `power ${formatRational(exponent)}`;
      throw outsideDomain(`this takes the ${name} of a negative number`, span);
    }
    if (sign(exponent) < 0 && this.signOf(base, span) === 0) throw outsideDomain("this divides by zero", span);
    return this.arithmetic.power(base, exponent, span);
  }

  max(entries: readonly T[]): T {
    return entries.reduce((a, b) => this.arithmetic.max(a, b));
  }

  norm(entries: readonly T[], p: NormOrder, span?: Span): T {
    const { arithmetic } = this;
    const sizes = entries.map((entry) => arithmetic.abs(entry));
    if (sizes.length <= 1 || (p !== "inf" && isOne(p))) return this.sum(sizes);
    const largest = this.max(sizes);
    if (p === "inf") return largest;
    // Dividing by the largest entry keeps high powers in range.
    const unit = arithmetic.sign(largest) > 0 && !p.equals(TWO) ? largest : this.one;
    const total = this.sum(sizes.map((size) => arithmetic.power(arithmetic.divide(size, unit), p, span)));
    return arithmetic.multiply(unit, arithmetic.power(total, p.inverse(), span));
  }

  sumSquares(entries: readonly T[]): T {
    const sizes = entries.map((entry) => this.arithmetic.abs(entry));
    return this.dot(sizes, sizes);
  }

  quadOverLin(entries: readonly T[], divisor: T, span?: Span): T {
    const squares = this.sumSquares(entries);
    const side = this.signOf(divisor, span);
    if (side > 0) return this.arithmetic.divide(squares, divisor);
    if (side === 0 && this.signOf(squares, span) === 0) return this.zero;
    throw outsideDomain("quad_over_lin(v, t) is infinite here: it needs t > 0, or else t = 0 and v = 0", span);
  }

  quadraticForm(middle: Matrix<T>, vector: Matrix<T>): T {
    const [left, right]: [T[], T[]] = [[], []];
    forEachStored(middle, (row, column, value) => {
      left.push(this.multiply(value, entryAt(vector, row) ?? this.zero));
      right.push(entryAt(vector, column) ?? this.zero);
    });
    return this.dot(left, right);
  }

  inverse(value: Matrix<T>, span?: Span): Matrix<T> {
    return invert(this.arithmetic, value, span);
  }
}
