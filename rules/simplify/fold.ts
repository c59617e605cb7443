// If t occurs in f(x) ≤ t and elsewhere only where less is better, then t = f(x) is as good as any.
import { absolute, norm, powerOf, quadOverLin } from "../../src/algebra/normal/functions.js";
import { assuming, within } from "../../src/algebra/normal/indices.js";
import {
  constantFactors,
  hasVariables,
  isPlain,
  product,
  rationalValue,
  reciprocal,
  squaredNorm,
  variableFactors,
  variableNames,
} from "../../src/algebra/normal/poly.js";
import { isNonnegative, isPositive } from "../../src/algebra/normal/sign.js";
import type { Base, Context, Poly, Range, Term } from "../../src/algebra/normal/types.js";
import type { SourceRow, Variable } from "../../src/rewrite/analysis.js";
import { type ConeShape, partsOf } from "../../src/rewrite/cone-shape.js";
import { Draft } from "../../src/rewrite/draft.js";
import { movedTo, rangesOf } from "../../src/rewrite/field.js";
import { boundMultiplierOf, gradients, multiplierOf, sourceLagrangian } from "../../src/rewrite/lagrangian.js";
import { finish, showSubstitution } from "../../src/rewrite/maps.js";
import type { Rule } from "../../src/rewrite/rule.js";
import { substituteInModel } from "./substitute.js";

interface Fold {
  readonly row: SourceRow;
  readonly variable: Variable;
  readonly coefficient: Poly;
  readonly value: Poly;
}

/** The least value of bound k, and whether it is infinite somewhere. */
function leastBound(cone: ConeShape, k: number, context: Context): { value: Poly; hasDomain: boolean } | undefined {
  const { blocks } = cone;
  const other = cone.bounds[1 - k];
  switch (cone.kind) {
    case "norm":
      return { value: norm(blocks, cone.p), hasDomain: false };
    case "abs":
      return { value: absolute(blocks[0].body), hasDomain: false };
    case "quadratic":
      return { value: product(cone.weight, squaredNorm(blocks)), hasDomain: false };
    case "rotated":
      return { value: quadOverLin(blocks, other), hasDomain: true };
    case "power": {
      // |z| ≤ t^α c^(1−α) is t ≥ c |z / c|^(1/α).
      if (
        cone.bounds.length > 2 ||
        hasVariables(other) ||
        !isPositive(other, context) ||
        !rationalValue(cone.weights[k])
      )
        return undefined;
      const scaled = absolute(product(reciprocal(other), blocks[0].body));
      return { value: product(other, powerOf(scaled, reciprocal(cone.weights[k]))), hasDomain: false };
    }
  }
}

/** Whether a factor grows with its one variable, where that is nonnegative. */
function grows(base: Base, context: Context): boolean {
  if (base.kind !== "atom") return true;
  const [[term, another], exponent] = base.scalars.length > 0 ? base.scalars : [[]];
  const isConvexPower = base.fn === "power" && rationalValue(exponent)?.gt(1) === true;
  return (
    (isConvexPower || base.fn === "abs") &&
    term !== undefined &&
    !another &&
    isPlain(term) &&
    isIncreasing(term, context)
  );
}

function isIncreasing(term: Term, context: Context): boolean {
  const [factor, another] = variableFactors(term);
  const weight = [{ ...term, factors: constantFactors(term) }];
  return !another && grows(factor.base, assuming(context, term.guards)) && isNonnegative(weight, context);
}

/** Reads (a − b) t, which is two terms, as one variable with its coefficient. */
function multipleOfVariable(
  poly: Poly,
  row: SourceRow,
  draft: Draft,
): Pick<Fold, "variable" | "coefficient"> | undefined {
  const terms = variableNames(poly).size === 1 ? poly.map((term) => draft.source.wholeVariable(term, row)) : [];
  if (terms.length === 0 || !terms.every((term) => term !== undefined)) return undefined;
  return { variable: terms[0].variable, coefficient: terms.flatMap((term) => term.coefficient) };
}

