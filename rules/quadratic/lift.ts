// Where u + t is a positive constant, u² ≥ t² forces u ≥ 0. So ‖v‖² ≤ u² − t² is ‖(v, t)‖ ≤ u.
import { raisedPoly } from "../../src/algebra/normal/functions.js";
import { within } from "../../src/algebra/normal/indices.js";
import { termKey } from "../../src/algebra/normal/key.js";
import {
  hasVariables,
  isPlain,
  minus,
  monomial,
  product,
  rationalValue,
  scale,
  signed,
  sum,
  variableNames,
} from "../../src/algebra/normal/poly.js";
import { isPositive } from "../../src/algebra/normal/sign.js";
import type { Poly } from "../../src/algebra/normal/types.js";
import { HALF, isOne, sign } from "../../src/exact/rational.js";
import { isLinear, quadraticOf, type SourceRow } from "../../src/rewrite/analysis.js";
import { scalarBlock, secondOrder } from "../../src/rewrite/cone-shape.js";
import { Draft } from "../../src/rewrite/draft.js";
import { type Definition, movedTo, polyOfField, rangesOf } from "../../src/rewrite/field.js";
import { multiplierOf } from "../../src/rewrite/lagrangian.js";
import { finish } from "../../src/rewrite/maps.js";
import type { Rule } from "../../src/rewrite/rule.js";

/** An equality that says u ± t = value. Its poly is `sign` · (value − (u ± t)). */
interface Link {
  readonly row: SourceRow;
  readonly value: Poly;
  readonly sign: number;
}

function findLink(combination: Poly, row: SourceRow, equalities: readonly SourceRow[]): Link | undefined {
  const names = variableNames(combination);
  for (const equality of equalities) {
    const poly = movedTo(equality.poly, equality, row) ?? [];
    const lead = poly.find((term) => termKey(term) === termKey(combination[0]));
    const orientation = lead ? -sign(lead.coefficient) : 1;
    const value = sum([signed(poly, orientation), combination]);
    if (lead && ![...variableNames(value)].some((name) => names.has(name)))
      return { row: equality, value, sign: orientation };
  }
  return undefined;
}

/** Rewrites one constraint with its two equalities, and gives their multipliers. */
function liftRow(
  row: SourceRow,
  draft: Draft,
  equalitiesOf: (name: string) => SourceRow[],
  used: Set<SourceRow>,
): Definition[] | undefined {
  const context = within(draft.context, rangesOf(row));
  const squares = row.poly.filter(
    (term) =>
      isPlain(term) && isOne(term.coefficient.abs()) && term.factors.length === 1 && term.factors[0].power === 2,
  );
  const outer = squares.find((term) => sign(term.coefficient) < 0);
  if (outer?.factors[0].base.kind !== "entry") return undefined;
  const u = monomial(outer.factors[0].base);
  const equalities = equalitiesOf(outer.factors[0].base.name).filter((equality) => !used.has(equality));
  for (const inner of equalities.length > 1 ? squares.toReversed() : []) {
    if (sign(inner.coefficient) < 0) continue;
    const t = monomial(inner.factors[0].base);
    const [total, difference] = [sum([u, t]), minus(u, t)].map((combination) => findLink(combination, row, equalities));
    if (!total || !difference || hasVariables(total.value) || !isPositive(total.value, context)) continue;
    const rest = quadraticOf(
      row.poly.filter((term) => term !== outer && term !== inner),
      context,
    );
    const weight = rest?.kind === "quadratic" && rest.bounds[0].length === 0 ? rationalValue(rest.weight) : undefined;
    if (!rest || !weight || !isOne(weight)) continue;
    used.add(total.row).add(difference.row);
    const multiplier = (added: Parameters<typeof multiplierOf>[0]): Poly =>
      polyOfField(draft.know(multiplierOf(added)));
    const cone = multiplier(draft.cone(row, secondOrder([...rest.blocks, scalarBlock(t)], u)));
    const [ofU, ofT] = [1, -1].map((side) => {
      const right = scale(sum([total.value, signed(difference.value, side)]), HALF);
      return multiplier(
        draft.compare(draft.headerOver(rangesOf(row)), { left: side > 0 ? u : t, relation: "==", right }),
      );
    });
    const ofLink = (link: Link, poly: Poly): Definition => ({
      field: multiplierOf({ ...row, label: link.row.label }),
      poly: signed(scale(poly, HALF), link.sign),
    });
    return [
      { field: multiplierOf(row), poly: scale(product(cone, raisedPoly(u, -1)), HALF) },
      ofLink(total, sum([ofU, ofT])),
      ofLink(difference, minus(ofU, ofT)),
    ];
  }
  return undefined;
}

export const lift: Rule = {
  name: "lift",
  guard:
    "a squared norm is bounded by a difference of two squared variables, whose sum and difference two equalities fix.",
  reason:
    "The sum of the two variables is positive, so the one with the larger square is nonnegative, and taking square roots gives a second-order cone.",
  keeps: "points",
  example: `dim n
param c(n), a(n)
var x(n), u, t
minimize c' * x
subject to
  quad: norm(x)^2 <= u^2 - t^2
  u - t == a' * x + 1
  u + t == 2`,
  rewrite(model) {
    const draft = new Draft(model);
    const { rows, rowsUsing } = draft.source;
    const equalitiesOf = (name: string): SourceRow[] =>
      rowsUsing(name).filter((row) => row.relation === "==" && isLinear(row));
    const used = new Set<SourceRow>();
    const backward: Definition[] = [];
    const blocks = rows.map((row) => {
      const definitions =
        row.cone || isLinear(row) || row.relation === "==" ? undefined : liftRow(row, draft, equalitiesOf, used);
      backward.push(...(definitions ?? []));
      return definitions ? draft.constraints.splice(0) : [row.constraint];
    });
    rows.forEach((row, k) => {
      if (!used.has(row)) draft.constraints.push(...blocks[k]);
    });
    return used.size > 0 ? finish(draft, { backward: [() => backward] }) : undefined;
  },
};
