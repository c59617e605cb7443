// Which indices matrix notation can hide, by letting them run along the rows or columns of each factor.
import { sizeMentions } from "../size.js";
import { indicesOfBase, indicesOfPoly, slope } from "./indices.js";
import { entryRuns, isEntrywise } from "./pieces.js";
import { entriesOf, monomial } from "./poly.js";
import type { Base, Guard, Poly, Term } from "./types.js";

export function baseRuns(base: Base, index: string): boolean {
  if (!indicesOfBase(base).has(index)) return true;
  if (base.kind !== "atom") return base.kind === "entry" && entryRuns(base, index);
  return (
    isEntrywise(base) &&
    [...base.scalars.slice(0, 1), ...base.blocks.map((block) => block.body)].every((poly) => runsAlong(poly, index)) &&
    !indicesOfPoly(base.scalars[1] ?? []).includes(index)
  );
}

export function termRuns(term: Term, index: string): boolean {
  const tied = (guard: Guard): boolean =>
    Math.abs(slope(guard.size, index) ?? 0) !== 1 || term.bound.some((name) => sizeMentions(guard.size, name));
  return (
    term.factors.every(({ base }) => baseRuns(base, index)) &&
    !term.guards.some((guard) => sizeMentions(guard.size, index) && tied(guard))
  );
}

/** Whether the values of a poly along a free index can be written as a vector, without naming the index. */
export function runsAlong(poly: Poly, index: string): boolean {
  return poly.every((term) => termRuns(term, index));
}

/** One of the running indices that clash within a factor: two in one subscript, or three in one function. */
export function crowdedIndex(base: Base, running: readonly string[]): string | undefined {
  const own = running.filter((name) => indicesOfBase(base).has(name));
  const inSubscripts = entriesOf(monomial(base)).flatMap((entry) => entry.at);
  const shared = inSubscripts
    .map((size) => own.filter((name) => sizeMentions(size, name)))
    .find((names) => names.length > 1);
  return (shared ?? (own.length > 2 ? own : []))[0];
}
