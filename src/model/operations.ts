// Sums and products of matrices over any algebra of entries. Shapes are known to fit, and scalars spread.
import type { Span } from "../exact/errors.js";
import type { Algebra } from "./algebra.js";
import {
  allEntries,
  entryAt,
  fromEntries,
  isScalar,
  keyAt,
  type Matrix,
  mapStored,
  matrix,
  placeOf,
  requireEntries,
  scalar,
  spread,
  transpose,
  zeros,
} from "./matrix.js";

const commonShape = <E>(values: readonly Matrix<E>[]): Matrix<E> =>
  values.find((value) => !isScalar(value)) ?? values[0];

/** Applies a function to the entries that stand at each place, zeros included. */
export function entrywise<E>(
  values: readonly Matrix<E>[],
  zero: E,
  apply: (entries: E[]) => E,
  span?: Span,
): Matrix<E> {
  const { rows, columns } = commonShape(values);
  const lists = values.map((value) => allEntries(spread(value, rows, columns, span), zero, span));
  const results = lists[0].map((_, key) => apply(lists.map((list) => list[key])));
  return matrix(rows, columns, results);
}

/** The sum of at least one matrix. */
export function addAll<E>(algebra: Algebra<E>, terms: readonly Matrix<E>[], span?: Span): Matrix<E> {
  const shape = commonShape(terms);
  if (isScalar(shape)) return scalar(algebra.sum(terms.map((term) => term.values[0] ?? algebra.zero)));
  const { rows, columns } = shape;
  const parts = terms
    .filter((term) => !isScalar(term) || !algebra.isZero(term.values[0] ?? algebra.zero))
    .map((term) => spread(term, rows, columns, span));
  const [dense, sparse] = [parts.filter((part) => !part.keys), parts.filter((part) => part.keys)];
  const total = addSparse(algebra, sparse, rows, columns);
  if (dense.length === 0) return total;
  if (total.values.length > 0) dense.push(total);
  return dense.length === 1 ? dense[0] : entrywise(dense, algebra.zero, (entries) => algebra.sum(entries), span);
}

function addSparse<E>(algebra: Algebra<E>, parts: readonly Matrix<E>[], rows: number, columns: number): Matrix<E> {
  if (parts.length === 1) return parts[0];
  const [keys, values]: [number[], E[]] = [[], []];
  for (const part of parts) {
    for (let place = 0; place < part.values.length; place++) {
      keys.push(keyAt(part, place));
      values.push(part.values[place]);
    }
  }
  return fromEntries(rows, columns, keys, values, (entries) => algebra.sum(entries));
}

export function hadamard<E>(algebra: Algebra<E>, left: Matrix<E>, right: Matrix<E>, span?: Span): Matrix<E> {
  if (isScalar(left) || isScalar(right)) {
    const [single, other] = isScalar(left) ? [left, right] : [right, left];
    const factor = single.values[0] ?? algebra.zero;
    return mapStored(other, (entry) => algebra.multiply(factor, entry, span));
  }
  const [few, many] = left.values.length <= right.values.length ? [left, right] : [right, left];
  const products = few.values.map((entry, place) =>
    algebra.multiply(entry, entryAt(many, keyAt(few, place)) ?? algebra.zero, span),
  );
  return matrix(few.rows, few.columns, products, few.keys);
}

export function divide<E>(algebra: Algebra<E>, left: Matrix<E>, right: Matrix<E>, span?: Span): Matrix<E> {
  const divisor = right.values[0];
  if (isScalar(right) && divisor !== undefined && !algebra.isZero(divisor) && left.values.length > 0) {
    return mapStored(left, (entry) => algebra.divide(entry, divisor, span));
  }
  return entrywise([left, right], algebra.zero, ([a, b]) => algebra.divide(a, b, span), span);
}

/** The matrix product, or a scaling. Its cost follows the side that has fewer stored entries. */
export function multiply<E>(algebra: Algebra<E>, left: Matrix<E>, right: Matrix<E>, span?: Span): Matrix<E> {
  if (isScalar(left) || isScalar(right)) return hadamard(algebra, left, right, span);
  if (left.values.length === 0 || right.values.length === 0) return zeros(left.rows, right.columns);
  if (right.keys && right.values.length < left.values.length) {
    return transpose(multiplyByRows(algebra, transpose(right), transpose(left), span));
  }
  return multiplyByRows(algebra, left, right, span);
}

function multiplyByRows<E>(algebra: Algebra<E>, left: Matrix<E>, right: Matrix<E>, span?: Span): Matrix<E> {
  const inner = left.columns;
  const width = right.columns;
  const keys: number[] = [];
  const values: E[] = [];
  const flipped = right.keys ? undefined : transpose(right).values;
  if (flipped && !left.keys) requireEntries(left.rows * width, span);
  for (let first = 0, end = 0; first < left.values.length; first = end) {
    const row = Math.floor(keyAt(left, first) / inner);
    while (end < left.values.length && keyAt(left, end) < (row + 1) * inner) end++;
    const factors = left.rows === 1 ? left.values : left.values.slice(first, end);
    if (flipped) {
      for (let column = 0; column < width; column++) {
        const other = new Array<E>(end - first);
        for (let k = first; k < end; k++) other[k - first] = flipped[(column - row) * inner + keyAt(left, k)];
        keys.push(row * width + column);
        values.push(algebra.dot(factors, other, span));
      }
    } else {
      const positions = factors.map((_, k) => keyAt(left, first + k) - row * inner);
      for (const [column, pairs] of matchSparse(factors, positions, right)) {
        keys.push(row * width + column);
        values.push(algebra.dot(...pairs, span));
      }
    }
    requireEntries(values.length, span);
  }
  return matrix(left.rows, width, values, keys);
}

/** For one row times a sparse matrix: the pairs of entries that meet in each column, by rising column. */
function matchSparse<E>(factors: readonly E[], positions: readonly number[], right: Matrix<E>): [number, [E[], E[]]][] {
  const byColumn = new Map<number, [E[], E[]]>();
  positions.forEach((position, k) => {
    const start = position * right.columns;
    for (let place = placeOf(right, start); keyAt(right, place) < start + right.columns; place++) {
      const column = keyAt(right, place) - start;
      const pairs = byColumn.get(column) ?? [[], []];
      pairs[0].push(factors[k]);
      pairs[1].push(right.values[place]);
      byColumn.set(column, pairs);
    }
  });
  return [...byColumn].sort((a, b) => a[0] - b[0]);
}
