// (Σ wₖ |vₖ|ᵖ)^(1/p) is the p-norm of the wₖ^(1/p) vₖ.
import { areEqual } from "../../src/algebra/normal/calculus.js";
import { norm, powerOf } from "../../src/algebra/normal/functions.js";
import { within } from "../../src/algebra/normal/indices.js";
import { type Occurrence, occurrencesOf } from "../../src/algebra/normal/occurrences.js";
import {
  constant,
  isAffineTerm,
  isAtom,
  minus,
  product,
  soleBase,
  UNIT,
  ungrouped,
} from "../../src/algebra/normal/poly.js";
import { isNonnegative } from "../../src/algebra/normal/sign.js";
import type { Block, Context, Factor, Poly } from "../../src/algebra/normal/types.js";
import { isUnit } from "../../src/algebra/size.js";
import { rational } from "../../src/exact/rational.js";

/** Reads a factor as |v|ᵖ. */
export function powerOfMagnitude({ base, power }: Factor): { v: Poly; p: Poly } | undefined {
  const isPower = isAtom(base, "power") && power === 1;
  const [inner, p] = isPower ? base.scalars : [ungrouped(base), constant(rational(power))];
  const sole = soleBase(inner);
  if (sole && isAtom(sole, "abs")) return { v: sole.scalars[0], p };
  return !isPower && power % 2 === 0 ? { v: inner, p } : undefined;
}

export function asPNorm(radicand: Poly, exponent: Poly, context: Context): Poly | undefined {
  if (radicand.some(isAffineTerm)) return undefined;
  const sites = occurrencesOf(radicand, context);
  const p = powerOfMagnitude(sites[0].factors[0])?.p;
  if (!p || !isNonnegative(minus(p, UNIT), context) || !areEqual(product(p, exponent), UNIT, context)) return undefined;
  const blockOf = ({ ranges, conditions, weight, factors }: Occurrence): Block | undefined => {
    const found = factors.length === 1 ? powerOfMagnitude(factors[0]) : undefined;
    const isVector = conditions.length === 0 && ranges.length < 2 && ranges.every((range) => isUnit(range.from));
    const fits = found && isVector && areEqual(found.p, p, context) && isNonnegative(weight, within(context, ranges));
    return fits ? { ranges, body: product(powerOf(weight, exponent), found.v) } : undefined;
  };
  const blocks = sites.map(blockOf);
  return blocks.every((block) => block !== undefined) ? norm(blocks, p) : undefined;
}
