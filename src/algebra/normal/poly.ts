// Ring operations on the normal form.
import { ConesmithError, type Span } from "../../exact/errors.js";
import { integerPower, isOne, isZero, ONE, type Rational, ZERO } from "../../exact/rational.js";
import { namedSize, type Size } from "../size.js";
import { freshIndex, guardsOf, substituteInside, substituteTerm } from "./indices.js";
import { baseKey, termKey } from "./key.js";
import type { Atom, Base, Block, Entry, Factor, Guard, Poly, Range, Term } from "./types.js";

/** Multiplying out stops here rather than exhaust the memory. */
export const MOST_TERMS = 1_000_000;

export function tooManyTerms(span?: Span): ConesmithError {
  return new ConesmithError("limit", `this multiplies out to more than ${MOST_TERMS} terms`, {
    span,
    remedy: "Write it with matrices, or name a part of it by a variable.",
  });
}

export const UNIT_TERM: Term = { coefficient: ONE, bound: [], guards: [], factors: [] };

export const constant = (value: Rational): Poly => (isZero(value) ? [] : [{ ...UNIT_TERM, coefficient: value }]);
export const UNIT: Poly = constant(ONE);
export const monomial = (base: Base, power = 1, span?: Span): Poly => [
  { ...UNIT_TERM, factors: [{ base, power }], span },
];
export const indicator = (guards: readonly Guard[]): Poly => [{ ...UNIT_TERM, guards }];

export const isVariableTerm = (term: Term): boolean => term.factors.some((factor) => factor.base.variable);
export const hasVariables = (poly: Poly): boolean => poly.some(isVariableTerm);
export const variableFactors = (term: Term): Factor[] => term.factors.filter((factor) => factor.base.variable);
export const constantFactors = (term: Term): Factor[] => term.factors.filter((factor) => !factor.base.variable);
export const isAtom = <Fn extends Atom["fn"]>(base: Base, fn: Fn): base is Atom & { readonly fn: Fn } =>
  base.kind === "atom" && base.fn === fn;
/** A product, with no sum and no guard. */
export const isPlain = (term: Term): boolean => term.bound.length === 0 && term.guards.length === 0;

export function isAffineTerm(term: Term): boolean {
  const [first, second] = variableFactors(term);
  return !first || (!second && first.power === 1 && first.base.kind === "entry");
}

export const isAffinePoly = (poly: Poly): boolean => poly.every(isAffineTerm);

export function rationalValue(poly: Poly): Rational | undefined {
  if (poly.length === 0) return ZERO;
  return poly.length === 1 && isPlain(poly[0]) && poly[0].factors.length === 0 ? poly[0].coefficient : undefined;
}

/** The one factor of a poly that is nothing else. */
export function soleBase(poly: Poly): Base | undefined {
  const [term] = poly;
  if (poly.length !== 1 || !isPlain(term) || !isOne(term.coefficient) || term.factors.length !== 1) return undefined;
  return term.factors[0].power === 1 ? term.factors[0].base : undefined;
}

export function atom(fn: Atom["fn"], scalars: readonly Poly[], blocks: readonly Block[] = []): Atom {
  const variable = scalars.some(hasVariables) || blocks.some((block) => hasVariables(block.body));
  return { kind: "atom", fn, scalars, blocks, variable };
}

export function sum(polys: readonly Poly[]): Poly {
  const terms = polys.length === 1 ? polys[0] : polys.flat();
  if (terms.length < 2) return terms;
  const merged = new Map<string, Term>();
  for (const term of terms) {
    const key = termKey(term);
    const alike = merged.get(key);
    merged.set(key, alike ? { ...alike, coefficient: alike.coefficient.add(term.coefficient) } : term);
  }
  return [...merged.values()].filter((term) => !isZero(term.coefficient));
}

export function scale(poly: Poly, factor: Rational): Poly {
  if (isOne(factor)) return poly;
  return isZero(factor) ? [] : poly.map((term) => ({ ...term, coefficient: term.coefficient.mul(factor) }));
}

export const negative = (poly: Poly): Poly => scale(poly, ONE.neg());
export const signed = (poly: Poly, sign: number): Poly => (sign < 0 ? negative(poly) : poly);
export const minus = (left: Poly, right: Poly): Poly => sum([left, negative(right)]);

export function mergeFactors(factors: readonly Factor[]): readonly Factor[] {
  if (factors.length < 2) return factors;
  const merged = new Map<string, Factor>();
  for (const { base, power } of factors) {
    const key = baseKey(base);
    merged.set(key, { base, power: power + (merged.get(key)?.power ?? 0) });
  }
  return [...merged.values()].filter((factor) => factor.power !== 0);
}

function multiplyTerms(first: Term, second: Term): Term {
  const [left, right] = [substituteTerm(first), substituteTerm(second)];
  return {
    coefficient: left.coefficient.mul(right.coefficient),
    bound: [...left.bound, ...right.bound],
    guards: [...left.guards, ...right.guards],
    factors: mergeFactors([...left.factors, ...right.factors]),
    span: left.span ?? right.span,
  };
}

