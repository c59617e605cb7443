// One spelling for expressions that differ only in where they keep their factors, such as ‖2v‖ and 2‖v‖.
import { expand, inlineValues } from "../../algebra/normal/calculus.js";
import { entryAt } from "../../algebra/normal/from-expr.js";
import { absolute, EUCLIDEAN, norm, raisedPoly } from "../../algebra/normal/functions.js";
import { guardsOf, indicesOfBase } from "../../algebra/normal/indices.js";
import { guardKey, polyKey, termKey } from "../../algebra/normal/key.js";
import { asSquaredNorm, flattenSquares, occurrencesOf } from "../../algebra/normal/occurrences.js";
import {
  atom,
  bind,
  hasVariables,
  isVariableTerm,
  mapArguments,
  mapFactors,
  monomial,
  product,
  rationalValue,
  reciprocal,
  squared,
  squaredNorm,
  sum,
  summed,
  UNIT,
  UNIT_TERM,
} from "../../algebra/normal/poly.js";
import { isPositive } from "../../algebra/normal/sign.js";
import { simplify } from "../../algebra/normal/simplify.js";
import type { Atom, Block, Context, Entry, Poly, Term } from "../../algebra/normal/types.js";
import { declaredShape } from "../../algebra/shape.js";
import { SIZE_ONE, sizeMentions } from "../../algebra/size.js";
import { HALF, isOne } from "../../exact/rational.js";
import { isFactor } from "../../model/check.js";

/** A term is `scalar` times something with the key `shape`. The scalar is a number times positive parameters. */
interface Split {
  readonly scalar: Term;
  readonly shape: string;
}

export function splitTerm(term: Term, context: Context): Split {
  const factors = term.factors.filter(
    ({ base }) => !base.variable && indicesOfBase(base).size === 0 && isPositive(monomial(base), context),
  );
  const rest = { ...term, factors: term.factors.filter((factor) => !factors.includes(factor)) };
  return { scalar: { ...UNIT_TERM, coefficient: term.coefficient, factors }, shape: termKey(rest) };
}

function firstBy<Item>(items: readonly Item[], keyOf: (item: Item) => string): Item | undefined {
  const keys = items.map(keyOf);
  return items[keys.indexOf(keys.toSorted()[0])];
}

/** A positive factor of the poly, chosen so that all its positive multiples leave the same quotient. */
function contentOf(poly: Poly, context: Context): Poly {
  const lead = firstBy(
    poly.map((term) => splitTerm(term, context)),
    ({ shape }) => shape,
  );
  return lead ? [{ ...lead.scalar, coefficient: lead.scalar.coefficient.abs() }] : UNIT;
}

const over = (poly: Poly, divisor: Poly): Poly => product(poly, reciprocal(divisor));
const blocksOver = (blocks: readonly Block[], divisor: Poly): Block[] =>
  blocks.map(({ ranges, body }) => ({ ranges, body: over(body, divisor) }));

function contentOfBlocks(blocks: readonly Block[], context: Context): Poly {
  const keyOf = (block: Block): string =>
    polyKey(norm([...blocksOver([block], contentOf(block.body, context)), { ranges: [], body: [] }], undefined));
  const nonzero = blocks.filter(({ body }) => body.length > 0);
  return contentOf(firstBy(nonzero, keyOf)?.body ?? [], context);
}

/** The square root of a sum of squares is a norm. */
function rootAsNorm({ fn, scalars: [base, exponent] }: Atom, context: Context): Poly | undefined {
  if (fn !== "power" || !hasVariables(base) || !rationalValue(exponent)?.equals(HALF)) return undefined;
  const sites = occurrencesOf(base.filter(isVariableTerm), context).map(asSquaredNorm);
  const offset = base.filter((term) => !isVariableTerm(term));
  const one = { ranges: [], conditions: [], weight: offset, blocks: [{ ranges: [], body: UNIT }] };
  const blocks = [...sites, ...(offset.length > 0 ? [one] : [])].map(
    (site) => site && isPositive(site.weight, context) && flattenSquares(site),
  );
  return blocks.every((flat) => Array.isArray(flat)) ? norm(blocks.flat(), EUCLIDEAN) : undefined;
}

