import { type RowMatrix, rowDot } from "../matrix.js";

/** out += factor · M v */
export function addProduct(M: RowMatrix, factor: number, v: Float64Array, out: Float64Array): void {
  for (let i = 0; i < M.rows; i++) out[i] += factor * rowDot(M, i, v);
}

/** out += factor · M'v */
export function addTransposeProduct(M: RowMatrix, factor: number, v: Float64Array, out: Float64Array): void {
  for (let i = 0; i < M.rows; i++) {
    for (let k = M.start[i]; k < M.start[i + 1]; k++) out[M.column[k]] += factor * M.values[k] * v[i];
  }
}
