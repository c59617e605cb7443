// Brings sums and guards to their normal form: no Kronecker delta on a bound index, no guard that the others
// imply, and every range starting at 1.
import { isZero, rational } from "../../exact/rational.js";
import { addSizes, isFixed, namedSize, type Size, scaleSize, shiftSize, sizeMentions, subtractSizes } from "../size.js";
import { literalCell, raisedPoly, withArguments } from "./functions.js";
import { assuming, indicesOfBase, slope, substituteInside, within } from "./indices.js";
import { guardKey } from "./key.js";
import { constant, hasDomain, mapArguments, mapFactors, mergeFactors, monomial, product, sum } from "./poly.js";
import { provesNegative, provesNonnegative } from "./prove.js";
import type { Context, Factor, Guard, Poly, Term } from "./types.js";

/** The value of `index` at which a size with slope ±1 in it is zero. */
export function rootOf(size: Size, index: string): Size {
  return subtractSizes(namedSize(index), scaleSize(size, slope(size, index) ?? 0));
}

export function countPoly(size: Size): Poly {
  const terms = size.terms.map((term) =>
    product(
      constant(rational(term.coefficient)),
      ...term.atoms.map(({ name, indices }) =>
        monomial({ kind: "count", size: namedSize(name, indices), variable: false }),
      ),
    ),
  );
  return sum([...terms, constant(rational(size.constant))]);
}

function without(term: Term, index: string, value: Size): Term {
  return { ...substituteInside(term, new Map([[index, value]])), bound: term.bound.filter((name) => name !== index) };
}

/** Σ_j [j = e] f(j) = f(e), innermost index first. */
function eliminateDeltas(term: Term): Term {
  for (const index of term.bound.toReversed()) {
    const own = term.guards.filter((guard) => Math.abs(slope(guard.size, index) ?? 0) === 1);
    const pinned = own.find(
      (guard) => guard.equal || own.some((other) => !other.equal && addSizes(other.size, guard.size).key === "0"),
    );
    if (pinned) return eliminateDeltas(without(term, index, rootOf(pinned.size, index)));
  }
  return term;
}

/**
 * The guards that are needed, or undefined if they cannot all hold. A guard is dropped only for guards on its
 * own bound indices, so every index keeps bounds of its own.
 */
function pruneGuards(term: Term, context: Context): Guard[] | undefined {
  let kept = [...new Map(term.guards.map((guard) => [guardKey(guard), guard])).values()];
  const boundIn = new Map(kept.map((guard) => [guard, term.bound.filter((name) => sizeMentions(guard.size, name))]));
  for (const guard of [...kept]) {
    const own = boundIn.get(guard) ?? [];
    const others = kept.filter((other) => other !== guard && boundIn.get(other)?.every((name) => own.includes(name)));
    const known = assuming(context, others);
    const sides = guard.equal ? [guard.size, scaleSize(guard.size, -1)] : [guard.size];
    if (sides.some((side) => provesNegative(side, known))) return undefined;
    if (sides.every((side) => provesNonnegative(side, known))) kept = kept.filter((other) => other !== guard);
    else if (own.length === 0 && !guard.equal && provesNonnegative(scaleSize(guard.size, -1), known)) {
      kept = kept.map((other) => (other === guard ? { ...guard, equal: true } : other));
    }
  }
  return kept;
}

function startRangesAtOne(term: Term): Term {
  return term.bound.reduce((shifted, index) => {
    const lower = shifted.guards.filter((guard) => !guard.equal && slope(guard.size, index) === 1);
    const own = lower.filter((guard) => !term.bound.some((name) => name !== index && sizeMentions(guard.size, name)));
    const offset = own.length === 1 ? shiftSize(rootOf(own[0].size, index), -1) : undefined;
    if (!offset || offset.key === "0") return shifted;
    return substituteInside(shifted, new Map([[index, addSizes(namedSize(index), offset)]]));
  }, term);
}

/** Σ_{j=1}^n 1 = n. */
function countIdleIndex(term: Term, context: Context): Poly | undefined {
  if (hasDomain(term)) return undefined;
  for (const index of term.bound) {
    const own = term.guards.filter((guard) => sizeMentions(guard.size, index));
    const slopes = own.map((guard) => (guard.equal ? 0 : slope(guard.size, index)));
    if (own.length !== 2 || !slopes.includes(1) || !slopes.includes(-1)) continue;
    if (term.factors.some((factor) => indicesOfBase(factor.base).has(index))) continue;
    const guards = term.guards.filter((guard) => !own.includes(guard));
    const size = shiftSize(addSizes(own[0].size, own[1].size), 1);
    if (!provesNonnegative(size, assuming(context, guards))) continue;
    const factors: Factor[] = [...term.factors, { base: { kind: "count", size, variable: false }, power: 1 }];
    return [{ ...term, bound: term.bound.filter((name) => name !== index), guards, factors }];
  }
  return undefined;
}

/** A factor that is no longer what it was written as, such as an entry of a literal at fixed subscripts. */
function resolveFactor({ base, power }: Factor): Poly | undefined {
  if (base.kind === "count") {
    const [term] = base.size.terms;
    const single = !isFixed(base.size) && term.key === base.size.key && term.atoms.length === 1;
    return single ? undefined : raisedPoly(countPoly(base.size), power);
  }
  if (base.kind === "atom") return withArguments(base, power);
  const cell = literalCell(base);
  return cell && raisedPoly(constant(cell), power);
}

function simplifyTerm(given: Term, context: Context): Poly {
  if (isZero(given.coefficient)) return [];
  if (
    given.guards.length === 0 &&
    given.factors.length < 2 &&
    given.factors.every(({ base }) => base.kind === "entry" && !base.template)
  )
    return [given];
  let term = given;
  if (term.guards.length > 0) {
    term = eliminateDeltas(term);
    const guards = pruneGuards(term, context);
    if (!guards) return [];
    term = startRangesAtOne({ ...term, guards });
    const counted = countIdleIndex(term, context);
    if (counted) return simplify(counted, context);
  }
  const inside = assuming(context, term.guards);
  const factors = term.factors.map(({ base, power }) => ({
    base: base.kind === "atom" ? mapArguments(base, (poly, ranges) => simplify(poly, within(inside, ranges))) : base,
    power,
  }));
  const tidy = { ...term, factors: mergeFactors(factors) };
  const resolved = mapFactors(tidy, resolveFactor);
  return resolved[0] === tidy ? resolved : simplify(resolved, context);
}

export function simplify(poly: Poly, context: Context): Poly {
  return sum(poly.map((term) => simplifyTerm(term, context)));
}