export function nameNorms(poly: Poly, context: Context): Poly {
  const named = poly.map((term) =>
    mapFactors(term, ({ base, power }) => {
      const value = base.kind === "atom" ? rootAsNorm(base, context) : undefined;
      return value && raisedPoly(value, power);
    }),
  );
  return sum(named);
}

function homogeneousAtom(base: Atom, context: Context): Poly {
  const { fn, blocks, scalars } = base;
  const [first] = scalars;
  if (fn === "abs" || fn === "pos") {
    const content = contentOf(first, context);
    return product(content, monomial(atom(fn, [over(first, content)])));
  }
  if (blocks.length === 0) return monomial(base);
  const order = fn === "norm" && first ? rationalValue(first) : undefined;
  if (order && isOne(order))
    return homogeneous(sum(blocks.map(({ ranges, body }) => summed(ranges, absolute(body)))), context);
  const content = contentOfBlocks(blocks, context);
  if (fn !== "quad_over_lin") return product(content, monomial(atom(fn, scalars, blocksOver(blocks, content))));
  if (!hasVariables(first) && isPositive(first, context)) return over(expand(squaredNorm(blocks)), first);
  const below = contentOf(first, context);
  return over(product(squared(content), monomial(atom(fn, [over(first, below)], blocksOver(blocks, content)))), below);
}

/** Moves positive factors out of the functions that are homogeneous in their arguments. */
function homogeneous(poly: Poly, context: Context): Poly {
  const moved = poly.map((term) =>
    mapFactors(term, ({ base, power }) => {
      if (base.kind !== "atom" || !base.variable) return undefined;
      const inner = mapArguments(base, (argument) => homogeneous(argument, context));
      return expand(raisedPoly(homogeneousAtom(inner, context), power));
    }),
  );
  return sum(moved);
}

/** Σₖ F[i, k] F[j, k] is P[i, j], where F = factor(P). */
function multiplyFactors(term: Term, context: Context): Poly {
  const { scope } = context;
  for (const index of term.bound) {
    const using = term.factors.filter(({ base }) => indicesOfBase(base).has(index));
    const entries = using.flatMap(({ base, power }) => (power === 2 ? [base, base] : power === 1 ? [base] : []));
    const isColumn = (entry: Entry): boolean =>
      entry.at[1].key === index && ![entry.at[0], ...entry.family].some((size) => sizeMentions(size, index));
    const [left, right] = entries.filter((base): base is Entry => base.kind === "entry" && isColumn(base));
    const declaration = right && scope.get(right.name);
    if (using.reduce((total, { power }) => total + Math.abs(power), 0) !== 2 || !declaration?.value) continue;
    const [ours, theirs] = [left, right].map(({ name, family }) => `${name}[${family.map(({ key }) => key)}]`);
    if (ours !== theirs || !isFactor(declaration.value)) continue;
    const own = term.guards.filter((guard) => sizeMentions(guard.size, index));
    const all = guardsOf([
      { name: index, from: SIZE_ONE, to: declaredShape(declaration, scope, [...left.family]).columns },
    ]);
    if (own.map(guardKey).sort().join() !== all.map(guardKey).sort().join()) continue;
    const indices = new Map(declaration.family.map((range, k) => [range.name, left.family[k]]));
    const entry = entryAt(declaration.value.args[0], [left.at[0], right.at[0]], { scope, indices });
    const rest = {
      ...UNIT_TERM,
      coefficient: term.coefficient,
      factors: term.factors.filter((f) => !using.includes(f)),
    };
    const bound = term.bound.filter((name) => name !== index);
    const guards = term.guards.filter((guard) => !own.includes(guard));
    return bind(bound, guards, product([rest], entry)).flatMap((next) => multiplyFactors(next, context));
  }
  return [term];
}

/** The same function, with definitions written out, brackets opened and factors outside. */
export function canonical(poly: Poly, context: Context): Poly {
  const opened = simplify(expand(inlineValues(nameNorms(poly, context), context)), context);
  const terms = simplify(homogeneous(opened, context), context).flatMap((term) => multiplyFactors(term, context));
  return simplify(expand(inlineValues(terms, context)), context);
}
