// Completing squares in a sparse quadratic form: a left-looking LDL' whose pivots are chosen as it goes.
import type { Arithmetic } from "./arithmetic.js";

/** The form Σ values[k] · x[i[k]] · x[j[k]]. Repeated entries add up. */
export interface QuadraticForm<T> {
  readonly i: number[];
  readonly j: number[];
  readonly values: T[];
}

export interface SparseVector<T> {
  readonly columns: number[];
  readonly coefficients: T[];
}

/** weight · (Σ coefficient · x[column])². The first column is the pivot, and its coefficient is 1. */
export interface PivotSquare<T> extends SparseVector<T> {
  readonly weight: T;
}

/** A finished square, cut down to the variables that are left. */
interface Update<T> extends SparseVector<T> {
  readonly weight: T;
  /** Its pattern lies within that of a later square, so degrees need not count it. */
  absorbed: boolean;
}

/** Variables are numbered from 0 in order of appearance, so the cost follows the nonzeros and not the dimension. */
export class Elimination<T> {
  /** The caller's number for each variable. */
  readonly names: number[] = [];
  /** The diagonal of what is left of the form. */
  readonly diagonal: T[] = [];
  /** The off-diagonal entries of the form's symmetric matrix, with repeats. */
  readonly rows: SparseVector<T>[] = [];
  private readonly squares: PivotSquare<T>[] = [];
  private readonly updates: Update<T>[][] = [];
  private readonly done: boolean[] = [];
  private readonly work: T[] = [];
  private readonly seen: number[] = [];
  private visit = 0;

  constructor(
    private readonly arithmetic: Arithmetic<T>,
    { i, j, values }: QuadraticForm<T>,
  ) {
    const numbers = new Map<number, number>();
    const numberOf = (name: number): number => numbers.get(name) ?? this.addVariable(name, numbers);
    const two = arithmetic.from(2);
    for (let k = 0; k < values.length; k++) {
      if (arithmetic.isZero(values[k])) continue;
      const [a, b] = [numberOf(i[k]), numberOf(j[k])];
      if (a === b) this.diagonal[a] = arithmetic.add(this.diagonal[a], values[k]);
      else this.link(a, b, arithmetic.divide(values[k], two));
    }
  }

  private addVariable(name: number, numbers: Map<number, number>): number {
    numbers.set(name, this.names.length);
    this.diagonal.push(this.arithmetic.zero);
    this.work.push(this.arithmetic.zero);
    this.rows.push({ columns: [], coefficients: [] });
    this.updates.push([]);
    this.done.push(false);
    this.seen.push(0);
    return this.names.push(name) - 1;
  }

  private link(a: number, b: number, value: T): void {
    this.rows[a].columns.push(b);
    this.rows[a].coefficients.push(value);
    this.rows[b].columns.push(a);
    this.rows[b].coefficients.push(value);
  }

  remaining(): number[] {
    return [...this.done.keys()].filter((variable) => !this.done[variable]);
  }

  private neighbours(variable: number): number[] {
    const found: number[] = [];
    const visit = ++this.visit;
    this.seen[variable] = visit;
    for (const { columns } of [this.rows[variable], ...this.updates[variable].filter((update) => !update.absorbed)]) {
      for (const other of columns) {
        if (this.done[other] || this.seen[other] === visit) continue;
        this.seen[other] = visit;
        found.push(other);
      }
    }
    return found;
  }

  /** The off-diagonal entries in one column of what is left of the form. */
  column(variable: number): SparseVector<T> {
    const { arithmetic, work } = this;
    const row = this.rows[variable];
    const columns = this.neighbours(variable);
    for (const other of columns) work[other] = arithmetic.zero;
    arithmetic.scatter(work, row.columns, row.coefficients, arithmetic.one);
    for (const update of this.updates[variable]) {
      const own = update.coefficients[update.columns.lastIndexOf(variable)];
      if (arithmetic.isZero(own)) continue;
      const factor = arithmetic.negate(arithmetic.multiply(own, update.weight));
      arithmetic.scatter(work, update.columns, update.coefficients, factor);
    }
    return { columns, coefficients: columns.map((other) => work[other]) };
  }

  /** Takes the square of one variable out of the form, and returns the variables that it touches. */
  private eliminate(pivot: number): readonly number[] {
    const { arithmetic, diagonal } = this;
    const weight = diagonal[pivot];
    const { columns, coefficients: entries } = this.column(pivot);
    const coefficients = entries.map((entry) => arithmetic.divide(entry, weight));
    const update: Update<T> = { weight, columns, coefficients, absorbed: false };
    columns.forEach((other, k) => {
      const loss = arithmetic.multiply(entries[k], coefficients[k]);
      diagonal[other] = arithmetic.add(diagonal[other], arithmetic.negate(loss));
      this.updates[other].push(update);
    });
    for (const earlier of this.updates[pivot]) {
      earlier.absorbed = true;
      removeColumn(earlier, pivot);
    }
    this.done[pivot] = true;
    this.squares.push({ weight, columns: [pivot, ...columns], coefficients: [arithmetic.one, ...coefficients] });
    return columns;
  }

  /**
   * Eliminates, by least degree, each variable that is `eligible` when its turn comes.
   * Degrees are kept as lower bounds, and counted only when a variable reaches the front.
   */
  eliminateWhere(eligible: (variable: number) => boolean): void {
    const degree: number[] = this.names.map(() => 0);
    const buckets: number[][] = [this.remaining().reverse()];
    let least = 0;
    const enqueue = (variable: number, bound: number): void => {
      degree[variable] = bound;
      while (buckets.length <= bound) buckets.push([]);
      buckets[bound].push(variable);
      least = Math.min(least, bound);
    };
    while (least < buckets.length) {
      const variable = buckets[least].pop();
      if (variable === undefined) least++;
      else if (!this.done[variable] && degree[variable] === least && eligible(variable)) {
        const count = this.neighbours(variable).length;
        if (count > least) enqueue(variable, count);
        else for (const other of this.eliminate(variable)) enqueue(other, Math.max(count, degree[other]) - 1);
      }
    }
  }

  /** The squares so far, in the caller's numbering. */
  result(): PivotSquare<T>[] {
    return this.squares.map((square) => ({ weight: square.weight, ...this.named(square) }));
  }

  /** Extends values of the remaining variables to a point where every square so far vanishes. */
  extend({ columns, coefficients }: SparseVector<T>): SparseVector<T> {
    const { arithmetic } = this;
    const point = this.names.map(() => arithmetic.zero);
    arithmetic.scatter(point, columns, coefficients, arithmetic.one);
    for (const square of this.squares.toReversed()) {
      const products = square.columns.map((other, k) => arithmetic.multiply(square.coefficients[k], point[other]));
      point[square.columns[0]] = arithmetic.negate(products.reduce(arithmetic.add));
    }
    return this.named({ columns: [...point.keys()], coefficients: point });
  }

  private named({ columns, coefficients }: SparseVector<T>): SparseVector<T> {
    const isKept = (_: unknown, k: number): boolean => !this.arithmetic.isZero(coefficients[k]);
    return {
      columns: columns.filter(isKept).map((variable) => this.names[variable]),
      coefficients: coefficients.filter(isKept),
    };
  }
}

function removeColumn<T>({ columns, coefficients }: SparseVector<T>, column: number): void {
  const place = columns.lastIndexOf(column);
  columns[place] = columns[columns.length - 1];
  coefficients[place] = coefficients[columns.length - 1];
  columns.pop();
  coefficients.pop();
}
