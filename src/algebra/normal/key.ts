// Keys that are equal exactly when two forms are the same up to order and the names of bound indices.
import { formatRational } from "../../exact/rational.js";
import { byKey, namedSize, type Size, scaleSize, sizeMentions, substituteSize } from "../size.js";
import { indicesOfBase, type Renaming } from "./indices.js";
import type { Atom, Base, Block, Factor, Guard, Poly, Term } from "./types.js";

const NONE: Renaming = new Map();
/** Past this many orders of indistinguishable indices one is picked, so equal terms may be told apart. */
const MOST_ORDERS = 120;

const sizeKey = (size: Size, map: Renaming): string => (map.size === 0 ? size : substituteSize(size, map)).key;
const least = (keys: readonly string[]): string => keys.toSorted()[0];

function guardKeyUnder({ size, equal }: Guard, map: Renaming): string {
  return equal ? `[${least([sizeKey(size, map), sizeKey(scaleSize(size, -1), map)])}=0]` : `[${sizeKey(size, map)}]`;
}

function numbered(map: Renaming, names: readonly string[], depth: number): Renaming {
  if (names.length === 0) return map;
  return new Map([...map, ...names.map((name, k): [string, Size] => [name, namedSize(`#${depth}.${k}`)])]);
}

/** With `even`, the poly and its negative have one key. */
function polyKeyUnder(poly: Poly, map: Renaming, depth: number, even = false): string {
  const terms = poly.map((term) => ({ key: termKeyUnder(term, map, depth), value: term.coefficient })).sort(byKey);
  const flip = even && terms.length > 0 && terms[0].value.s < 0n;
  return terms.map(({ key, value }) => `${formatRational(flip ? value.neg() : value)}${key}`).join("+");
}

function blockKey({ ranges, body }: Block, map: Renaming, depth: number, even: boolean): string {
  const orders = ranges.length === 2 ? [ranges, [ranges[1], ranges[0]]] : [ranges];
  const keyIn = (order: Block["ranges"]): string => {
    const names = order.map((range) => range.name);
    const inner = numbered(map, names, depth);
    return `${order.map((range) => sizeKey(range.to, inner))}:${polyKeyUnder(body, inner, depth + 1, even)}`;
  };
  return least(orders.map(keyIn));
}

function atomKey(atom: Atom, map: Renaming, depth: number, evenPower: boolean): string {
  const blocks = atom.blocks.map((block) => blockKey(block, map, depth, atom.fn !== "max" && atom.fn !== "min"));
  const even = atom.fn === "abs" || (atom.fn === "group" && evenPower);
  return `${atom.fn}(${blocks.sort().join(";")}|${atom.scalars.map((scalar) => polyKeyUnder(scalar, map, depth, even))})`;
}

function baseKeyUnder(base: Base, map: Renaming, depth: number, evenPower = false): string {
  if (base.kind === "count") return `count(${sizeKey(base.size, map)})`;
  if (base.kind === "atom") return atomKey(base, map, depth, evenPower);
  if (base.family.length === 0 && !base.symmetric)
    return `${base.name}{}(${sizeKey(base.at[0], map)},${sizeKey(base.at[1], map)})`;
  const at = base.at.map((size) => sizeKey(size, map));
  return `${base.name}{${base.family.map((size) => sizeKey(size, map))}}(${base.symmetric ? at.sort() : at})`;
}

function productKey(guards: readonly Guard[], factors: readonly Factor[], map: Renaming, depth: number): string {
  const keys = [
    ...guards.map((guard) => guardKeyUnder(guard, map)),
    ...factors.map(({ base, power }) => `<${baseKeyUnder(base, map, depth, power % 2 === 0)}^${power}>`),
  ];
  return keys.sort().join("");
}

function permutations(names: readonly string[]): string[][] {
  if (names.length < 2) return [[...names]];
  return names.flatMap((first) => permutations(names.filter((name) => name !== first)).map((rest) => [first, ...rest]));
}

/** Orders of the bound indices by how each is used; only indices that are used alike are permuted. */
function candidateOrders(term: Term, map: Renaming, depth: number): (readonly string[])[] {
  if (term.bound.length < 2) return [term.bound];
  const classes = new Map<string, string[]>();
  for (const index of term.bound) {
    const blurred = term.bound.map((name): [string, Size] => [
      name,
      namedSize(`#${depth}${name === index ? "!" : "?"}`),
    ]);
    const use = productKey(
      term.guards.filter((guard) => sizeMentions(guard.size, index)),
      term.factors.filter((factor) => indicesOfBase(factor.base).has(index)),
      new Map([...map, ...blurred]),
      depth + 1,
    );
    classes.set(use, [...(classes.get(use) ?? []), index]);
  }
  let orders: string[][] = [[]];
  for (const use of [...classes.keys()].sort()) {
    const alike = classes.get(use) ?? [];
    const choices = alike.length > 5 || orders.length > MOST_ORDERS ? [alike] : permutations(alike);
    orders = orders.flatMap((order) => choices.map((choice) => [...order, ...choice]));
  }
  return orders;
}

function termKeyUnder(term: Term, map: Renaming, depth: number): string {
  if (term.bound.length === 0) return `Σ0${productKey(term.guards, term.factors, map, depth + 1)}`;
  const keys = candidateOrders(term, map, depth).map((order) =>
    productKey(term.guards, term.factors, numbered(map, order, depth), depth + 1),
  );
  return `Σ${term.bound.length}${least(keys)}`;
}

const atomKeys = new WeakMap<Atom, string>();

export function baseKey(base: Base): string {
  if (base.kind !== "atom") return baseKeyUnder(base, NONE, 0);
  const key = atomKeys.get(base) ?? baseKeyUnder(base, NONE, 0);
  atomKeys.set(base, key);
  return key;
}

export const guardKey = (guard: Guard): string => guardKeyUnder(guard, NONE);
/** Leaves out the coefficient. */
export const termKey = (term: Term): string => termKeyUnder(term, NONE, 0);
export const polyKey = (poly: Poly): string => polyKeyUnder(poly, NONE, 0);
