// Every rule, and the forms that are made of them.
import { ConesmithError } from "../src/exact/errors.js";
import type { Model } from "../src/model/model.js";
import { type Derivation, deriveForm } from "../src/rewrite/derivation.js";
import type { Form, Plan, Rule, RuleOptions } from "../src/rewrite/rule.js";
import { epigraph } from "./cones/epigraph.js";
import { linearise } from "./cones/linearise.js";
import { rotate } from "./cones/rotate.js";
import { separateMatrix } from "./cones/separate-matrix.js";
import { unrotate } from "./cones/unrotate.js";
import { conicDual } from "./duality/conic-dual.js";
import { lagrangeDual } from "./duality/lagrange-dual.js";
import { conicConditions, smoothConditions } from "./duality/optimality-conditions.js";
import { substituteProducts } from "./duality/substitute-products.js";
import { divideByBound } from "./power/divide-by-bound.js";
import { monomialCone } from "./power/monomial-cone.js";
import { raiseToPower } from "./power/raise-to-power.js";
import { splitCoordinates } from "./power/split-coordinates.js";
import { tower } from "./power/tower.js";
import { hyperbolic } from "./quadratic/hyperbolic.js";
import { lift } from "./quadratic/lift.js";
import { productCone } from "./quadratic/product-cone.js";
import { sumOfSquares } from "./quadratic/sum-of-squares.js";
import { dropRedundant } from "./simplify/drop-redundant.js";
import { dropSlack } from "./simplify/drop-slack.js";
import { eliminate } from "./simplify/eliminate.js";
import { fold } from "./simplify/fold.js";
import { invertFactor } from "./simplify/invert-factor.js";

export const RULES: readonly Rule[] = [
  productCone,
  monomialCone,
  sumOfSquares,
  epigraph,
  linearise,
  separateMatrix,
  hyperbolic,
  lift,
  rotate,
  unrotate,
  raiseToPower,
  divideByBound,
  splitCoordinates,
  tower,
  conicDual,
  lagrangeDual,
  substituteProducts,
  smoothConditions,
  conicConditions,
  dropSlack,
  eliminate,
  dropRedundant,
  fold,
  invertFactor,
];

const CONES: Plan = [lift, productCone, monomialCone, sumOfSquares, epigraph];
const POWER: Plan = [...CONES, raiseToPower, divideByBound, splitCoordinates];
const QUADRATIC: Plan = [...POWER, tower, linearise];
const HYPERBOLIC: Plan = [...QUADRATIC, separateMatrix, unrotate, hyperbolic];
const SOC: Plan = [...HYPERBOLIC, lift, eliminate];
const LAGRANGE: Plan = [lift, productCone, sumOfSquares, lagrangeDual];
const REDUCED: Plan = [...LAGRANGE, substituteProducts, dropSlack];
const DUAL: Plan = [...CONES, conicDual, [dropSlack, eliminate, dropRedundant], [fold, invertFactor]];

export const FORMS = [
  { name: "cones", title: "Cone form", plan: CONES },
  { name: "hyperbolic", title: "Hyperbolic form", plan: HYPERBOLIC },
  { name: "lifted-soc", title: "Lifted second-order cone form", plan: [...HYPERBOLIC, lift] },
  { name: "soc", title: "Second-order cone form", plan: SOC },
  { name: "rotated-soc", title: "Rotated cone form", plan: [...QUADRATIC, rotate] },
  { name: "power", title: "Power cone form", plan: POWER },
  { name: "dual", title: "The dual problem", plan: DUAL },
  { name: "conic-dual", title: "The conic dual", plan: [...CONES, conicDual] },
  { name: "lagrange-dual", title: "The Lagrange dual", plan: LAGRANGE },
  { name: "reduced-dual", title: "The reduced dual", plan: REDUCED, otherwise: DUAL },
  { name: "soc-dual", title: "The dual of the second-order cone form", plan: [...SOC, conicDual, dropSlack] },
  {
    name: "rotated-dual",
    title: "The dual in rotated cones",
    plan: [...REDUCED, epigraph, rotate],
    otherwise: [...QUADRATIC, conicDual, dropSlack, rotate],
  },
  { name: "kkt", title: "The optimality conditions", plan: [smoothConditions], otherwise: [...CONES, conicConditions] },
] as const satisfies readonly Form[];

export type FormName = (typeof FORMS)[number]["name"];

/** Takes the models that rules print, but that are not convex as written, to ones that a solver accepts. */
export const SOLVABLE: Form = {
  name: "solvable",
  title: "A convex form",
  plan: [lift, substituteProducts, divideByBound, splitCoordinates],
};

/** Rewrites a model into a form, given by name or as a plan of your own. It needs no data. */
export function derive(model: Model, form: FormName | Form, options: RuleOptions = {}): Derivation {
  const found: Form | undefined = typeof form === "string" ? FORMS.find(({ name }) => name === form) : form;
  if (found) return deriveForm(model, found, options);
  throw new ConesmithError("usage", `there is no form ${form}`, {
    remedy: `Use one of ${FORMS.map(({ name }) => name).join(", ")}.`,
  });
}
