// w ‖v‖² ≤ s is ‖v‖² ≤ (1/w) t u with t = s and u = 1; ‖v‖ ≤ s is ‖v‖² ≤ t u with t = u = s.
import { isEuclidean } from "../../src/algebra/normal/functions.js";
import { product, reciprocal, UNIT } from "../../src/algebra/normal/poly.js";
import { polyOfField, rangesOf } from "../../src/rewrite/field.js";
import { type NewRow, replaceCones } from "../../src/rewrite/replace.js";
import type { Rule } from "../../src/rewrite/rule.js";

export const rotate: Rule = {
  name: "rotate",
  guard: "a constraint is a convex quadratic or a second-order cone.",
  reason: "With two nonnegative variables that equalities fix, a bound on a squared norm is a rotated cone.",
  keeps: "points",
  example: `dim n
param c(n), a(n)
var x(n)
minimize c' * x
subject to
  quad: 1/2 * norm(x)^2 <= a' * x + 1
  ball: norm(x) <= 2`,
  rewrite: (model) =>
    replaceCones(
      model,
      (cone) => cone.kind === "quadratic" || (cone.kind === "norm" && isEuclidean(cone.p)),
      (cone, row, draft) => {
        const ranges = rangesOf(row);
        const [slack] = cone.bounds;
        const definitions = [slack, cone.kind === "quadratic" ? UNIT : slack].map((poly, k) => ({
          field: draft.variable(draft.freshName(k === 0 ? ["t", "s"] : ["u", "w"]), ranges, [], true),
          poly,
        }));
        const [t, u] = definitions.map(({ field }) => polyOfField(field));
        const bounds = [cone.kind === "quadratic" ? product(reciprocal(cone.weight), t) : t, u];
        const fixed = definitions.map(
          ({ field, poly }): NewRow => ({
            header: draft.headerOver(ranges),
            left: polyOfField(field),
            relation: "==",
            right: poly,
          }),
        );
        return {
          rows: [{ header: row, cone: { kind: "rotated", blocks: cone.blocks, bounds } }, ...fixed],
          definitions,
        };
      },
    ),
};
