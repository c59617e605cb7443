// What is known of an expression's sign, from declarations, values and a model's affine constraints.
import { sign, ZERO } from "../../exact/rational.js";
import { type Size, shiftSize } from "../size.js";
import { inlineValues } from "./calculus.js";
import { assuming, substituteIndices, substituteRange, within } from "./indices.js";
import { termKey } from "./key.js";
import {
  entriesOf,
  isAffinePoly,
  isPlain,
  isVariableTerm,
  minus,
  monomial,
  negative,
  product,
  scale,
  sum,
  variableNames,
} from "./poly.js";
import { provesAtMost, provesNonnegative } from "./prove.js";
import { simplify } from "./simplify.js";
import type { Atom, Base, Context, Entry, Poly, SignFact, Term } from "./types.js";

/** ±2 is strict, ±1 allows zero, 0 is unknown. */
type Sign = -2 | -1 | 0 | 1 | 2;

const MOST_CHAINED = 2;

function entrySign(entry: Entry, context: Context): Sign {
  if (entry.template?.kind === "stack") {
    const signs = entry.template.rows.flat().map((cell) => (cell.kind === "number" ? sign(cell.value) : Number.NaN));
    const [low, high] = [signs.reduce((a, b) => Math.min(a, b)), signs.reduce((a, b) => Math.max(a, b))];
    return (low >= 0 ? 1 + low : high <= 0 ? high - 1 : 0) as Sign;
  }
  const property = context.scope.get(entry.name)?.property;
  if (property?.kind === "lower" && sign(property.bound) >= 0)
    return property.strict || sign(property.bound) > 0 ? 2 : 1;
  if (property && property.kind !== "lower" && entry.at[0].key === entry.at[1].key)
    return property.kind === "pd" ? 2 : 1;
  if (!entry.variable) return 0;
  return followsFromConstraints(monomial(entry), context) ? 1 : 0;
}

function atomSign(base: Atom, context: Context): Sign {
  if (base.fn === "group") return signOf(base.scalars[0], context);
  if (base.fn === "power") {
    const inner = signOf(base.scalars[0], context);
    // A whole exponent may come from a parameter, and then the base may be negative.
    const isRoot = base.scalars[1].every((term) => term.factors.length === 0 && term.coefficient.d !== 1n);
    return inner > 0 ? inner : isRoot ? 1 : 0;
  }
  if (base.fn !== "max" && base.fn !== "min") return 1;
  const side = base.fn === "max" ? 1 : -1;
  const signs = base.blocks.map(
    ({ ranges, body }) => side * (body.length === 0 ? side : signOf(body, within(context, ranges))),
  );
  const allOpposite = base.blocks.every(({ body }, k) => body.length === 0 || signs[k] < 0);
  if (base.blocks.some(({ ranges }, k) => signs[k] > 0 && (ranges.length === 0 || base.blocks.length === 1)))
    return side;
  return (allOpposite ? -side : 0) as Sign;
}

function baseSign(base: Base, context: Context): Sign {
  if (base.kind === "entry") return entrySign(base, context);
  if (base.kind === "atom") return atomSign(base, context);
  return provesNonnegative(shiftSize(base.size, -1), context) ? 2 : provesNonnegative(base.size, context) ? 1 : 0;
}

function termSign(term: Term, context: Context): Sign {
  const inside = assuming(context, term.guards);
  let direction: number = sign(term.coefficient);
  let strict = isPlain(term);
  for (const { base, power } of term.factors) {
    const own = baseSign(base, inside);
    if (power % 2 !== 0) direction *= Math.sign(own);
    strict &&= Math.abs(own) === 2 || power < 0;
  }
  return (direction * (strict ? 2 : 1) + 0) as Sign;
}

