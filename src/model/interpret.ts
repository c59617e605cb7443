// Turns an expression into a function that computes its value, over any algebra of entries.
import * as build from "../algebra/build.js";
import type { Scope } from "../algebra/declaration.js";
import type { Expr, ExprOf, Subscript } from "../algebra/expr.js";
import { shapeOf } from "../algebra/shape.js";
import { isUnit } from "../algebra/size.js";
import { exprKey, freeNames, hasVariable } from "../algebra/walk.js";
import { ConesmithError, type Span } from "../exact/errors.js";
import { LIMITS } from "../exact/limits.js";
import { isOne, type Rational, sign, TWO } from "../exact/rational.js";
import type { Algebra } from "./algebra.js";
import { compileCall, compileNormPower } from "./functions.js";
import { block, isScalar, type Matrix, mapStored, scalar, stack, transpose, zeros } from "./matrix.js";
import { addAll, divide, entrywise, hadamard, multiply } from "./operations.js";
import { type Index, requireLength, type Sizes } from "./sizes.js";

/** Nested sums may take more steps than a value has entries, but not without end. */
const LOOP_STEPS = 10 * LIMITS.entries;

export type Compiled<E> = () => Matrix<E>;

export interface Environment<E> {
  readonly scope: Scope;
  readonly sizes: Sizes;
  /** The value of a parameter or a variable. */
  lookUp(name: string, at: readonly number[], span?: Span): Matrix<E>;
  /** Exponents are exact whatever the algebra is: 1/p and 1 − 1/p must sum to 1. */
  compileExponent(expr: Expr, indices: readonly Index[]): () => Rational;
}

export class Interpreter<E> {
  constructor(
    readonly algebra: Algebra<E>,
    readonly environment: Environment<E>,
  ) {}

  /** A part that does not use the innermost index is computed again only when its own indices change. */
  compile(expr: Expr, indices: readonly Index[] = []): Compiled<E> {
    const innermost = indices.at(-1);
    if (!innermost || expr.kind === "number" || freeNames(expr).has(innermost.name))
      return this.compileNode(expr, indices);
    const used = indices.filter((index) => freeNames(expr).has(index.name));
    const compute = this.compileNode(expr, used);
    const isCurrent = (value: number, k: number): boolean => value === used[k].value;
    let last: { at: number[]; value: Matrix<E> } | undefined;
    return () => {
      if (!last?.at.every(isCurrent)) {
        last = { at: used.map((index) => index.value), value: compute() };
      }
      return last.value;
    };
  }

  compileSize(expr: Expr, indices: readonly Index[]): () => number {
    const { sizes } = this.environment;
    const size = sizes.sizeOf(expr);
    return () => sizes.value(size, indices, expr.span);
  }

  private compileNode(expr: Expr, indices: readonly Index[]): Compiled<E> {
    const { algebra } = this;
    const compile = (child: Expr): Compiled<E> => this.compile(child, indices);
    switch (expr.kind) {
      case "number": {
        const value = scalar(algebra.from(expr.value));
        return () => value;
      }
      case "infinity":
        throw new ConesmithError("domain", "inf can only be the p of a norm", { span: expr.span });
      case "symbol":
      case "member":
        return this.compileName(expr, indices);
      case "select":
        return this.compileSelect(expr, indices);
      case "add": {
        // Outside a loop a sum runs once, so a long one is compiled a term at a time and none of that is kept.
        if (indices.length === 0)
          return () =>
            addAll(
              algebra,
              expr.terms.map((term) => compile(term)()),
              expr.span,
            );
        const terms = expr.terms.map(compile);
        return () => addAll(algebra, runAll(terms), expr.span);
      }
      case "negate": {
        const operand = compile(expr.operand);
        return () => mapStored(operand(), (entry) => algebra.negate(entry));
      }
      case "transpose": {
        const operand = compile(expr.operand);
        return () => transpose(operand());
      }
      case "multiply":
        return this.compileQuadraticForm(expr, indices) ?? this.compileBinary(expr, indices, multiply);
      case "hadamard":
        return this.compileBinary(expr, indices, hadamard);
      case "divide":
        return this.compileBinary(expr, indices, divide);
      case "power":
        return this.compilePower(expr, indices);
      case "stack": {
        const rows = expr.rows.map((row) => row.map(compile));
        return () => stack(rows.map(runAll));
      }
      case "sum":
      case "collect":
        return this.compileLoop(expr, indices);
      case "when":
        return this.compileWhen(expr, indices);
      case "call":
        return compileCall(this, expr, indices);
    }
  }

