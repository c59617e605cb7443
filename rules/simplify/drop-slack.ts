// g + s = 0 for some s ≥ 0 says g ≤ 0, if s occurs nowhere else.
import { negative, product, reciprocal, signed, variableNames } from "../../src/algebra/normal/poly.js";
import type { Poly } from "../../src/algebra/normal/types.js";
import type { SourceRow, Variable } from "../../src/rewrite/analysis.js";
import { Draft } from "../../src/rewrite/draft.js";
import { type Definition, polyOfField } from "../../src/rewrite/field.js";
import { boundMultiplierOf, multiplierOf } from "../../src/rewrite/lagrangian.js";
import { finish } from "../../src/rewrite/maps.js";
import type { Rule } from "../../src/rewrite/rule.js";
import { holdsDefiniteFactor } from "./invert-factor.js";
import { type SlackPart, slackParts } from "./slack-parts.js";

/** The slack, and the multipliers of its equalities and of its bound. */
function recovered(variable: Variable, parts: readonly SlackPart[], draft: Draft): Definition[] {
  const multipliers = parts.map(({ row, side }) => signed(polyOfField(draft.know(multiplierOf(row))), side));
  const joined = (value: (part: SlackPart, k: number) => Poly): Poly =>
    parts.flatMap((part, k) => part.spread(value(part, k)));
  return [
    { field: variable, poly: joined(({ coefficient, rest }) => negative(product(reciprocal(coefficient), rest))) },
    ...parts.map(({ row }, k) => ({ field: multiplierOf(row), poly: multipliers[k] })),
    { field: boundMultiplierOf(variable), poly: joined(({ coefficient }, k) => product(coefficient, multipliers[k])) },
  ];
}

export const dropSlack: Rule = {
  name: "drop-slack",
  guard: "each entry of a nonnegative variable occurs in one equality and nowhere else.",
  reason:
    "A nonnegative variable that occurs only in one equality is a slack, and without it the equality is an inequality.",
  keeps: "points",
  example: `dim n
param c(n)
var y(n) >= 0, s(n) >= 0
maximize sum(y)
subject to
  row: y + s == c .* c`,
  rewrite(model, { keep }) {
    const draft = new Draft(model);
    const { rows, rowsUsing, objective, variables } = draft.source;
    const priced = variableNames(objective);
    const claimed = new Map<SourceRow, SlackPart>();
    const isOpen = (row: SourceRow): boolean =>
      row.relation === "==" && !claimed.has(row) && !holdsDefiniteFactor(row, draft);
    const backward: Definition[] = [];
    // Multipliers of bounds are declared last, so the last candidate is the slack that a textbook drops.
    for (const variable of variables.toReversed()) {
      const { name, nonnegative } = variable;
      const isCandidate = nonnegative && !keep?.has(name) && !priced.has(name) && rowsUsing(name).every(isOpen);
      const parts = isCandidate ? slackParts(variable, rowsUsing(name), draft.context) : undefined;
      if (!parts?.length) continue;
      for (const part of parts) claimed.set(part.row, part);
      backward.push(...recovered(variable, parts, draft));
      draft.remove(name);
    }
    for (const row of rows) {
      const part = claimed.get(row);
      if (part) draft.atMostZero(row, signed(part.rest, part.side));
      else draft.constraints.push(row.constraint);
    }
    return backward.length > 0 ? finish(draft, { backward: [() => backward] }) : undefined;
  },
};
