import { CANCELLATION, RowBuilder, rowDot, rowLength } from "../matrix.js";
import { type Point, type Problem, Reduction, type Stage, scatterRows } from "../problem.js";
import { type Ints, type int, newFilled, newReals, type real } from "../sparse/portable/platform.js";
import { assign } from "../vectors.js";
import { ParallelRows } from "./parallel-rows.js";
import { Row, remainingCones, remainingRows, rowKinds } from "./row-kinds.js";

/**
 * Drops the empty rows that hold and the rows that a parallel row implies, and joins opposite inequalities that meet.
 * Rows that contradict each other stay, so that the solver finds the ray.
 */
export function dropRows(stage: Stage): Stage {
  const problem = stage.problem;
  const A = problem.A;
  const b = problem.b;
  const families = new Families(problem);
  const kinds = families.kinds;
  for (let i = 0; i < A.rows; i++) if (kinds[i] !== Row.Curved) families.admit(i);
  for (let i = 0; i < A.rows; i++) families.reconcile(i);
  for (let i = 0; i < A.rows; i++) {
    if (kinds[i] === Row.Curved || rowLength(A, i) > 0) continue;
    if (kinds[i] === Row.Equality ? b[i] === 0 : b[i] >= 0) kinds[i] = Row.Dropped;
  }
  const source = remainingRows(kinds);
  if (source.length === A.rows) return stage;

  const rows = new RowBuilder(source.length, A.columns, A.values.length);
  const rhs = newReals(source.length);
  for (let i = 0; i < source.length; i++) {
    rows.addRow(A, source[i], 1);
    rows.endRow();
    rhs[i] = b[source[i]];
  }
  const reduced = problem.withRows(rows.finish(), rhs, remainingCones(problem.cones, kinds));
  return new DroppedRows(stage, reduced, source, families);
}

/**
 * Reads each row as a bound on its leader's value, and keeps of each family one equality or the two tightest bounds.
 */
class Families {
  readonly kinds: Ints;
  /** For an inequality that became an equality, the opposite one that it met. Otherwise −1. */
  readonly partner: Ints;
  private readonly parallel: ParallelRows;
  /** The best row of each sort so far, by leader. */
  private readonly equality: Ints;
  private readonly upper: Ints;
  private readonly lower: Ints;

  constructor(private readonly problem: Problem) {
    const kinds = rowKinds(problem.cones);
    this.kinds = kinds;
    this.parallel = new ParallelRows(problem.A, kinds);
    this.partner = newFilled(kinds.length, -1);
    this.equality = newFilled(kinds.length, -1);
    this.upper = newFilled(kinds.length, -1);
    this.lower = newFilled(kinds.length, -1);
  }

  /** One row of a family over another. */
  ratio(row: int, other: int): real {
    return this.parallel.ratio[row] / this.parallel.ratio[other];
  }

  /** Compares a row with the best of its own sort. */
  admit(row: int): void {
    const isEquality = this.kinds[row] === Row.Equality;
    const best = isEquality ? this.equality : this.parallel.ratio[row] > 0 ? this.upper : this.lower;
    const leader = this.parallel.leader[row];
    const rival = best[leader];
    if (rival < 0) best[leader] = row;
    else if (isEquality ? this.slack(row, rival) === 0 : this.slack(row, rival) >= 0) this.kinds[row] = Row.Dropped;
    else if (!isEquality) {
      this.kinds[rival] = Row.Dropped;
      best[leader] = row;
    }
  }

  /** Compares the best rows of the three sorts. */
  reconcile(leader: int): void {
    const equality = this.equality[leader];
    const upper = this.upper[leader];
    const lower = this.lower[leader];
    if (equality >= 0) {
      if (upper >= 0 && this.slack(upper, equality) >= 0) this.kinds[upper] = Row.Dropped;
      if (lower >= 0 && this.slack(lower, equality) >= 0) this.kinds[lower] = Row.Dropped;
    } else if (upper >= 0 && lower >= 0 && this.slack(lower, upper) === 0) {
      this.kinds[upper] = Row.Equality;
      this.kinds[lower] = Row.Dropped;
      this.partner[upper] = lower;
    }
  }

  /** The slack of a row when another of its family is tight. */
  private slack(row: int, tight: int): real {
    const b = this.problem.b;
    const difference = b[row] - b[tight] * this.ratio(row, tight);
    return Math.abs(difference) <= CANCELLATION * Math.abs(b[row]) ? 0 : difference;
  }
}

class DroppedRows extends Reduction {
  private readonly source: Ints;
  private readonly families: Families;

  constructor(before: Stage, problem: Problem, source: Ints, families: Families) {
    super(before, problem);
    this.source = source;
    this.families = families;
  }

  /** A dropped row has no multiplier, unless it met its opposite and the equality's multiplier has its sign. */
  protected undo(point: Point, original: Point): void {
    const given = this.before.problem;
    const givenKinds = rowKinds(given.cones);
    assign(original.x, point.x);
    scatterRows(point, this.source, original);
    for (let i = 0; i < givenKinds.length; i++) {
      if (this.families.kinds[i] === Row.Dropped && givenKinds[i] === Row.Inequality) {
        original.s[i] = Math.max(0, given.b[i] * point.tau - rowDot(given.A, i, point.x));
      }
      const partner = this.families.partner[i];
      if (partner < 0 || original.z[i] >= 0) continue;
      original.z[partner] = original.z[i] * this.families.ratio(i, partner);
      original.z[i] = 0;
    }
  }
}
