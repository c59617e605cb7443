import type { Arithmetic } from "../exact/arithmetic.js";
import { ConesmithError, type Span } from "../exact/errors.js";
import { allEntries, diagonal, type Matrix, mapStored, matrix, requireEntries } from "./matrix.js";

const singular = (span?: Span): ConesmithError =>
  new ConesmithError("domain", "this matrix is singular, so it has no inverse", {
    span,
    remedy: "Check the data, or use a form of the model that needs no inverse.",
  });

/** Gauss-Jordan elimination with scaled partial pivoting. A diagonal matrix stays sparse. */
export function invert<T>(arithmetic: Arithmetic<T>, value: Matrix<T>, span?: Span): Matrix<T> {
  const { zero, one } = arithmetic;
  const size = value.rows;
  const isPivot = (entry: T): boolean => Math.abs(arithmetic.sign(entry)) === 1;
  const main = diagonal(value);
  if (
    main.values.filter(isPivot).length === size &&
    value.values.filter((x) => !arithmetic.isZero(x)).length === size
  ) {
    return diagonal(mapStored(main, (entry) => arithmetic.divide(one, entry)));
  }
  requireEntries(2 * size * size, span);
  const entries = allEntries(value, zero, span);
  const magnitude = (entry: T): number => Math.abs(arithmetic.toNumber(entry));
  const largest = (list: readonly T[]): number => list.reduce((most, entry) => Math.max(most, magnitude(entry)), 0);
  const rows = Array.from({ length: size }, (_, i) => {
    const own = entries.slice(i * size, (i + 1) * size);
    return { scale: largest(own), cells: [...own, ...own.map((_, j) => (i === j ? one : zero))] };
  });
  const columnScales = rows.map((_, j) => largest(rows.map(({ cells }) => cells[j])));
  for (let k = 0; k < size; k++) {
    const merit = (i: number): number => (isPivot(rows[i].cells[k]) ? magnitude(rows[i].cells[k]) / rows[i].scale : -1);
    let best = k;
    for (let i = k + 1; i < size; i++) if (!(merit(i) <= merit(best)) && merit(i) !== -1) best = i;
    [rows[k], rows[best]] = [rows[best], rows[k]];
    const { cells, scale } = rows[k];
    const pivot = cells[k];
    const noise = 8 * size * arithmetic.rounding * Math.min(scale, columnScales[k]);
    if (!isPivot(pivot) || magnitude(pivot) < noise) throw singular(span);
    const pattern = [...cells.keys()].filter((j) => j > k && !arithmetic.isZero(cells[j]));
    for (const j of pattern) cells[j] = arithmetic.divide(cells[j], pivot);
    const pivotRow = pattern.map((j) => cells[j]);
    for (const { cells: other } of rows) {
      if (other === cells || arithmetic.isZero(other[k])) continue;
      arithmetic.scatter(other, pattern, pivotRow, arithmetic.negate(other[k]));
    }
  }
  return matrix(
    size,
    size,
    rows.flatMap(({ cells }) => cells.slice(size)),
  );
}
