// Indexed quantities in normal form: variables, and the multipliers of constraints.
import { number, symbol } from "../algebra/build.js";
import type { Declaration, Scope } from "../algebra/declaration.js";
import { axesOf, openRanges } from "../algebra/normal/from-expr.js";
import {
  indexOf,
  NO_AXES,
  rangesOfAxes,
  substituteIndices,
  substituteRange,
  within,
} from "../algebra/normal/indices.js";
import { nameIndices } from "../algebra/normal/naming.js";
import { monomial } from "../algebra/normal/poly.js";
import { isSafeLength } from "../algebra/normal/prove.js";
import type { Axes, Context, Entry, Poly, Range } from "../algebra/normal/types.js";
import {
  addSizes,
  isUnit,
  SIZE_ONE,
  type Size,
  shiftSize,
  sizeBetween,
  sizeMentions,
  sizeToExpr,
} from "../algebra/size.js";
import type { Quantity } from "../model/values.js";

/** The indices of a family, and those of the rows and columns of each member. */
export interface Layout {
  readonly family: readonly Range[];
  readonly axes: Axes;
}

export interface Field extends Layout {
  readonly name: string;
}

/** A field's value, in terms of its own indices. */
export interface Definition {
  readonly field: Field;
  readonly poly: Poly;
}

export const rangesOf = ({ family, axes }: Layout): Range[] => [...family, ...rangesOfAxes(axes)];

export function entryOfField({ name, family, axes }: Field): Entry {
  const position = (axis: Range | undefined): Size => (axis ? sizeBetween(axis.from, indexOf(axis)) : SIZE_ONE);
  const at = [position(axes[0]), position(axes[1])] as const;
  return { kind: "entry", name, family: family.map(indexOf), at, variable: true, symmetric: false };
}

export const polyOfField = (field: Field): Poly => monomial(entryOfField(field));

/** The value of a definition at another entry of its field. */
export function valueAtEntry({ field, poly }: Definition, entry: Entry): Poly {
  const renaming = new Map(field.family.map((range, k): [string, Size] => [range.name, entry.family[k]]));
  field.axes.forEach((axis, k) => {
    if (axis) renaming.set(axis.name, shiftSize(addSizes(entry.at[k], axis.from), -1));
  });
  return substituteIndices(poly, renaming);
}

/** A poly in the indices of one layout, rewritten in those of another with the same ranges. */
export function movedTo(poly: Poly, from: Layout, to: Layout): Poly | undefined {
  const [ours, theirs] = [rangesOf(from), rangesOf(to)];
  if (ours.length !== theirs.length) return undefined;
  const renaming = new Map(ours.map((range, k): [string, Size] => [range.name, indexOf(theirs[k])]));
  const agree = ours
    .map((range) => substituteRange(range, renaming))
    .every((range, k) => range.from.key === theirs[k].from.key && range.to.key === theirs[k].to.key);
  return agree ? substituteIndices(poly, renaming) : undefined;
}

export function fieldOf(declaration: Declaration, scope: Scope): Field {
  const { ranges, env } = openRanges(declaration.family, { scope, indices: new Map() });
  const whole = symbol(
    declaration.name,
    declaration.family.map((range) => symbol(range.name)),
  );
  return { name: declaration.name, family: ranges, axes: axesOf(whole, env) };
}

/** A vector for each index of `outer`, along `inner`. A family of scalars over 1:m becomes one vector instead. */
export function layoutOver(outer: readonly Range[], inner: readonly Range[], context: Context): Layout {
  if (inner.length > 0) return { family: outer, axes: [inner[0], inner[1]] };
  const family = [...outer];
  const axes: Range[] = [];
  while (axes.length < 2 && family.length > 0) {
    const last = family[family.length - 1];
    const isSafe = isSafeLength(last.to, within(context, family.slice(0, -1)));
    if (!isUnit(last.from) || isUnit(last.to) || !isSafe || axes.some((axis) => sizeMentions(axis.to, last.name)))
      break;
    axes.unshift(last);
    family.pop();
  }
  return { family, axes: axes.length > 0 ? [axes[0], axes[1]] : NO_AXES };
}

export function quantityOf(field: Field, scope: Scope): Quantity {
  const { family, named } = nameIndices(field.family, scope);
  const [rows, columns] = field.axes.map((axis) => axis && named(sizeToExpr(sizeBetween(axis.from, axis.to))));
  return { name: field.name, family, shape: columns ? [rows ?? number(1), columns] : rows ? [rows] : [] };
}
