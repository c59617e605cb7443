import { CANCELLATION, type RowMatrix, rowLength } from "../matrix.js";
import { Row } from "./row-kinds.js";

/** Row i is ratio[i] times row leader[i]. A row that repeats no earlier one is its own leader. */
export interface ParallelRows {
  readonly leader: Int32Array;
  readonly ratio: Float64Array;
}

/** Finds the linear rows that are multiples of each other, by hashing each row divided by its leftmost entry. */
export function findParallelRows(A: RowMatrix, kinds: Uint8Array): ParallelRows {
  const leader = new Int32Array(A.rows);
  const ratio = new Float64Array(A.rows).fill(1);
  const leftmost = new Float64Array(A.rows);
  const hashes = new Int32Array(A.rows);
  const table = new Int32Array(2 ** Math.ceil(Math.log2(2 * A.rows + 2))).fill(-1);
  const mask = table.length - 1;
  const dense = new Float64Array(A.columns);
  for (let i = 0; i < A.rows; i++) {
    leader[i] = i;
    if (kinds[i] === Row.curved || rowLength(A, i) === 0) continue;
    leftmost[i] = A.values[leftmostEntry(A, i)];
    hashes[i] = hashRow(A, i, 1 / leftmost[i]);
    let slot = hashes[i] & mask;
    for (; table[slot] >= 0; slot = (slot + 1) & mask) {
      const other = table[slot];
      if (hashes[other] !== hashes[i] || !isMultiple(A, i, other, leftmost[i] / leftmost[other], dense)) continue;
      leader[i] = other;
      ratio[i] = leftmost[i] / leftmost[other];
      break;
    }
    if (leader[i] === i) table[slot] = i;
  }
  return { leader, ratio };
}

function leftmostEntry({ start, column }: RowMatrix, row: number): number {
  let best = start[row];
  for (let k = best + 1, end = start[row + 1]; k < end; k++) if (column[k] < column[best]) best = k;
  return best;
}

const rounded = new Float32Array(1);
const roundedBits = new Int32Array(rounded.buffer);

/** Does not depend on the order of the entries, nor on their last digits. */
function hashRow({ start, column, values }: RowMatrix, row: number, scale: number): number {
  let hash = 0;
  for (let k = start[row], end = start[row + 1]; k < end; k++) {
    rounded[0] = values[k] * scale;
    const mixed = Math.imul(roundedBits[0] ^ Math.imul(column[k] + 1, 0x2c1b3c6d), 0x297a2d39);
    hash = (hash + (mixed ^ (mixed >>> 15))) | 0;
  }
  return hash;
}

/** `dense` is zero before and after. */
function isMultiple(A: RowMatrix, row: number, other: number, ratio: number, dense: Float64Array): boolean {
  const { start, column, values } = A;
  let same = rowLength(A, row) === rowLength(A, other);
  for (let k = start[other]; k < start[other + 1]; k++) dense[column[k]] = ratio * values[k];
  for (let k = start[row]; same && k < start[row + 1]; k++) {
    same = Math.abs(dense[column[k]] - values[k]) <= CANCELLATION * Math.abs(values[k]);
  }
  for (let k = start[other]; k < start[other + 1]; k++) dense[column[k]] = 0;
  return same;
}
