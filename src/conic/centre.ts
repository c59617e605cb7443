// x² − 2ax + a² + 1 is a difference of large numbers to the solver, and (x − a)² + 1 is not.
import { Term } from "../model/symbolic/terms.js";
import type { Context } from "./context.js";
import type { Square } from "./quadratic.js";

/** A constant that shrinks to this share of itself has cancelled, but for rounding. */
const CANCELLED = 1e-14;

/**
 * Σ squares + affine as shifted squares plus a constant, if that shrinks the constant to less than `share` of itself.
 * Otherwise the centre may lie far from the solution, and shifting to it would lose digits.
 */
export function completeSquares<T>(
  { arithmetic, terms }: Context<T>,
  squares: readonly Square<T>[],
  affine: Term<T>,
  share: number,
): { squares: Square<T>[]; rest: Term<T> } | undefined {
  const { add, multiply, divide, negate, toNumber } = arithmetic;
  if (!affine.isAffine || affine.isConstant || arithmetic.sign(affine.constant) <= 0) return undefined;
  if (!squares.every(({ term }) => term.isAffine)) return undefined;
  const lastUse = new Map<number, number>();
  for (const [k, { term }] of squares.entries()) for (const column of term.columns) lastUse.set(column, k);
  if (!affine.columns.every((column) => lastUse.has(column))) return undefined;

  // Each square takes the slope in a variable that no later square has: w·t² + 2ws·t = w·(t + s)² − w·s².
  const slopes = new Map(affine.columns.map((column, k) => [column, affine.coefficients[k]]));
  let constant = affine.constant;
  const shifted = squares.map((square, k) => {
    const { weight, term } = square;
    const pivot = term.columns.findIndex((column) => lastUse.get(column) === k);
    const taken =
      pivot < 0
        ? arithmetic.zero
        : divide(slopes.get(term.columns[pivot]) ?? arithmetic.zero, term.coefficients[pivot]);
    const shift = divide(taken, add(weight, weight));
    term.columns.forEach((column, own) => {
      const left = add(slopes.get(column) ?? arithmetic.zero, negate(multiply(taken, term.coefficients[own])));
      slopes.set(column, own === pivot ? arithmetic.zero : left);
    });
    constant = add(constant, negate(add(multiply(taken, term.constant), multiply(weight, multiply(shift, shift)))));
    return { ...square, term: terms.sum([term, shift]) };
  });
  const kept = Math.abs(toNumber(constant) / toNumber(affine.constant));
  if (!(kept < share) || ![...slopes.values()].every(arithmetic.isZero)) return undefined;
  return { squares: shifted, rest: kept < CANCELLED ? terms.zero : new Term(constant) };
}
