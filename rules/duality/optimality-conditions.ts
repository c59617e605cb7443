// Feasibility, multipliers in the dual cones, a stationary Lagrangian, and no slack where there is a multiplier.
import { product, sum, summed } from "../../src/algebra/normal/poly.js";
import type { Model } from "../../src/model/model.js";
import { analyse } from "../../src/rewrite/analysis.js";
import { Draft } from "../../src/rewrite/draft.js";
import { polyOfField, rangesOf } from "../../src/rewrite/field.js";
import { finish } from "../../src/rewrite/maps.js";
import type { Rewrite, Rule, RuleOptions } from "../../src/rewrite/rule.js";
import { productCone } from "../quadratic/product-cone.js";
import { sumOfSquares } from "../quadratic/sum-of-squares.js";
import { requireConeForm } from "./conic-dual.js";
import { bracket, Saddle } from "./saddle.js";
import { requireSquares } from "./smooth.js";

function conditionsOf(model: Model, options: RuleOptions, smooth: boolean): Rewrite {
  const draft = new Draft(model);
  const saddle = new Saddle(draft, options, smooth);
  draft.objective = undefined;
  for (const constraint of model.constraints) draft.constraints.push(constraint);
  saddle.addDualCones();
  saddle.addStationarity(true);
  for (const { header, row, pairs } of saddle.multipliers.dualised) {
    if (row?.relation === "==") continue;
    const own = new Set(rangesOf(header).map(({ name }) => name));
    const products = pairs.map(({ variable, scale, part }) =>
      summed(
        rangesOf(variable).filter(({ name }) => !own.has(name)),
        product(scale, polyOfField(variable), bracket(part)),
      ),
    );
    draft.compare(draft.header(header.family, header.axes), { left: sum(products), relation: "==", right: [] });
  }
  const order = "The conditions are feasibility, the cones of the multipliers, stationarity and complementarity:";
  return finish(draft, {
    forward: [saddle.dualVariables],
    backward: saddle.primalMultipliers,
    working: () => [...saddle.showLagrangian(), { kind: "paragraph", prose: [order] }],
  });
}

const SUFFICIENCY =
  "A point that meets these conditions is optimal, and if the problem has a Slater point, every optimal point meets them for some multipliers.";

export const smoothConditions: Rule = {
  name: "optimality-conditions",
  guard: "the model is a convex quadratic program.",
  reason: SUFFICIENCY,
  keeps: "bound",
  example: `dim n
param P(n, n) psd, c(n)
var x(n) >= 0
minimize 1/2 * x' * P * x + c' * x
subject to
  ball: x' * x <= 4`,
  rewrite(model, options) {
    // The squares only prove convexity: the conditions are stated on the model as it is written.
    const cones = productCone.rewrite(model, options)?.model;
    requireSquares(analyse(cones ?? sumOfSquares.rewrite(model, options)?.model ?? model));
    return conditionsOf(model, options, true);
  },
};

export const conicConditions: Rule = {
  name: "conic-optimality-conditions",
  guard: "the objective is linear, and every constraint is linear or one cone.",
  reason: SUFFICIENCY,
  keeps: "bound",
  example: `dim n
param c(n)
var x(n)
minimize c' * x
subject to
  ball: norm(x) <= 2
  sum(x) >= -1`,
  rewrite(model, options) {
    requireConeForm(analyse(model));
    return conditionsOf(model, options, false);
  },
};
