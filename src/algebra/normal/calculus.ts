// Multiplying out, substituting and differentiating.
import { ConesmithError } from "../../exact/errors.js";
import { HALF, rational, TWO } from "../../exact/rational.js";
import { fixedSize, isFixed, type Size, subtractSizes } from "../size.js";
import { entryAt } from "./from-expr.js";
import { absolute, isEuclidean, powerOf, raisedPoly } from "./functions.js";
import { substituteInside } from "./indices.js";
import {
  bind,
  constant,
  indicator,
  isAtom,
  MOST_TERMS,
  mapArguments,
  mapFactors,
  minus,
  monomial,
  negative,
  product,
  scale,
  sum,
  summed,
  tooManyTerms,
  UNIT,
  variableNames,
} from "./poly.js";
import { nestOf } from "./ranges.js";
import { simplify } from "./simplify.js";
import type { Atom, Context, Entry, Poly, Term } from "./types.js";

/** Opens every bracket that is not a divisor, inside functions too. */
export function expand(poly: Poly): Poly {
  return sum(
    poly.map((term) =>
      mapFactors(term, ({ base, power }) => {
        if (base.kind !== "atom") return undefined;
        if (base.fn !== "group" || power < 0) return monomial(mapArguments(base, expand), power);
        const inner = expand(base.scalars[0]);
        return product(...Array.from({ length: power }, () => inner));
      }),
    ),
  );
}

/** Replaces entries, inside functions too. */
export function replaceEntries(poly: Poly, replace: (entry: Entry) => Poly | undefined): Poly {
  const replaced = poly.map((term) =>
    mapFactors(term, ({ base, power }) => {
      if (base.kind === "atom")
        return monomial(
          mapArguments(base, (argument) => replaceEntries(argument, replace)),
          power,
        );
      const value = base.kind === "entry" ? replace(base) : undefined;
      return value && raisedPoly(value, power);
    }),
  );
  return sum(replaced);
}

/** Puts the definitions of parameters in their place, but for those that only data can compute. */
export function inlineValues(poly: Poly, context: Context): Poly {
  const { scope } = context;
  const definitionOf = (entry: Entry): Poly | undefined => {
    const declaration = scope.get(entry.name);
    const value = declaration?.value;
    if (!value || (value.kind === "call" && value.name === "factor")) return undefined;
    const indices = new Map(declaration.family.map((range, k): [string, Size] => [range.name, entry.family[k]]));
    return replaceEntries(entryAt(value, entry.at, { scope, indices }), definitionOf);
  };
  return simplify(replaceEntries(poly, definitionOf), context);
}

/** Writes out the sums whose bounds are numbers. */
export function unroll(poly: Poly, context: Context): Poly {
  let budget = MOST_TERMS / 10;
  const unrollTerm = (term: Term): Poly => {
    const range = nestOf(term.bound, term.guards, context).ranges.find(({ from, to }) => isFixed(from) && isFixed(to));
    if (!range) return [term];
    const length = Math.max(0, range.to.constant - range.from.constant + 1);
    budget -= length;
    if (budget < 0) throw tooManyTerms(term.span);
    const bound = term.bound.filter((name) => name !== range.name);
    const at = (k: number): Term => ({
      ...substituteInside(term, new Map([[range.name, fixedSize(range.from.constant + k)]])),
      bound,
    });
    return Array.from({ length }, (_, k) => simplify([at(k)], context).flatMap(unrollTerm)).flat();
  };
  return sum(poly.map(unrollTerm));
}

/** 1 where the two entries are the same one. */
function kronecker(entry: Entry, target: Entry): Poly {
  const theirs = [...target.family, ...target.at];
  return indicator(
    [...entry.family, ...entry.at].map((size, k) => ({ size: subtractSizes(size, theirs[k]), equal: true })),
  );
}

/** Where a function has a kink the formula is 0/0, which the maps of points read as 0. */
function atomDerivative(base: Atom, target: Entry): Poly {
  const [first, second] = base.scalars;
  const over = (poly: Poly): Poly => raisedPoly(poly, -1);
  const radial = (weight: (body: Poly) => Poly): Poly =>
    sum(base.blocks.map(({ ranges, body }) => summed(ranges, product(weight(body), differentiate(body, target)))));
  const self = monomial(base);
  if (base.fn === "group") return differentiate(first, target);
  if (base.fn === "power") return product(second, powerOf(first, minus(second, UNIT)), differentiate(first, target));
  if (base.fn === "abs") return product(first, over(absolute(first)), differentiate(first, target));
  if (base.fn === "pos")
    return scale(product(sum([UNIT, product(first, over(absolute(first)))]), differentiate(first, target)), HALF);
  if (base.fn === "norm" && isEuclidean(first))
    return product(
      radial((body) => body),
      over(self),
    );
  if (base.fn === "quad_over_lin") {
    const top = sum([
      scale(
        radial((body) => body),
        TWO,
      ),
      negative(product(self, differentiate(first, target))),
    ]);
    return product(top, over(first));
  }
  throw new ConesmithError("not-applicable", `${base.fn} has no derivative in closed form`, {
    remedy: "Bring the model to cone form first.",
  });
}

function differentiate(poly: Poly, target: Entry): Poly {
  const parts = poly.flatMap((term) =>
    term.factors.map(({ base, power }, k) => {
      if (base.kind === "count" || !variableNames(monomial(base)).has(target.name)) return [];
      const inner = base.kind === "entry" ? kronecker(base, target) : atomDerivative(base, target);
      const lowered = power === 2 && isAtom(base, "group") ? base.scalars[0] : raisedPoly(monomial(base), power - 1);
      const rest = [{ ...term, bound: [], guards: [], factors: term.factors.filter((_, other) => other !== k) }];
      return bind(term.bound, term.guards, product(rest, constant(rational(power)), lowered, inner));
    }),
  );
  return parts.flat();
}

/** The derivative by one entry of a variable. `context` holds the ranges of that entry's indices. */
export function gradient(poly: Poly, target: Entry, context: Context): Poly {
  return simplify(differentiate(poly, target), context);
}

/** Two expressions are equal for all sizes and data if this holds. */
export function areEqual(left: Poly, right: Poly, context: Context): boolean {
  return simplify(expand(minus(left, right)), context).length === 0;
}