function foldOf(
  row: SourceRow,
  cone: ConeShape,
  k: number,
  draft: Draft,
  priced: ReadonlyMap<string, Term[]>,
): Fold | undefined {
  const context = within(draft.context, rangesOf(row));
  const found = multipleOfVariable(cone.bounds[k], row, draft);
  if (!found) return undefined;
  const { variable, coefficient } = found;
  const mentions = (poly: Poly): boolean => variableNames(poly).has(variable.name);
  if (partsOf(cone).some((part, position) => position !== k && mentions(part.body))) return undefined;
  const isSolid = isPositive(coefficient, context);
  // ‖z‖² ≤ λ t, with λ and t known only to be nonnegative, is a rotated cone in all but name.
  const isRotated =
    !isSolid && cone.kind === "quadratic" && variable.nonnegative && isNonnegative(coefficient, context);
  const least = isRotated
    ? { value: product(cone.weight, quadOverLin(cone.blocks, coefficient)), hasDomain: true }
    : isSolid
      ? leastBound(cone, k, context)
      : undefined;
  const others = draft.source.rowsUsing(variable.name).filter((other) => other !== row);
  const inObjective = priced.get(variable.name) ?? [];
  // Only |z| is short enough to be written twice.
  const mostPlaces = cone.kind === "abs" && cone.blocks[0].body.length === 1 ? 2 : 1;
  if (
    !least ||
    others.length + Math.min(inObjective.length, 1) > mostPlaces ||
    others.some((other) => other.cone || other.relation === "==")
  )
    return undefined;
  const growsIn = (poly: Poly, ranges: readonly Range[]): boolean =>
    poly.every((term) => !mentions([term]) || isIncreasing(term, within(draft.context, ranges)));
  if (!growsIn(inObjective, []) || !others.every((other) => growsIn(other.poly, rangesOf(other)))) return undefined;
  // A quotient keeps its domain only where every entry has a positive price.
  if (
    least.hasDomain &&
    !isPositive(gradients(inObjective, [variable], draft.context)[0], within(draft.context, rangesOf(variable)))
  )
    return undefined;
  const value = movedTo(isRotated ? least.value : product(reciprocal(coefficient), least.value), row, variable);
  return value && { row, variable, coefficient, value };
}

export const fold: Rule = {
  name: "fold",
  guard:
    "a variable bounds a cone from above, and otherwise occurs only in the objective or in inequalities, where less is better.",
  reason:
    "A variable that only bounds a function from above, and is best as small as it can be, is replaced by that function.",
  keeps: "value",
  hidesCones: true,
  example: `dim n
param b(n)
var z(n), w, y >= 0, t >= 0
maximize b' * z - w - t - y
subject to
  norm(z - b) <= w
  norm(z)^2 <= 2 * y * t
  y <= 1`,
  rewrite(model, { keep }) {
    const draft = new Draft(model);
    const priced = new Map<string, Term[]>();
    for (const term of draft.source.objective)
      for (const name of variableNames([term])) priced.set(name, [...(priced.get(name) ?? []), term]);
    const folds = draft.source.rows.flatMap((row) => {
      const { cone } = row;
      const options = cone?.bounds.flatMap((_, k) => foldOf(row, cone, k, draft, priced) ?? []) ?? [];
      return options.filter(({ variable }) => !keep?.has(variable.name)).slice(-1);
    });
    if (folds.length === 0) return undefined;
    const dropped = new Set(folds.map(({ row }) => row));
    const definitions = folds.map(({ variable, value }) => ({ field: variable, poly: value }));
    const stages = substituteInModel(draft, definitions, dropped);
    // At a kink the function does not tell the multipliers of its arguments, so only that of the bound is given.
    const single = folds.filter(
      ({ row, coefficient }) =>
        row.cone?.bounds.length === 1 && isPositive(coefficient, within(draft.context, rangesOf(row))),
    );
    return finish(draft, {
      working: () => showSubstitution(definitions, draft),
      backward: [
        ...stages,
        () =>
          folds
            .filter(({ variable }) => variable.nonnegative)
            .map(({ variable }) => ({ field: boundMultiplierOf(variable), poly: [] })),
        () =>
          gradients(
            sourceLagrangian(draft, dropped),
            single.map(({ variable }) => variable),
            draft.context,
          ).map((slope, k) => {
            const { row, variable, coefficient } = single[k];
            return {
              field: multiplierOf(row),
              poly: product(reciprocal(coefficient), movedTo(slope, variable, row) ?? []),
            };
          }),
      ],
    });
  },
};
