// Is a quadratic form a sum of squares? Decided exactly in rationals, or to a tolerance in doubles.
import { type Arithmetic, EXACT, FLOAT } from "./arithmetic.js";
import { Elimination, type PivotSquare, type QuadraticForm, type SparseVector } from "./elimination.js";
import { exactRoot, integerRoot, type Rational, rational, sign } from "./rational.js";

export type Decomposition<T> =
  | {
      readonly psd: true;
      readonly squares: readonly PivotSquare<T>[];
      /** Rounding may have decided the answer, since the form is singular or close to it. */
      readonly doubtful: boolean;
      /** The form is psd only to the tolerance, and the squares are those of a nearby form. */
      readonly perturbed: boolean;
    }
  | { readonly psd: false; readonly direction: SparseVector<T> };

/** A direction of negative curvature in a remainder that has no usable pivot, if there is one. */
function negativeDirection<T>(arithmetic: Arithmetic<T>, elimination: Elimination<T>): SparseVector<T> | undefined {
  const { diagonal } = elimination;
  const remaining = elimination.remaining();
  const negative = remaining.find((variable) => arithmetic.sign(diagonal[variable]) < 0);
  if (negative !== undefined) return elimination.extend({ columns: [negative], coefficients: [arithmetic.one] });
  for (const variable of remaining) {
    const { columns, coefficients } = elimination.column(variable);
    const k = coefficients.findIndex((value) => !arithmetic.isZero(value));
    if (k < 0) continue;
    const opposite = arithmetic.from(-arithmetic.sign(coefficients[k]));
    return elimination.extend({ columns: [variable, columns[k]], coefficients: [arithmetic.one, opposite] });
  }
  return undefined;
}

export function decomposeExactly(form: QuadraticForm<Rational>): Decomposition<Rational> {
  const elimination = new Elimination(EXACT, form);
  let refuted = elimination.diagonal.some((value) => sign(value) < 0);
  elimination.eliminateWhere((variable) => {
    refuted ||= sign(elimination.diagonal[variable]) < 0;
    return !refuted && sign(elimination.diagonal[variable]) > 0;
  });
  const direction = negativeDirection(EXACT, elimination);
  if (direction) return { psd: false, direction };
  return { psd: true, squares: elimination.result(), doubtful: false, perturbed: false };
}

type Terms = [column: number, coefficient: Rational][];

/** Writes Σ value·x_i·x_j, over `size` variables, as squares with positive weights, or shows where it is negative. */
export function decomposeQuadratic(
  size: number,
  entries: Iterable<readonly [number, number, Rational]>,
): { psd: true; squares: { weight: Rational; terms: Terms }[] } | { psd: false; direction: Terms } {
  const form: QuadraticForm<Rational> = { i: [], j: [], values: [] };
  for (const [i, j, value] of entries) {
    if (Math.min(i, j) < 0 || Math.max(i, j) >= size) throw new RangeError(`entry (${i}, ${j}) is outside the form`);
    form.i.push(i);
    form.j.push(j);
    form.values.push(value);
  }
  const termsOf = ({ columns, coefficients }: SparseVector<Rational>): Terms =>
    columns.map((column, k): Terms[number] => [column, coefficients[k]]).sort((a, b) => a[0] - b[0]);
  const result = decomposeExactly(form);
  if (!result.psd) return { psd: false, direction: termsOf(result.direction) };
  return { psd: true, squares: result.squares.map((square) => ({ weight: square.weight, terms: termsOf(square) })) };
}

const largest = (values: readonly number[]): number => values.reduce((most, x) => Math.max(most, Math.abs(x)), 0);

/** A pivot that keeps less than this share of its diagonal entry makes the answer doubtful. */
const SAFE_PIVOT = 1e-5;

/** The share of a diagonal entry that rounding may leave where an exact elimination leaves zero. */
const roundingShare = (size: number): number => 1e-13 + 4 * Number.EPSILON * Math.sqrt(size);

/**
 * Eliminates every variable whose pivot stands clear of rounding, given the `original` diagonal. Pivots that have lost
 * most of their size wait, which keeps a singular form's remainder at rounding level. Returns the last share allowed.
 */
export function eliminateStably(elimination: Elimination<number>, original: readonly number[]): number {
  const least = roundingShare(original.length);
  for (let share = 1 / 16; ; share = Math.max(share / 16, least)) {
    elimination.eliminateWhere((variable) => elimination.diagonal[variable] > share * original[variable]);
    if (share === least || elimination.remaining().length === 0) return share;
  }
}

/** Accepts a form whose least eigenvalue is at least −tolerance times its largest diagonal entry. */
export function decomposeInFloat(form: QuadraticForm<number>, tolerance: number): Decomposition<number> {
  const elimination = new Elimination(FLOAT, form);
  const { diagonal } = elimination;
  const original = diagonal.map(Math.abs);
  const rounding = roundingShare(original.length);
  const doubtful = eliminateStably(elimination, original) < SAFE_PIVOT;
  let perturbed = false;
  let dropped = 0;
  const allowed = tolerance * largest(original);
  for (const variable of elimination.remaining()) {
    const { columns, coefficients } = elimination.column(variable);
    const isNoise = (value: number, other: number): boolean =>
      Math.abs(value) <= 2 * rounding * Math.sqrt(original[variable]) * Math.sqrt(original[other]);
    perturbed ||= !isNoise(diagonal[variable], variable) || coefficients.some((x, k) => !isNoise(x, columns[k]));
    dropped = Math.max(dropped, Math.abs(diagonal[variable]), largest(coefficients));
    if (perturbed && dropped > allowed / 2) return decomposeShifted(form, Math.max(allowed, rounding * dropped));
  }
  return { psd: true, squares: elimination.result(), doubtful, perturbed };
}

/** The form plus shift·‖x‖² is positive definite exactly when no eigenvalue is −shift or less. */
function decomposeShifted(form: QuadraticForm<number>, shift: number): Decomposition<number> {
  const elimination = new Elimination(FLOAT, form);
  const { diagonal } = elimination;
  for (const variable of diagonal.keys()) diagonal[variable] += shift;
  let refuted = diagonal.some((value) => value < 0);
  elimination.eliminateWhere((variable) => {
    refuted ||= diagonal[variable] < 0;
    return !refuted && diagonal[variable] > 0;
  });
  const direction = negativeDirection(FLOAT, elimination);
  if (direction) return { psd: false, direction };
  return { psd: true, squares: elimination.result(), doubtful: true, perturbed: true };
}

/** Positive whole numbers whose squares sum to `value`: at most `count`, among the first few greedy choices. */
function searchSquares(value: bigint, count: number): bigint[] | undefined {
  const root = integerRoot(value, 2);
  if (root * root === value) return [root];
  for (let first = root; count > 1 && first > 0n && first > root - 6n; first--) {
    const rest = searchSquares(value - first * first, count - 1);
    if (rest) return [first, ...rest];
  }
  return undefined;
}

function wholeSquares(value: bigint): bigint[] {
  const short = searchSquares(value, 2) ?? searchSquares(value, 3) ?? searchSquares(value, 4);
  if (short) return short;
  const root = integerRoot(value, 2);
  return [root, ...wholeSquares(value - root * root)];
}

/** A few rationals whose squares sum to a positive weight, by n/d = n·d / d². They stand in for its square root. */
export function rationalSquares(weight: Rational): Rational[] {
  const root = exactRoot(weight);
  return root ? [root] : wholeSquares(weight.n * weight.d).map((whole) => rational(whole, weight.d));
}
