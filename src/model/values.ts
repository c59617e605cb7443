import type { Expr, IndexRange } from "../algebra/expr.js";
import type { Rational } from "../exact/rational.js";

/** A `number` means the decimal that it prints as, so 0.1 is 1/10. A string is a decimal or a fraction. */
export type Scalar = number | string | bigint | Rational;

/** Entry k is `values[k]`, at row `i[k]` and column `j[k]`, counted from 1. Repeated entries add up. */
export interface SparseValue {
  readonly rows: number;
  readonly columns: number;
  readonly i: ArrayLike<number>;
  readonly j: ArrayLike<number>;
  readonly values: ArrayLike<Scalar>;
}

/** By their shapes, so that none of the libraries is needed: a matrix of mathjs or ml-matrix, a Fraction, a BigNumber. */
type ForeignValue =
  | { toArray(): ArrayLike<unknown> }
  | { to2DArray(): ArrayLike<unknown> }
  | { readonly s: number | bigint; readonly n: number | bigint; readonly d: number | bigint }
  | { readonly s: number; readonly e: number; readonly d: readonly number[] };

/** A scalar, a flat list for a vector, a list of rows or a sparse form for a matrix, a list of those for a family. */
export type DataValue = Scalar | SparseValue | ForeignValue | ArrayLike<DataValue>;

/** Values of parameters, and of any dimensions that they do not settle. */
export type Data = Readonly<Record<string, DataValue>>;

/** Nested by the declared shape: one level for each index of the family, then for rows, then for columns. */
export type Nested<T> = T | readonly Nested<T>[];

export function mapNested<A, B>(value: Nested<A>, convert: (entry: A) => B): Nested<B> {
  return Array.isArray(value) ? value.map((part) => mapNested(part, convert)) : convert(value as A);
}

/** Values of variables, and of multipliers under the names that `multiplierKey` and `partKey` give. */
export type Point<T = number | Rational> = Readonly<Record<string, Nested<T>>>;

/**
 * A symbol and its shape, for a value in a point that the model does not declare as a variable.
 * With a `value`, it says how to compute that: `name[family] := value`, where a scalar spreads.
 */
export interface Quantity {
  readonly name: string;
  readonly family: readonly IndexRange[];
  readonly shape: readonly Expr[];
}

export interface Assignment extends Quantity {
  readonly value: Expr;
}
