// With r ≥ 0, ‖v‖ₚᵖ ≤ rᵖ is ‖v‖ₚᵖ / rᵖ⁻¹ ≤ r.
import { raisedPoly } from "../../src/algebra/normal/functions.js";
import { hasVariables, product } from "../../src/algebra/normal/poly.js";
import { Draft } from "../../src/rewrite/draft.js";
import { type Definition, polyOfField } from "../../src/rewrite/field.js";
import { multiplierOf } from "../../src/rewrite/lagrangian.js";
import { finish } from "../../src/rewrite/maps.js";
import type { Rule } from "../../src/rewrite/rule.js";
import { dividedSides, lowerPower, raisedSides, readBack } from "./written.js";

export const divideByBound: Rule = {
  name: "divide-by-bound",
  guard: "the p-th power of a p-norm is bounded by the p-th power of a nonnegative affine function.",
  reason:
    "Dividing by a power of the bound makes the constraint convex; where the bound is zero, the quotient is zero if the norm is, and infinite if not.",
  keeps: "points",
  example: `dim n
param c(n)
var x(n), r >= 0
minimize c' * x + r
subject to
  cone: norm(x, 3)^3 <= r^3
  r <= 2`,
  rewrite(model) {
    const draft = new Draft(model);
    const backward: Definition[] = [];
    for (const row of draft.source.rows) {
      const found = readBack(row, raisedSides, draft);
      const cone = found && hasVariables(found.r) ? found : undefined;
      draft.constraints.push(cone ? { ...row.constraint, ...dividedSides(cone) } : row.constraint);
      if (!cone) continue;
      const field = draft.know(multiplierOf(cone.row));
      backward.push({ field, poly: product(polyOfField(field), raisedPoly(lowerPower(cone), -1)) });
    }
    return backward.length > 0 ? finish(draft, { backward: [() => backward] }) : undefined;
  },
};
