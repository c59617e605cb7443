import { type RowMatrix, rowLength } from "../matrix.js";
import type { Problem } from "../problem.js";
import { T } from "../tune.js";
import { Row } from "./row-kinds.js";

/** Equalities chosen to define variables. None of them mentions a variable that another defines. */
export interface Pivots {
  /** For each column, the row that defines it, or −1. */
  readonly row: Int32Array;
  /** The column's coefficient in that row. */
  readonly value: Float64Array;
  /** The number of entries of A and P in each column. */
  readonly uses: Int32Array;
  /** A bound on the entries that substitution adds. */
  readonly fill: number;
}

/** A pivot is at least this share of the largest entry in its row. */
const STABLE = 0.01;

/** Chooses the equalities that fix a variable, and then those whose substitution is stable and adds no entries. */
export function choosePivots({ A, P }: Problem, kinds: Uint8Array): Pivots {
  const uses = new Int32Array(A.columns);
  const row = new Int32Array(A.columns).fill(-1);
  const value = new Float64Array(A.columns);
  const barred = new Uint8Array(A.columns);
  for (let k = 0; k < A.values.length; k++) uses[A.column[k]]++;
  for (let j = 0; j < P.rows; j++) {
    for (let k = P.start[j]; k < P.start[j + 1]; k++) {
      barred[j] = barred[P.column[k]] = 1;
      uses[j]++;
      uses[P.column[k]]++;
    }
  }
  if (T("barCurved", 0))
    for (let i = 0; i < A.rows; i++) {
      if (kinds[i] === Row.curved && rowLength(A, i) === 1) barred[A.column[A.start[i]]] = 1;
    }

  for (let i = 0; i < A.rows; i++) {
    const k = A.start[i];
    if (kinds[i] !== Row.equality || rowLength(A, i) !== 1 || row[A.column[k]] >= 0) continue;
    row[A.column[k]] = i;
    value[A.column[k]] = A.values[k];
  }

  let fill = 0;
  for (let i = 0; i < A.rows && T("subst", 1); i++) {
    if (kinds[i] !== Row.equality || rowLength(A, i) < 2) continue;
    const pivot = cheapestPivot(A, i, uses, barred, row);
    if (pivot < 0) continue;
    const j = A.column[pivot];
    row[j] = i;
    value[j] = A.values[pivot];
    fill += (rowLength(A, i) - 1) * (uses[j] - 1);
    for (let k = A.start[i]; k < A.start[i + 1]; k++) barred[A.column[k]] = 1;
  }
  return { row, value, uses, fill };
}

/** The position of the best pivot in the row, or −1 if there is none. */
function cheapestPivot(A: RowMatrix, i: number, uses: Int32Array, barred: Uint8Array, definedBy: Int32Array): number {
  const { start, column, values } = A;
  let largest = 0;
  for (let k = start[i]; k < start[i + 1]; k++) {
    if (definedBy[column[k]] >= 0) return -1;
    largest = Math.max(largest, Math.abs(values[k]));
  }
  const others = rowLength(A, i) - 1;
  let best = -1;
  let leastGrowth = 1;
  for (let k = start[i]; k < start[i + 1]; k++) {
    const count = uses[column[k]];
    const growth = others * (count - 1) - others - count;
    if (barred[column[k]] || growth >= leastGrowth || Math.abs(values[k]) < STABLE * largest) continue;
    best = k;
    leastGrowth = growth;
  }
  return best;
}
