// w ‖v‖² ≤ s is ‖v‖² ≤ (u − t)(u + t) = u² − t², with u − t = s and u + t = 1/w.
import { minus, negative, reciprocal, scale, squared, sum } from "../../src/algebra/normal/poly.js";
import { HALF } from "../../src/exact/rational.js";
import { Draft } from "../../src/rewrite/draft.js";
import { type Definition, polyOfField, rangesOf } from "../../src/rewrite/field.js";
import { multiplierOf } from "../../src/rewrite/lagrangian.js";
import { finish } from "../../src/rewrite/maps.js";
import type { Rule } from "../../src/rewrite/rule.js";
import { writeSquaredNormBelow } from "../../src/rewrite/write.js";

export const hyperbolic: Rule = {
  name: "hyperbolic",
  guard: "a constraint is a convex quadratic.",
  reason:
    "A product is a difference of two squares, once two new variables have its factors as their sum and their difference.",
  keeps: "points",
  example: `dim m, n
param c(n), A(m, n), b(m), Q[i in 1:m](n, n)
var x(n)
minimize c' * x
subject to
  quad[i in 1:m]: 1/2 * norm(Q[i]' * x)^2 <= A[i, :] * x + b[i]`,
  rewrite(model) {
    const draft = new Draft(model);
    const forward: Definition[] = [];
    const backward: Definition[] = [];
    for (const row of draft.source.rows) {
      if (row.cone?.kind !== "quadratic") {
        draft.constraints.push(row.constraint);
        continue;
      }
      const ranges = rangesOf(row);
      const [slack, total] = [row.cone.bounds[0], reciprocal(row.cone.weight)];
      const fields = [
        ["u", "w"],
        ["t", "s"],
      ].map((names) => draft.variable(draft.freshName(names), ranges));
      const [u, t] = fields.map(polyOfField);
      draft.constraints.push(writeSquaredNormBelow(row, row.cone.blocks, minus(squared(u), squared(t)), draft.context));
      const difference = draft.compare(draft.headerOver(ranges), { left: minus(u, t), relation: "==", right: slack });
      draft.compare(draft.headerOver(ranges), { left: sum([u, t]), relation: "==", right: total });
      forward.push(
        { field: fields[0], poly: scale(sum([total, slack]), HALF) },
        { field: fields[1], poly: scale(minus(total, slack), HALF) },
      );
      backward.push({ field: multiplierOf(row), poly: negative(polyOfField(draft.know(multiplierOf(difference)))) });
    }
    return forward.length > 0 ? finish(draft, { forward: [() => forward], backward: [() => backward] }) : undefined;
  },
};