export function product(...polys: Poly[]): Poly {
  if (polys.length === 0) return UNIT;
  return polys.reduce((left, right) => {
    if (left.length * right.length > MOST_TERMS) throw tooManyTerms(left[0].span);
    const terms = left.flatMap((a) => right.map((b) => multiplyTerms(a, b)));
    return left.length > 1 && right.length > 1 ? sum([terms]) : terms;
  });
}

/** Binds indices whose ranges the guards already hold. */
export function bind(names: readonly string[], guards: readonly Guard[], poly: Poly): Poly {
  if (names.length === 0 && guards.length === 0) return poly;
  return poly.map((term) => {
    const inner = substituteTerm(term);
    const bound = names.map((name) => freshIndex(name));
    const renaming = new Map(names.map((name, k): [string, Size] => [name, namedSize(bound[k])]));
    return {
      ...substituteInside({ ...inner, guards: [...guards, ...inner.guards] }, renaming),
      bound: [...bound, ...inner.bound],
    };
  });
}

export function summed(ranges: readonly Range[], poly: Poly): Poly {
  const names = ranges.map((range) => range.name);
  return bind(names, guardsOf(ranges), poly);
}

/** A poly as one factor: itself if it is one, else in a bracket. */
export const grouped = (poly: Poly): Base => soleBase(poly) ?? atom("group", [poly]);
export const ungrouped = (base: Base): Poly => (isAtom(base, "group") ? base.scalars[0] : monomial(base));

/** An integer power that multiplies nothing out. A negative one is for constants only. */
export function raised(poly: Poly, power: number, span?: Span): Poly {
  if (power === 0) return UNIT;
  if (power === 1 || (poly.length === 0 && power > 0)) return poly;
  if (poly.length === 0)
    throw new ConesmithError("domain", "this divides by zero", { span, remedy: "Change the divisor." });
  if (poly.length > 1 || !isPlain(poly[0])) return monomial(atom("group", [poly]), power, span);
  const factors = poly[0].factors.map((factor) => ({ base: factor.base, power: factor.power * power }));
  return [{ ...poly[0], coefficient: integerPower(poly[0].coefficient, power, span), factors, span }];
}

export const reciprocal = (poly: Poly): Poly => raised(poly, -1);
export const squared = (poly: Poly): Poly => raised(poly, 2);
export const squaredNorm = (blocks: readonly Block[]): Poly =>
  sum(blocks.map((block) => summed(block.ranges, squared(block.body))));

/** Every entry in a poly, inside atoms too. */
export function entriesOf(poly: Poly): Entry[] {
  return poly.flatMap((term) =>
    term.factors.flatMap(({ base }) => {
      if (base.kind !== "atom") return base.kind === "entry" ? [base] : [];
      return [...base.blocks.map((block) => block.body), ...base.scalars].flatMap(entriesOf);
    }),
  );
}

export function variableNames(poly: Poly): Set<string> {
  const names = new Set<string>();
  const visit = (inner: Poly): void => {
    for (const { factors } of inner) {
      for (const { base } of factors) {
        if (base.kind === "entry" && base.variable) names.add(base.name);
        if (base.kind === "atom" && base.variable)
          [...base.blocks.map((block) => block.body), ...base.scalars].forEach(visit);
      }
    }
  };
  visit(poly);
  return names;
}

/** The term with each factor replaced by a poly, which may use the term's bound indices. */
export function mapFactors(term: Term, replace: (factor: Factor) => Poly | undefined): Poly {
  const replaced = term.factors.map(replace);
  if (replaced.every((poly) => poly === undefined)) return [term];
  const polys = replaced.map((poly, k) => poly ?? monomial(term.factors[k].base, term.factors[k].power));
  const head = [{ ...UNIT_TERM, coefficient: term.coefficient, span: term.span }];
  return bind(term.bound, term.guards, product(head, ...polys));
}

/** The atom with its arguments rewritten; `ranges` are those that an argument stands under. */
export function mapArguments(base: Atom, rewrite: (poly: Poly, ranges: readonly Range[]) => Poly): Atom {
  return atom(
    base.fn,
    base.scalars.map((scalar) => rewrite(scalar, [])),
    base.blocks.map((block) => ({ ranges: block.ranges, body: rewrite(block.body, block.ranges) })),
  );
}

export const restrictsDomain = (atom: Atom): boolean => atom.fn === "power" || atom.fn === "quad_over_lin";

/** The arguments, at any depth, that may have to be nonnegative for the poly to be defined. */
export function restrictedArguments(poly: Poly): Poly[] {
  return poly.flatMap((term) =>
    term.factors.flatMap(({ base }) => {
      if (base.kind !== "atom") return [];
      const inner = [...base.scalars, ...base.blocks.map((block) => block.body)].flatMap(restrictedArguments);
      return restrictsDomain(base) ? [...inner, base.scalars[0]] : inner;
    }),
  );
}

/** Such a term stays under all its sums, since an empty sum imposes no domain. */
export const hasDomain = (term: Term): boolean =>
  restrictedArguments([term]).some((argument) => {
    const base = soleBase(argument);
    return hasVariables(argument) && !(base && (isAtom(base, "abs") || isAtom(base, "norm")));
  });
