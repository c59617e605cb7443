// q(x) ≤ c u w, where q is a sum of squares and u, w ≥ 0, is the rotated cone ‖v‖² ≤ (c u) w.
import { within } from "../../src/algebra/normal/indices.js";
import {
  constantFactors,
  isPlain,
  negative,
  product,
  ungrouped,
  variableFactors,
} from "../../src/algebra/normal/poly.js";
import { isNonnegative } from "../../src/algebra/normal/sign.js";
import type { Context, Poly, Term } from "../../src/algebra/normal/types.js";
import { isLinear, type Row } from "../../src/rewrite/analysis.js";
import type { ConeShape } from "../../src/rewrite/cone-shape.js";
import { Draft } from "../../src/rewrite/draft.js";
import { rangesOf } from "../../src/rewrite/field.js";
import { finish } from "../../src/rewrite/maps.js";
import type { Rule } from "../../src/rewrite/rule.js";
import { Lifter } from "../cones/lifter.js";
import { isQuadraticTerm, SquareWriter } from "./squares.js";

/** Each candidate costs a factorisation of the rest. */
const MOST_CANDIDATES = 4;

function boundsOf(term: Term, context: Context): [Poly, Poly][] {
  if (!isPlain(term) || !isQuadraticTerm(term)) return [];
  const weight = negative([{ ...term, factors: constantFactors(term) }]);
  const [u, w = u] = variableFactors(term).map(({ base }) => ungrouped(base));
  return [weight, u, w].every((poly) => isNonnegative(poly, context)) ? [[product(weight, u), w]] : [];
}

function rotatedCone(row: Row, draft: Draft): ConeShape | undefined {
  if (row.cone || isLinear(row) || row.relation === "==") return undefined;
  const context = within(draft.context, rangesOf(row));
  const candidates = row.poly.flatMap((term) => boundsOf(term, context).map((bounds) => ({ term, bounds })));
  for (const { term, bounds } of candidates.slice(0, MOST_CANDIDATES)) {
    const blocks = new SquareWriter(draft).asNorm(
      row.poly.filter((other) => other !== term),
      context,
    );
    if (blocks?.length) return { kind: "rotated", bounds, blocks };
  }
  return undefined;
}

export const productCone: Rule = {
  name: "product-cone",
  guard: "a sum of squares is bounded by a product of two factors that are known to be nonnegative.",
  reason: "A sum of squares below a product of two nonnegative factors is a rotated cone.",
  keeps: "points",
  example: `var u >= 0, w >= 0, x
minimize u + 4 * w - x
subject to
  area: u * w >= 9 + x^2`,
  rewrite(model) {
    const draft = new Draft(model);
    const lifter = new Lifter(draft);
    let changed = false;
    for (const row of draft.source.rows) {
      const cone = rotatedCone(row, draft);
      if (cone) lifter.cone(row, cone);
      else draft.constraints.push(row.constraint);
      changed ||= cone !== undefined;
    }
    lifter.flush();
    return changed ? finish(draft, { forward: [() => lifter.definitions] }) : undefined;
  },
};
