// Exact linear algebra on sparse rows, and whole-number forms of rational vectors.
import { isZero, numerator, ONE, type Rational, rational, ZERO } from "./rational.js";

export type SparseRow = ReadonlyMap<number, Rational>;

export const sparseRow = (vector: readonly Rational[]): SparseRow =>
  new Map([...vector.entries()].filter(([, value]) => !isZero(value)));

export const magnitude = (value: bigint): bigint => (value < 0n ? -value : value);

export function gcd(first: bigint, second: bigint): bigint {
  let [a, b] = [magnitude(first), magnitude(second)];
  while (b !== 0n) [a, b] = [b, a % b];
  return a;
}

/** The whole numbers divided by their greatest common divisor. */
export function primitive(values: readonly bigint[]): bigint[] {
  const divisor = values.reduce((common, value) => (common === 1n ? common : gcd(value, common)), 0n);
  return values.map((value) => (divisor > 1n ? value / divisor : value));
}

/** The values times their least common denominator. */
export function clearDenominators(values: readonly Rational[]): bigint[] {
  const common = values.reduce((multiple, { d }) => (d === 1n ? multiple : multiple * (d / gcd(multiple, d))), 1n);
  return values.map((value) => numerator(value) * (common / value.d));
}

/** Σ coefficient · x[column], reduced to lowest terms only once. */
export function sparseDot(terms: readonly (readonly [number, Rational])[], x: readonly Rational[]): Rational {
  let [top, bottom] = [0n, 1n];
  for (const [column, coefficient] of terms) {
    if (isZero(x[column])) continue;
    const d = coefficient.d * x[column].d;
    if (bottom % d !== 0n) {
      const missing = d / gcd(bottom, d);
      [top, bottom] = [top * missing, bottom * missing];
    }
    top += numerator(coefficient) * x[column].s * (bottom / d) * x[column].n;
  }
  return top === 0n ? ZERO : rational(top, bottom);
}

function subtractMultiple(target: Map<number, Rational>, factor?: Rational, row?: SparseRow): void {
  if (!factor || !row) return;
  for (const [column, value] of row) {
    const difference = (target.get(column) ?? ZERO).sub(factor.mul(value));
    if (isZero(difference)) target.delete(column);
    else target.set(column, difference);
  }
}

/**
 * The reduced row echelon form, as a map from each pivot column to its row; its size is the rank.
 * Rows hold no zeros. `onRow` is called before each row, and may throw to stop the work.
 */
export function reduceRows(rows: Iterable<SparseRow>, onRow?: () => void): Map<number, SparseRow> {
  const reduced = new Map<number, Map<number, Rational>>();
  for (const given of rows) {
    onRow?.();
    const row = new Map(given);
    for (const [column, value] of given) subtractMultiple(row, value, reduced.get(column));
    if (row.size === 0) continue;
    const pivot = [...row.keys()].reduce((least, column) => Math.min(least, column));
    const leading = row.get(pivot) as Rational;
    for (const [column, value] of row) row.set(column, value.div(leading));
    for (const other of reduced.values()) subtractMultiple(other, other.get(pivot), row);
    reduced.set(pivot, row);
  }
  return reduced;
}

/** A basis of the vectors with `size` entries on which every row vanishes. */
export function kernel(rows: Iterable<SparseRow>, size: number, onRow?: () => void): Rational[][] {
  const reduced = reduceRows(rows, onRow);
  const columns = Array.from({ length: size }, (_, column) => column);
  return columns
    .filter((free) => !reduced.has(free))
    .map((free) => columns.map((column) => (column === free ? ONE : (reduced.get(column)?.get(free)?.neg() ?? ZERO))));
}
