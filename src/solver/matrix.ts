import { startsFromCounts } from "./sparse/portable/arrays.js";
import {
  clearReals,
  type Ints,
  type int,
  newFilled,
  newInts,
  newReals,
  type Reals,
  type real,
  shortened,
} from "./sparse/portable/platform.js";

/** A sum this small beside its terms is taken for zero. */
export const CANCELLATION: real = 1e-14;

/** Compressed sparse rows. A row names each column at most once, in any order. */
export class RowMatrix {
  constructor(
    readonly rows: int,
    readonly columns: int,
    readonly start: Ints,
    readonly column: Ints,
    readonly values: Reals,
  ) {}
}

/** A matrix with the same pattern. */
export function withValues(matrix: RowMatrix, values: Reals): RowMatrix {
  return new RowMatrix(matrix.rows, matrix.columns, matrix.start, matrix.column, values);
}

/** The transpose, without stored zeros. */
export function transpose(matrix: RowMatrix): RowMatrix {
  const next = newInts(matrix.columns);
  for (let k = 0; k < matrix.start[matrix.rows]; k++) if (matrix.values[k] !== 0) next[matrix.column[k]] += 1;
  const start = startsFromCounts(matrix.columns, next);
  const column = newInts(start[matrix.columns]);
  const values = newReals(column.length);
  for (let i = 0; i < matrix.rows; i++) {
    for (let k = matrix.start[i], end = matrix.start[i + 1]; k < end; k++) {
      if (matrix.values[k] === 0) continue;
      const slot = next[matrix.column[k]];
      next[matrix.column[k]] = slot + 1;
      column[slot] = i;
      values[slot] = matrix.values[k];
    }
  }
  return new RowMatrix(matrix.columns, matrix.rows, start, column, values);
}

/** The square matrix with empty rows and columns appended, up to the given size. */
export function padSquare(matrix: RowMatrix, size: int): RowMatrix {
  const start = newFilled(size + 1, matrix.start[matrix.rows]);
  for (let i = 0; i < matrix.rows; i++) start[i] = matrix.start[i];
  return new RowMatrix(size, size, start, matrix.column, matrix.values);
}

export function rowLength(matrix: RowMatrix, row: int): int {
  return matrix.start[row + 1] - matrix.start[row];
}

export function largestInRow(matrix: RowMatrix, row: int): real {
  let largest: real = 0;
  for (let k = matrix.start[row]; k < matrix.start[row + 1]; k++)
    largest = Math.max(largest, Math.abs(matrix.values[k]));
  return largest;
}

export function rowDot(matrix: RowMatrix, row: int, x: Reals): real {
  let sum: real = 0;
  for (let k = matrix.start[row]; k < matrix.start[row + 1]; k++) sum += matrix.values[k] * x[matrix.column[k]];
  return sum;
}

/** Adds A x to `product` and A'z to `adjoint` in one pass. */
export function addProducts(A: RowMatrix, x: Reals, z: Reals, product: Reals, adjoint: Reals): void {
  const start = A.start;
  const column = A.column;
  const values = A.values;
  for (let i = 0, k = 0, rows = A.rows; i < rows; i++) {
    const multiplier = z[i];
    let sum: real = 0;
    for (const end = start[i + 1]; k < end; k++) {
      const j = column[k];
      const value = values[k];
      sum += value * x[j];
      adjoint[j] += value * multiplier;
    }
    product[i] += sum;
  }
}

/** Sets `out` to P x, for a symmetric P of which one triangle is stored. */
export function multiplySymmetric(P: RowMatrix, x: Reals, out: Reals): void {
  const start = P.start;
  const column = P.column;
  const values = P.values;
  clearReals(out, out.length);
  for (let i = 0, k = 0, entries = start[P.rows]; k < entries; i++) {
    const own = x[i];
    let sum: real = 0;
    for (const end = start[i + 1]; k < end; k++) {
      const j = column[k];
      sum += values[k] * x[j];
      if (j !== i) out[j] += values[k] * own;
    }
    out[i] += sum;
  }
}

/** Builds a matrix of bounded size row by row. Entries that meet in one place add up. */
export class RowBuilder {
  private readonly start: Ints;
  private readonly column: Ints;
  private readonly values: Reals;
  private readonly lastSlot: Ints;
  private rows: int = 0;
  private stored: int = 0;

  constructor(maxRows: int, columns: int, maxEntries: int) {
    this.start = newInts(maxRows + 1);
    this.column = newInts(maxEntries);
    this.values = newReals(maxEntries);
    this.lastSlot = newFilled(columns, -1);
  }

  /** Returns the entry's position among the values. */
  add(column: int, value: real): int {
    let slot = this.lastSlot[column];
    if (slot < this.start[this.rows]) {
      slot = this.stored++;
      this.lastSlot[column] = slot;
      this.column[slot] = column;
    }
    this.values[slot] += value;
    return slot;
  }

  /** Like `add`, but a sum that is only rounding error becomes zero. Scaling would otherwise magnify it. */
  addCancelling(column: int, value: real): void {
    const slot = this.add(column, value);
    if (Math.abs(this.values[slot]) <= CANCELLATION * Math.abs(value)) this.values[slot] = 0;
  }

  addRow(source: RowMatrix, row: int, factor: real): void {
    for (let k = source.start[row], end = source.start[row + 1]; k < end; k++) {
      this.add(source.column[k], factor * source.values[k]);
    }
  }

  /** Removes the zeros of the open row, and returns how many entries remain. */
  dropZeros(): int {
    const first = this.start[this.rows];
    let kept = first;
    for (let k = first; k < this.stored; k++) {
      const value = this.values[k];
      this.values[k] = 0;
      this.lastSlot[this.column[k]] = value === 0 ? -1 : kept;
      if (value === 0) continue;
      this.column[kept] = this.column[k];
      this.values[kept++] = value;
    }
    this.stored = kept;
    return kept - first;
  }

  /** Returns the index of the row that it ends. */
  endRow(): int {
    this.start[this.rows + 1] = this.stored;
    return this.rows++;
  }

  finish(): RowMatrix {
    const start = shortened(this.start, this.rows + 1);
    const column = shortened(this.column, this.stored);
    return new RowMatrix(this.rows, this.lastSlot.length, start, column, shortened(this.values, this.stored));
  }
}
