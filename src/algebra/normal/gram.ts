// Finds the square in a term such as x' Q Q' x or (x − a)' P (x − a), whatever the sizes are.
import { namedSize, type Size, sizeMentions } from "../size.js";
import { indicesOfBase, substituteIndices } from "./indices.js";
import { polyKey, termKey } from "./key.js";
import { bind, isAtom, mapFactors, product, scale, UNIT_TERM, variableFactors } from "./poly.js";
import type { Entry, Factor, Guard, Poly, Term } from "./types.js";

/** The term is Σ_shared rest · half², or Σ_shared rest · Σ_jk half_j middle_jk half_k. */
export interface Gram {
  readonly shared: Term;
  readonly half: Poly;
  /** The matrix in the middle, with the index that `half` runs along, and that index's guards. */
  readonly middle?: { readonly entry: Entry; readonly index: string; readonly guards: readonly Guard[] };
}

const MOST_INDICES = 8;
type Side = "left" | "right" | "shared";

function* assignments(indices: readonly string[]): Generator<Map<string, Side>> {
  if (indices.length === 0) return yield new Map();
  for (const rest of assignments(indices.slice(1))) {
    for (const side of ["shared", "left", "right"] as const) yield new Map([...rest, [indices[0], side]]);
  }
}

const openBrackets = (term: Term): Poly =>
  mapFactors(term, ({ base, power }) => (power === 1 && isAtom(base, "group") ? base.scalars[0] : undefined));

/** The square, if the right side is a multiple of the left, as in (x − a)'(a − x). */
function asMultiple(shared: Term, left: Poly, right: Poly, square: Omit<Gram, "shared">): Gram | undefined {
  const match = left.length === right.length ? right.find((term) => termKey(term) === termKey(left[0])) : undefined;
  const ratio = match?.coefficient.div(left[0].coefficient);
  if (!ratio || polyKey(scale(left, ratio)) !== polyKey(right)) return undefined;
  return { ...square, shared: { ...shared, coefficient: shared.coefficient.mul(ratio) } };
}

function splitAlong(
  term: Term,
  sides: ReadonlyMap<string, Side>,
  [first, second]: readonly Factor[],
): Gram | undefined {
  const sideOf = (mentions: (index: string) => boolean): Side | "both" => {
    const touched = new Set(
      [...sides].filter(([index, side]) => side !== "shared" && mentions(index)).map(([, side]) => side),
    );
    return touched.size === 2 ? "both" : ([...touched][0] ?? "shared");
  };
  const placed = new Map(
    term.factors.map((factor) => [factor, sideOf((index) => indicesOfBase(factor.base).has(index))]),
  );
  if (!["left", "shared"].includes(placed.get(first) ?? "") || !["right", "shared"].includes(placed.get(second) ?? ""))
    return undefined;
  placed.set(first, "left").set(second, "right");
  const guardsOn = (side: Side | "both"): Guard[] =>
    term.guards.filter((guard) => sideOf((index) => sizeMentions(guard.size, index)) === side);
  const part = (side: Side): Term => ({
    ...UNIT_TERM,
    bound: term.bound.filter((index) => sides.get(index) === side),
    guards: guardsOn(side),
    factors: term.factors.filter((factor) => placed.get(factor) === side),
  });
  const [bridge, another] = term.factors.filter((factor) => placed.get(factor) === "both");
  if (another || guardsOn("both").length > 0) return undefined;
  const shared = { ...part("shared"), coefficient: term.coefficient, span: term.span };
  if (!bridge) {
    const [left, right] = [openBrackets(part("left")), openBrackets(part("right"))];
    return asMultiple(shared, left, right, { half: left });
  }
  return bridge.base.kind === "entry" && bridge.power === 1
    ? splitAround(bridge.base, shared, part("left"), part("right"))
    : undefined;
}

function splitAround(entry: Entry, shared: Term, left: Term, right: Term): Gram | undefined {
  const ends = [left, right].map((side) => side.bound.filter((name) => indicesOfBase(entry).has(name)));
  const [[index], [mirror]] = ends;
  if (ends.flat().length !== 2 || entry.family.some((size) => sizeMentions(size, index) || sizeMentions(size, mirror)))
    return undefined;
  const swap = new Map<string, Size>([[mirror, namedSize(index)]]);
  const [{ factors }] = substituteIndices([{ ...UNIT_TERM, factors: [{ base: entry, power: 1 }] }], swap);
  const diagonal = factors[0].base as Entry;
  if (diagonal.at[0].key !== diagonal.at[1].key) return undefined;
  const freeing = (side: Term, name: string): Poly =>
    openBrackets({ ...side, bound: side.bound.filter((other) => other !== name) });
  const guards = left.guards.filter(
    (guard) =>
      sizeMentions(guard.size, index) && !left.bound.some((name) => name !== index && sizeMentions(guard.size, name)),
  );
  const half = freeing({ ...left, guards: left.guards.filter((guard) => !guards.includes(guard)) }, index);
  const mirrored = substituteIndices(freeing(right, mirror), swap);
  return asMultiple(shared, freeing(left, index), mirrored, { half, middle: { entry: diagonal, index, guards } });
}

/** Every way to read a product of two affine factors as a square. */
export function* gramForms(term: Term): Generator<Gram> {
  const pair = variableFactors(term);
  if (pair.length !== 2 || pair.some((factor) => factor.power !== 1) || term.bound.length > MOST_INDICES) return;
  for (const sides of assignments(term.bound)) {
    const gram = splitAlong(term, sides, pair);
    if (gram) yield gram;
  }
}

/** The term, given the value that stands for its two halves. */
export function withSquare({ shared }: Gram, square: Poly): Poly {
  return bind(shared.bound, shared.guards, product([{ ...shared, bound: [], guards: [] }], square));
}
