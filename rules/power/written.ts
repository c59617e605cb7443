// The constraints ‖v‖ₚᵖ ≤ rᵖ and ‖v‖ₚᵖ / rᵖ⁻¹ ≤ r, which are no cones and are known by their spelling.
import { divide, number, power, subtract } from "../../src/algebra/build.js";
import type { Expr } from "../../src/algebra/expr.js";
import { absolute, isEuclidean, powerOf } from "../../src/algebra/normal/functions.js";
import { within } from "../../src/algebra/normal/indices.js";
import { minus, UNIT } from "../../src/algebra/normal/poly.js";
import { isNonnegative, isPositive } from "../../src/algebra/normal/sign.js";
import type { Block, Poly } from "../../src/algebra/normal/types.js";
import { exprKey } from "../../src/algebra/walk.js";
import { ONE } from "../../src/exact/rational.js";
import type { Constraint } from "../../src/model/model.js";
import { coneOfRow, readRow, type SourceRow } from "../../src/rewrite/analysis.js";
import type { ConeShape } from "../../src/rewrite/cone-shape.js";
import type { Draft } from "../../src/rewrite/draft.js";
import { rangesOf } from "../../src/rewrite/field.js";

/** ‖v‖ₚ ≤ r, as it is written and in normal form. `row` is that constraint. */
export interface PNorm {
  readonly row: SourceRow;
  readonly norm: Expr;
  readonly order: Expr;
  readonly bound: Expr;
  readonly p: Poly;
  readonly r: Poly;
  readonly blocks: readonly Block[];
}

/** A constraint that bounds a p-norm with 1 < p < ∞ and p ≠ 2. */
export function readPNorm(row: SourceRow, cone: ConeShape | undefined, draft: Draft): PNorm | undefined {
  if (cone?.kind !== "norm" || !cone.p || isEuclidean(cone.p)) return undefined;
  if (!isPositive(minus(cone.p, UNIT), within(draft.context, rangesOf(row)))) return undefined;
  const { left, right, relation } = row.constraint;
  const [norm, bound] = relation === "<=" ? [left, right] : [right, left];
  return norm.kind === "call"
    ? { row, norm, order: norm.args[1], bound, p: cone.p, r: cone.bounds[0], blocks: cone.blocks }
    : undefined;
}

const isOneExpr = (expr: Expr): boolean => expr.kind === "number" && expr.value.equals(ONE);

export function raisedSides({ norm, order, bound }: PNorm): Pick<Constraint, "left" | "relation" | "right"> {
  return { left: power(norm, order), relation: "<=", right: isOneExpr(bound) ? bound : power(bound, order) };
}

export function dividedSides({ norm, order, bound }: PNorm): Pick<Constraint, "left" | "relation" | "right"> {
  const lowered = order.kind === "number" ? number(order.value.sub(1)) : subtract(order, number(1));
  return {
    left: divide(power(norm, order), isOneExpr(bound) ? bound : power(bound, lowered)),
    relation: "<=",
    right: bound,
  };
}

/** The p-norm constraint that `sides` would turn into this row, if r is known to be nonnegative. */
export function readBack(row: SourceRow, sides: typeof raisedSides, draft: Draft): PNorm | undefined {
  const { left, right, relation } = row.constraint;
  const raised = left.kind === "divide" ? left.left : left;
  if (raised.kind !== "power" || raised.base.kind !== "call" || raised.base.name !== "norm" || relation !== "<=")
    return undefined;
  const bound = left.kind !== "divide" && right.kind === "power" ? right.base : right;
  const plain = readRow({ ...row.constraint, left: raised.base, right: bound }, draft.context);
  const found = readPNorm(plain, coneOfRow(plain, draft.context), draft);
  const expected = found && sides(found);
  if (!expected || exprKey(expected.left) !== exprKey(left) || exprKey(expected.right) !== exprKey(right))
    return undefined;
  return isNonnegative(found.r, within(draft.context, rangesOf(plain))) ? found : undefined;
}

/** rᵖ⁻¹, for a computed r that rounding may have left just below 0. */
export const lowerPower = ({ r, p }: PNorm): Poly => powerOf(absolute(r), minus(p, UNIT));
