// Disciplined convex programming: each atom is replaced by a bound on it, in the direction that its place allows.
import type { Span } from "../exact/errors.js";
import { HALF, isOne, ONE, type Rational, sign, TWO } from "../exact/rational.js";
import type { Atom, Term, Weighted } from "../model/symbolic/terms.js";
import { completeSquares } from "./centre.js";
import { absoluteBound, firstOf, normCone, type Parts, powerCone, rotatedCone, total } from "./cones.js";
import type { Context } from "./context.js";
import { degreeOf, type Factor, type Monomial, monomialOf } from "./monomial.js";
import { allSquares, asSumOfSquares, type ConvexQuadratic, convexQuadratic, type Square } from "./quadratic.js";
import { indefinite, needsConcave, needsConvex, notConvex, unknownSign } from "./refusals.js";
import type { Reading } from "./rows.js";

const CONVEX_NAMES = {
  norm: "this norm or absolute value",
  max: "this max, pos or negated min",
  quotient: "quad_over_lin",
  squares: "this square",
};

export class Epigraphs<T> {
  /** For each atom and side, a variable that is at least side · atom. */
  private readonly above = new Map<Atom<T>, Term<T>>();
  private readonly below = new Map<Atom<T>, Term<T>>();

  constructor(readonly context: Context<T>) {}

  convexPart(term: Term<T>): ConvexQuadratic<T> {
    const result = convexQuadratic(this.context, term);
    if ("rest" in result) return result;
    throw indefinite(result.direction, this.context.nameOf, result.culprit.span, result.culprit.kind === "product");
  }

  /** An affine term that can take any value from that of a convex term upward. */
  upper(term: Term<T>): Term<T> {
    if (term.isAffine) return term;
    const { context } = this;
    const quadratic = this.convexPart(term);
    const squares = allSquares(context, quadratic);
    const rest = this.replaceAtoms(quadratic.rest);
    if (squares.length === 0) return rest;
    const bound = context.newVariable();
    this.boundSquares(squares, bound);
    return context.terms.sum([rest, bound]);
  }

  lower(term: Term<T>): Term<T> {
    const { terms } = this.context;
    return term.isAffine ? term : terms.negate(this.upper(terms.negate(term)));
  }

  /** An affine term for an argument of a function that grows with its absolute value. */
  magnitude(term: Term<T>, span?: Span): Term<T> {
    const { context } = this;
    if (term.isAffine) return term;
    // A term that is known to have both signs, as min(x, 0) with x ≥ 0, is read in the way that is convex.
    const opposite = context.terms.negate(term);
    const readings = context.arithmetic.sign(term.atoms[0].weight) > 0 ? [term, opposite] : [opposite, term];
    const size = readings.find((reading) => context.isNonnegative(reading) || asSumOfSquares(context, reading));
    if (size) return this.upper(size);
    throw notConvex(
      "the argument of this norm, absolute value or square is not affine and may change sign, so it need not be convex",
      "Use an affine argument, or a convex one that is never negative, such as pos(...).",
      span ?? term.atoms[0].atom.span,
    );
  }

  /** Imposes term ≤ 0, for a convex term. A lone atom gets its cone with no new variable or row. */
  atMostZero(term: Term<T>): Reading {
    const { context } = this;
    const { arithmetic, terms } = context;
    if (term.isAffine) return context.rows.addRow("nonnegative", terms.negate(term));
    const quadratic = this.convexPart(term);
    const { rest } = quadratic;
    const squares = allSquares(context, quadratic);
    if (squares.length > 0) {
      const centred = (context.isExact ? undefined : completeSquares(context, squares, rest, 1 / 2)) ?? {
        squares,
        rest,
      };
      return this.boundSquares(centred.squares, terms.negate(this.replaceAtoms(centred.rest)));
    }
    if (rest.atoms.length !== 1) return context.rows.addRow("nonnegative", terms.negate(this.replaceAtoms(rest)));
    const [{ weight, atom }] = rest.atoms;
    const share = arithmetic.divide(arithmetic.one, arithmetic.abs(weight));
    const bound = terms.scale(rest.withAtoms(), arithmetic.negate(share));
    return this.scaled(this.boundAtom(atom, arithmetic.sign(weight), bound, false), share);
  }

  private scaled(reading: Reading, factor: T): Reading {
    const number = this.context.arithmetic.toNumber(factor);
    return number === 1 ? reading : (point) => number * reading(point);
  }

  /** Replaces each atom, none of them quadratic, by its epigraph variable. */
  replaceAtoms(term: Term<T>): Term<T> {
    if (term.isAffine) return term;
    const { arithmetic, terms } = this.context;
    const bounds = term.atoms.map((item) => terms.scale(this.epigraph(item), arithmetic.abs(item.weight)));
    return terms.sum([term.withAtoms(), ...bounds]);
  }

