// g + s = 0 for some s ≥ 0 says g ≤ 0, if s occurs nowhere else.
import { product, signed, variableNames } from "../../src/algebra/normal/poly.js";
import { Draft } from "../../src/rewrite/draft.js";
import { type Definition, movedTo, polyOfField } from "../../src/rewrite/field.js";
import { boundMultiplierOf, multiplierOf } from "../../src/rewrite/lagrangian.js";
import { finish } from "../../src/rewrite/maps.js";
import type { Rule } from "../../src/rewrite/rule.js";
import { holdsDefiniteFactor } from "./invert-factor.js";
import { isolate } from "./isolate.js";

export const dropSlack: Rule = {
  name: "drop-slack",
  guard: "a nonnegative variable occurs in one equality and nowhere else.",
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
    const { rows, rowsUsing, objective } = draft.source;
    const priced = variableNames(objective);
    const isSlack = (name: string): boolean =>
      !keep?.has(name) &&
      !priced.has(name) &&
      draft.context.scope.get(name)?.property !== undefined &&
      rowsUsing(name).length === 1;
    const backward: Definition[] = [];
    for (const row of rows) {
      // Multipliers of bounds are declared last, so the last candidate is the slack that a textbook drops.
      const slack =
        row.relation === "==" && !holdsDefiniteFactor(row, draft) ? isolate(row, draft, isSlack).at(-1) : undefined;
      if (!slack) {
        draft.constraints.push(row.constraint);
        continue;
      }
      const { variable, value, coefficient, side } = slack;
      draft.atMostZero(
        row,
        signed(
          row.poly.filter((term) => !variableNames([term]).has(variable.name)),
          side,
        ),
      );
      draft.remove(variable.name);
      const own = signed(polyOfField(draft.know(multiplierOf(row))), side);
      const ofBound = movedTo(product(coefficient, own), row, variable) ?? [];
      backward.push(
        { field: variable, poly: value },
        { field: multiplierOf(row), poly: own },
        { field: boundMultiplierOf(variable), poly: ofBound },
      );
    }
    return backward.length > 0 ? finish(draft, { backward: [() => backward] }) : undefined;
  },
};
