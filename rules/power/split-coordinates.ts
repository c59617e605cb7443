// Σ |vᵢ|ᵖ / rᵖ⁻¹ ≤ r is Σ tᵢ ≤ r with |vᵢ|ᵖ r¹⁻ᵖ ≤ tᵢ, that is, |vᵢ| ≤ tᵢ^(1/p) r^(1−1/p).
import { absolute, powerOf, raisedPoly } from "../../src/algebra/normal/functions.js";
import { polyKey } from "../../src/algebra/normal/key.js";
import {
  hasVariables,
  minus,
  negative,
  product,
  reciprocal,
  sum,
  summed,
  UNIT,
  variableNames,
} from "../../src/algebra/normal/poly.js";
import type { Poly } from "../../src/algebra/normal/types.js";
import type { SourceRow } from "../../src/rewrite/analysis.js";
import { type ConeShape, scalarBlock } from "../../src/rewrite/cone-shape.js";
import { Draft } from "../../src/rewrite/draft.js";
import { type Definition, movedTo, polyOfField, rangesOf } from "../../src/rewrite/field.js";
import { multiplierOf, partMultipliers } from "../../src/rewrite/lagrangian.js";
import { finish } from "../../src/rewrite/maps.js";
import type { Rule } from "../../src/rewrite/rule.js";
import { dividedSides, lowerPower, type PNorm, raisedSides, readBack } from "./written.js";

/** The constraint r ≥ 0, if the model has it. */
function signRow({ r, row }: PNorm, draft: Draft): SourceRow | undefined {
  const [name] = variableNames(r);
  const says = (other: SourceRow): boolean =>
    other.relation === "<=" && polyKey(movedTo(other.poly, other, row) ?? []) === polyKey(negative(r));
  return draft.source.rowsUsing(name).findLast(says);
}

function split(cone: PNorm, isDivided: boolean, draft: Draft, forward: Definition[], backward: Definition[]): void {
  const { row, blocks, p, r } = cone;
  const ranges = rangesOf(row);
  const share = reciprocal(p);
  const fields = blocks.map((block) => draft.variable(draft.freshName(["t", "s", "u"]), ranges, block.ranges, true));
  draft.compare(row, {
    left: sum(fields.map((field, k) => summed(blocks[k].ranges, polyOfField(field)))),
    relation: "<=",
    right: r,
  });
  const overBound = raisedPoly(lowerPower(cone), -1);
  const pulls = blocks.map(({ ranges: inner, body }, k): Poly => {
    const header = draft.header([...ranges, ...inner]);
    const shape: ConeShape = {
      kind: "power",
      blocks: [scalarBlock(body)],
      bounds: [polyOfField(fields[k]), r],
      weights: [share, minus(UNIT, share)],
    };
    draft.cone(header, shape);
    forward.push({ field: fields[k], poly: product(powerOf(absolute(body), p), overBound) });
    return summed(inner, polyOfField(draft.know(partMultipliers(header, shape)[1])));
  });
  const own = polyOfField(draft.know(multiplierOf(row)));
  backward.push({ field: multiplierOf(row), poly: isDivided ? own : product(own, overBound) });
  // The cones pull on r with (p − 1) times the multiplier of the sum; at the apex r ≥ 0 takes what is more.
  const sign = hasVariables(r) ? signRow(cone, draft) : undefined;
  const field = sign && draft.know(multiplierOf({ ...row, label: sign.label }));
  if (field) backward.push({ field, poly: sum([polyOfField(field), ...pulls, product(minus(UNIT, p), own)]) });
}

export const splitCoordinates: Rule = {
  name: "split-coordinates",
  guard: "the p-th power of a p-norm is bounded as the rule divide-by-bound leaves it, or by a constant's p-th power.",
  reason:
    "The power of the norm is a sum over the coordinates, and a variable for each term leaves three-dimensional power cones.",
  keeps: "points",
  example: `dim n
param c(n)
var x(n), r >= 0
minimize c' * x + r
subject to
  cone: norm(x, 3)^3 / r^2 <= r
  r <= 2`,
  rewrite(model) {
    const draft = new Draft(model);
    const [forward, backward]: Definition[][] = [[], []];
    for (const row of draft.source.rows) {
      const divided = readBack(row, dividedSides, draft);
      const cone = divided ?? readBack(row, raisedSides, draft);
      if (cone && (divided || !hasVariables(cone.r))) split(cone, divided !== undefined, draft, forward, backward);
      else draft.constraints.push(row.constraint);
    }
    return forward.length > 0 ? finish(draft, { forward: [() => forward], backward: [() => backward] }) : undefined;
  },
};
