import { addProducts, CANCELLATION, multiplySymmetric, RowBuilder, type RowMatrix, rowDot } from "../matrix.js";
import { type Point, Problem, Reduction, type Stage, scatterRows } from "../problem.js";
import { type Ints, type int, newFilled, newReals, type Reals, type real } from "../sparse/portable/platform.js";
import { dot } from "../vectors.js";
import { Pivots } from "./pivots.js";
import { Row, remainingCones, remainingRows, rowKinds } from "./row-kinds.js";

/** A row that loses all its variables holds if its sides agree to this share, as data printed to ten digits does. */
const AGREEMENT: real = 1e-9;

/**
 * Removes the variables that an equality fixes or cheaply defines, with that equality, and those that appear nowhere.
 */
export function substitute(stage: Stage): Stage {
  const problem = stage.problem;
  const kinds = rowKinds(problem.cones);
  const pivots = new Pivots(problem, kinds);
  const newColumn = newFilled(problem.q.length, -1);
  let columns = 0;
  for (let j = 0; j < newColumn.length; j++) {
    if (pivots.row[j] >= 0) kinds[pivots.row[j]] = Row.Dropped;
    else if (pivots.uses[j] > 0 || problem.q[j] !== 0) newColumn[j] = columns++;
  }
  if (columns === newColumn.length) return stage;

  const change = new ChangeOfVariables(problem, pivots, newColumn, columns);
  const source = remainingRows(kinds);
  const b = newReals(source.length);
  const A = change.applyToRows(source, b);
  const gradient = newReals(problem.q.length);
  multiplySymmetric(problem.P, change.offset, gradient);
  const constant = problem.constant + dot(problem.q, change.offset) + dot(gradient, change.offset) / 2;
  const cones = remainingCones(problem.cones, kinds);
  const reduced = new Problem(change.applyToCurvature(), change.applyToCosts(gradient), constant, A, b, cones);
  return new Substituted(stage, reduced, source, change);
}

/** The old variables in terms of the new: x = map · y + offset. */
class ChangeOfVariables {
  readonly map: RowMatrix;
  readonly offset: Reals;

  /** `newColumn` is the new index of each variable that stays, and −1 for the others. */
  constructor(
    private readonly problem: Problem,
    readonly pivots: Pivots,
    private readonly newColumn: Ints,
    columns: int,
  ) {
    const A = problem.A;
    const map = new RowBuilder(A.columns, columns, columns + A.values.length);
    const offset = newReals(A.columns);
    for (let j = 0; j < A.columns; j++) {
      const row = pivots.row[j];
      if (newColumn[j] >= 0) map.add(newColumn[j], 1);
      if (row >= 0) {
        offset[j] = problem.b[row] / pivots.value[j];
        for (let k = A.start[row]; k < A.start[row + 1]; k++) {
          if (A.column[k] !== j) map.add(newColumn[A.column[k]], -A.values[k] / pivots.value[j]);
        }
      }
      map.endRow();
    }
    this.map = map.finish();
    this.offset = offset;
  }

  /** The listed rows in the new variables. Their right-hand sides go to `b`. */
  applyToRows(source: Ints, b: Reals): RowMatrix {
    const A = this.problem.A;
    const map = this.map;
    const rows = new RowBuilder(source.length, map.columns, A.values.length + this.pivots.fill);
    for (let i = 0; i < source.length; i++) {
      let value = this.problem.b[source[i]];
      let size = Math.abs(value);
      for (let k = A.start[source[i]], end = A.start[source[i] + 1]; k < end; k++) {
        const j = A.column[k];
        const entry = A.values[k];
        value -= entry * this.offset[j];
        size += Math.abs(entry * this.offset[j]);
        for (let l = map.start[j]; l < map.start[j + 1]; l++) rows.addCancelling(map.column[l], entry * map.values[l]);
      }
      const noise = rows.dropZeros() === 0 ? AGREEMENT : CANCELLATION;
      b[i] = Math.abs(value) <= noise * size ? 0 : value;
      rows.endRow();
    }
    return rows.finish();
  }

  /** map'(q + gradient), where the gradient is P · offset. */
  applyToCosts(gradient: Reals): Reals {
    const q = this.problem.q;
    const map = this.map;
    const costs = newReals(map.columns);
    const sizes = newReals(map.columns);
    for (let j = 0; j < q.length; j++) {
      for (let l = map.start[j]; l < map.start[j + 1]; l++) {
        costs[map.column[l]] += (q[j] + gradient[j]) * map.values[l];
        sizes[map.column[l]] += Math.abs(q[j] * map.values[l]);
      }
    }
    for (let j = 0; j < costs.length; j++) if (Math.abs(costs[j]) <= CANCELLATION * sizes[j]) costs[j] = 0;
    return costs;
  }

  /** A variable of P is removed only if it is fixed, so P just loses rows and columns. */
  applyToCurvature(): RowMatrix {
    const P = this.problem.P;
    const newColumn = this.newColumn;
    const rows = new RowBuilder(this.map.columns, this.map.columns, P.values.length);
    for (let j = 0; j < P.rows; j++) {
      if (newColumn[j] < 0) continue;
      for (let k = P.start[j]; k < P.start[j + 1]; k++) {
        if (newColumn[P.column[k]] >= 0) rows.add(newColumn[P.column[k]], P.values[k]);
      }
      rows.endRow();
    }
    return rows.finish();
  }
}

class Substituted extends Reduction {
  private readonly source: Ints;
  private readonly change: ChangeOfVariables;

  constructor(before: Stage, problem: Problem, source: Ints, change: ChangeOfVariables) {
    super(before, problem);
    this.source = source;
    this.change = change;
  }

  /** The multiplier of a defining row makes the dual equation of its variable hold. On a ray that is A'z = 0. */
  protected undo(point: Point, original: Point): void {
    const given = this.before.problem;
    const pivots = this.change.pivots;
    const x = original.x;
    for (let j = 0; j < x.length; j++) x[j] = rowDot(this.change.map, j, point.x) + this.change.offset[j] * point.tau;
    scatterRows(point, this.source, original);
    const gradient = newReals(x.length);
    if (point.tau > 0) multiplySymmetric(given.P, x, gradient);
    addProducts(given.A, x, original.z, newReals(given.b.length), gradient);
    for (let j = 0; j < x.length; j++) {
      if (pivots.row[j] >= 0) original.z[pivots.row[j]] = -(gradient[j] + given.q[j] * point.tau) / pivots.value[j];
    }
  }
}
