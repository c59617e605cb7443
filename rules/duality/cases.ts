// A condition on x[t] that differs at the ends of t's range is written as one constraint for each stretch.

import { unroll } from "../../src/algebra/normal/calculus.js";
import {
  indexOf,
  indicesOfSize,
  slope,
  substituteIndices,
  substituteRange,
  within,
} from "../../src/algebra/normal/indices.js";
import { entriesOf } from "../../src/algebra/normal/poly.js";
import { provesNonnegative } from "../../src/algebra/normal/prove.js";
import { runsAlong } from "../../src/algebra/normal/runs.js";
import { rootOf, simplify } from "../../src/algebra/normal/simplify.js";
import type { Guard, Poly, Range, Term } from "../../src/algebra/normal/types.js";
import { isFixed, type Size, shiftSize, subtractSizes } from "../../src/algebra/size.js";
import { rational } from "../../src/exact/rational.js";
import type { Draft } from "../../src/rewrite/draft.js";
import { type Layout, rangesOf } from "../../src/rewrite/field.js";

/** The poly on part of its indices. `guards` say which part, in the indices of the whole. */
export interface Case extends Layout {
  readonly poly: Poly;
  readonly guards: readonly Guard[];
}

const isOnly = (guard: Guard, index: string): boolean =>
  Math.abs(slope(guard.size, index) ?? 0) === 1 && indicesOfSize(guard.size).every((name) => name === index);

/** The values of the index at which a new stretch begins. */
function startsOf(guard: Guard, index: string): Size[] {
  const root = rootOf(guard.size, index);
  if (guard.equal) return [root, shiftSize(root, 1)];
  return [slope(guard.size, index) === 1 ? root : shiftSize(root, 1)];
}

/** Makes n − k ≥ 0 true by declaring `dim n >= k`, so that data with a smaller n is refused. */
function assume(size: Size, draft: Draft): boolean {
  if (provesNonnegative(size, draft.context)) return true;
  const [term, another] = size.terms;
  const declaration = term?.coefficient === 1 && !another ? draft.context.scope.get(term.key) : undefined;
  if (declaration?.role !== "dim") return false;
  draft.declare({ ...declaration, property: { kind: "lower", bound: rational(-size.constant), strict: false } });
  return true;
}

/** The stretches of a range, if every guard changes at a fixed distance from one of its ends. */
function stretchesOf(range: Range, poly: Poly, draft: Draft): Range[] | undefined {
  const end = shiftSize(range.to, 1);
  const starts = poly.flatMap((term) =>
    term.guards.filter((guard) => isOnly(guard, range.name)).flatMap((guard) => startsOf(guard, range.name)),
  );
  const distinct = [...new Map(starts.map((size) => [size.key, size])).values()];
  const near = (anchor: Size): number[] =>
    distinct
      .map((size) => subtractSizes(size, anchor))
      .filter(isFixed)
      .map((size) => size.constant)
      .sort((a, b) => a - b);
  const length = subtractSizes(end, range.from);
  const [early, late] = [near(range.from), isFixed(length) ? [] : near(end)];
  if (distinct.length === 0 || early.length + late.length < distinct.length || indicesOfSize(length).length > 0)
    return undefined;
  const head = early.filter((offset) => offset > 0 && (!isFixed(length) || offset < length.constant));
  const tail = late.filter((offset) => offset < 0);
  if (!assume(shiftSize(length, (tail[0] ?? 0) - (head.at(-1) ?? 0)), draft)) return undefined;
  const cuts = [
    range.from,
    ...head.map((offset) => shiftSize(range.from, offset)),
    ...tail.map((offset) => shiftSize(end, offset)),
    end,
  ];
  return cuts.slice(1).map((cut, k) => ({ name: range.name, from: cuts[k], to: shiftSize(cut, -1) }));
}

function splitAlong(whole: Case, range: Range, draft: Draft): Case[] {
  const stretches = stretchesOf(range, whole.poly, draft);
  if (!stretches) return [whole];
  // A term for one fixed value of the index is looked at once, not once for each stretch.
  const pinned = new Map<string, Term[]>();
  const loose = whole.poly.filter((term) => {
    const pin = isFixed(range.to) ? term.guards.find((guard) => guard.equal && isOnly(guard, range.name)) : undefined;
    const key = pin && rootOf(pin.size, range.name).key;
    if (key) pinned.set(key, [...(pinned.get(key) ?? []), term]);
    return !key;
  });
  return stretches.map((stretch) => {
    const isSingle = stretch.from.key === stretch.to.key;
    const renaming = new Map(isSingle ? [[range.name, stretch.from]] : []);
    const narrowed = (other: Range | undefined): Range | undefined =>
      other?.name === range.name ? (isSingle ? undefined : stretch) : other && substituteRange(other, renaming);
    const axes = whole.axes.map(narrowed).filter((axis) => axis !== undefined);
    const layout: Layout = { family: whole.family.flatMap((other) => narrowed(other) ?? []), axes: [axes[0], axes[1]] };
    const terms = substituteIndices([...loose, ...(pinned.get(stretch.from.key) ?? [])], renaming);
    const context = within(draft.context, rangesOf(layout));
    const tidy = simplify(terms, context);
    const sizes = [subtractSizes(indexOf(range), stretch.from), subtractSizes(stretch.to, indexOf(range))];
    return {
      ...layout,
      poly: isSingle && isFixed(range.to) ? unroll(tidy, context) : tidy,
      guards: [...whole.guards, ...sizes.map((size) => ({ size, equal: false }))],
    };
  });
}

/** A matrix whose columns matrix notation cannot join is a family of columns. */
function byColumns(layout: Layout, poly: Poly): Layout {
  const [row, column] = layout.axes;
  const splits = row && column && runsAlong(poly, row.name) && !runsAlong(poly, column.name);
  return splits ? { family: [...layout.family, column], axes: [row, undefined] } : layout;
}

/** Members of a family are always split; entries of a vector only if it has a fixed length and is used by entry. */
export function casesOf(given: Layout, poly: Poly, draft: Draft): Case[] {
  const layout = byColumns(given, poly);
  const pins = (term: Term, axis: Range): boolean =>
    term.guards.some((guard) => guard.equal && isOnly(guard, axis.name));
  const hasNamedMatrix = poly.some(
    (term) =>
      term.bound.length > 0 &&
      term.guards.every((guard) => !guard.equal) &&
      entriesOf([term]).some((entry) => !entry.variable && !entry.template),
  );
  const isPinned = (axis: Range): boolean =>
    isFixed(axis.to) && !hasNamedMatrix && poly.some((term) => pins(term, axis));
  const names = rangesOf(layout)
    .filter((range) => layout.family.includes(range) || isPinned(range))
    .map((range) => range.name);
  const splitAll = (cases: Case[], name: string): Case[] =>
    cases.flatMap((whole) => {
      const range = rangesOf(whole).find((candidate) => candidate.name === name);
      return range ? splitAlong(whole, range, draft) : [whole];
    });
  return names.reduce(splitAll, [{ family: layout.family, axes: layout.axes, poly, guards: [] }]);
}
