// What an expression must satisfy before anything else may look at it.
import type { Scope } from "../algebra/declaration.js";
import type { Expr, ExprOf, IndexRange, Subscript } from "../algebra/expr.js";
import { describeSize, rangeLength, type Shape, shapeOf, vectorLength } from "../algebra/shape.js";
import { isFixed, SIZE_ONE, type Size, sizeOf, subtractSizes } from "../algebra/size.js";
import { children } from "../algebra/walk.js";
import { ConesmithError, type ErrorCode, type Span } from "../exact/errors.js";
import { LIMITS } from "../exact/limits.js";
import { isZero, ONE, type Rational } from "../exact/rational.js";
import { ARITY, isName, nearestName } from "./names.js";

export interface Context {
  readonly scope: Scope;
  /** The declarations that may be used, where that is not the whole scope. */
  readonly earlier?: ReadonlySet<string>;
  readonly indices: readonly string[];
  /** Under a `when`, so that a subscript out of range may never be reached. */
  readonly guarded?: boolean;
}

export function refuse(code: ErrorCode, span: Span | undefined, cause: string, remedy: string): never {
  throw new ConesmithError(code, cause, { span, remedy });
}

export function refuseNesting(span?: Span): never {
  return refuse(
    "limit",
    span,
    `brackets and operators are nested past the limit of ${LIMITS.nesting} levels`,
    "Write a long product or a deep expression in smaller parts.",
  );
}

const HINTS = new Map([
  ["T", "To transpose, write A'."],
  ["end", "Write the size itself, as in x[2:n]."],
  ["inf", "Infinity stands only in norm(v, inf). Leave out a bound that is infinite."],
]);

function checkName({ name, span }: ExprOf<"symbol" | "member">, context: Context): void {
  const { scope, indices } = context;
  const earlier = context.earlier ?? scope;
  if (earlier.has(name) || indices.includes(name)) return;
  if (scope.has(name)) refuse("name", span, `${name} is used before it is declared`, "Move its declaration up.");
  const nearest = nearestName(name, [...indices, ...earlier.keys()]);
  const remedy = nearest ? `Did you mean ${nearest}?` : HINTS.get(name);
  refuse("name", span, `${name} is not declared`, remedy ?? "Declare it with dim, param or var, or give it a range.");
}

export function checkLength(size: Size, span?: Span): void {
  const counts = [size.constant, ...size.terms.map((term) => term.coefficient)];
  if (counts.every((count) => Math.abs(count) <= LIMITS.dimension)) return;
  refuse("limit", span, `this size is past the limit of ${LIMITS.dimension}`, "Use a smaller size.");
}

/** A number of rows or columns. */
export function checkSize(expr: Expr, scope: Scope): void {
  const size = sizeOf(expr, scope);
  checkLength(size, expr.span);
  if (isFixed(size) && size.constant < 0) refuse("shape", expr.span, "this size is negative", "Make it 0 or more.");
}

/** The context inside the ranges. */
export function checkRanges(ranges: readonly IndexRange[], outer: Context, span?: Span, depth = 0): Context {
  if (ranges.length > LIMITS.nesting) refuseNesting(span);
  let context = outer;
  for (const [k, range] of ranges.entries()) {
    const { name, from, to } = range;
    const place = from.span ?? span;
    if (!isName(name)) refuse("name", place, `"${name}" cannot name an index`, "Use a letter such as i.");
    if (outer.scope.has(name) || ranges.slice(0, k).some((other) => other.name === name)) {
      refuse("name", place, `the index ${name} has a name that is already in use`, "Give the index another name.");
    }
    for (const bound of [from, to]) {
      visit(bound, context, depth + 1);
      checkLength(sizeOf(bound, outer.scope), bound.span);
    }
    checkLength(rangeLength(range, outer.scope), place);
    context = { ...outer, indices: [...context.indices, name] };
  }
  return context;
}

/** The value of a number written with or without a sign. */
export function literalValue(expr: Expr): Rational | undefined {
  if (expr.kind === "negate") return literalValue(expr.operand)?.neg();
  return expr.kind === "number" ? expr.value : undefined;
}

function isBelow(a: Size, b: Size): boolean {
  const difference = subtractSizes(a, b);
  return isFixed(difference) && difference.constant < 0;
}

/** Refuses a subscript that is out of range whatever the data. */
function checkSubscript(subscript: Subscript, first: Size, last: Size, { scope, guarded }: Context): void {
  if (subscript.kind === "all") return;
  const [low, high] = subscript.kind === "at" ? [subscript.index, subscript.index] : [subscript.from, subscript.to];
  const [from, to] = [sizeOf(low, scope), sizeOf(high, scope)];
  checkLength(from, low.span);
  checkLength(to, high.span);
  if (guarded || isBelow(to, from)) return;
  const outside = isBelow(from, first) ? from : isBelow(last, to) ? to : undefined;
  if (!outside) return;
  const remedy = `Here subscripts run from ${describeSize(first)} to ${describeSize(last)}.`;
  refuse("shape", low.span, `the subscript ${describeSize(outside)} is out of range`, remedy);
}

