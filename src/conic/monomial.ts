// Nested products and powers as one monomial: a coefficient times powers of nonnegative bases.
import { isInteger, ONE, type Rational, sign, TWO, ZERO } from "../exact/rational.js";
import type { Atom, Term } from "../model/symbolic/terms.js";
import type { Context } from "./context.js";

export interface Factor<T> {
  readonly base: Term<T>;
  readonly exponent: Rational;
  /** The atoms whose domain says that the base is not negative. */
  readonly sources: readonly Atom<T>[];
}

export interface Monomial<T> {
  readonly coefficient: T;
  readonly factors: readonly Factor<T>[];
}

const isEven = (exponent: Rational): boolean => isInteger(exponent) && exponent.n % 2n === 0n;
const isFractional = <T>(atom: Atom<T>): boolean => atom.kind === "power" && !isInteger(atom.exponent);
const isRoot = <T>(atom: Atom<T>): boolean => atom.kind === "power" && sign(atom.exponent) > 0 && atom.exponent.lt(ONE);

export const degreeOf = <T>({ factors }: Monomial<T>): Rational =>
  factors.reduce((sum, { exponent }) => sum.add(exponent), ZERO);

/** An atom as operands with exponents, if it is a product or a power. */
function operandsOf<T>(atom: Atom<T>): [Term<T>, Rational][] | undefined {
  if (atom.kind === "product") return [atom.left, atom.right].map((operand) => [operand, ONE]);
  if (atom.kind === "power") return [[atom.base, atom.exponent]];
  return atom.kind === "squares" && atom.entries.length === 1 ? [[atom.entries[0], TWO]] : undefined;
}

class Flattening<T> {
  coefficient: T;
  readonly factors: Factor<T>[] = [];

  constructor(private readonly context: Context<T>) {
    this.coefficient = context.arithmetic.one;
  }

  private multiplyBy(value: T, exponent: Rational, span?: Atom<T>["span"]): void {
    const { arithmetic } = this.context;
    this.coefficient = arithmetic.multiply(this.coefficient, arithmetic.power(value, exponent, span));
  }

  addAtom(atom: Atom<T>, operands: [Term<T>, Rational][], outer: Rational, sources: readonly Atom<T>[]): void {
    for (const [operand, own] of operands) {
      this.addTerm(operand, own.mul(outer), isInteger(own) && sign(own) > 0 ? sources : [...sources, atom]);
    }
  }

  /** Under a fractional power, a product is split only into operands that are not negative. */
  private addTerm(term: Term<T>, exponent: Rational, sources: readonly Atom<T>[]): void {
    const { context } = this;
    const sole = context.terms.soleAtom(term);
    const operands = sole && operandsOf(sole.atom);
    const isSafe = ([operand, own]: [Term<T>, Rational]): boolean => !isInteger(own) || context.isNonnegative(operand);
    const isWhole = !sources.some(isFractional);
    if (sole && operands && (isWhole || (context.arithmetic.sign(sole.weight) > 0 && operands.every(isSafe)))) {
      this.multiplyBy(sole.weight, exponent, sole.atom.span);
      this.addAtom(sole.atom, operands, exponent, sources);
    } else this.addFactor({ base: term, exponent, sources });
  }

  private addFactor(factor: Factor<T>): void {
    const { arithmetic, terms } = this.context;
    for (const [k, other] of this.factors.entries()) {
      if (sign(other.exponent) !== sign(factor.exponent)) continue;
      const ratio = factor.base === other.base ? arithmetic.one : terms.ratio(factor.base, other.base);
      if (ratio === undefined || (arithmetic.sign(ratio) < 0 && factor.sources.length > 0)) continue;
      this.multiplyBy(ratio, factor.exponent);
      this.factors[k] = {
        base: other.base,
        exponent: other.exponent.add(factor.exponent),
        sources: [...other.sources, ...factor.sources],
      };
      return;
    }
    this.factors.push(factor);
  }

  /** Gives a factor a base that is not negative. A root's base is so wherever the model is defined. */
  orient(factor: Factor<T>): Factor<T> | undefined {
    const { context } = this;
    const { arithmetic, terms } = context;
    const { base, exponent, sources } = factor;
    if (sources.some(isRoot) || context.isNonnegative(base)) return factor;
    if (sources.some(isFractional)) return undefined;
    if (context.isNonpositive(base)) {
      this.multiplyBy(arithmetic.negate(arithmetic.one), exponent);
      return { ...factor, base: terms.negate(base) };
    }
    if (!isEven(exponent) || sign(exponent) < 0) return undefined;
    return { ...factor, base: terms.ofAtom({ kind: "norm", entries: [base], p: TWO }) };
  }
}

/** Undefined if the atom is no product or power, or if the sign of a base matters and is not known. */
export function monomialOf<T>(context: Context<T>, atom: Atom<T>): Monomial<T> | undefined {
  const operands = operandsOf(atom);
  if (!operands) return undefined;
  const flattening = new Flattening(context);
  flattening.addAtom(atom, operands, ONE, []);
  const factors = flattening.factors.map((factor) => flattening.orient(factor));
  return factors.every((factor) => factor !== undefined) ? { coefficient: flattening.coefficient, factors } : undefined;
}
