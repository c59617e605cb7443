// Reads nested ranges back from guards.
import { ConesmithError } from "../../exact/errors.js";
import { namedSize, type Size, scaleSize, sizeMentions, subtractSizes } from "../size.js";
import { assuming, indicesOfPoly, indicesOfSize, slope, substituteInside } from "./indices.js";
import { entriesOf } from "./poly.js";
import { provesAtMost } from "./prove.js";
import { rootOf } from "./simplify.js";
import type { Context, Entry, Guard, Range, Term } from "./types.js";

export interface Nest {
  /** Outermost first. */
  readonly ranges: readonly Range[];
  /** The guards that the ranges do not express. */
  readonly conditions: readonly Guard[];
}

interface Side {
  readonly bound: Size;
  readonly implied: readonly Guard[];
}

/** The tightest lower (1) or upper (−1) bound on an index, and the guards that it implies. */
export function tightestBound(
  index: string,
  side: 1 | -1,
  guards: readonly Guard[],
  context: Context,
): Side | undefined {
  const bounding = guards.filter((guard) =>
    guard.equal ? Math.abs(slope(guard.size, index) ?? 0) === 1 : slope(guard.size, index) === side,
  );
  const options = bounding.map((guard): Side => {
    const bound = rootOf(guard.size, index);
    const implies = (other: Size): boolean =>
      side > 0 ? provesAtMost(other, bound, context) : provesAtMost(bound, other, context);
    return {
      bound,
      implied: bounding.filter((other) => other === guard || (!other.equal && implies(rootOf(other.size, index)))),
    };
  });
  const simplicity = (option: Side): number => indicesOfSize(option.bound).length;
  return options.sort((a, b) => b.implied.length - a.implied.length || simplicity(a) - simplicity(b))[0];
}

function tryNest(indices: readonly string[], guards: readonly Guard[], context: Context): Nest | undefined {
  if (indices.length === 0) return { ranges: [], conditions: guards };
  for (const name of indices.toReversed()) {
    const own = guards.filter((guard) => sizeMentions(guard.size, name));
    const others = guards.filter((guard) => !own.includes(guard));
    // An index that a size depends on, the i of l[i], must stay outside the range of that size.
    if (own.some((guard) => slope(guard.size, name) === undefined) && indices.length > 1) continue;
    const known = assuming(context, others);
    const [lower, upper] = [tightestBound(name, 1, own, known), tightestBound(name, -1, own, known)];
    const outer =
      lower &&
      upper &&
      tryNest(
        indices.filter((index) => index !== name),
        others,
        context,
      );
    if (!outer) continue;
    const left = own.filter(
      (guard) =>
        !(lower.implied.includes(guard) && (!guard.equal || upper.implied.includes(guard))) &&
        !(upper.implied.includes(guard) && !guard.equal),
    );
    return {
      ranges: [...outer.ranges, { name, from: lower.bound, to: upper.bound }],
      conditions: [...outer.conditions, ...left],
    };
  }
  return undefined;
}

export function nestOf(indices: readonly string[], guards: readonly Guard[], context: Context): Nest {
  const nest = tryNest(indices, guards, context);
  if (nest) return nest;
  throw new ConesmithError("unsupported", "the ranges of these sums cannot be put in order", {
    remedy: "Use subscripts of the form index + size.",
  });
}

/** Shifts each bound index so that the first of these subscripts that uses it is the index alone. */
export function unshifted(given: Term, subscriptsOf: (entry: Entry) => readonly Size[]): Term {
  return given.bound.reduce((term, index) => {
    const subscripts = entriesOf([term]).flatMap(subscriptsOf);
    const free = new Set(indicesOfPoly([term]));
    const inner = (size: Size): boolean => indicesOfSize(size).some((name) => name !== index && !free.has(name));
    const first = subscripts.find((size) => slope(size, index) === 1 && !inner(size));
    if (!first || subscripts.some((size) => size.key === index)) return term;
    return substituteInside(term, new Map([[index, subtractSizes(scaleSize(namedSize(index), 2), first)]]));
  }, given);
}
