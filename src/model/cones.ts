// Constraints that are written as one cone. Derived models print their cones so, and solvers keep them so.
import { add, call, negate, number, power } from "../algebra/build.js";
import type { Scope } from "../algebra/declaration.js";
import type { Expr } from "../algebra/expr.js";
import { children, hasVariable } from "../algebra/walk.js";
import { exactRoot, sign, TWO } from "../exact/rational.js";
import type { Constraint } from "./model.js";

/**
 * `bounds` and `blocks` are affine, and together they are the cone's parts, in that order. Each part has a
 * multiplier of its own shape, and the Lagrangian of a minimisation holds −⟨multiplier, part⟩.
 * The blocks are the pieces of a column `[a; b]`, or the one argument.
 */
export type Cone = {
  readonly bounds: readonly Expr[];
  readonly blocks: readonly Expr[];
} /** norm(blocks, p) <= t, for a scalar t; without `p` it is 2. */ & (
  | { readonly kind: "norm"; readonly p?: Expr }
  /** abs(v) <= t, entry by entry; t may be a scalar that spreads. */
  | { readonly kind: "abs" }
  /** norm(blocks)^2 <= u * w, v^2 <= u * w or 9 <= u * w, with u, w ≥ 0; against an affine u alone, w is 1. */
  | { readonly kind: "rotated" }
  /** abs(v) <= u^a * w^b * … in scalars, or 3 <= u^a * w^b, with bounds ≥ 0. Whoever uses it checks that the weights sum to 1. */
  | { readonly kind: "power"; readonly weights: readonly Expr[] }
);

export function isAffine(expr: Expr, scope: Scope): boolean {
  if (!hasVariable(expr, scope)) return true;
  const variable = children(expr).filter((child) => hasVariable(child, scope));
  if (!variable.every((child) => isAffine(child, scope))) return false;
  if (expr.kind === "multiply" || expr.kind === "hadamard") return variable.length === 1;
  if (expr.kind === "divide") return !hasVariable(expr.right, scope);
  if (expr.kind === "call") return expr.name === "sum" || expr.name === "trace" || expr.name === "diag";
  return expr.kind !== "power";
}

function blocksOf(expr: Expr): Expr[] {
  return expr.kind === "stack" && expr.rows.every((row) => row.length === 1) ? expr.rows.flat() : [expr];
}

const isTwo = (expr: Expr): boolean => expr.kind === "number" && expr.value.equals(TWO);

function powerFactors(expr: Expr): { base: Expr; exponent: Expr }[] | undefined {
  if (expr.kind === "power") return [expr];
  if (expr.kind !== "multiply") return undefined;
  const [left, right] = [powerFactors(expr.left), powerFactors(expr.right)];
  return left && right && [...left, ...right];
}

function writtenCone(small: Expr, large: Expr, scope: Scope, isScalar: (expr: Expr) => boolean): Cone | undefined {
  if (small.kind === "call" && (small.name === "norm" || small.name === "frobenius")) {
    return isScalar(large)
      ? { kind: "norm", p: small.args[1], bounds: [large], blocks: blocksOf(small.args[0]) }
      : undefined;
  }
  if (small.kind === "number" && sign(small.value) > 0 && large.kind === "multiply" && !isAffine(large, scope)) {
    const root = exactRoot(small.value);
    const side = powerFactors(large) ? call("abs", small) : root && power(number(root), number(2));
    return side && writtenCone(side, large, scope, isScalar);
  }
  if (small.kind === "call" && small.name === "abs") {
    const factors = isAffine(large, scope) ? undefined : powerFactors(large);
    if (!factors)
      return isScalar(small) && !isScalar(large) ? undefined : { kind: "abs", bounds: [large], blocks: small.args };
    const [bounds, weights] = [factors.map((factor) => factor.base), factors.map((factor) => factor.exponent)];
    if (![small, ...bounds].every(isScalar)) return undefined;
    if (factors.length > 1) return { kind: "power", weights, bounds, blocks: small.args };
    const rest = add([number(1), negate(weights[0])]);
    return { kind: "power", weights: [...weights, rest], bounds: [...bounds, number(1)], blocks: small.args };
  }
  if (small.kind !== "power" || !isTwo(small.exponent) || !isScalar(small) || !isScalar(large)) return undefined;
  const { base } = small;
  const isNorm = base.kind === "call" && (base.name === "norm" || base.name === "frobenius") && base.args.length === 1;
  const blocks = isNorm ? blocksOf(base.args[0]) : [base];
  if (isAffine(large, scope)) return { kind: "rotated", bounds: [large, number(1)], blocks };
  if (large.kind !== "multiply" || !isScalar(large.left)) return undefined;
  return { kind: "rotated", bounds: [large.left, large.right], blocks };
}

/** Reads a constraint as a cone by its spelling alone. It does not check that the bounds are known to be ≥ 0. */
export function coneOf(constraint: Constraint, scope: Scope, isScalar: (expr: Expr) => boolean): Cone | undefined {
  if (constraint.relation === "==") return undefined;
  const { left, right } = constraint;
  const [small, large] = constraint.relation === "<=" ? [left, right] : [right, left];
  const cone = writtenCone(small, large, scope, isScalar);
  return cone && [...cone.bounds, ...cone.blocks].every((part) => isAffine(part, scope)) ? cone : undefined;
}
