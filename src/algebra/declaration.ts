import type { Span } from "../exact/errors.js";
import type { Rational } from "../exact/rational.js";
import type { Expr, IndexRange } from "./expr.js";

/** On a variable only `>= 0` is allowed, and it is a constraint. Elsewhere it is an assumption, checked on data. */
export type Property =
  /** Every entry is ≥ (or >) the bound: `>= 0`, `> 0`, `> 1`. */
  | { readonly kind: "lower"; readonly bound: Rational; readonly strict: boolean }
  /** Symmetric and positive semidefinite, or definite. */
  | { readonly kind: "psd" | "pd" };

export interface Declaration {
  readonly role: "dim" | "param" | "var";
  readonly name: string;
  /** Empty unless this is a family. */
  readonly family: readonly IndexRange[];
  /** No sizes for a scalar, one for a column, two for a matrix. They may use the family's indices. */
  readonly shape: readonly Expr[];
  readonly property?: Property;
  /** A definition from earlier dimensions and parameters, which data cannot replace. A scalar spreads. */
  readonly value?: Expr;
  readonly span?: Span;
}

/** Declarations by name. A name that is not here is an index. */
export type Scope = ReadonlyMap<string, Declaration>;
