// Constructors of expression trees. They tidy signs and unit factors, and check nothing.
import { isOne, isZero, type Rational, rational, sign } from "../exact/rational.js";
import type { Expr, FunctionName, IndexRange } from "./expr.js";

export function number(value: Rational | number): Expr {
  return { kind: "number", value: typeof value === "number" ? rational(value) : value };
}

/** A symbol, or the member of a family if there are indices. */
export function symbol(name: string, indices: readonly Expr[] = []): Expr {
  return indices.length === 0 ? { kind: "symbol", name } : { kind: "member", name, indices };
}

export function call(name: FunctionName, ...args: Expr[]): Expr {
  return { kind: "call", name, args };
}

export function negate(operand: Expr): Expr {
  if (operand.kind === "negate") return operand.operand;
  if (operand.kind === "number" && sign(operand.value) <= 0) return number(operand.value.neg());
  return { kind: "negate", operand };
}

export function add(terms: readonly Expr[]): Expr {
  const kept = terms
    .flatMap((term) => (term.kind === "add" ? term.terms : [term]))
    .filter((term) => term.kind !== "number" || !isZero(term.value));
  return kept.length > 1 ? { kind: "add", terms: kept } : (kept[0] ?? number(0));
}

export function subtract(left: Expr, right: Expr): Expr {
  return add([left, negate(right)]);
}

/** A product, grouped from the left as the parser groups it. */
export function multiply(...factors: Expr[]): Expr {
  const kept = factors.filter((factor) => factor.kind !== "number" || !isOne(factor.value));
  return kept.length === 0 ? number(1) : kept.reduce((left, right) => ({ kind: "multiply", left, right }));
}

export function divide(left: Expr, right: Expr): Expr {
  return right.kind === "number" && isOne(right.value) ? left : { kind: "divide", left, right };
}

export function power(base: Expr, exponent: Expr): Expr {
  return exponent.kind === "number" && isOne(exponent.value) ? base : { kind: "power", base, exponent };
}

export function transpose(operand: Expr): Expr {
  return operand.kind === "transpose" ? operand.operand : { kind: "transpose", operand };
}

export function column(blocks: readonly Expr[]): Expr {
  return blocks.length === 1 ? blocks[0] : { kind: "stack", rows: blocks.map((block) => [block]) };
}

/** Nested sums, the first range outermost. */
export function sumOver(ranges: readonly IndexRange[], body: Expr): Expr {
  return ranges.reduceRight((inner: Expr, range): Expr => ({ kind: "sum", range, body: inner }), body);
}

export function entry(base: Expr, indices: readonly Expr[]): Expr {
  if (indices.length === 0) return base;
  return { kind: "select", base, subscripts: indices.map((index) => ({ kind: "at", index })) };
}
