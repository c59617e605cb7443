// |v|^N ≤ Π uₖ^aₖ is s^M ≤ s^(M−N) Π uₖ^aₖ with s ≥ |v| and M a power of two. That geometric mean of M factors
// is a tree of square roots, and since equal factors pair for free, each binary digit costs a few cones at most.
import { absolute, powerOf } from "../../src/algebra/normal/functions.js";
import { constant, product, rationalValue } from "../../src/algebra/normal/poly.js";
import type { Poly } from "../../src/algebra/normal/types.js";
import { ConesmithError } from "../../src/exact/errors.js";
import { bitLength, HALF, ONE } from "../../src/exact/rational.js";
import type { SourceRow } from "../../src/rewrite/analysis.js";
import { scalarBlock } from "../../src/rewrite/cone-shape.js";
import type { Draft } from "../../src/rewrite/draft.js";
import { type Definition, polyOfField, rangesOf } from "../../src/rewrite/field.js";
import { type NewRow, type Replacement, replaceCones } from "../../src/rewrite/replace.js";
import type { Rule } from "../../src/rewrite/rule.js";
import { between } from "../cones/linearise.js";

/** A factor of the mean, and its value at a feasible point. */
interface Node {
  readonly poly: Poly;
  readonly value: Poly;
}

function wholeWeights(weights: readonly Poly[], row: SourceRow): bigint[] {
  const values = weights.map(rationalValue);
  if (!values.every((value) => value !== undefined)) {
    throw new ConesmithError(
      "unsupported",
      "second-order cones can express a power only if its exponent is a known fraction",
      {
        span: row.constraint.span,
        remedy: "Give the exponent a value in the model, or derive the form power.",
      },
    );
  }
  const denominator = values.reduce((common, value) => common.lcm(value.d), ONE);
  return values.map((value) => value.mul(denominator).n);
}

function buildTower(
  magnitude: Poly,
  bounds: readonly Poly[],
  counts: readonly bigint[],
  row: SourceRow,
  draft: Draft,
): Replacement {
  const ranges = rangesOf(row);
  const rows: NewRow[] = [];
  const definitions: Definition[] = [];
  const node = (name: string, value: Poly): Node => {
    const field = draft.variable(name, ranges, [], true);
    definitions.push({ field, poly: value });
    return { poly: polyOfField(field), value };
  };
  const below = (top: Poly, pair: readonly Node[]): void => {
    rows.push({
      header: draft.header(ranges),
      cone: { kind: "rotated", blocks: [scalarBlock(top)], bounds: pair.map(({ poly }) => poly) },
    });
  };
  const total = counts.reduce((a, b) => a + b);
  const height = bitLength(total - 1n);
  const padding = (1n << BigInt(height)) - total;
  const leaves = bounds.map((poly, k) => ({ node: { poly, value: poly }, count: counts[k] }));
  let top = magnitude;
  if (padding > 0n) {
    const s = node(draft.freshName(["s", "w"]), absolute(magnitude));
    rows.push(...between(magnitude, s.poly, draft.headerOver(ranges), draft));
    leaves.push({ node: s, count: padding });
    top = s.poly;
  }
  let carried: Node[] = [];
  for (let digit = 0; digit < height; digit++) {
    const level = [...carried, ...leaves.filter(({ count }) => (count >> BigInt(digit)) & 1n).map((leaf) => leaf.node)];
    carried = [];
    for (let k = 0; k < level.length; k += 2) {
      const pair = level.slice(k, k + 2);
      const mean =
        digit < height - 1
          ? node(draft.numbered("g"), product(...pair.map(({ value }) => powerOf(absolute(value), constant(HALF)))))
          : undefined;
      below(mean?.poly ?? top, pair);
      if (mean) carried.push(mean);
    }
  }
  return { rows, definitions };
}

export const tower: Rule = {
  name: "tower",
  guard: "a constraint is a power cone with rational weights.",
  reason:
    "A geometric mean with rational weights is a tower of square roots, one level for each binary digit of the weights' denominator.",
  keeps: "points",
  example: `var x, u >= 0, w >= 0
maximize x
subject to
  cone: abs(x) <= u^(2/5) * w^(3/5)
  u + 2 * w <= 3`,
  rewrite: (model) =>
    replaceCones(
      model,
      (cone) => cone.kind === "power",
      (cone, row, draft) =>
        buildTower(
          cone.blocks[0].body,
          cone.bounds,
          wholeWeights(cone.kind === "power" ? cone.weights : [], row),
          row,
          draft,
        ),
    ),
};
