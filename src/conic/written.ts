// Whether the curvature of a statement rests only on numbers that are written in the model, and so were never rounded.
import type { Expr } from "../algebra/expr.js";
import { children, hasVariable } from "../algebra/walk.js";
import { TWO } from "../exact/rational.js";
import type { Instance } from "../model/instance.js";

/** Whether variables are multiplied together or raised to a power anywhere in an expression. */
function hasProduct(expr: Expr, instance: Instance): boolean {
  const varying = children(expr).filter((child) => hasVariable(child, instance.scope));
  if (expr.kind === "power") return varying.length > 0;
  if ((expr.kind === "multiply" || expr.kind === "hadamard") && varying.length > 1) return true;
  return varying.some((child) => hasProduct(child, instance));
}

/** Constants that are added to variables do not curve a quadratic. Under a root they count. */
function hasWrittenFactors(expr: Expr, instance: Instance): boolean {
  const isSquare = expr.kind === "power" && expr.exponent.kind === "number" && expr.exponent.value.equals(TWO);
  const isRoot = (expr.kind === "power" && !isSquare) || (expr.kind === "call" && expr.name === "sqrt");
  if (isRoot || !hasVariable(expr, instance.scope)) return instance.isWritten(expr);
  const parts = children(expr).filter((child) => expr.kind !== "add" || hasVariable(child, instance.scope));
  return parts.every((part) => hasWrittenFactors(part, instance));
}

export function hasWrittenCurvature(expr: Expr, instance: Instance): boolean {
  if (expr.kind === "add" || expr.kind === "negate" || expr.kind === "sum") {
    return children(expr).every((part) => hasWrittenCurvature(part, instance));
  }
  return !hasProduct(expr, instance) || hasWrittenFactors(expr, instance);
}
