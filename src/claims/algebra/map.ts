// Proves by the normal form that a map takes feasible points to feasible points of the same value.
import type { Declaration } from "../../algebra/declaration.js";
import type { Expr } from "../../algebra/expr.js";
import { entryAt, placeOf } from "../../algebra/normal/from-expr.js";
import { isEuclidean } from "../../algebra/normal/functions.js";
import { indexOf, within } from "../../algebra/normal/indices.js";
import {
  constantFactors,
  isAtom,
  isPlain,
  minus,
  product,
  squaredNorm,
  variableFactors,
} from "../../algebra/normal/poly.js";
import { isPositive } from "../../algebra/normal/sign.js";
import { simplify } from "../../algebra/normal/simplify.js";
import type { Context, Poly } from "../../algebra/normal/types.js";
import { children } from "../../algebra/walk.js";
import { isInteger } from "../../exact/rational.js";
import { type Model, scopeOf, variablesOf } from "../../model/model.js";
import type { Definition } from "../../rewrite/field.js";
import { substituteFields } from "../../rewrite/replace.js";
import { type Condition, follows, hasDomain, spellOut } from "./conditions.js";
import { jointContext, readProblem } from "./problem.js";

/** Whether an expression has a value whatever its symbols are. The normal form would cancel x / x. */
function isTotal(expr: Expr): boolean {
  const isNatural = (power: Expr): boolean => power.kind === "number" && isInteger(power.value) && power.value.gte(0);
  if (expr.kind === "divide" && expr.right.kind !== "number") return false;
  if (expr.kind === "power" && !isNatural(expr.exponent)) return false;
  if (expr.kind === "call" && ["sqrt", "inv", "quad_over_lin"].includes(expr.name)) return false;
  return children(expr).every(isTotal);
}

/** For a > 0, a‖v‖ + r ≤ 0 exactly when r ≤ 0 and a²‖v‖² ≤ r². */
function squaredOut(goal: Condition, context: Context): Condition[] | undefined {
  for (const term of goal.relation === "<=" ? goal.poly.filter(isPlain) : []) {
    const [factor, other] = variableFactors(term);
    if (other || factor?.power !== 1 || !isAtom(factor.base, "norm") || !isEuclidean(factor.base.scalars[0])) continue;
    const [weight, rest] = [[{ ...term, factors: constantFactors(term) }], goal.poly.filter((each) => each !== term)];
    if (!isPositive(weight, within(context, goal.ranges))) continue;
    const squares = minus(product(weight, weight, squaredNorm(factor.base.blocks)), product(rest, rest));
    return [rest, squares].map((poly) => ({ ...goal, poly }));
  }
  return undefined;
}

/** `definitions` give the variables of `to`, whose names `from` does not use. False means that no proof was found. */
export function provesMap(from: Model, to: Model, definitions: readonly Declaration[]): boolean {
  const [source, target] = [readProblem(from, from), readProblem(to, from)];
  const parts = [target.objective, ...target.conditions.map(({ poly }) => poly)];
  if (parts.some(hasDomain) || !definitions.every(({ value }) => value && isTotal(value))) return false;
  const joint = jointContext(source, target);
  const context: Context = {
    ...joint,
    scope: new Map([...joint.scope, ...scopeOf({ declarations: variablesOf(from) })]),
  };
  const scope = scopeOf({ declarations: [...to.declarations, ...variablesOf(from)] });
  const known = new Map<string, Definition>();
  for (const { name, family, value } of definitions) {
    const field = target.variables.find((variable) => variable.name === name);
    if (!field || !value) return false;
    const indices = new Map(family.map((range, k) => [range.name, indexOf(field.family[k])]));
    known.set(name, { field, poly: substituteFields(entryAt(value, placeOf(field.axes), { scope, indices }), known) });
  }
  const image = (poly: Poly): Poly => substituteFields(poly, known);
  const squares = source.conditions.flatMap((premise) => squaredOut(premise, joint) ?? []);
  const premises = [...source.conditions, ...squares.flatMap((premise) => spellOut(premise, joint))];
  // A sum of squares shows its sign only before it is multiplied out.
  const holds = (goal: Condition): boolean =>
    follows({ ...goal, poly: simplify(goal.poly, within(context, goal.ranges)) }, [], context) ||
    spellOut(goal, context).every((part) => follows(part, premises, context));
  const holdsOfImage = (goal: Condition): boolean => holds({ ...goal, poly: image(goal.poly) });
  const isKept = (goal: Condition): boolean =>
    holdsOfImage(goal) || (squaredOut(goal, joint)?.every(holdsOfImage) ?? false);
  const change = minus(image(target.objective), source.objective);
  return holds({ label: "", ranges: [], relation: "==", poly: change }) && target.conditions.every(isKept);
}