/** Termwise, after moving declared lower bounds into the constant: p − 1 is positive where p > 1. */
function evidentSign(poly: Poly, context: Context): Sign {
  for (const side of [1, -1]) {
    let [floor, strict, holds] = [ZERO, false, true];
    for (const term of poly) {
      const [factor] = term.factors;
      const isLinear = isPlain(term) && term.factors.length === 1 && factor.power === 1 && factor.base.kind === "entry";
      const property =
        isLinear && factor.base.kind === "entry" ? context.scope.get(factor.base.name)?.property : undefined;
      const coefficient = term.coefficient.mul(side);
      if (isPlain(term) && !factor) floor = floor.add(coefficient);
      else if (property?.kind === "lower" && sign(coefficient) > 0) {
        floor = floor.add(coefficient.mul(property.bound));
        strict ||= property.strict;
      } else {
        const own = side * termSign(term, context);
        strict ||= own === 2;
        holds &&= own > 0;
      }
      if (!holds) break;
    }
    if (holds && sign(floor) >= 0) return (side * (strict || sign(floor) > 0 ? 2 : 1)) as Sign;
  }
  return 0;
}

/** The fact at each choice of its indices from the subscripts that the poly uses. */
function instances(fact: SignFact, subscripts: readonly Size[], context: Context): Poly[] {
  let choices = [new Map<string, Size>()];
  for (const range of fact.ranges) {
    choices = choices.flatMap((chosen) => {
      const { from, to } = substituteRange(range, chosen);
      const inRange = subscripts.filter((size) => provesAtMost(from, size, context) && provesAtMost(size, to, context));
      return inRange.map((size) => new Map([...chosen, [range.name, size]]));
    });
  }
  return choices.map((chosen) => simplify(substituteIndices(fact.poly, chosen), context));
}

/** The facts to try next. A long chain is seldom meant, and the search grows exponentially with it. */
function afterOneStep({ scope, facts, signs, chained = 0 }: Context, slack: Poly): Context {
  const goesOn = chained < MOST_CHAINED && slack.filter(isVariableTerm).length <= 2;
  return goesOn ? { scope, facts, signs, chained: chained + 1 } : { scope, facts };
}

/** The poly is a positive multiple of one constraint's slack, plus something nonnegative: u ≥ w and w ≥ 1. */
function followsFromConstraints(poly: Poly, context: Context): boolean {
  const lead = poly.find(isVariableTerm);
  if (!context.signs || !lead || !isAffinePoly(poly)) return false;
  const subscripts = [
    ...new Map(
      entriesOf(poly)
        .flatMap((entry) => [...entry.family, ...entry.at])
        .map((size) => [size.key, size]),
    ).values(),
  ];
  const [variable] = variableNames([lead]);
  return context.signs(variable).some((fact) =>
    instances(fact, subscripts, context).some((slack) => {
      const match = slack.find((term) => termKey(term) === termKey(lead));
      const ratio = match && lead.coefficient.div(match.coefficient);
      if (ratio === undefined || sign(ratio) <= 0) return false;
      return signOf(minus(poly, scale(slack, ratio)), afterOneStep(context, slack)) > 0;
    }),
  );
}

function signOf(poly: Poly, context: Context): Sign {
  const evident = evidentSign(poly, context);
  if (evident !== 0) return evident;
  if ((poly.length > 1 || !poly.every(isPlain)) && followsFromConstraints(poly, context)) return 1;
  const divisor = poly
    .flatMap((term) => (isPlain(term) ? term.factors : []))
    .find(({ base, power }) => power < 0 && baseSign(base, context) === 2);
  if (divisor && poly.every(isPlain))
    return signOf(sum([product(poly, monomial(divisor.base, -divisor.power))]), context);
  if (!entriesOf(poly).some((entry) => context.scope.get(entry.name)?.value)) return 0;
  return evidentSign(inlineValues(poly, context), context);
}

export const isNonnegative = (poly: Poly, context: Context): boolean => signOf(poly, context) > 0;
export const isNonpositive = (poly: Poly, context: Context): boolean => isNonnegative(negative(poly), context);

export function isPositive(poly: Poly, context: Context): boolean {
  const known = signOf(poly, context);
  return known === 2 || (known === 1 && evidentSign(inlineValues(poly, context), context) === 2);
}
