// Gives internal indices the letters that they are printed with.
import type { Scope } from "../declaration.js";
import type { Expr, IndexRange } from "../expr.js";
import { mapChildren, mapRange } from "../walk.js";
import { hintOf, isIndex } from "./indices.js";
import { writeRange } from "./to-expr.js";
import type { Range } from "./types.js";

const LETTERS = ["i", "j", "k"];

/** New symbols keep clear of these names. */
export const isIndexLetter = (name: string): boolean => LETTERS.includes(name) || /^i\d+$/.test(name);

type Letters = ReadonlyMap<string, string>;

function withLetter(index: string, letters: Letters, scope: Scope): Letters {
  const used = new Set(letters.values());
  const isFree = (name: string): boolean => name !== "" && !scope.has(name) && !used.has(name);
  let letter = [hintOf(index), ...LETTERS].find(isFree);
  for (let suffix = 1; !letter; suffix++) letter = [`i${suffix}`].find(isFree);
  return new Map([...letters, [index, letter]]);
}

function rename(expr: Expr, letters: Letters, scope: Scope): Expr {
  if (expr.kind === "symbol")
    return isIndex(expr.name) ? { kind: "symbol", name: letters.get(expr.name) ?? expr.name } : expr;
  if (expr.kind !== "sum" && expr.kind !== "collect")
    return mapChildren(expr, (child) => rename(child, letters, scope));
  const inner = withLetter(expr.range.name, letters, scope);
  const range = mapRange(expr.range, (bound) => rename(bound, letters, scope));
  const name = inner.get(range.name) ?? range.name;
  return { ...expr, range: { ...range, name }, body: rename(expr.body, inner, scope) };
}

/** A family with printable index names, and the function that renames expressions under it. */
export function nameIndices(
  ranges: readonly Range[],
  scope: Scope,
): { family: IndexRange[]; named: (expr: Expr) => Expr } {
  const letters = ranges.reduce((outer: Letters, range) => withLetter(range.name, outer, scope), new Map());
  const named = (expr: Expr): Expr => rename(expr, letters, scope);
  const family = ranges.map((range) => ({
    ...mapRange(writeRange(range), named),
    name: letters.get(range.name) ?? range.name,
  }));
  return { family, named };
}
