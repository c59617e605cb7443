// Completing squares, exactly, in a quadratic that has at most one negative direction.
import { HALF, isZero, type Rational, sign, ZERO } from "../../exact/rational.js";
import type { Scalar } from "../../model/values.js";
import { exact } from "../numbers.js";
import { forEachEntry, type Linear, type Symmetric } from "../problem.js";

/** The column that stands for the number 1, which makes an affine function linear. */
export const CONSTANT = -1;

/** An affine function: coefficients by column, none of them zero. */
export type Terms = Map<number, Rational>;

/** An affine function that has the column `pivot`, which no later factor has. */
export interface Factor {
  readonly pivot: number;
  readonly terms: Terms;
  /** For a square, its weight. The factors of the negative part have none. */
  readonly weight?: Rational;
}

/** The quadratic is Σ weight · square² + constant, less u·w or less weight · t². */
export interface Squares {
  readonly factors: readonly Factor[];
  readonly negative: { readonly u: Factor; readonly w: Factor } | { readonly t: Factor; readonly weight: Rational };
  readonly constant: Rational;
}

export function addScaled(target: Terms, terms: Terms, factor: Rational): Terms {
  for (const [column, value] of terms) addTo(target, column, value.mul(factor));
  return target;
}

function addTo(terms: Terms, column: number, value: Rational): void {
  const sum = terms.get(column)?.add(value) ?? value;
  if (isZero(sum)) terms.delete(column);
  else terms.set(column, sum);
}

export function termsOf(linear: Linear, constant: Scalar): Terms {
  const terms: Terms = new Map();
  for (const [k, column] of linear.columns.entries()) addTo(terms, column, exact(linear.values[k]));
  addTo(terms, CONSTANT, exact(constant));
  return terms;
}

/** Dense elimination in rationals is slow; past this much fill a row is not taken for a cone. */
const WORK_ALLOWED = 25_000;
const WORK_PER_ENTRY = 10;

/** The symmetric matrix H of a quadratic z'Hz in z = (x, 1), under Gaussian elimination. */
class Elimination {
  readonly factors: Factor[] = [];
  private readonly rows = new Map<number, Terms>();
  private work: number;

  constructor(quadratic: Symmetric, affine: Terms) {
    this.work = WORK_ALLOWED + WORK_PER_ENTRY * quadratic.values.length;
    forEachEntry(quadratic, (i, j, value) => addTo(this.row(i), j, exact(value)));
    for (const [column, value] of affine) {
      addTo(this.row(column), CONSTANT, value.mul(HALF));
      addTo(this.row(CONSTANT), column, value.mul(HALF));
    }
  }

  row(index: number): Terms {
    const row = this.rows.get(index) ?? new Map();
    this.rows.set(index, row);
    return row;
  }

  remaining(): number[] {
    return [...this.rows].filter(([index, row]) => index !== CONSTANT && row.size > 0).map(([index]) => index);
  }

  /** Removes the square (H_k z)² / H_kk. */
  takeSquare(pivot: number): { terms: Terms; weight: Rational } {
    const diagonal = this.row(pivot).get(pivot) as Rational;
    const terms = addScaled(new Map(), this.row(pivot), diagonal.inverse());
    this.subtractProduct(terms, terms, diagonal);
    return { terms, weight: diagonal };
  }

  /** These only lower the diagonal, so one pass finds them all. */
  takePositiveSquares(): void {
    for (const pivot of this.remaining()) {
      if (this.work < 0) return;
      if (sign(this.row(pivot).get(pivot) ?? ZERO) > 0) this.factors.push({ pivot, ...this.takeSquare(pivot) });
    }
  }

  /** Removes a negative square or, where H_ii = H_jj = 0, the product 2 (H_i z)(H_j z) / H_ij. */
  takeNegativePart(): Squares["negative"] | undefined {
    const left = this.work < 0 ? [] : this.remaining();
    const pivot = left.find((index) => this.row(index).has(index));
    if (pivot !== undefined) {
      const { terms, weight } = this.takeSquare(pivot);
      const t = { pivot, terms };
      this.factors.push(t);
      return { t, weight: weight.neg() };
    }
    const partnerOf = (index: number) => [...this.row(index).keys()].find((column) => column !== CONSTANT);
    const i = left.find((index) => partnerOf(index) !== undefined);
    if (i === undefined) return undefined;
    const j = partnerOf(i) as number;
    const u = { pivot: j, terms: addScaled(new Map(), this.row(i), (this.row(i).get(j) as Rational).inverse()) };
    const w = { pivot: i, terms: addScaled(new Map(), this.row(j), HALF.inverse().neg()) };
    this.subtractProduct(u.terms, w.terms, HALF.neg());
    this.subtractProduct(w.terms, u.terms, HALF.neg());
    this.factors.push(u, w);
    return { u, w };
  }

  private subtractProduct(left: Terms, right: Terms, factor: Rational): void {
    this.work -= left.size * right.size;
    for (const [index, value] of left) addScaled(this.row(index), right, value.mul(factor).neg());
  }
}

/** Undefined unless x'Qx + affine has just one negative direction, and no linear term outside its squares. */
export function completeSquares(quadratic: Symmetric, affine: Terms): Squares | undefined {
  const elimination = new Elimination(quadratic, affine);
  elimination.takePositiveSquares();
  const negative = elimination.takeNegativePart();
  elimination.takePositiveSquares();
  if (!negative || elimination.remaining().length > 0) return undefined;
  return { factors: elimination.factors, negative, constant: elimination.row(CONSTANT).get(CONSTANT) ?? ZERO };
}
