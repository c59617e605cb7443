import { CANCELLATION, type RowMatrix, rowDot, rowLength } from "../matrix.js";
import {
  type Ints,
  type int,
  newFilled,
  newInts,
  newReals,
  type Reals,
  type real,
  toInt,
} from "../sparse/portable/platform.js";
import { Row } from "./row-kinds.js";

/** Finds the linear rows that are multiples of each other, by hashing each row's product with a random vector. */
export class ParallelRows {
  /** Row i is ratio[i] times row leader[i]. A row that repeats no earlier one is its own leader. */
  readonly leader: Ints;
  readonly ratio: Reals;
  /** The largest magnitude in each row, with the sign of its leftmost entry. */
  private readonly size: Reals;
  private readonly key: Reals;
  /** Zero between uses. */
  private readonly dense: Reals;

  constructor(
    private readonly A: RowMatrix,
    kinds: Ints,
  ) {
    this.leader = newInts(A.rows);
    this.ratio = newReals(A.rows).fill(1);
    this.size = newReals(A.rows);
    this.key = newReals(A.rows);
    this.dense = newReals(A.columns);
    const probe = randomVector(A.columns);
    const table = newFilled(2 * A.rows + 1, -1);
    for (let i = 0; i < A.rows; i++) {
      this.leader[i] = i;
      if (kinds[i] === Row.Curved || rowLength(A, i) === 0) continue;
      this.size[i] = signedSize(A, i);
      this.key[i] = Math.fround(rowDot(A, i, probe) / this.size[i]);
      this.enter(i, table);
    }
  }

  /** Gives the row the leader that it finds in the table, or else a place there. */
  private enter(row: int, table: Ints): void {
    const scrambled = Math.abs(this.key[row]) * 1021.7;
    let slot = toInt((scrambled - Math.floor(scrambled)) * (table.length - 1));
    for (; table[slot] >= 0; slot = slot + 1 < table.length ? slot + 1 : 0) {
      const other = table[slot];
      if (this.key[other] !== this.key[row] || !this.isMultiple(row, other)) continue;
      this.leader[row] = other;
      this.ratio[row] = this.size[row] / this.size[other];
      return;
    }
    table[slot] = row;
  }

  private isMultiple(row: int, other: int): boolean {
    const A = this.A;
    const ratio = this.size[row] / this.size[other];
    let same = rowLength(A, row) === rowLength(A, other);
    for (let k = A.start[other]; k < A.start[other + 1]; k++) this.dense[A.column[k]] = ratio * A.values[k];
    for (let k = A.start[row]; same && k < A.start[row + 1]; k++) {
      same = Math.abs(this.dense[A.column[k]] - A.values[k]) <= CANCELLATION * Math.abs(A.values[k]);
    }
    for (let k = A.start[other]; k < A.start[other + 1]; k++) this.dense[A.column[k]] = 0;
    return same;
  }
}

function signedSize(A: RowMatrix, row: int): real {
  let leftmost = A.start[row];
  let largest: real = 0;
  for (let k = A.start[row], end = A.start[row + 1]; k < end; k++) {
    if (A.column[k] < A.column[leftmost]) leftmost = k;
    if (Math.abs(A.values[k]) > largest) largest = Math.abs(A.values[k]);
  }
  return A.values[leftmost] < 0 ? -largest : largest;
}

/** Marsaglia's xorshift generator with a fixed seed, scaled to lie between −1 and 1. */
function randomVector(length: int): Reals {
  const vector = newReals(length);
  let state = 88675123;
  for (let j = 0; j < length; j++) {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    vector[j] = 4.6e-10 * state;
  }
  return vector;
}
