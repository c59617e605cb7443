// Multipliers as fields, and the Lagrangian that the maps of multipliers differentiate.
import { gradient } from "../algebra/normal/calculus.js";
import { raisedPoly } from "../algebra/normal/functions.js";
import { NO_AXES, within } from "../algebra/normal/indices.js";
import { negative, product, reciprocal, sum, summed, variableNames } from "../algebra/normal/poly.js";
import type { Context, Poly, Term } from "../algebra/normal/types.js";
import { boundLabel, multiplierKey, partKey } from "../model/model.js";
import type { Header, Row } from "./analysis.js";
import { type ConeShape, geometricMean, partsOf } from "./cone-shape.js";
import type { Draft } from "./draft.js";
import { type Definition, entryOfField, type Field, polyOfField, rangesOf } from "./field.js";

export const multiplierOf = ({ label, family, axes }: Header): Field => ({ name: multiplierKey(label), family, axes });
export const boundMultiplierOf = (variable: Field): Field => ({
  ...variable,
  name: multiplierKey(boundLabel(variable.name)),
});

/** The multipliers of a cone's parts. That of a single bound is the multiplier of the constraint as written. */
export function partMultipliers(header: Header, cone: ConeShape): Field[] {
  return partsOf(cone).map(({ ranges }, k): Field => {
    if (k === 0 && cone.bounds.length === 1) return multiplierOf(header);
    const name = partKey(header.label, k);
    if (cone.kind === "abs") return { name, family: header.family, axes: header.axes };
    return { name, family: rangesOf(header), axes: ranges.length > 0 ? [ranges[0], ranges[1]] : NO_AXES };
  });
}

/** The multiplier of a cone with several bounds as it is written, from the multipliers of its parts. */
export function writtenMultiplier(header: Header, cone: ConeShape, draft: Draft): Definition[] {
  const parts = partMultipliers(header, cone)
    .slice(0, cone.bounds.length)
    .map((field) => polyOfField(draft.know(field)));
  const field = multiplierOf(header);
  // For y (‖v‖² − u w) the parts have y w and y u. For y (|v| − Π uₖ^αₖ) they have mₖ, and y = Π (mₖ / αₖ)^αₖ.
  if (cone.kind === "rotated") return [{ field, poly: product(sum(parts), raisedPoly(sum(cone.bounds), -1)) }];
  if (cone.kind !== "power") return [];
  return [
    {
      field,
      poly: geometricMean(
        parts.map((part, k) => product(part, reciprocal(cone.weights[k]))),
        cone.weights,
      ),
    },
  ];
}

/** ⟨field, poly⟩. */
export const pairing = (field: Field, poly: Poly): Poly => summed(rangesOf(field), product(polyOfField(field), poly));

/** A row's share of the Lagrangian. A quadratic is smooth, so one multiplier serves for it. */
export function lagrangianOfRow(row: Row, draft: Draft): Poly {
  const { cone } = row;
  if (!cone || cone.kind === "quadratic") return pairing(draft.know(multiplierOf(row)), row.poly);
  const fields = partMultipliers(row, cone);
  return negative(sum(partsOf(cone).map((part, k) => pairing(draft.know(fields[k]), part.body))));
}

/** The source's Lagrangian, without some of its rows. */
export function sourceLagrangian(draft: Draft, omitted: ReadonlySet<Row>): Poly {
  const { objective, rows, variables } = draft.source;
  const bounds = variables.filter((variable) => variable.nonnegative);
  return [
    objective,
    ...rows.filter((row) => !omitted.has(row)).map((row) => lagrangianOfRow(row, draft)),
    ...bounds.map((variable) => negative(pairing(draft.know(boundMultiplierOf(variable)), polyOfField(variable)))),
  ].flat();
}

/** The gradient by each field, in time linear in the terms. */
export function gradients(poly: Poly, fields: readonly Field[], context: Context): Poly[] {
  const using = new Map(fields.map((field): [string, Term[]] => [field.name, []]));
  for (const term of poly) for (const name of variableNames([term])) using.get(name)?.push(term);
  return fields.map((field) =>
    gradient(using.get(field.name) ?? [], entryOfField(field), within(context, rangesOf(field))),
  );
}
