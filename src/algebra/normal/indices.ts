import {
  isFixed,
  namedSize,
  SIZE_ONE,
  type Size,
  scaleSize,
  sizeNames,
  substituteSize,
  subtractSizes,
} from "../size.js";
import type { Atom, Axes, Base, Block, Context, Guard, Poly, Range, Term } from "./types.js";

let counter = 0;

/** An index name that no user can write and that is never made twice. It remembers the letter to print. */
export function freshIndex(hint = ""): string {
  return `${hintOf(hint)}%${counter++}`;
}

export const hintOf = (index: string): string => index.split("%")[0];
export const isIndex = (name: string): boolean => name.includes("%");

export function freshRange(length: Size, hint = ""): Range {
  return { name: freshIndex(hint), from: SIZE_ONE, to: length };
}

export const NO_AXES: Axes = [undefined, undefined];
export const rangesOfAxes = (axes: Axes): Range[] => axes.filter((axis) => axis !== undefined);
export const indexOf = (range: Range | undefined): Size => (range ? namedSize(range.name) : SIZE_ONE);

export function guardsOf(ranges: readonly Range[]): Guard[] {
  return ranges.flatMap((range) => [
    { size: subtractSizes(indexOf(range), range.from), equal: false },
    { size: subtractSizes(range.to, indexOf(range)), equal: false },
  ]);
}

export function assuming(context: Context, guards: readonly Guard[]): Context {
  if (guards.length === 0) return context;
  const sizes = guards.flatMap(({ size, equal }) => (equal ? [size, scaleSize(size, -1)] : [size]));
  return { ...context, facts: [...context.facts, ...sizes] };
}

export const within = (context: Context, ranges: readonly Range[]): Context => assuming(context, guardsOf(ranges));

/** The coefficient of an index in a size: 0 if it is absent, undefined if it does not occur linearly. */
export function slope(size: Size, index: string): number | undefined {
  let found = 0;
  for (const term of size.terms) {
    if (term.key === index) found = term.coefficient;
    else if (sizeNames({ ...size, terms: [term] }).includes(index)) return undefined;
  }
  return found;
}

export const indicesOfSize = (size: Size): string[] => sizeNames(size).filter(isIndex);

const atomIndices = new WeakMap<Atom, ReadonlySet<string>>();

function indicesOfBlock({ ranges, body }: Block): string[] {
  const all = [...ranges.flatMap((range) => indicesOfSize(range.to)), ...indicesOfPoly(body)];
  return all.filter((name) => !ranges.some((range) => range.name === name));
}

const NO_INDICES: ReadonlySet<string> = new Set();

export function indicesOfBase(base: Base): ReadonlySet<string> {
  if (base.kind === "count") return new Set(indicesOfSize(base.size));
  if (base.kind === "entry") {
    const isPinned = base.family.length === 0 && isFixed(base.at[0]) && isFixed(base.at[1]);
    return isPinned ? NO_INDICES : new Set([...base.family, ...base.at].flatMap(indicesOfSize));
  }
  const found =
    atomIndices.get(base) ?? new Set([...base.blocks.flatMap(indicesOfBlock), ...base.scalars.flatMap(indicesOfPoly)]);
  atomIndices.set(base, found);
  return found;
}

/** The free indices. */
export function indicesOfPoly(poly: Poly): string[] {
  return poly.flatMap((term) =>
    [
      ...term.guards.flatMap((guard) => indicesOfSize(guard.size)),
      ...term.factors.flatMap((factor) => [...indicesOfBase(factor.base)]),
    ].filter((name) => !term.bound.includes(name)),
  );
}

export type Renaming = ReadonlyMap<string, Size>;

export function substituteRange(range: Range, map: Renaming): Range {
  return { name: range.name, from: substituteSize(range.from, map), to: substituteSize(range.to, map) };
}

/** The same ranges under new names, and `map` extended by the renaming. */
export function renameRanges(ranges: readonly Range[], map: Renaming = new Map()): { ranges: Range[]; map: Renaming } {
  const extended = new Map(map);
  const renamed = ranges.map((range) => {
    const fresh = { ...substituteRange(range, extended), name: freshIndex(range.name) };
    extended.set(range.name, indexOf(fresh));
    return fresh;
  });
  return { ranges: renamed, map: extended };
}

function substituteBase(base: Base, map: Renaming): Base {
  if (![...indicesOfBase(base)].some((name) => map.has(name))) return base;
  const size = (value: Size): Size => substituteSize(value, map);
  if (base.kind === "count") return { ...base, size: size(base.size) };
  if (base.kind === "entry")
    return { ...base, family: base.family.map(size), at: [size(base.at[0]), size(base.at[1])] };
  const blocks = base.blocks.map((block) => {
    const inner = renameRanges(block.ranges, map);
    return { ranges: inner.ranges, body: substituteIndices(block.body, inner.map) };
  });
  return { ...base, blocks, scalars: base.scalars.map((scalar) => substituteIndices(scalar, map)) };
}

/** Substitutes in the guards and factors, whether the indices are bound or free, and leaves `bound` as it is. */
export function substituteInside(term: Term, map: Renaming): Term {
  return {
    ...term,
    guards: term.guards.map((guard) => ({ ...guard, size: substituteSize(guard.size, map) })),
    factors: term.factors.map((factor) => ({ ...factor, base: substituteBase(factor.base, map) })),
  };
}

/** Replaces free indices. Bound ones get new names, so nothing is captured. */
export function substituteTerm(term: Term, map: Renaming = new Map()): Term {
  if (term.bound.length === 0) return map.size === 0 ? term : substituteInside(term, map);
  const bound = term.bound.map((name) => freshIndex(name));
  const extended = new Map([...map, ...term.bound.map((name, k): [string, Size] => [name, namedSize(bound[k])])]);
  return { ...substituteInside(term, extended), bound };
}

export function substituteIndices(poly: Poly, map: Renaming): Poly {
  return poly.map((term) => substituteTerm(term, map));
}