  private epigraph({ weight, atom }: Weighted<T>): Term<T> {
    const side = this.context.arithmetic.sign(weight);
    const cache = side > 0 ? this.above : this.below;
    const known = cache.get(atom);
    if (known) return known;
    const variable = this.context.newVariable();
    this.boundAtom(atom, side, variable, true);
    cache.set(atom, variable);
    return variable;
  }

  /** Rows v with ‖v‖² = Σ squares / unit. */
  rowsOf(squares: readonly Square<T>[], unit: T = this.context.arithmetic.one): Term<T>[] {
    const { arithmetic, field, terms } = this.context;
    return squares.flatMap(({ weight, term, span }) => {
      const size = this.magnitude(term, span);
      return weight === unit
        ? [size]
        : field.roots(arithmetic.divide(weight, unit)).map((root) => terms.scale(size, root));
    });
  }

  /** Σ squares ≤ u·w. Dividing by a weight that has no rational root spares the rows that would stand in for it. */
  rotate(squares: readonly Square<T>[], u: Term<T>, w: Term<T>): Parts {
    const { arithmetic, field, terms } = this.context;
    const unit = squares.length > 0 && field.roots(squares[0].weight).length > 1 ? squares[0].weight : arithmetic.one;
    if (unit === arithmetic.one) return rotatedCone(this.context, u, w, this.rowsOf(squares));
    const share = arithmetic.divide(arithmetic.one, unit);
    const parts = rotatedCone(this.context, terms.scale(u, share), w, this.rowsOf(squares, unit));
    return (point) => parts(point).map((value, k) => (k === 0 ? value * arithmetic.toNumber(share) : value));
  }

  private boundSquares(squares: readonly Square<T>[], bound: Term<T>): Reading {
    return firstOf(this.rotate(squares, bound, this.context.terms.one));
  }

  /** Imposes side · atom ≤ t. If t is fresh, a variable that only wants to be small, the cone may bound it above too. */
  private boundAtom(atom: Atom<T>, side: number, t: Term<T>, isFresh: boolean): Reading {
    const { context } = this;
    if (atom.kind === "form")
      return this.atMostZero(context.terms.subtract(context.terms.ofAtom(atom, context.arithmetic.from(side)), t));
    if (atom.kind === "power" || atom.kind === "product" || (atom.kind === "squares" && atom.entries.length === 1)) {
      return this.boundMonomial(atom, side, t, isFresh);
    }
    if (side < 0 || atom.kind === "squares") throw needsConcave(CONVEX_NAMES[atom.kind], atom.span);
    if (atom.kind === "max") {
      const rows = atom.entries.map((entry) => this.atMostZero(context.terms.subtract(entry, t)));
      return (point) => total(rows.map((row) => row(point)));
    }
    const entries = atom.entries.map((entry) => this.magnitude(entry, atom.span));
    if (atom.kind === "norm") {
      return firstOf(
        entries.length === 1 ? absoluteBound(context, t, entries[0]) : normCone(context, t, entries, atom.p),
      );
    }
    context.enforced.add(atom);
    return firstOf(rotatedCone(context, t, this.lower(atom.divisor), entries));
  }

  /** Affine lower bounds on the bases, for a cone that keeps them nonnegative. */
  boundsOf(factors: readonly Factor<T>[]): Term<T>[] {
    for (const { sources } of factors) for (const atom of sources) this.context.enforced.add(atom);
    return factors.map(({ base }) => this.lower(base));
  }

  private boundMonomial(atom: Atom<T>, side: number, t: Term<T>, isFresh: boolean): Reading {
    const { arithmetic, terms } = this.context;
    const monomial = monomialOf(this.context, atom);
    if (!monomial)
      throw hasQuotientForm(atom)
        ? quotientRefusal(atom.span)
        : unknownSign(atom.kind === "product" ? "this product" : "this power", atom.span);
    const share = arithmetic.divide(arithmetic.one, arithmetic.abs(monomial.coefficient));
    const bound = terms.scale(t, share);
    const isConvex = side * arithmetic.sign(monomial.coefficient) > 0;
    return this.scaled(
      isConvex ? this.boundAbove(monomial, bound, atom) : this.boundBelow(monomial, terms.negate(bound), atom, isFresh),
      share,
    );
  }

