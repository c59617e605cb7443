// Proves inequalities between sizes from the ranges in force. It is sound, and gives up quickly.
import { toNumber } from "../../exact/rational.js";
import { type Size, type SizeTerm, scaleSize, shiftSize, subtractSizes } from "../size.js";
import { isIndex } from "./indices.js";
import type { Context } from "./types.js";

const MOST_FACTS_USED = 4;

/** The least value of a positive multiple of a product of dimensions. */
function leastValue(term: SizeTerm, { scope }: Context): number | undefined {
  if (term.coefficient < 0 || term.atoms.some((atom) => isIndex(atom.name))) return undefined;
  return term.atoms.reduce((value, { name }) => {
    const property = scope.get(name)?.property;
    if (property?.kind !== "lower") return 0;
    const bound = toNumber(property.bound);
    return value * Math.max(0, property.strict ? Math.floor(bound) + 1 : Math.ceil(bound));
  }, term.coefficient);
}

/** size ≥ 0, by subtracting facts until what is left is a sum of dimensions. */
export function provesNonnegative(size: Size, context: Context, depth = MOST_FACTS_USED): boolean {
  const floors = size.terms.map((term) => leastValue(term, context));
  const obstacle = size.terms[floors.indexOf(undefined)];
  if (!obstacle && floors.reduce((total: number, floor) => total + (floor ?? 0), size.constant) >= 0) return true;
  if (depth === 0) return false;
  return (obstacle ? [obstacle] : size.terms).some((wanted) =>
    context.facts.some((fact) => {
      const ratio =
        wanted.coefficient / (fact.terms.find((term) => term.key === wanted.key)?.coefficient ?? Number.NaN);
      if (!(ratio > 0 && Number.isInteger(ratio))) return false;
      return provesNonnegative(subtractSizes(size, scaleSize(fact, ratio)), context, depth - 1);
    }),
  );
}

export const provesNegative = (size: Size, context: Context): boolean =>
  provesNonnegative(shiftSize(scaleSize(size, -1), -1), context);

export const provesAtMost = (low: Size, high: Size, context: Context): boolean =>
  provesNonnegative(subtractSizes(high, low), context);

/** A length made of dimensions alone is taken to be ≥ 0: on other data the model is refused, never misread. */
export const isSafeLength = (size: Size, context: Context): boolean =>
  size.terms.every((term) => term.atoms.every((atom) => !isIndex(atom.name))) || provesNonnegative(size, context);
