// Constraints whose sets are convex although their functions are not: a product of nonnegative factors bounds
// a constant, a sum of squares or a power, as in u·w ≥ 9, ‖v‖² ≤ u·w, ‖v‖² ≤ t² and |x|³ ≤ u²·w.
import { isOne, ONE, type Rational, sign, TWO, toNumber } from "../exact/rational.js";
import { Term, type Weighted } from "../model/symbolic/terms.js";
import { normCone, powerCone, productMultiplier } from "./cones.js";
import type { Context } from "./context.js";
import type { Epigraphs } from "./epigraph.js";
import { degreeOf, type Monomial, monomialOf } from "./monomial.js";
import { asSumOfSquares, expand, isQuadratic, mergeForm, type Square } from "./quadratic.js";
import type { Reading } from "./rows.js";

/** Only this many atoms of a constraint are tried as its product. */
const CANDIDATES = 3;

/** The monomial −item, if it has a positive coefficient, positive exponents, a degree above 1 and concave bases. */
function productOf<T>(context: Context<T>, { weight, atom }: Weighted<T>): Monomial<T> | undefined {
  const { arithmetic } = context;
  if (atom.kind === "squares" && arithmetic.sign(weight) > 0) return undefined;
  const monomial = monomialOf(context, atom);
  if (!monomial || degreeOf(monomial).lte(ONE)) return undefined;
  const coefficient = arithmetic.negate(arithmetic.multiply(weight, monomial.coefficient));
  const fits = monomial.factors.every(
    ({ base, exponent }) => sign(exponent) > 0 && context.terms.soleAtom(base)?.atom.kind !== "norm",
  );
  return fits && arithmetic.sign(coefficient) > 0 ? { coefficient, factors: monomial.factors } : undefined;
}

const divided =
  (reading: Reading, divisor: number): Reading =>
  (point) =>
    reading(point) / divisor;

/** Σ squares ≤ c·u·w or c·t² */
function boundByQuadratic<T>(
  epigraphs: Epigraphs<T>,
  squares: readonly Square<T>[],
  { coefficient, factors }: Monomial<T>,
): Reading {
  const { context } = epigraphs;
  const { arithmetic, terms } = context;
  const [u, w] = epigraphs.boundsOf(factors);
  if (w) {
    const scaled = terms.scale(u, coefficient);
    return productMultiplier(context, [scaled, w], [1, 1], epigraphs.rotate(squares, scaled, w));
  }
  const parts = normCone(context, u, epigraphs.rowsOf(squares, coefficient), TWO);
  return divided(productMultiplier(context, [u], [2], parts), arithmetic.toNumber(coefficient));
}

/** weight·|v|^power ≤ product, where the power is at least the product's degree. */
function boundPower<T>(epigraphs: Epigraphs<T>, weight: T, v: Term<T>, power: Rational, product: Monomial<T>): Reading {
  const { context } = epigraphs;
  const { arithmetic, terms } = context;
  const ratio = arithmetic.divide(product.coefficient, weight);
  const bounds = epigraphs.boundsOf(product.factors);
  const exponents = product.factors.map(({ exponent }) => exponent);
  const weights = exponents.map((exponent) => exponent.div(power));
  const read = (cone: Term<T>[], extra: Rational[], entry: Term<T>): Reading => {
    const parts = powerCone(context, cone, [...weights, ...extra], entry);
    return productMultiplier(context, cone.slice(0, bounds.length), exponents.map(toNumber), parts);
  };
  // The ratio goes where it needs no root, if there is such a place.
  const linear = exponents.findIndex(isOne);
  if (linear >= 0)
    return divided(read(bounds.with(linear, terms.scale(bounds[linear], ratio)), [], v), arithmetic.toNumber(weight));
  const reading =
    context.isExact && degreeOf(product).add(ONE).lte(power)
      ? read([...bounds, new Term(ratio)], [power.inverse()], v)
      : read(bounds, [], terms.scale(v, arithmetic.power(ratio, power.inverse().neg())));
  return divided(reading, arithmetic.toNumber(product.coefficient));
}

/** small ≤ product */
function boundByProduct<T>(epigraphs: Epigraphs<T>, small: Term<T>, product: Monomial<T>): Reading | undefined {
  const { context } = epigraphs;
  const { arithmetic, terms } = context;
  const degree = degreeOf(product);
  if (small.isConstant && arithmetic.sign(small.constant) <= 0) return () => 0;
  const squares = degree.lte(TWO) ? asSumOfSquares(context, small) : undefined;
  if (squares && degree.equals(TWO) && product.factors.every(({ exponent }) => exponent.d === 1n)) {
    return boundByQuadratic(epigraphs, squares, product);
  }
  if (small.isConstant)
    return boundPower(epigraphs, small.constant, terms.one, context.isExact ? degree.add(ONE) : degree, product);
  if (squares) {
    const norm = terms.ofAtom({ kind: "norm", entries: epigraphs.rowsOf(squares), p: TWO });
    return boundPower(epigraphs, arithmetic.one, epigraphs.sizeOf(norm), TWO, product);
  }
  const sole = terms.soleAtom(small);
  const power = sole && monomialOf(context, sole.atom);
  if (!sole || power?.factors.length !== 1 || degreeOf(power).lt(degree)) return undefined;
  const weight = arithmetic.multiply(sole.weight, power.coefficient);
  if (arithmetic.sign(weight) < 0) return undefined;
  return boundPower(epigraphs, weight, epigraphs.sizeOf(power.factors[0].base), degreeOf(power), product);
}

/** Imposes term ≤ 0 if it is such a cone, and otherwise changes nothing. */
export function tryHyperbolic<T>(epigraphs: Epigraphs<T>, term: Term<T>): Reading | undefined {
  let tried = 0;
  for (const item of term.atoms) {
    const product = productOf(epigraphs.context, item);
    if (!product) continue;
    const reading = boundByProduct(epigraphs, term.withAtoms(term.atoms.filter((other) => other !== item)), product);
    if (reading || ++tried === CANDIDATES) return reading;
  }
  return undefined;
}

/** A quadratic as products of single variables, which shows a cone inside x'Qx. Those with no square come first. */
export function multiplyOut<T>(context: Context<T>, term: Term<T>): Term<T> | undefined {
  const { arithmetic, terms } = context;
  if (!term.atoms.every(({ atom }) => isQuadratic(atom))) return undefined;
  const { form, affine } = expand(context, term.atoms);
  const { i, j, values } = mergeForm(context, form, context.columns);
  const squared = new Set(i.filter((column, k) => column === j[k] && arithmetic.sign(values[k]) > 0));
  const isOutweighed = (k: number): number => Number(squared.has(i[k]) && squared.has(j[k]));
  const atoms = [...values.keys()]
    .sort((a, b) => isOutweighed(a) - isOutweighed(b))
    .map((k): Weighted<T> => {
      const [left, right] = [terms.variable(i[k]), terms.variable(j[k])];
      return {
        weight: values[k],
        atom: i[k] === j[k] ? { kind: "squares", entries: [left] } : { kind: "product", left, right },
      };
    });
  return terms.sum([affine, term.withAtoms()]).withAtoms(atoms);
}
