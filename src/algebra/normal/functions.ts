// The functions of the language on normal forms, with the identities that always hold.
import { ConesmithError, type Span } from "../../exact/errors.js";
import { LIMITS } from "../../exact/limits.js";
import {
  exactRoot,
  integerPower,
  isInteger,
  isOne,
  ONE,
  type Rational,
  rational,
  sign,
  TWO,
  toNumber,
} from "../../exact/rational.js";
import { isFixed } from "../size.js";
import {
  atom,
  constant,
  hasVariables,
  isAtom,
  isPlain,
  monomial,
  raised,
  rationalValue,
  scale,
  soleBase,
  squaredNorm,
  sum,
  summed,
} from "./poly.js";
import type { Atom, Block, Entry, Poly } from "./types.js";

export const EUCLIDEAN: Poly = constant(TWO);

export const isEuclidean = (p: Poly | undefined): boolean => p !== undefined && rationalValue(p)?.equals(TWO) === true;

/** The number at fixed subscripts of a matrix of numbers. */
export function literalCell({ template, at }: Entry): Rational | undefined {
  if (template?.kind !== "stack" || !at.every(isFixed)) return undefined;
  const cell = template.rows[at[0].constant - 1]?.[at[1].constant - 1];
  return cell?.kind === "number" ? cell.value : undefined;
}

export function absolute(poly: Poly, span?: Span): Poly {
  const value = rationalValue(poly);
  if (value) return constant(value.abs());
  const [term, another] = poly;
  const isNorm = !another && isPlain(term) && term.factors.every(({ base }) => isAtom(base, "norm"));
  return isNorm ? [{ ...term, coefficient: term.coefficient.abs() }] : monomial(atom("abs", [poly]), 1, span);
}

/** Without `p`, the largest absolute value. */
export function norm(blocks: readonly Block[], p: Poly | undefined, span?: Span): Poly {
  const [first] = blocks;
  if (blocks.length === 1 && first.ranges.length === 0) return absolute(first.body, span);
  return monomial(atom("norm", p ? [p] : [], blocks), 1, span);
}

export function quadOverLin(blocks: readonly Block[], denominator: Poly, span?: Span): Poly {
  const value = rationalValue(denominator);
  if (value && sign(value) > 0) return scale(squaredNorm(blocks), value.inverse()).map((term) => ({ ...term, span }));
  const shrink = denominator.length === 1 ? denominator[0].coefficient.abs().inverse() : ONE;
  return scale(monomial(atom("quad_over_lin", [scale(denominator, shrink)], blocks), 1, span), shrink);
}

/** An integer power: ‖v‖² is a sum of squares, and |v|² is v². */
export function raisedPoly(base: Poly, power: number, span?: Span): Poly {
  const inner = soleBase(base);
  if (inner && isAtom(inner, "norm") && power === 2 && isEuclidean(inner.scalars[0])) {
    return squaredNorm(inner.blocks).map((term) => ({ ...term, span }));
  }
  if (inner && isAtom(inner, "abs") && power > 0 && power % 2 === 0) return raisedPoly(inner.scalars[0], power, span);
  if (power < 0 && hasVariables(base)) return monomial(atom("power", [base, constant(rational(power))]), 1, span);
  return raised(base, power, span);
}

export function powerOf(base: Poly, exponent: Poly, span?: Span): Poly {
  const [value, power] = [rationalValue(base), rationalValue(exponent)];
  if (power && Math.abs(toNumber(power)) > LIMITS.exponent) {
    throw new ConesmithError("limit", `this exponent is past ±${LIMITS.exponent}`, {
      span,
      remedy: "Use a smaller one.",
    });
  }
  const inner = soleBase(base);
  const order = inner && isAtom(inner, "norm") ? inner.scalars[0] && rationalValue(inner.scalars[0]) : undefined;
  if (inner?.kind === "atom" && power && order?.equals(power)) {
    return sum(inner.blocks.map(({ ranges, body }) => summed(ranges, powerOf(absolute(body, span), exponent, span))));
  }
  if (power && isInteger(power)) return raisedPoly(base, toNumber(power), span);
  if (value && isOne(value)) return base;
  const root = value && power && power.d <= 64n && sign(value) > 0 ? exactRoot(value, Number(power.d)) : undefined;
  if (root && power) return constant(integerPower(root, Number(power.s * power.n), span));
  return monomial(atom("power", [base, exponent]), 1, span);
}

/** The simpler form of a power of an atom whose arguments have changed, if it has one. */
export function withArguments(base: Atom, power: number): Poly | undefined {
  const [first, second] = base.scalars;
  let simpler: Poly | undefined;
  if (base.fn === "group") {
    const opens = power === 1 ? !base.variable : first.length === 0 || (first.length === 1 && isPlain(first[0]));
    return opens ? raisedPoly(first, power) : undefined;
  }
  if (base.fn === "abs") simpler = absolute(first);
  if (base.fn === "power") simpler = powerOf(first, second);
  if (base.fn === "quad_over_lin") simpler = quadOverLin(base.blocks, first);
  const value = base.fn === "pos" ? rationalValue(first) : undefined;
  if (value) simpler = sign(value) > 0 ? first : [];
  const still = simpler && soleBase(simpler);
  return !simpler || (still && isAtom(still, base.fn)) ? undefined : raisedPoly(simpler, power);
}
