// min c'x subject to Ax + b ∈ K has the dual max −b'z subject to A'z = c, z ∈ K*.
import { isAffinePoly, negative } from "../../src/algebra/normal/poly.js";
import { ConesmithError } from "../../src/exact/errors.js";
import { type Analysis, isLinear } from "../../src/rewrite/analysis.js";
import { Draft } from "../../src/rewrite/draft.js";
import { finish } from "../../src/rewrite/maps.js";
import type { Rule } from "../../src/rewrite/rule.js";
import { Saddle } from "./saddle.js";

export function requireConeForm({ objective, rows }: Analysis): void {
  const stray = rows.find((row) => !row.cone && !isLinear(row));
  if (!stray && isAffinePoly(objective)) return;
  throw new ConesmithError("not-applicable", "the model is not in cone form", {
    span: stray?.constraint.span,
    remedy: "Apply the rules product-cone, sum-of-squares and epigraph first.",
  });
}

export const conicDual: Rule = {
  name: "conic-dual",
  guard: "the objective is linear, and every constraint is linear or one cone.",
  reason:
    "With multipliers in the dual cones, the Lagrangian bounds the objective at every feasible point; the best such bound is the optimal value if the problem or its dual has a Slater point.",
  keeps: "bound",
  example: `dim m, n
param c(n), A(m, n), b(m), g(n)
var x(n)
minimize c' * x
subject to
  cone: norm(A * x - b) <= g' * x + 9
  ball: 1/2 * norm(x)^2 <= 2
  budget: sum(x) == 1`,
  rewrite(model, options) {
    const draft = new Draft(model);
    requireConeForm(draft.source);
    const { sense, variables } = draft.source;
    const saddle = new Saddle(draft, options, false);
    saddle.addStationarity(true);
    saddle.addDualCones();
    draft.minimise(negative(saddle.remainder), sense > 0 ? -1 : 1);
    for (const { name } of variables) draft.remove(name);
    const extremum = sense > 0 ? "infimum" : "supremum";
    return finish(draft, {
      forward: [saddle.dualVariables],
      backward: [saddle.primalVariables, ...saddle.primalMultipliers],
      working: () => [
        ...saddle.showLagrangian(),
        ...saddle.showGrouped(),
        ...saddle.showStationarity(`Its ${extremum} over the primal variables is finite exactly when`),
        { kind: "paragraph", prose: ["So the dual problem is"] },
      ],
    });
  },
};
