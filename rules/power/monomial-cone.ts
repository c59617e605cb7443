// c |v|ᵖ ≤ w Π uₖ^aₖ, with u ≥ 0 and Σ aₖ ≤ p, is the power cone |v| ≤ (w / c)^(1/p) Π uₖ^(aₖ/p).
import { absolute, powerOf, raisedPoly } from "../../src/algebra/normal/functions.js";
import { within } from "../../src/algebra/normal/indices.js";
import {
  constant,
  constantFactors,
  isAffinePoly,
  isPlain,
  minus,
  negative,
  product,
  rationalValue,
  reciprocal,
  sum,
  UNIT,
  variableFactors,
} from "../../src/algebra/normal/poly.js";
import { isNonnegative, isPositive } from "../../src/algebra/normal/sign.js";
import type { Context, Poly, Term } from "../../src/algebra/normal/types.js";
import { ONE } from "../../src/exact/rational.js";
import type { SourceRow } from "../../src/rewrite/analysis.js";
import { type ConeShape, scalarBlock } from "../../src/rewrite/cone-shape.js";
import { Draft } from "../../src/rewrite/draft.js";
import { type Definition, polyOfField, rangesOf } from "../../src/rewrite/field.js";
import { multiplierOf } from "../../src/rewrite/lagrangian.js";
import { finish } from "../../src/rewrite/maps.js";
import type { Rule } from "../../src/rewrite/rule.js";
import { asPower } from "../cones/curvature.js";
import { powerOfMagnitude } from "../quadratic/p-norm.js";

interface Root {
  readonly cone: ConeShape;
  /** The derivative of c |v|ᵖ by |v|: the ratio of the two constraints' multipliers. */
  readonly stretch: Poly;
}

const weightOf = (term: Term): Poly => [{ ...term, factors: constantFactors(term) }];

function rootOfSides(small: Term, large: Term, context: Context): Root | undefined {
  const [c, w] = [weightOf(small), negative(weightOf(large))];
  const powers = variableFactors(large).map((factor) => asPower(factor, context));
  const degree = sum(powers.map(({ exponent }) => exponent));
  const [factor, another] = variableFactors(small);
  const magnitude = factor ? powerOfMagnitude(factor) : { v: UNIT, p: degree };
  // Up to degree 1 the product is concave as it stands.
  if (another || !magnitude || !rationalValue(degree)?.gt(1) || !isAffinePoly(magnitude.v)) return undefined;
  const { v, p } = magnitude;
  const spare = rationalValue(minus(p, degree));
  const isValid =
    [c, w, ...powers.map(({ exponent }) => exponent)].every((poly) => isPositive(poly, context)) &&
    powers.every(({ base }) => isAffinePoly(base) && isNonnegative(base, context));
  if (!isValid || !spare || spare.lt(0)) return undefined;
  const all = spare.gt(0) ? [...powers, { base: UNIT, exponent: constant(spare) }] : powers;
  if (all.length < 2) return undefined;
  // The coefficient stays rational in a factor whose power is 1.
  const carrier = powers.find(({ exponent }) => rationalValue(exponent)?.equals(ONE)) ?? powers[0];
  const coefficient = powerOf(product(w, reciprocal(c)), reciprocal(carrier.exponent));
  const bounds = all.map((one) => (one === carrier ? product(coefficient, one.base) : one.base));
  const weights = all.map(({ exponent }) => product(exponent, reciprocal(p)));
  return {
    cone: { kind: "power", blocks: [scalarBlock(v)], bounds, weights },
    stretch: product(c, p, powerOf(absolute(v), minus(p, UNIT))),
  };
}

function rootOfRow(row: SourceRow, draft: Draft): Root | undefined {
  if (row.cone || row.relation === "==" || row.poly.length !== 2 || !row.poly.every(isPlain)) return undefined;
  const [first, second] = row.poly;
  const context = within(draft.context, rangesOf(row));
  return rootOfSides(first, second, context) ?? rootOfSides(second, first, context);
}

export const monomialCone: Rule = {
  name: "monomial-cone",
  guard:
    "a product of powers of nonnegative factors bounds a positive constant, or a power of an absolute value of at least its degree.",
  reason: "A root is increasing on nonnegative numbers, and taking it of both sides leaves a power cone.",
  keeps: "points",
  example: `var x >= 0, y >= 0, z >= 0, v
minimize x + 2 * y + z - 3 * v
subject to
  volume: x * y * z >= 8
  cube: abs(v)^3 <= x^2 * y
  v <= 5`,
  rewrite(model) {
    const draft = new Draft(model);
    const backward: Definition[] = [];
    for (const row of draft.source.rows) {
      const root = rootOfRow(row, draft);
      if (!root) {
        draft.constraints.push(row.constraint);
        continue;
      }
      draft.cone(row, root.cone);
      const field = draft.know(multiplierOf(row));
      backward.push({ field, poly: product(polyOfField(field), raisedPoly(root.stretch, -1)) });
    }
    return backward.length > 0 ? finish(draft, { backward: [() => backward] }) : undefined;
  },
};
