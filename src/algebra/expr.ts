import type { Span } from "../exact/errors.js";
import type { Rational } from "../exact/rational.js";

/** `name in from:to`. Empty when to < from. The bounds may use the indices of earlier ranges. */
export interface IndexRange {
  readonly name: string;
  readonly from: Expr;
  readonly to: Expr;
}

/** One subscript: `i`, `a:b` or `:`. A slice may be empty (b = a − 1) but not of negative length. */
export type Subscript =
  | { readonly kind: "at"; readonly index: Expr }
  | { readonly kind: "slice"; readonly from: Expr; readonly to: Expr }
  | { readonly kind: "all" };

export type FunctionName =
  /** norm(v) and norm(v, p) of a row or column; p is a constant ≥ 1 or `inf`. */
  | "norm"
  /** The 2-norm of all the entries of a matrix, written `norm(X, fro)`. */
  | "frobenius"
  /** ‖v‖² / t over all entries of v, for a scalar t ≥ 0: 0 at (0, 0), and +∞ elsewhere on t ≤ 0. */
  | "quad_over_lin"
  /** Entry by entry. */
  | "abs"
  | "pos"
  | "sqrt"
  /** With one argument, over all its entries; with more, entry by entry, and scalars spread. */
  | "max"
  | "min"
  /** Of all entries. */
  | "sum"
  | "trace"
  /** A vector becomes a diagonal matrix, and a square matrix gives its diagonal. */
  | "diag"
  /** ones(n), ones(m, n), zeros(n), zeros(m, n), eye(n). */
  | "ones"
  | "zeros"
  | "eye"
  /** The inverse of a constant square matrix. */
  | "inv"
  /**
   * Some F with F F' = P, for a constant psd P. It stands only as the whole value of a parameter,
   * `param F(n, r) = factor(P)`, whose number of columns is a `dim` that takes its value from F.
   */
  | "factor";

/** An expression as it is written. Every value is a matrix; a vector is a column and a scalar is 1 by 1. */
export type Expr = { readonly span?: Span } & (
  | { readonly kind: "number"; readonly value: Rational }
  /** Only as the p of a norm. */
  | { readonly kind: "infinity" }
  /** A dimension, parameter, variable or index. */
  | { readonly kind: "symbol"; readonly name: string }
  /** One member of a family: `Q[i]`, `z[i, j]`. A family is never used without its indices. */
  | { readonly kind: "member"; readonly name: string; readonly indices: readonly Expr[] }
  /** Entries of a value. One subscript picks from a column or a row and keeps its orientation. */
  | { readonly kind: "select"; readonly base: Expr; readonly subscripts: readonly Subscript[] }
  /** Two or more terms, and scalars spread. `a - b` is a + negate(b). */
  | { readonly kind: "add"; readonly terms: readonly Expr[] }
  | { readonly kind: "negate" | "transpose"; readonly operand: Expr }
  /** `*` is the matrix product, or scaling if a side is a scalar. `.*` is entry by entry, and scalars spread. */
  | { readonly kind: "multiply" | "hadamard"; readonly left: Expr; readonly right: Expr }
  /** Entry by entry, and scalars spread: `/` by a scalar, `./` otherwise. */
  | { readonly kind: "divide"; readonly left: Expr; readonly right: Expr }
  /** Entry by entry, with a constant scalar exponent: `^` on a scalar or vector, `.^` on a matrix. */
  | { readonly kind: "power"; readonly base: Expr; readonly exponent: Expr }
  /** A block matrix: `[a; b]`, `[1, 2; 3, 4]`. Scalars do not spread. */
  | { readonly kind: "stack"; readonly rows: readonly (readonly Expr[])[] }
  /** `sum(i in 1:m, body)`. The body's shape does not depend on the index. */
  | { readonly kind: "sum"; readonly range: IndexRange; readonly body: Expr }
  /** `[body for i in 1:m]`: scalars or rows of one width, one under another. */
  | { readonly kind: "collect"; readonly range: IndexRange; readonly body: Expr }
  /** `when(i <= j, body)`: the body if the sizes compare so, else zeros of its shape, without evaluating it. */
  | {
      readonly kind: "when";
      readonly left: Expr;
      readonly relation: Relation;
      readonly right: Expr;
      readonly body: Expr;
    }
  /** No model has an `alias`: it marks a function that only barrier files know, and that has the shape of `name`. */
  | { readonly kind: "call"; readonly name: FunctionName; readonly args: readonly Expr[]; readonly alias?: string }
);

export type Relation = "<=" | ">=" | "==";

export type ExprOf<Kind extends Expr["kind"]> = Expr & { readonly kind: Kind };
