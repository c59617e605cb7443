// The normal form. An expression is the formula for one of its entries, in index notation: a sum of terms
//   coefficient · Σ over the bound indices · [guards] · Π factors.
// Ranges, slices, stacks and identity matrices are all guards, so sums commute and adjoints need no rules.
import type { Span } from "../../exact/errors.js";
import type { Rational } from "../../exact/rational.js";
import type { Scope } from "../declaration.js";
import type { Expr } from "../expr.js";
import type { Size } from "../size.js";

export interface Range {
  readonly name: string;
  readonly from: Size;
  readonly to: Size;
}

/** 1 if size ≥ 0 (or = 0), else 0. Where a guard fails, the term's factors need not exist. */
export interface Guard {
  readonly size: Size;
  readonly equal: boolean;
}

/** One entry of a symbol. With a `template` it is an entry of that constant, with `family` for `?0`, `?1`, … */
export interface Entry {
  readonly kind: "entry";
  readonly name: string;
  readonly family: readonly Size[];
  readonly at: readonly [row: Size, column: Size];
  readonly variable: boolean;
  readonly symmetric: boolean;
  readonly template?: Expr;
}

/** The values of `body` as its ranges, each from 1, run: a scalar, a vector or a matrix. */
export interface Block {
  readonly ranges: readonly Range[];
  readonly body: Poly;
}

/**
 * | fn | blocks | scalars |
 * |---|---|---|
 * | group (a bracket that is not multiplied out), abs, pos | | the argument |
 * | power | | base, exponent |
 * | max, min | the entries | |
 * | norm | the entries | p, or nothing for p = ∞ |
 * | quad_over_lin | the entries | the denominator |
 */
export interface Atom {
  readonly kind: "atom";
  readonly fn: "group" | "abs" | "pos" | "power" | "max" | "min" | "norm" | "quad_over_lin";
  readonly blocks: readonly Block[];
  readonly scalars: readonly Poly[];
  readonly variable: boolean;
}

/** A dimension or an index, used as a number. */
interface Count {
  readonly kind: "count";
  readonly size: Size;
  readonly variable: false;
}

export type Base = Entry | Atom | Count;

/** The power is an integer, and negative only on a constant. */
export interface Factor {
  readonly base: Base;
  readonly power: number;
}

export interface Term {
  readonly coefficient: Rational;
  readonly bound: readonly string[];
  readonly guards: readonly Guard[];
  readonly factors: readonly Factor[];
  /** Where the term became nonlinear, for errors. */
  readonly span?: Span;
}

/** No two terms are alike, and none is zero. They keep the order in which they were written. */
export type Poly = readonly Term[];

/** The free indices of the rows and the columns of an expression; absent where there is only one. */
export type Axes = readonly [row: Range | undefined, column: Range | undefined];

/** poly ≥ 0 for each index of the ranges. */
export interface SignFact {
  readonly ranges: readonly Range[];
  readonly poly: Poly;
}

export interface Context {
  readonly scope: Scope;
  /** Sizes that are known to be ≥ 0. */
  readonly facts: readonly Size[];
  /** What a model's affine constraints say, by each variable that they use. */
  readonly signs?: (variable: string) => readonly SignFact[];
  /** How many of those constraints the proof under way has used. */
  readonly chained?: number;
}
