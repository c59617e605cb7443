// Puts definitions of variables into the rest of a model.
import { signed, variableNames } from "../../src/algebra/normal/poly.js";
import type { Poly } from "../../src/algebra/normal/types.js";
import type { Row } from "../../src/rewrite/analysis.js";
import { mapParts } from "../../src/rewrite/cone-shape.js";
import type { Draft } from "../../src/rewrite/draft.js";
import { type Definition, polyOfField, rangesOf } from "../../src/rewrite/field.js";
import { multiplierOf } from "../../src/rewrite/lagrangian.js";
import type { Stage } from "../../src/rewrite/maps.js";
import { byName, ConeReplacer, substituteFields } from "../../src/rewrite/replace.js";
import { arrangeEquality } from "../../src/rewrite/write.js";

/**
 * Copies the model without the defined variables and the `dropped` rows. It returns the stages that recover those
 * variables, and the multipliers of the rows that stay.
 */
export function substituteInModel(
  draft: Draft,
  definitions: readonly Definition[],
  dropped: ReadonlySet<Row>,
): Stage[] {
  const values = byName(definitions);
  const real = (poly: Poly): Poly => substituteFields(poly, values);
  const isTouched = (poly: Poly): boolean => [...variableNames(poly)].some((name) => values.has(name));
  const replacer = new ConeReplacer(draft);
  const flipped: Row[] = [];
  for (const row of draft.source.rows) {
    if (dropped.has(row)) continue;
    if (!isTouched(row.poly)) draft.constraints.push(row.constraint);
    else if (row.cone)
      replacer.replace(row, row.cone, (cone) => ({ rows: [{ header: row, cone }] }), mapParts(row.cone, real));
    else if (row.relation === "<=") draft.atMostZero(row, real(row.poly));
    else {
      const sides = arrangeEquality(draft.tidy(real(row.poly), rangesOf(row)));
      draft.compare(row, sides);
      if (sides.sign < 0) flipped.push(row);
    }
  }
  if (isTouched(draft.source.objective)) draft.minimise(real(draft.source.objective));
  for (const name of values.keys()) draft.remove(name);
  const unflipped = (): Definition[] =>
    flipped.map(multiplierOf).map((field) => ({ field, poly: signed(polyOfField(draft.know(field)), -1) }));
  return [() => [...definitions, ...unflipped()], ...replacer.backward];
}
