// |v| ≤ t is −t ≤ v ≤ t; so is ‖v‖∞ ≤ t; and ‖v‖₁ ≤ t is −s ≤ v ≤ s with Σ s ≤ t.
import { absolute } from "../../src/algebra/normal/functions.js";
import { negative, rationalValue, sum, summed } from "../../src/algebra/normal/poly.js";
import type { Poly } from "../../src/algebra/normal/types.js";
import { ONE } from "../../src/exact/rational.js";
import type { Header } from "../../src/rewrite/analysis.js";
import type { Draft } from "../../src/rewrite/draft.js";
import { polyOfField, rangesOf } from "../../src/rewrite/field.js";
import { type NewRow, replaceCones } from "../../src/rewrite/replace.js";
import type { Rule } from "../../src/rewrite/rule.js";

/** −t ≤ v ≤ t. */
export function between(
  value: Poly,
  bound: Poly,
  { family, axes }: Pick<Header, "family" | "axes">,
  draft: Draft,
): NewRow[] {
  return [
    { header: draft.header(family, axes), left: value, relation: "<=", right: bound },
    { header: draft.header(family, axes), left: negative(value), relation: "<=", right: bound },
  ];
}

export const linearise: Rule = {
  name: "linearise",
  guard: "a constraint bounds an absolute value, a 1-norm or an infinity-norm.",
  reason:
    "A bound on an absolute value is two linear inequalities, and the 1-norm and the infinity-norm are the sum and the largest of absolute values.",
  keeps: "points",
  example: `dim n
param c(n)
var x(n)
minimize c' * x
subject to
  sparse: norm(x, 1) <= 2
  box: norm(x, inf) <= 1
  first: abs(x[1]) <= 1/2`,
  rewrite: (model) =>
    replaceCones(
      model,
      (cone) =>
        cone.kind === "abs" || (cone.kind === "norm" && (!cone.p || rationalValue(cone.p)?.equals(ONE) === true)),
      (cone, row, draft) => {
        const { blocks, bounds } = cone;
        if (cone.kind !== "norm") return { rows: between(blocks[0].body, bounds[0], row, draft) };
        const outer = rangesOf(row);
        const layout = (k: number): Header => draft.headerOver(outer, blocks[k].ranges);
        if (!cone.p) {
          // An empty vector has norm 0, so t ≥ 0 does not follow from the entries.
          const sign: NewRow[] = blocks.some((block) => block.ranges.length === 0)
            ? []
            : [{ header: row, left: bounds[0], relation: ">=", right: [] }];
          return { rows: [...blocks.flatMap((block, k) => between(block.body, bounds[0], layout(k), draft)), ...sign] };
        }
        const fields = blocks.map((block) => draft.variable(draft.freshName(["s", "r"]), outer, block.ranges));
        const total = sum(fields.map((field, k) => summed(blocks[k].ranges, polyOfField(field))));
        return {
          rows: [
            { header: row, left: total, relation: "<=", right: bounds[0] },
            ...blocks.flatMap((block, k) => between(block.body, polyOfField(fields[k]), layout(k), draft)),
          ],
          definitions: fields.map((field, k) => ({ field, poly: absolute(blocks[k].body) })),
        };
      },
    ),
};
