// Textbooks write ‖z‖² / y, and mean the convex function that is 0 at (0, 0).
import { call, multiply } from "../../algebra/build.js";
import type { Scope } from "../../algebra/declaration.js";
import type { Expr } from "../../algebra/expr.js";
import { isScalarShape, shapeOf } from "../../algebra/shape.js";
import { hasVariable, mapChildren } from "../../algebra/walk.js";
import { isZero, sign, TWO } from "../../exact/rational.js";
import { type Model, scopeOf } from "../../model/model.js";

/** The symbols whose entries are all at least 0, by their declaration or by a constraint `y >= 0`. */
function nonnegativeNames({ declarations, constraints }: Model): Set<string> {
  const declared = declarations.filter(({ property }) => property?.kind === "lower" && sign(property.bound) >= 0);
  const bounded = constraints.flatMap(({ family, left, relation, right }) => {
    const [small, large] = relation === "<=" ? [left, right] : [right, left];
    const isBound = family.length === 0 && small.kind === "number" && isZero(small.value);
    return isBound && large.kind === "symbol" ? [large] : [];
  });
  return new Set([...declared, ...bounded].map(({ name }) => name));
}

function isNonnegative(expr: Expr, names: ReadonlySet<string>): boolean {
  if (expr.kind === "multiply") return isNonnegative(expr.left, names) && isNonnegative(expr.right, names);
  if (expr.kind === "select") return isNonnegative(expr.base, names);
  if (expr.kind === "number") return sign(expr.value) > 0;
  return (expr.kind === "symbol" || expr.kind === "member") && names.has(expr.name);
}

/** The numerator over the divisor, if it is a constant times a square. */
function overLinear(top: Expr, divisor: Expr, scope: Scope): Expr | undefined {
  if (top.kind === "multiply" && !hasVariable(top.left, scope)) {
    const quotient = overLinear(top.right, divisor, scope);
    return quotient && multiply(top.left, quotient);
  }
  if (top.kind !== "power" || top.exponent.kind !== "number" || !top.exponent.value.equals(TWO)) return undefined;
  const { base } = top;
  if (!hasVariable(base, scope) || ![base, divisor].every((part) => isScalarShape(shapeOf(part, scope))))
    return undefined;
  const isNorm = base.kind === "call" && base.name === "norm" && base.args.length === 1;
  return call("quad_over_lin", isNorm ? base.args[0] : base, divisor);
}

/** The model with `quad_over_lin` for each square over a nonnegative variable; undefined if it has none. */
export function withClosedQuotients(model: Model): Model | undefined {
  const [scope, names] = [scopeOf(model), nonnegativeNames(model)];
  let isChanged = false;
  const close = (expr: Expr): Expr => {
    const applies = expr.kind === "divide" && hasVariable(expr.right, scope) && isNonnegative(expr.right, names);
    const closed = applies ? overLinear(expr.left, expr.right, scope) : undefined;
    isChanged ||= closed !== undefined;
    return closed ?? mapChildren(expr, close);
  };
  const objective = model.objective && { ...model.objective, expr: close(model.objective.expr) };
  const constraints = model.constraints.map((each) => ({ ...each, left: close(each.left), right: close(each.right) }));
  return isChanged ? { ...model, objective, constraints } : undefined;
}
