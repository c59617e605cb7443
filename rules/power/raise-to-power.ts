// ‖v‖ₚ ≤ r is r ≥ 0 with ‖v‖ₚᵖ ≤ rᵖ.
import { within } from "../../src/algebra/normal/indices.js";
import { hasVariables, product, sum } from "../../src/algebra/normal/poly.js";
import { isNonnegative } from "../../src/algebra/normal/sign.js";
import { Draft } from "../../src/rewrite/draft.js";
import { type Definition, polyOfField, rangesOf } from "../../src/rewrite/field.js";
import { multiplierOf } from "../../src/rewrite/lagrangian.js";
import { finish } from "../../src/rewrite/maps.js";
import type { Rule } from "../../src/rewrite/rule.js";
import { lowerPower, raisedSides, readPNorm } from "./written.js";

export const raiseToPower: Rule = {
  name: "raise-to-power",
  guard: "a constraint bounds a p-norm, with p above 1, finite and not 2.",
  reason:
    "A power is increasing on nonnegative numbers, so both sides may be raised to it once the bound is nonnegative.",
  keeps: "points",
  example: `dim n
param c(n)
var x(n), r
minimize c' * x + r
subject to
  cone: norm(x, 3) <= r
  r <= 2`,
  rewrite(model) {
    const draft = new Draft(model);
    const backward: Definition[] = [];
    for (const row of draft.source.rows) {
      const cone = readPNorm(row, row.cone, draft);
      if (!cone) {
        draft.constraints.push(row.constraint);
        continue;
      }
      const ranges = rangesOf(row);
      const isEvident = !hasVariables(cone.r) && isNonnegative(cone.r, within(draft.context, ranges));
      const sign = isEvident
        ? []
        : [draft.compare(draft.headerOver(ranges), { left: cone.r, relation: ">=", right: [] })];
      draft.constraints.push({ ...row.constraint, ...raisedSides(cone) });
      const [own, ...ofSign] = [row, ...sign].map((header) => polyOfField(draft.know(multiplierOf(header))));
      backward.push({ field: multiplierOf(row), poly: sum([product(cone.p, lowerPower(cone), own), ...ofSign]) });
    }
    return backward.length > 0 ? finish(draft, { backward: [() => backward] }) : undefined;
  },
};