  /** Π base^exponent ≤ t */
  private boundAbove(monomial: Monomial<T>, t: Term<T>, atom: Atom<T>): Reading {
    const { context } = this;
    const { factors } = monomial;
    if (factors.every(({ exponent }) => sign(exponent) < 0)) {
      // Π x^(−a) ≤ t is 1 ≤ t · Π x^a.
      const degree = ONE.sub(degreeOf(monomial));
      const weights = [ONE, ...factors.map(({ exponent }) => exponent.neg())].map((weight) => weight.div(degree));
      return firstOf(powerCone(context, [t, ...this.boundsOf(factors)], weights, context.terms.one));
    }
    if (factors.length > 1) throw this.shapeRefusal(monomial, atom);
    const [{ base, exponent, sources }] = factors;
    const squares =
      !base.isAffine && exponent.gte(HALF) && !isOne(exponent) ? asSumOfSquares(context, base) : undefined;
    if (squares) {
      for (const source of sources) context.enforced.add(source);
      const norm: Atom<T> = { kind: "norm", entries: this.rowsOf(squares), p: TWO, span: atom.span };
      return this.boundPower(context.terms.ofAtom(norm), exponent.mul(TWO), t);
    }
    if (exponent.lt(ONE)) throw base.isAffine ? needsConvex("this root", atom.span) : rootRefusal(atom.span);
    return this.boundPower(base, exponent, t);
  }

  /** base^exponent ≤ t, for a convex base ≥ 0 and an exponent ≥ 1. */
  private boundPower(base: Term<T>, exponent: Rational, t: Term<T>): Reading {
    if (isOne(exponent)) return this.atMostZero(this.context.terms.subtract(base, t));
    return firstOf(powerCone(this.context, [t], [exponent.inverse()], this.sizeOf(base)));
  }

  /** An affine term whose absolute value bounds a convex base ≥ 0. For |v| that is v itself. */
  sizeOf(base: Term<T>): Term<T> {
    const sole = this.context.terms.soleAtom(base);
    if (sole?.atom.kind !== "norm" || sole.atom.entries.length > 1) return this.upper(base);
    return this.context.terms.scale(this.magnitude(sole.atom.entries[0], sole.atom.span), sole.weight);
  }

  /** Π base^exponent ≥ t. The cone bounds |t|, so a t that may be negative gets a variable in between. */
  private boundBelow(monomial: Monomial<T>, t: Term<T>, atom: Atom<T>, isFresh: boolean): Reading {
    const { context } = this;
    const { factors } = monomial;
    if (factors.some(({ exponent }) => sign(exponent) < 0) || degreeOf(monomial).gt(ONE))
      throw this.shapeRefusal(monomial, atom);
    if (isOne(factors[0].exponent)) return this.atMostZero(context.terms.subtract(t, factors[0].base));
    const mean = isFresh ? t : context.newVariable();
    const weights = factors.map(({ exponent }) => exponent);
    const parts = powerCone(context, this.boundsOf(factors), weights, mean);
    return isFresh
      ? (point) => -parts(point)[factors.length]
      : context.rows.addRow("nonnegative", context.terms.subtract(mean, t));
  }

  private shapeRefusal(monomial: Monomial<T>, atom: Atom<T>): Error {
    const signs = new Set(monomial.factors.map(({ exponent }) => sign(exponent)));
    if (signs.size > 1) return quotientRefusal(atom.span);
    if (signs.has(-1) || monomial.factors.length === 1) return needsConcave("this power", atom.span);
    if (degreeOf(monomial).lte(ONE)) return needsConvex("this geometric mean", atom.span);
    return notConvex(
      "this product of variable factors is neither convex nor concave",
      "A product is concave if its exponents sum to at most 1, as in sqrt(u * w). Alone on the larger side, as in u * w >= 9, it makes a cone.",
      atom.span,
    );
  }

  /** An atom that no cone has used, as under a weight of zero, still confines the variables to its domain. */
  enforceDomain(atom: Atom<T>): void {
    const { context } = this;
    if (context.enforced.has(atom)) return;
    const term = context.terms.ofAtom(atom);
    if (atom.kind !== "power" || sign(atom.exponent) < 0)
      this.upper(context.isNonnegative(term) ? term : context.terms.negate(term));
    else if (!context.isNonnegative(atom.base) && !asSumOfSquares(context, atom.base))
      this.atMostZero(context.terms.negate(atom.base));
  }
}

function hasQuotientForm<T>(atom: Atom<T>): boolean {
  const isReciprocal = ({ atom: part }: Weighted<T>): boolean => part.kind === "power" && sign(part.exponent) < 0;
  return atom.kind === "product" && [atom.left, atom.right].some((operand) => operand.atoms.some(isReciprocal));
}

const quotientRefusal = (span?: Span): Error =>
  notConvex(
    "this quotient of two variable expressions is not known to be convex",
    "For norm(v)^2 / t write quad_over_lin(v, t). In a constraint, multiply both sides by a divisor that is positive.",
    span,
  );

const rootRefusal = (span?: Span): Error =>
  notConvex(
    "this root must be convex where it stands, and it is so only if its argument is a sum of squares",
    "Write a norm: norm(v) for sqrt(v' * v), and norm(v, p) for the p-th root of a sum of p-th powers.",
    span,
  );
