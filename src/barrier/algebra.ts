// The functions of the language on scalar formulas, so that the models' interpreter can expand a barrier.
import { EXACT } from "../exact/arithmetic.js";
import { HALF, ONE, TWO, ZERO } from "../exact/rational.js";
import type { Algebra } from "../model/algebra.js";
import { refuse } from "../model/check-expression.js";
import { invert } from "../model/inverse.js";
import { entryAt, forEachStored, mapStored } from "../model/matrix.js";
import { absolute, constant, difference, negative, power, product, type Scalar, sum } from "./scalar.js";

const zero = constant(ZERO);
const sumSquares = (entries: readonly Scalar[]): Scalar => sum(entries.map((entry) => power(entry, TWO)));

/** max(a, b) = (a + b + |a − b|) / 2, by halves. */
function max(entries: readonly Scalar[]): Scalar {
  if (entries.length <= 1) return entries[0] ?? zero;
  const half = entries.length >> 1;
  const [a, b] = [max(entries.slice(0, half)), max(entries.slice(half))];
  return product(constant(HALF), sum([a, b, absolute(difference(a, b))]));
}

export const SCALARS: Algebra<Scalar> = {
  zero,
  one: constant(ONE),
  from: (value) => constant(EXACT.from(value)),
  isZero: (a) => a.kind === "constant" && EXACT.isZero(a.value),
  negate: negative,
  sum,
  dot: (left, right) => sum(left.map((entry, k) => product(entry, right[k]))),
  multiply: product,
  divide: (a, b) => product(a, power(b, ONE.neg())),
  power,
  max,
  norm(entries, p) {
    const sizes = entries.map(absolute);
    if (p === "inf" || sizes.length <= 1) return max(sizes);
    return power(sum(sizes.map((size) => power(size, p))), p.inverse());
  },
  sumSquares,
  // The root leaves it undefined for a negative divisor.
  quadOverLin: (entries, divisor) => product(sumSquares(entries), power(power(divisor, HALF.neg()), TWO)),
  quadraticForm(middle, vector) {
    const terms: Scalar[] = [];
    forEachStored(middle, (row, column, weight) => {
      terms.push(product(weight, product(entryAt(vector, row) ?? zero, entryAt(vector, column) ?? zero)));
    });
    return sum(terms);
  },
  inverse(value, span) {
    const exact = mapStored(value, (entry) =>
      entry.kind === "constant"
        ? entry.value
        : refuse("unsupported", span, "this matrix is not rational", "Give inv a matrix of rational numbers."),
    );
    return mapStored(invert(EXACT, exact, span), constant);
  },
};
