import { largestInRow, type RowMatrix, rowLength } from "../matrix.js";
import type { Problem } from "../problem.js";
import {
  type Ints,
  type int,
  newFilled,
  newInts,
  newReals,
  type Reals,
  type real,
  toReal,
} from "../sparse/portable/platform.js";
import { Row } from "./row-kinds.js";

/** A pivot is at least this share of the largest entry in its row. */
const STABLE: real = 0.01;

/**
 * Equalities chosen to define variables: first those that fix one, and then those whose substitution is stable and adds
 * no more entries than it removes. None of them mentions a variable that another defines.
 */
export class Pivots {
  /** For each column, the row that defines it, or −1. */
  readonly row: Ints;
  /** The column's coefficient in that row. */
  readonly value: Reals;
  /** The number of entries of A and P in each column. */
  readonly uses: Ints;
  /** A bound on the entries that substitution adds. */
  fill: int = 0;
  private readonly A: RowMatrix;
  /** 1 for the columns that must stay unless they are fixed: those of P and those in a chosen row. */
  private readonly barred: Ints;

  constructor(problem: Problem, kinds: Ints) {
    const A = problem.A;
    this.A = A;
    this.row = newFilled(A.columns, -1);
    this.value = newReals(A.columns);
    this.uses = newInts(A.columns);
    this.barred = newInts(A.columns);
    this.countUses(problem.P);
    for (let i = 0; i < A.rows; i++) {
      if (kinds[i] === Row.Equality && rowLength(A, i) === 1 && this.isIndependent(i)) this.choose(i, A.start[i]);
    }
    for (let i = 0; i < A.rows; i++) {
      if (kinds[i] !== Row.Equality || rowLength(A, i) < 2 || !this.isIndependent(i)) continue;
      const entry = this.cheapestEntry(i);
      if (entry >= 0) this.choose(i, entry);
    }
  }

  private countUses(P: RowMatrix): void {
    for (let j = 0; j < P.rows; j++) {
      this.uses[j] += rowLength(P, j);
      for (let k = P.start[j]; k < P.start[j + 1]; k++) this.uses[P.column[k]] += 1;
    }
    for (let j = 0; j < P.rows; j++) if (this.uses[j] > 0) this.barred[j] = 1;
    const column = this.A.column;
    for (let k = 0; k < column.length; k++) this.uses[column[k]] += 1;
  }

  private isIndependent(row: int): boolean {
    for (let k = this.A.start[row]; k < this.A.start[row + 1]; k++) if (this.row[this.A.column[k]] >= 0) return false;
    return true;
  }

  /** The position of the best pivot in the row, or −1 if there is none. */
  private cheapestEntry(row: int): int {
    const A = this.A;
    const smallest = STABLE * largestInRow(A, row);
    const others = toReal(rowLength(A, row) - 1);
    let best = -1;
    let leastGrowth: real = 1;
    for (let k = A.start[row]; k < A.start[row + 1]; k++) {
      const count = toReal(this.uses[A.column[k]]);
      const growth = others * (count - 1) - others - count;
      if (this.barred[A.column[k]] === 1 || growth >= leastGrowth || Math.abs(A.values[k]) < smallest) continue;
      best = k;
      leastGrowth = growth;
    }
    return best;
  }

  private choose(row: int, entry: int): void {
    const A = this.A;
    const column = A.column[entry];
    this.row[column] = row;
    this.value[column] = A.values[entry];
    this.fill += (rowLength(A, row) - 1) * (this.uses[column] - 1);
    for (let k = A.start[row]; k < A.start[row + 1]; k++) this.barred[A.column[k]] = 1;
  }
}