  private compileName(expr: ExprOf<"symbol" | "member">, indices: readonly Index[]): Compiled<E> {
    const { algebra, environment } = this;
    const isIndex = indices.some((index) => index.name === expr.name);
    if (isIndex || environment.scope.get(expr.name)?.role === "dim") {
      const size = this.compileSize(expr, indices);
      return () => scalar(algebra.from(size()));
    }
    const at = expr.kind === "member" ? expr.indices.map((index) => this.compileSize(index, indices)) : [];
    return () => environment.lookUp(expr.name, runAll(at), expr.span);
  }

  private compileBinary(
    expr: ExprOf<"multiply" | "hadamard" | "divide">,
    indices: readonly Index[],
    operation: typeof multiply,
  ): Compiled<E> {
    const [left, right] = [this.compile(expr.left, indices), this.compile(expr.right, indices)];
    if (expr.left.kind !== "call" || expr.right.kind !== "call" || exprKey(expr.left) !== exprKey(expr.right)) {
      return () => operation(this.algebra, left(), right(), expr.span);
    }
    // With one value on both sides, abs(x) * abs(x) is seen to be a square.
    return () => {
      const value = left();
      return operation(this.algebra, value, value, expr.span);
    };
  }

  /** c · g' · M · g keeps M whole, so that its convexity is a question about M alone. */
  private compileQuadraticForm(expr: Expr, indices: readonly Index[]): Compiled<E> | undefined {
    const { algebra, environment } = this;
    const parts = quadraticFormParts(expr, environment.scope);
    if (!parts) return undefined;
    const [outer, middle, vector] = parts.map((part) => this.compile(part, indices));
    return () => {
      const [weights, entries] = [middle(), vector()];
      const form = isScalar(weights)
        ? algebra.multiply(weights.values[0] ?? algebra.zero, algebra.sumSquares(entries.values, expr.span))
        : algebra.quadraticForm(weights, entries, expr.span);
      return hadamard(algebra, scalar(form), outer(), expr.span);
    };
  }

  private compilePower(expr: ExprOf<"power">, indices: readonly Index[]): Compiled<E> {
    const { algebra } = this;
    const exponent = this.environment.compileExponent(expr.exponent, indices);
    const ofNorm = compileNormPower(this, expr, exponent, indices);
    if (ofNorm) return ofNorm;
    const base = this.compile(expr.base, indices);
    return () => {
      const p = exponent();
      if (isOne(p)) return base();
      if (p.equals(TWO)) return mapStored(base(), (entry) => algebra.sumSquares([entry], expr.span));
      if (sign(p) > 0) return mapStored(base(), (entry) => algebra.power(entry, p, expr.span));
      return entrywise([base()], algebra.zero, ([entry]) => algebra.power(entry, p, expr.span), expr.span);
    };
  }

  private compileSelect(expr: ExprOf<"select">, indices: readonly Index[]): Compiled<E> {
    const base = this.compile(expr.base, indices);
    const subscripts = expr.subscripts.map((subscript) => this.compileSubscript(subscript, indices, expr.span));
    const [first, second] = [subscripts[0], subscripts.at(1)];
    return () => {
      const value = base();
      const { start, count } = first(second ? value.rows : value.rows * value.columns);
      if (second) {
        const across = second(value.columns);
        return block(value, start, count, across.start, across.count);
      }
      // Data can make a row 1 by 1, and then only its declared shape says how an empty slice of it lies.
      const isRow = isScalar(value)
        ? count === 0 && !isUnit(shapeOf(expr.base, this.environment.scope).columns)
        : value.columns !== 1;
      return isRow ? block(value, 0, 1, start, count) : block(value, start, count, 0, 1);
    };
  }

