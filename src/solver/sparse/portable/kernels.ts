/*
 * The innermost loops, in plain TypeScript; ../assembly/kernels.ts has the same in SIMD. A vector of a solve holds two
 * interleaved lanes: its entry i is at 2i and 2i + 1.
 */
import type { Layout } from "./layout.js";
import type { Ints, int, Reals, real } from "./platform.js";

export function scale(values: Reals, at: int, length: int, factor: real): void {
  for (let i = 0; i < length; i++) values[at + i] *= factor;
}

export function subtractMultiple(values: Reals, target: int, source: int, length: int, multiple: real): void {
  for (let i = 0; i < length; i++) values[target + i] -= multiple * values[source + i];
}

/**
 * Subtracts the lower trapezium of S T' from a panel, with entry (i, j) going to (targetRows[i], targetRows[j]). What
 * lies above the diagonal there may be overwritten. S is `rows` by `width`, by columns. T is `columns` by `width`, in
 * strips of four rows, each by columns.
 */
export function subtractProduct(
  values: Reals,
  source: int,
  sourceStride: int,
  rows: int,
  width: int,
  strips: Reals,
  columns: int,
  target: int,
  targetStride: int,
  targetRows: Ints,
): void {
  for (let j = 0; j < columns; j += 4) {
    for (let i = j; i < rows; i++) {
      let sum0 = 0;
      let sum1 = 0;
      let sum2 = 0;
      let sum3 = 0;
      for (let s = source + i, t = j * width, end = t + 4 * width; t < end; s += sourceStride, t += 4) {
        const entry = values[s];
        sum0 += entry * strips[t];
        sum1 += entry * strips[t + 1];
        sum2 += entry * strips[t + 2];
        sum3 += entry * strips[t + 3];
      }
      const row = target + targetRows[i];
      values[row + targetRows[j] * targetStride] -= sum0;
      if (j + 1 < columns) values[row + targetRows[j + 1] * targetStride] -= sum1;
      if (j + 2 < columns) values[row + targetRows[j + 2] * targetStride] -= sum2;
      if (j + 3 < columns) values[row + targetRows[j + 3] * targetStride] -= sum3;
    }
  }
}

/** The steps of x ← L⁻¹x for the columns `from` up to `to`. */
export function forwardColumns(layout: Layout, values: Reals, x: Reals, from: int, to: int): void {
  const { rows, rowAt, diagonalAt, below } = layout;
  for (let j = from; j < to; j++) {
    const first = x[2 * j];
    const second = x[2 * j + 1];
    for (let p = rowAt[j] + 1, end = p + below[j], v = diagonalAt[j] + 1; p < end; p++, v++) {
      const i = 2 * rows[p];
      x[i] -= values[v] * first;
      x[i + 1] -= values[v] * second;
    }
  }
}

/** The steps of x ← (DL')⁻¹x for the same columns, last first. */
export function backwardColumns(layout: Layout, values: Reals, x: Reals, from: int, to: int): void {
  const { rows, rowAt, diagonalAt, below } = layout;
  for (let j = to - 1; j >= from; j--) {
    let first = x[2 * j] * values[diagonalAt[j]];
    let second = x[2 * j + 1] * values[diagonalAt[j]];
    for (let p = rowAt[j] + 1, end = p + below[j], v = diagonalAt[j] + 1; p < end; p++, v++) {
      const i = 2 * rows[p];
      first -= values[v] * x[i];
      second -= values[v] * x[i + 1];
    }
    x[2 * j] = first;
    x[2 * j + 1] = second;
  }
}

/** `forwardColumns` for four columns of one panel. */
export function forwardBlock(layout: Layout, values: Reals, x: Reals, column: int): void {
  forwardColumns(layout, values, x, column, column + 4);
}

export function backwardBlock(layout: Layout, values: Reals, x: Reals, column: int): void {
  backwardColumns(layout, values, x, column, column + 4);
}
