// Finds the equalities in which a variable is a slack: whole, or in parts such as s[1], s[2:n-1] and s[n].
import {
  guardsOf,
  indexOf,
  indicesOfSize,
  slope,
  substituteIndices,
  within,
} from "../../src/algebra/normal/indices.js";
import {
  constantFactors,
  indicator,
  isPlain,
  negative,
  product,
  variableFactors,
  variableNames,
} from "../../src/algebra/normal/poly.js";
import { provesAtMost } from "../../src/algebra/normal/prove.js";
import { isPositive } from "../../src/algebra/normal/sign.js";
import { rootOf } from "../../src/algebra/normal/simplify.js";
import type { Context, Entry, Guard, Poly } from "../../src/algebra/normal/types.js";
import { isFixed, type Size, shiftSize, substituteSize, subtractSizes } from "../../src/algebra/size.js";
import type { SourceRow, Variable } from "../../src/rewrite/analysis.js";
import { rangesOf } from "../../src/rewrite/field.js";

/** The first and last value of each subscript. */
type Box = readonly (readonly [from: Size, to: Size])[];

interface Placement {
  readonly box: Box;
  /** Takes a poly in the row's indices to one in the variable's, which is zero outside the part. */
  readonly spread: (poly: Poly) => Poly;
}

/** The row's poly is coefficient · part + rest, and the coefficient has the sign `side`. */
export interface SlackPart extends Placement {
  readonly row: SourceRow;
  readonly coefficient: Poly;
  readonly side: 1 | -1;
  readonly rest: Poly;
}

/** Undefined unless each entry of the row has an entry of the variable to itself. */
function placementOf(entry: Entry, variable: Variable, row: SourceRow): Placement | undefined {
  const subscripts = [...entry.family, ...entry.at.filter((_, k) => variable.axes[k])];
  const [own, ranges] = [rangesOf(variable), rangesOf(row)];
  const renaming = new Map<string, Size>();
  const pins: Guard[] = [];
  const box: [Size, Size][] = [];
  for (const [k, size] of subscripts.entries()) {
    const used = ranges.filter(({ name }) => slope(size, name) !== 0);
    const [range] = used;
    const gap = subtractSizes(size, indexOf(own[k]));
    if (used.length > 1 || (range && (slope(size, range.name) !== 1 || renaming.has(range.name)))) return undefined;
    if (range) renaming.set(range.name, rootOf(gap, range.name));
    else pins.push({ size: gap, equal: true });
    const at = (end: "from" | "to"): Size => (range ? substituteSize(size, new Map([[range.name, range[end]]])) : size);
    box.push([at("from"), at("to")]);
  }
  if (renaming.size < ranges.length) return undefined;
  const mask = indicator([...guardsOf(ranges), ...pins]);
  return { box, spread: (poly) => substituteIndices(product(mask, poly), renaming) };
}

function partIn(row: SourceRow, variable: Variable, outer: Context): SlackPart | undefined {
  const [term, another] = row.poly.filter((one) => variableNames([one]).has(variable.name));
  const [factor, second] = variableFactors(term);
  if (another || second || !isPlain(term) || factor.power !== 1 || factor.base.kind !== "entry") return undefined;
  const coefficient = [{ ...term, factors: constantFactors(term) }];
  const context = within(outer, rangesOf(row));
  const side = isPositive(coefficient, context) ? 1 : isPositive(negative(coefficient), context) ? -1 : undefined;
  const placement = placementOf(factor.base, variable, row);
  return side && placement && { ...placement, row, coefficient, side, rest: row.poly.filter((one) => one !== term) };
}

function areDisjoint(boxes: readonly Box[], context: Context): boolean {
  if (boxes.every((box) => box.every(([from, to]) => isFixed(from) && from.key === to.key)))
    return new Set(boxes.map((box) => box.map(([from]) => from.key).join())).size === boxes.length;
  const precedes = (first: Box, second: Box): boolean =>
    first.some(([, end], k) => {
      const [start] = second[k];
      return [end, start].flatMap(indicesOfSize).length === 0 && provesAtMost(shiftSize(end, 1), start, context);
    });
  return boxes.every((box, k) => boxes.slice(0, k).every((other) => precedes(box, other) || precedes(other, box)));
}

/** One part for each of the rows, if no entry of the variable occurs twice in them. */
export function slackParts(variable: Variable, rows: readonly SourceRow[], context: Context): SlackPart[] | undefined {
  const parts: SlackPart[] = [];
  for (const row of rows) {
    const part = partIn(row, variable, context);
    if (!part) return undefined;
    parts.push(part);
  }
  return areDisjoint(
    parts.map(({ box }) => box),
    context,
  )
    ? parts
    : undefined;
}
