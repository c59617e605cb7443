// Scalar formulas in numbered variables: what is left of an expression once sizes and parameters are filled in.
import { rationalPower } from "../exact/arithmetic.js";
import { isInteger, isOne, isZero, ONE, type Rational, sign, TWO, ZERO } from "../exact/rational.js";
import type { Operations } from "./operations.js";

export type Scalar =
  | { readonly kind: "constant"; readonly value: Rational }
  | { readonly kind: "variable"; readonly index: number }
  | { readonly kind: "add" | "multiply" | "ln" | "abs"; readonly operands: readonly Scalar[] }
  | { readonly kind: "power"; readonly operands: readonly [Scalar]; readonly exponent: Rational };

export const constant = (value: Rational): Scalar => ({ kind: "constant", value });

export function sum(terms: readonly Scalar[]): Scalar {
  const operands: Scalar[] = terms.filter((term) => term.kind !== "constant");
  const offset = terms.reduce((total, term) => (term.kind === "constant" ? total.add(term.value) : total), ZERO);
  if (!isZero(offset) || operands.length === 0) operands.push(constant(offset));
  return operands.length === 1 ? operands[0] : { kind: "add", operands };
}

export function product(a: Scalar, b: Scalar): Scalar {
  if (a.kind === "constant" && b.kind === "constant") return constant(a.value.mul(b.value));
  return a === b ? power(a, TWO) : { kind: "multiply", operands: [a, b] };
}

export const negative = (a: Scalar): Scalar => product(constant(ONE.neg()), a);
export const difference = (a: Scalar, b: Scalar): Scalar => sum([a, negative(b)]);
export const logarithm = (a: Scalar): Scalar => ({ kind: "ln", operands: [a] });

export function absolute(a: Scalar): Scalar {
  return a.kind === "constant" ? constant(a.value.abs()) : { kind: "abs", operands: [a] };
}

const isEven = (exponent: Rational): boolean => isInteger(exponent) && exponent.n % 2n === 0n;

/** Whether the formula is built from even powers and absolute values in a way that shows it is never negative. */
function isSquareLike(a: Scalar): boolean {
  if (a.kind === "constant") return sign(a.value) >= 0;
  if (a.kind === "power") return isEven(a.exponent) || isSquareLike(a.operands[0]);
  return a.kind === "abs" || ((a.kind === "add" || a.kind === "multiply") && a.operands.every(isSquareLike));
}

/** Whether numbers of this sign can be raised to this power. */
export const hasPower = (side: number, exponent: Rational): boolean =>
  side > 0 || (side === 0 ? sign(exponent) >= 0 : isInteger(exponent));

/** Takes the kinks out of |a|² and ‖a‖², which are smooth though their parts are not. */
export function power(base: Scalar, exponent: Rational): Scalar {
  if (isOne(exponent)) return base;
  if (isZero(exponent)) return constant(ONE);
  const folded =
    base.kind === "constant" && hasPower(sign(base.value), exponent) && rationalPower(base.value, exponent);
  if (folded) return constant(folded);
  if (base.kind === "abs" && isEven(exponent)) return power(base.operands[0], exponent);
  if (base.kind === "power" && sign(base.exponent) > 0 && isSquareLike(base.operands[0])) {
    return power(base.operands[0], base.exponent.mul(exponent));
  }
  return { kind: "power", operands: [base], exponent };
}

/** Every part of the formulas, once, and after its own parts. */
export function partsOf(formulas: readonly Scalar[]): Scalar[] {
  const seen = new Set<Scalar>();
  const visit = (part: Scalar): void => {
    if (seen.has(part)) return;
    if ("operands" in part) part.operands.forEach(visit);
    seen.add(part);
  };
  formulas.forEach(visit);
  return [...seen];
}

/** Whether it holds an absolute value or a root of squares, which are not differentiable where they vanish. */
export function mayHaveKink(formula: Scalar): boolean {
  return partsOf([formula]).some((part) => {
    if (part.kind !== "power" || isInteger(part.exponent)) return part.kind === "abs";
    const [base] = part.operands;
    const isShifted = base.kind === "add" && base.operands.some((term) => term.kind === "constant");
    return base.kind !== "constant" && isSquareLike(base) && !isShifted;
  });
}

/** The function from the values of the variables to the values of the formulas. */
export function compile<T>(formulas: readonly Scalar[], operations: Operations<T>): (point: readonly T[]) => T[] {
  const parts = partsOf(formulas);
  const places = new Map(parts.map((part, place) => [part, place]));
  const placesOf = (list: readonly Scalar[]): number[] => list.map((part) => places.get(part) as number);
  const values: T[] = [];
  const steps = parts.map((part): ((point: readonly T[]) => T) => {
    if (part.kind === "variable") return (point) => point[part.index];
    if (part.kind === "constant") {
      const value = operations.constant(part.value);
      return () => value;
    }
    const [first, ...rest] = placesOf(part.operands);
    if (part.kind === "add" || part.kind === "multiply") {
      const combine = operations[part.kind];
      return () => rest.reduce((result, place) => combine(result, values[place]), values[first]);
    }
    const apply = part.kind === "power" ? operations.power(part.exponent) : operations[part.kind];
    return () => apply(values[first]);
  });
  const results = placesOf(formulas);
  return (point) => {
    for (let place = 0; place < steps.length; place++) values[place] = steps[place](point);
    return results.map((place) => values[place]);
  };
}
