import type { RowMatrix } from "../matrix.js";

/** out += factor · M v */
export function addProduct(M: RowMatrix, factor: number, v: Float64Array, out: Float64Array): void {
  for (let i = 0; i < M.rows; i++) {
    let sum = 0;
    for (let k = M.start[i]; k < M.start[i + 1]; k++) sum += M.values[k] * v[M.column[k]];
    out[i] += factor * sum;
  }
}

/** out += factor · M'v */
export function addTransposeProduct(M: RowMatrix, factor: number, v: Float64Array, out: Float64Array): void {
  for (let i = 0; i < M.rows; i++) {
    for (let k = M.start[i]; k < M.start[i + 1]; k++) out[M.column[k]] += factor * M.values[k] * v[i];
  }
}
