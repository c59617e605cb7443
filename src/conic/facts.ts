// What the affine constraints of a model imply about the signs of affine functions.
import type { Term, Terms } from "../model/symbolic/terms.js";

/** Each bound of a variable is tightened this often at most, which keeps propagation linear. */
const TIGHTENINGS = 4;
/** A question tries this many rows, each at most this much longer than itself, so that its cost is bounded too. */
const ROWS_TRIED = 64;
const EXTRA_COLUMNS = 64;

/** Inequalities `row ≥ 0`. Nothing is computed until the first question, and then only as much as it needs. */
export class Facts<T> {
  private rows: Term<T>[] | undefined;
  private rowsByColumn: Map<number, Term<T>[]> | undefined;
  private rowsByDirection: Map<string, Term<T>[]> | undefined;
  /** lower[column] ≤ x[column] ≤ upper[column] */
  private readonly lower = new Map<number, T>();
  private readonly upper = new Map<number, T>();

  constructor(
    private readonly terms: Terms<T>,
    private readonly readRows: (learn: (row: Term<T>, isEquality: boolean) => void) => void,
  ) {}

  declareNonnegative(column: number): void {
    this.lower.set(column, this.terms.arithmetic.zero);
  }

  /** Whether an affine term is certainly nonnegative on the feasible set. */
  imply(term: Term<T>): boolean {
    if (this.followsFromBounds(term)) return true;
    if (term.isConstant) return false;
    const rows = this.allRows();
    if (this.followsFromBounds(term)) return true;
    this.rowsByDirection ??= groupBy(rows, (row) => [this.directionKey(row)]);
    const followsFromOneOf = (candidates: readonly Term<T>[] = [], column: number): boolean =>
      candidates.slice(0, ROWS_TRIED).some((row) => this.followsFromRow(term, row, column));
    if (followsFromOneOf(this.rowsByDirection.get(this.directionKey(term)), term.columns[0])) return true;
    const byColumn = this.rowsByColumn ?? this.propagate(rows);
    if (this.followsFromBounds(term)) return true;
    // For one variable, propagation has already tried every row. Otherwise a row must cancel each unbounded column.
    if (term.columns.length === 1) return false;
    const uses = (column: number): number => byColumn.get(column)?.length ?? 0;
    const unbounded = term.columns.filter((column, k) => this.boundFor(column, term.coefficients[k]) === undefined);
    const suspects = unbounded.length > 0 ? [unbounded.reduce((a, b) => (uses(b) < uses(a) ? b : a))] : term.columns;
    return suspects.slice(0, ROWS_TRIED).some((column) => followsFromOneOf(byColumn.get(column), column));
  }

  private allRows(): Term<T>[] {
    if (this.rows) return this.rows;
    const rows: Term<T>[] = [];
    this.readRows((row, isEquality) => {
      if (!row.isConstant) rows.push(...(isEquality ? [row, this.terms.negate(row)] : [row]));
    });
    for (const row of rows) if (row.columns.length === 1) this.tighten(row);
    this.rows = rows;
    return rows;
  }

  /** Equal for rows that are positive multiples of each other, but for rounding. */
  private directionKey({ columns, coefficients }: Term<T>): string {
    const [first, ...others] = coefficients.slice(0, 4).map(this.terms.arithmetic.toNumber);
    return `${columns.length}:${columns.slice(0, 4)}:${first > 0}:${others.map((x) => Math.fround(x / first))}`;
  }

  /** The bound at which coefficient · x[column] is least. */
  private boundFor(column: number, coefficient: T): T | undefined {
    return (this.terms.arithmetic.sign(coefficient) > 0 ? this.lower : this.upper).get(column);
  }

  private followsFromBounds({ constant, columns, coefficients }: Term<T>): boolean {
    const { arithmetic } = this.terms;
    let least = constant;
    for (let k = 0; k < columns.length; k++) {
      const bound = this.boundFor(columns[k], coefficients[k]);
      if (bound === undefined) return false;
      least = arithmetic.add(least, arithmetic.multiply(coefficients[k], bound));
    }
    return arithmetic.sign(least) >= 0;
  }

  /** term = λ · row + rest, with λ > 0 chosen to cancel one column, and the rest nonnegative by the bounds. */
  private followsFromRow(term: Term<T>, row: Term<T>, column: number): boolean {
    const { arithmetic } = this.terms;
    if (row.columns.length > term.columns.length + EXTRA_COLUMNS) return false;
    const [own, other] = [term, row].map(({ columns, coefficients }) => coefficients[columns.indexOf(column)]);
    const multiple = arithmetic.divide(own, other);
    return (
      arithmetic.sign(multiple) > 0 &&
      this.followsFromBounds(this.terms.subtract(term, this.terms.scale(row, multiple)))
    );
  }

  /** Bounds each variable of a row by the greatest value of the rest. Returns the columns whose bounds improved. */
  private tighten({ constant, columns, coefficients }: Term<T>): number[] {
    const { arithmetic } = this.terms;
    const greatest = columns.map((column, k) => {
      const bound = this.boundFor(column, arithmetic.negate(coefficients[k]));
      return bound === undefined ? undefined : arithmetic.multiply(coefficients[k], bound);
    });
    const open = greatest.filter((value) => value === undefined).length;
    if (open > 1) return [];
    const total = greatest.reduce((sum: T, value) => arithmetic.add(sum, value ?? arithmetic.zero), constant);
    return columns.filter((column, k) => {
      const own = greatest[k];
      if (open === 1 && own !== undefined) return false;
      const rest = columns.length === 1 ? constant : arithmetic.add(total, arithmetic.negate(own ?? arithmetic.zero));
      const bound = arithmetic.negate(arithmetic.divide(rest, coefficients[k]));
      const side = arithmetic.sign(coefficients[k]);
      const old = this.boundFor(column, coefficients[k]);
      if (old !== undefined && arithmetic.sign(arithmetic.add(bound, arithmetic.negate(old))) !== side) return false;
      (side > 0 ? this.lower : this.upper).set(column, bound);
      return true;
    });
  }

  private propagate(rows: readonly Term<T>[]): Map<number, Term<T>[]> {
    const byColumn = groupBy(rows, (row) => row.columns);
    const changes = new Map<number, number>();
    const queue = new Set(rows);
    for (const row of queue) {
      queue.delete(row);
      for (const column of this.tighten(row)) {
        const count = changes.get(column) ?? 0;
        changes.set(column, count + 1);
        if (count < 2 * TIGHTENINGS)
          for (const other of byColumn.get(column) ?? []) if (other !== row) queue.add(other);
      }
    }
    this.rowsByColumn = byColumn;
    return byColumn;
  }
}

function groupBy<Item, Key>(items: readonly Item[], keysOf: (item: Item) => readonly Key[]): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    for (const key of keysOf(item)) {
      const group = groups.get(key);
      if (group) group.push(item);
      else groups.set(key, [item]);
    }
  }
  return groups;
}
