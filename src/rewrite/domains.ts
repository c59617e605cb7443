// What a model takes for granted: that its subscripts exist, and that its roots and quotients are defined.
import type { Scope } from "../algebra/declaration.js";
import type { Expr, ExprOf } from "../algebra/expr.js";
import { normalize } from "../algebra/normal/from-expr.js";
import { NO_AXES } from "../algebra/normal/indices.js";
import { polyKey } from "../algebra/normal/key.js";
import { hasVariables, rationalValue, restrictedArguments, scale, variableNames } from "../algebra/normal/poly.js";
import type { Context, Poly } from "../algebra/normal/types.js";
import { isScalarShape, shapeOf } from "../algebra/shape.js";
import { isFixed, isUnit, type Size, shiftSize, sizeBetween, sizeOf, subtractSizes } from "../algebra/size.js";
import { children, freeNames, hasVariable } from "../algebra/walk.js";
import { ConesmithError } from "../exact/errors.js";
import { isInteger, sign } from "../exact/rational.js";
import { type Model, scopeOf } from "../model/model.js";

function subscriptFacts({ base, subscripts }: ExprOf<"select">, scope: Scope): Size[] {
  const { rows, columns } = shapeOf(base, scope);
  const extents = subscripts.length === 2 ? [rows, columns] : [isUnit(columns) ? rows : columns];
  return subscripts.flatMap((subscript, k) => {
    if (subscript.kind === "all") return [];
    if (subscript.kind === "slice") return [sizeBetween(sizeOf(subscript.from, scope), sizeOf(subscript.to, scope))];
    const index = sizeOf(subscript.index, scope);
    return [shiftSize(index, -1), subtractSizes(extents[k], index)];
  });
}

/** Sizes that are ≥ 0 on all data that the model accepts, such as n − 1 where it uses x[n]. */
export function sizeFacts(model: Model): Size[] {
  const scope = scopeOf(model);
  const tightest = new Map<string, Size>();
  const record = (fact: Size): void => {
    const key = shiftSize(fact, -fact.constant).key;
    if (!isFixed(fact) && fact.constant < (tightest.get(key)?.constant ?? Number.POSITIVE_INFINITY))
      tightest.set(key, fact);
  };
  const visit = (expr: Expr): void => {
    if (expr.kind === "sum" || expr.kind === "collect" || expr.kind === "when") return;
    if (expr.kind === "select") subscriptFacts(expr, scope).forEach(record);
    children(expr).forEach(visit);
  };
  for (const { family, shape } of model.declarations)
    if (family.length === 0) for (const size of shape) record(sizeOf(size, scope));
  for (const { family, left, right } of model.constraints) if (family.length === 0) [left, right].forEach(visit);
  if (model.objective) visit(model.objective.expr);
  return [...tightest.values()];
}

const scalarAt = (expr: Expr, context: Context): Poly => normalize(expr, NO_AXES, context);

/** The argument with variables that must have a sign for this node to be defined. */
function restrictedArgument(expr: Expr, context: Context): Expr | undefined {
  const ifVariable = (argument: Expr): Expr | undefined =>
    hasVariable(argument, context.scope) ? argument : undefined;
  if (expr.kind === "divide") return ifVariable(expr.right);
  if (expr.kind === "call" && expr.name === "sqrt") return ifVariable(expr.args[0]);
  if (expr.kind === "call" && expr.name === "quad_over_lin") return ifVariable(expr.args[1]);
  if (expr.kind !== "power" || !ifVariable(expr.base)) return undefined;
  const { base, exponent } = expr;
  const value = exponent.kind === "number" ? exponent.value : rationalValue(scalarAt(exponent, context));
  const isWhole = value !== undefined && isInteger(value) && sign(value) >= 0;
  const isMagnitude = base.kind === "call" && ["abs", "norm", "frobenius", "pos"].includes(base.name);
  return isWhole || isMagnitude ? undefined : base;
}

/** The same for positive multiples of a single term, which is how a quotient's denominator is kept. */
const argumentKey = (poly: Poly): string =>
  polyKey(poly.length === 1 ? scale(poly, poly[0].coefficient.abs().inverse()) : poly);

/** Tells whether a poly still restricts an argument: exactly for a scalar, and by its variables if it has indices. */
function keptIn(poly: Poly, context: Context): (argument: Expr) => boolean {
  const all = restrictedArguments(poly);
  const keys = new Set(all.map(argumentKey));
  const variables = new Set(all.flatMap((one) => [...variableNames(one)]));
  return (argument) => {
    const names = [...freeNames(argument)];
    const isClosed = names.every((name) => context.scope.has(name)) && isScalarShape(shapeOf(argument, context.scope));
    if (!isClosed) return names.some((name) => variables.has(name));
    const own = scalarAt(argument, context);
    return !hasVariables(own) || keys.has(argumentKey(own));
  };
}

/** In 0 · sqrt(x) the normal form loses the condition x ≥ 0. Such a model is refused, not changed. */
export function requireDomainsKept(expr: Expr, poly: Poly, context: Context): void {
  let isKept: ((argument: Expr) => boolean) | undefined;
  const visit = (node: Expr): void => {
    const argument = restrictedArgument(node, context);
    if (argument) {
      isKept ??= keptIn(poly, context);
      if (!isKept(argument)) {
        throw new ConesmithError("unsupported", "this term cancels, but still restricts its variables to its domain", {
          span: node.span,
          remedy: "Remove it, and write the restriction as a constraint if you mean it.",
        });
      }
    }
    children(node).forEach(visit);
  };
  visit(expr);
}
