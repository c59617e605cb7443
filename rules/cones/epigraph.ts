// g(f(x)) ≤ 0, with f convex and g increasing, holds exactly when g(t) ≤ 0 for some t ≥ f(x).
import { within } from "../../src/algebra/normal/indices.js";
import { isAffinePoly, isAffineTerm } from "../../src/algebra/normal/poly.js";
import { isLinear } from "../../src/rewrite/analysis.js";
import { Draft } from "../../src/rewrite/draft.js";
import { rangesOf } from "../../src/rewrite/field.js";
import { finish } from "../../src/rewrite/maps.js";
import type { Rule } from "../../src/rewrite/rule.js";
import { refusal, requireOrder } from "./curvature.js";
import { Lifter } from "./lifter.js";

export const epigraph: Rule = {
  name: "epigraph",
  guard: "the objective is not linear, or a constraint is neither linear nor one cone.",
  reason:
    "Each convex function is replaced by a variable that bounds it from above, and each concave one by a variable that bounds it from below, so that every constraint is linear or one cone.",
  keeps: "points",
  example: `dim m, n
param A(m, n), b(m), lambda > 0
var x(n)
minimize 1/2 * norm(A * x - b)^2 + lambda * norm(x, 1)
subject to
  max(x) + norm(x) <= 2`,
  rewrite(model) {
    const draft = new Draft(model);
    const lifter = new Lifter(draft);
    const { objective, rows } = draft.source;
    let changed = !isAffinePoly(objective);
    if (changed) draft.minimise(lifter.bound(objective, [], 1));
    for (const row of rows) {
      if (row.cone?.kind === "norm")
        requireOrder(row.cone.p, within(draft.context, rangesOf(row)), row.constraint.span);
      if (row.cone || isLinear(row)) {
        draft.constraints.push(row.constraint);
        continue;
      }
      if (row.relation === "==") {
        const span = row.poly.find((term) => !isAffineTerm(term))?.span ?? row.constraint.span;
        throw refusal(
          "an equality that is not affine is not convex",
          span,
          "Write <= or >= if the bound is tight at the optimum.",
        );
      }
      lifter.constrain(row, row.poly);
      changed = true;
    }
    lifter.flush();
    return changed ? finish(draft, { forward: [() => lifter.definitions] }) : undefined;
  },
};