function checkSelect({ base, subscripts }: ExprOf<"select">, context: Context): void {
  const shape = shapeOf(base, context.scope);
  const lengths = subscripts.length === 1 ? [vectorLength(shape)] : [shape.rows, shape.columns];
  for (const [k, subscript] of subscripts.entries()) checkSubscript(subscript, SIZE_ONE, lengths[k], context);
}

function checkMember({ name, indices, span }: ExprOf<"member">, context: Context): void {
  const { scope } = context;
  const family = scope.get(name)?.family ?? refuse("shape", span, `${name} is an index`, "It takes no subscript.");
  // Only the first range is free of the family's other indices.
  const [first, last] = [sizeOf(family[0].from, scope), sizeOf(family[0].to, scope)];
  checkSubscript({ kind: "at", index: indices[0] }, first, last, context);
}

function checkArity({ name, alias, args, span }: ExprOf<"call">): void {
  const [least, most] = ARITY[name];
  if (args.length >= least && args.length <= most) return;
  const count = least === most ? `${least}` : `${least} or ${Number.isFinite(most) ? most : "more"}`;
  const remedy =
    name === "norm" ? "Stack the entries, as in norm([x; y; z])." : "See the table of functions in docs/language.md.";
  refuse(
    "syntax",
    span,
    `${alias ?? name} takes ${count} argument${most === 1 ? "" : "s"}, not ${args.length}`,
    remedy,
  );
}

function checkCall({ name, args, span }: ExprOf<"call">, varies: readonly boolean[], scope: Scope): void {
  if (name === "ones" || name === "zeros" || name === "eye") for (const size of args) checkSize(size, scope);
  if (name === "factor") {
    refuse("unsupported", span, "factor stands only as a whole value", "Write param F(n, r) = factor(P), and use F.");
  }
  if (name === "inv" && varies[0]) {
    refuse(
      "unsupported",
      span,
      "inv takes no variables",
      "For x' * inv(P) * x with a variable scalar P, use quad_over_lin.",
    );
  }
  if (name !== "norm" || args.length === 1) return;
  if (varies[1]) {
    refuse("unsupported", args[1].span, "the p of a norm must be a constant", "Stack entries, as in norm([x; y]).");
  }
  if (literalValue(args[1])?.lt(ONE)) {
    refuse("not-convex", args[1].span, "a norm with p below 1 is not convex", "Use p >= 1, or inf.");
  }
}

function checkExponent(exponent: Expr, varies: boolean): void {
  if (varies) {
    refuse("unsupported", exponent.span, "an exponent must be a constant", "Exponential cones are not supported.");
  }
  if (literalValue(exponent)?.abs().gt(LIMITS.exponent)) {
    refuse("limit", exponent.span, `this exponent is past the limit of ${LIMITS.exponent}`, "Use a smaller one.");
  }
}

/** For each operand, whether it uses a variable. */
function visitOperands(expr: Expr, context: Context, depth: number): boolean[] {
  if (expr.kind === "sum" || expr.kind === "collect") {
    return [visit(expr.body, checkRanges([expr.range], context, expr.span, depth), depth + 1)];
  }
  const inner = expr.kind === "when" ? { ...context, guarded: true } : context;
  const isNorm = expr.kind === "call" && expr.name === "norm";
  return children(expr).map(
    (child, k) => !(isNorm && k === 1 && child.kind === "infinity") && visit(child, inner, depth + 1),
  );
}

/** Checks from the leaves up, and says whether the expression uses a variable. */
function visit(expr: Expr, context: Context, depth: number): boolean {
  if (depth > LIMITS.nesting) refuseNesting(expr.span);
  if (expr.kind === "number") return false;
  if (expr.kind === "infinity") {
    refuse("domain", expr.span, "infinity stands only in norm(v, inf)", "Leave out a bound that is infinite.");
  }
  const named = expr.kind === "symbol" || expr.kind === "member";
  if (named) checkName(expr, context);
  if (expr.kind === "call") checkArity(expr);
  const varies = visitOperands(expr, context, depth);
  if (expr.kind === "call") checkCall(expr, varies, context.scope);
  if (expr.kind === "power") checkExponent(expr.exponent, varies[1]);
  if (expr.kind === "divide" && expr.right.kind === "number" && isZero(expr.right.value)) {
    refuse("domain", expr.span, "this is a division by zero", "Divide by a number other than 0.");
  }
  shapeOf(expr, context.scope);
  if (expr.kind === "select") checkSelect(expr, context);
  if (expr.kind === "member") checkMember(expr, context);
  return varies.includes(true) || (named && context.scope.get(expr.name)?.role === "var");
}

/** Checks depth, names, arguments and shapes, and gives the shape. */
export function checkExpression(expr: Expr, context: Context): Shape {
  visit(expr, context, 0);
  return shapeOf(expr, context.scope);
}
