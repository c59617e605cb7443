// What a model takes for granted: that its subscripts exist, and that its roots and quotients are defined.
import type { Scope } from "../algebra/declaration.js";
import type { Expr, ExprOf } from "../algebra/expr.js";
import { variableNames } from "../algebra/normal/poly.js";
import type { Atom, Poly } from "../algebra/normal/types.js";
import { shapeOf } from "../algebra/shape.js";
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

/** The argument that must have a sign for this node to be defined. */
function restrictedArgument(expr: Expr): Expr | undefined {
  if (expr.kind === "divide") return expr.right;
  if (expr.kind === "call")
    return expr.name === "sqrt" ? expr.args[0] : expr.name === "quad_over_lin" ? expr.args[1] : undefined;
  if (expr.kind !== "power") return undefined;
  const { base, exponent } = expr;
  const isWhole = exponent.kind === "number" && isInteger(exponent.value) && sign(exponent.value) >= 0;
  const isMagnitude = base.kind === "call" && ["abs", "norm", "frobenius", "pos"].includes(base.name);
  return isWhole || isMagnitude || (exponent.kind !== "number" && exponent.kind !== "negate") ? undefined : base;
}

export const restrictsDomain = (atom: Atom): boolean => atom.fn === "power" || atom.fn === "quad_over_lin";

function restrictedVariables(poly: Poly): string[] {
  return poly.flatMap((term) =>
    term.factors.flatMap(({ base }) => {
      if (base.kind !== "atom") return [];
      const inner = [...base.scalars, ...base.blocks.map((block) => block.body)].flatMap(restrictedVariables);
      return restrictsDomain(base) ? [...inner, ...variableNames(base.scalars[0])] : inner;
    }),
  );
}

/** In 0 · sqrt(x) the normal form loses the condition x ≥ 0. Such a model is refused, not changed. */
export function requireDomainsKept(expr: Expr, poly: Poly, scope: Scope): void {
  let kept: Set<string> | undefined;
  const visit = (node: Expr): void => {
    const argument = restrictedArgument(node);
    if (argument && hasVariable(argument, scope)) {
      kept ??= new Set(restrictedVariables(poly));
      if (![...freeNames(argument)].some((name) => kept?.has(name))) {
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
