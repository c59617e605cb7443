// Removes constraints that always hold and variables that nothing uses, and declares y ≥ 0 where a constraint says so.
import { within } from "../../src/algebra/normal/indices.js";
import { negative, product, reciprocal } from "../../src/algebra/normal/poly.js";
import { isNonpositive } from "../../src/algebra/normal/sign.js";
import { freeNames } from "../../src/algebra/walk.js";
import { isLinear, type SourceRow } from "../../src/rewrite/analysis.js";
import { Draft, NONNEGATIVE } from "../../src/rewrite/draft.js";
import { type Definition, movedTo, polyOfField, rangesOf } from "../../src/rewrite/field.js";
import { boundMultiplierOf, multiplierOf, partMultipliers } from "../../src/rewrite/lagrangian.js";
import { finish } from "../../src/rewrite/maps.js";
import type { Rule } from "../../src/rewrite/rule.js";
import { isolate } from "./isolate.js";

function alwaysHolds(row: SourceRow, draft: Draft): boolean {
  if (row.relation === "==") return row.poly.length === 0;
  const declared = within({ ...draft.context, signs: undefined }, rangesOf(row));
  return (isLinear(row) || row.cone?.bounds.length === 1) && isNonpositive(row.poly, declared);
}

export const dropRedundant: Rule = {
  name: "drop-redundant",
  guard: "a constraint follows from the declared signs or only gives a sign, or a variable is not used.",
  reason:
    "A constraint that always holds and a variable that nothing uses are left out, and a sign is stated with its variable.",
  keeps: "points",
  example: `var x, y >= 0, unused
minimize x + y
subject to
  sign: 2 * x >= 0
  evident: y + 1 >= 0
  x + y >= 1`,
  rewrite(model, { keep }) {
    const draft = new Draft(model);
    const { rows, variables } = draft.source;
    const backward: Definition[] = [];
    const used = new Set(model.objective ? freeNames(model.objective.expr) : []);
    const signed = new Set(variables.filter((variable) => variable.nonnegative).map(({ name }) => name));
    for (const row of rows) {
      const [bound] =
        row.relation === "<=" && row.poly.length === 1 && !row.cone
          ? isolate(row, draft, (name) => !signed.has(name))
          : [];
      const declaration = bound?.side === -1 ? draft.context.scope.get(bound.variable.name) : undefined;
      if (alwaysHolds(row, draft)) {
        backward.push(
          ...(row.cone ? partMultipliers(row, row.cone) : [multiplierOf(row)]).map((field) => ({ field, poly: [] })),
        );
      } else if (declaration) {
        draft.declare({ ...declaration, property: NONNEGATIVE });
        signed.add(declaration.name);
        used.add(declaration.name);
        const ofBound = movedTo(polyOfField(draft.know(boundMultiplierOf(bound.variable))), bound.variable, row) ?? [];
        backward.push({ field: multiplierOf(row), poly: negative(product(reciprocal(bound.coefficient), ofBound)) });
      } else {
        draft.constraints.push(row.constraint);
        for (const name of [...freeNames(row.constraint.left), ...freeNames(row.constraint.right)]) used.add(name);
      }
    }
    for (const variable of variables.filter(({ name }) => !used.has(name) && !keep?.has(name))) {
      draft.remove(variable.name);
      backward.push({ field: variable, poly: [] }, { field: boundMultiplierOf(variable), poly: [] });
    }
    return backward.length > 0 ? finish(draft, { backward: [() => backward] }) : undefined;
  },
};
