import type { CscMatrix } from "../conic/program.js";

/** Compressed sparse rows. A row names each column at most once, in any order. */
export interface RowMatrix {
  readonly rows: number;
  readonly columns: number;
  readonly start: Int32Array;
  readonly column: Int32Array;
  readonly values: Float64Array;
}

/** A sum this small beside its terms is taken for zero. */
export const CANCELLATION = 1e-14;

/** The same arrays, read as the rows of the transpose. */
export function columnsAsRows(matrix: CscMatrix): RowMatrix {
  const { rows, columns, columnStart, rowIndex, values } = matrix;
  return { rows: columns, columns: rows, start: columnStart, column: rowIndex, values };
}

/** The transpose, with columns rising in each row and without stored zeros. */
export function transpose(matrix: RowMatrix): RowMatrix {
  const start = new Int32Array(matrix.columns + 1);
  const stored = matrix.start[matrix.rows];
  for (let k = 0; k < stored; k++) if (matrix.values[k] !== 0) start[matrix.column[k] + 1]++;
  accumulate(start);
  const next = start.slice();
  const column = new Int32Array(start[matrix.columns]);
  const values = new Float64Array(column.length);
  for (let i = 0; i < matrix.rows; i++) {
    for (let k = matrix.start[i], end = matrix.start[i + 1]; k < end; k++) {
      if (matrix.values[k] === 0) continue;
      const slot = next[matrix.column[k]]++;
      column[slot] = i;
      values[slot] = matrix.values[k];
    }
  }
  return { rows: matrix.columns, columns: matrix.rows, start, column, values };
}

/** Turns counts into running totals. */
export function accumulate(counts: Int32Array): void {
  for (let i = 1; i < counts.length; i++) counts[i] += counts[i - 1];
}

export function rowLength(matrix: RowMatrix, row: number): number {
  return matrix.start[row + 1] - matrix.start[row];
}

export function rowDot({ start, column, values }: RowMatrix, row: number, x: Float64Array): number {
  let sum = 0;
  for (let k = start[row], end = start[row + 1]; k < end; k++) sum += values[k] * x[column[k]];
  return sum;
}

/** Adds A x to `product` and A'z to `adjoint` in one pass. */
export function addProducts(
  A: RowMatrix,
  x: Float64Array,
  z: Float64Array,
  product: Float64Array,
  adjoint: Float64Array,
): void {
  const { rows, start, column, values } = A;
  for (let i = 0, k = 0; i < rows; i++) {
    const multiplier = z[i];
    let sum = 0;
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
export function multiplySymmetric(P: RowMatrix, x: Float64Array, out: Float64Array): void {
  const { rows, start, column, values } = P;
  out.fill(0);
  if (start[rows] === 0) return;
  for (let i = 0, k = 0; i < rows; i++) {
    const own = x[i];
    let sum = 0;
    for (const end = start[i + 1]; k < end; k++) {
      const j = column[k];
      sum += values[k] * x[j];
      if (j !== i) out[j] += values[k] * own;
    }
    out[i] += sum;
  }
}

export function absolute(matrix: RowMatrix): RowMatrix {
  const { rows, columns, start, column } = matrix;
  const values = new Float64Array(matrix.values.length);
  for (let k = 0; k < values.length; k++) values[k] = Math.abs(matrix.values[k]);
  return { rows, columns, start, column, values };
}

/** Builds a matrix of bounded size row by row. Entries that meet in one place add up. */
export class RowBuilder {
  private readonly columns: number;
  private readonly start: Int32Array;
  private readonly column: Int32Array;
  private readonly values: Float64Array;
  private readonly lastSlot: Int32Array;
  private rows = 0;
  private stored = 0;

  constructor(maxRows: number, columns: number, maxEntries: number) {
    this.columns = columns;
    this.start = new Int32Array(maxRows + 1);
    this.column = new Int32Array(maxEntries);
    this.values = new Float64Array(maxEntries);
    this.lastSlot = new Int32Array(columns).fill(-1);
  }

  /** Returns the entry's position among the values. */
  add(column: number, value: number): number {
    let slot = this.lastSlot[column];
    if (slot < this.start[this.rows]) {
      slot = this.stored++;
      this.lastSlot[column] = slot;
      this.column[slot] = column;
    }
    this.values[slot] += value;
    return slot;
  }

  addRow(source: RowMatrix, row: number, factor: number): void {
    const { start, column, values } = source;
    for (let k = start[row], end = start[row + 1]; k < end; k++) this.add(column[k], factor * values[k]);
  }

  /** Returns the index of the row that it ends. */
  endRow(): number {
    this.start[this.rows + 1] = this.stored;
    return this.rows++;
  }

  /** Like `add`, but a sum that is only rounding error becomes zero. Scaling would otherwise magnify it. */
  addCancelling(column: number, value: number): void {
    const slot = this.add(column, value);
    if (Math.abs(this.values[slot]) <= CANCELLATION * Math.abs(value)) this.values[slot] = 0;
  }

  /** Removes the zeros of the open row, and returns how many entries remain. */
  dropZeros(): number {
    const { column, values, lastSlot } = this;
    const first = this.start[this.rows];
    let kept = first;
    for (let k = first; k < this.stored; k++) {
      const value = values[k];
      values[k] = 0;
      lastSlot[column[k]] = value === 0 ? -1 : kept;
      if (value === 0) continue;
      column[kept] = column[k];
      values[kept++] = value;
    }
    this.stored = kept;
    return kept - first;
  }

  finish(): RowMatrix {
    return {
      rows: this.rows,
      columns: this.columns,
      start: this.start.subarray(0, this.rows + 1),
      column: this.column.subarray(0, this.stored),
      values: this.values.subarray(0, this.stored),
    };
  }
}

/** The square matrix with empty rows and columns appended, up to the given size. */
export function padSquare(matrix: RowMatrix, size: number): RowMatrix {
  const start = new Int32Array(size + 1).fill(matrix.start[matrix.rows]);
  start.set(matrix.start);
  return { rows: size, columns: size, start, column: matrix.column, values: matrix.values };
}

export function zeroSquare(size: number): RowMatrix {
  const start = new Int32Array(size + 1);
  return { rows: size, columns: size, start, column: new Int32Array(0), values: new Float64Array(0) };
}