  private compileSubscript(
    subscript: Subscript,
    indices: readonly Index[],
    outer?: Span,
  ): (length: number) => { start: number; count: number } {
    if (subscript.kind === "all") return (length) => ({ start: 0, count: length });
    const [from, to] = subscript.kind === "at" ? [subscript.index] : [subscript.from, subscript.to];
    const [first, last] = [this.compileSize(from, indices), to && this.compileSize(to, indices)];
    return (length) => {
      const start = first();
      const end = last ? last() : start;
      if (end === start - 1) return { start: 0, count: 0 };
      if (start >= 1 && start <= end && end <= length) return { start: start - 1, count: end - start + 1 };
      const fault = end < start ? "has a negative length" : `is out of range: the size here is ${length}`;
      throw new ConesmithError("shape", `the ${last ? `slice ${start}:${end}` : `subscript ${start}`} ${fault}`, {
        span: from.span ?? outer,
        remedy: "Subscripts run from 1 to the size. Check the index ranges and the sizes of the data.",
      });
    };
  }

  private zerosLike(expr: Expr, indices: readonly Index[]): Matrix<E> {
    const { scope, sizes } = this.environment;
    const { rows, columns } = shapeOf(expr, scope);
    const [height, width] = [rows, columns].map((size) => sizes.value(size, indices, expr.span));
    return zeros(
      expr.kind === "collect" ? Math.max(0, height) : requireLength(height, expr.span),
      requireLength(width, expr.span),
    );
  }

  private compileLoop(expr: ExprOf<"sum" | "collect">, indices: readonly Index[]): Compiled<E> {
    const index: Index = { name: expr.range.name, value: 0 };
    const body = this.compile(expr.body, [...indices, index]);
    return () => {
      const [first, count] = this.environment.sizes.range(expr.range, indices, LOOP_STEPS);
      index.count = count;
      if (count === 0) return this.zerosLike(expr, indices);
      const parts: Matrix<E>[] = [];
      for (index.value = first; index.value < first + count; index.value++) parts.push(body());
      return expr.kind === "sum" ? addAll(this.algebra, parts, expr.span) : stack(parts.map((part) => [part]));
    };
  }

  private compileWhen(expr: ExprOf<"when">, indices: readonly Index[]): Compiled<E> {
    const [left, right] = [this.compileSize(expr.left, indices), this.compileSize(expr.right, indices)];
    const body = this.compile(expr.body, indices);
    return () => {
      const excess = left() - right();
      const holds = excess === 0 || expr.relation === (excess < 0 ? "<=" : ">=");
      return holds ? body() : this.zerosLike(expr, indices);
    };
  }
}

const runAll = <R>(steps: readonly (() => R)[]): R[] => steps.map((step) => step());

function factorsOf(expr: Expr): Expr[] {
  if (expr.kind === "multiply") return [...factorsOf(expr.left), ...factorsOf(expr.right)];
  return expr.kind === "negate" ? [build.number(-1), ...factorsOf(expr.operand)] : [expr];
}

/** Reads a product as c · g' · M · g, with g a column and the only part that has variables, and c a scalar. */
function quadraticFormParts(expr: Expr, scope: Scope): [outer: Expr, middle: Expr, vector: Expr] | undefined {
  const factors = factorsOf(expr);
  if (!factors.some((factor) => factor.kind === "transpose")) return undefined;
  const variable = [...factors.keys()].filter((k) => hasVariable(factors[k], scope));
  if (variable.length !== 2) return undefined;
  const [first, last] = variable;
  const vector = factors[last];
  if (exprKey(build.transpose(factors[first])) !== exprKey(vector)) return undefined;
  const outer = factors.filter((_, k) => k < first || k > last);
  const inner = factors.slice(first + 1, last);
  const { rows, columns } = shapeOf(vector, scope);
  const hasShape = (factor: Expr, size: string): boolean => shapeOf(factor, scope).rows.key === size;
  const isPlain = (factor: Expr): boolean => hasShape(factor, "1") && isUnit(shapeOf(factor, scope).columns);
  // A scalar that is made of vectors, as in g' * (a' * b) * g, would change its meaning if it were regrouped.
  const isSafe = (factor: Expr): boolean =>
    isPlain(factor) || (!hasShape(factor, "1") && !isUnit(shapeOf(factor, scope).columns));
  if (isUnit(rows) || !isUnit(columns) || !outer.every(isPlain) || !inner.every(isSafe)) return undefined;
  return [build.multiply(...outer), build.multiply(...inner), vector];
}
