import type { ConeList } from "./cones/list.js";
import type { RowMatrix } from "./matrix.js";
import { type Ints, newReals, type Reals, type real } from "./sparse/portable/platform.js";
import { assign, setScaled } from "./vectors.js";

/** A `ConicProgram` stored by rows. P holds its lower triangle, and is empty for a linear objective. */
export class Problem {
  constructor(
    readonly P: RowMatrix,
    readonly q: Reals,
    readonly constant: real,
    readonly A: RowMatrix,
    readonly b: Reals,
    readonly cones: ConeList,
  ) {}

  withRows(A: RowMatrix, b: Reals, cones: ConeList): Problem {
    return new Problem(this.P, this.q, this.constant, A, b, cones);
  }
}

/** A point or a direction of the homogeneous embedding. τ is 1 at a solution and 0 on a ray. */
export class Point {
  kappa: real = 0;

  constructor(
    readonly x: Reals,
    readonly s: Reals,
    readonly z: Reals,
    public tau: real,
  ) {}
}

export function createPoint(problem: Problem, tau: real = 1): Point {
  return new Point(newReals(problem.q.length), newReals(problem.b.length), newReals(problem.b.length), tau);
}

export function copyPoint(target: Point, source: Point): void {
  assign(target.x, source.x);
  assign(target.s, source.s);
  assign(target.z, source.z);
  target.tau = source.tau;
  target.kappa = source.kappa;
}

export function dividePoint(point: Point, size: real): void {
  setScaled(point.x, 1 / size, point.x);
  setScaled(point.s, 1 / size, point.s);
  setScaled(point.z, 1 / size, point.z);
  point.tau /= size;
  point.kappa /= size;
}

/** Copies s and z of row i to row `source[i]` of the original. */
export function scatterRows(point: Point, source: Ints, original: Point): void {
  for (let i = 0; i < source.length; i++) {
    original.s[source[i]] = point.s[i];
    original.z[source[i]] = point.z[i];
  }
}

/** A problem on its way to the solver. The first stage is the problem as given. */
export class Stage {
  constructor(readonly problem: Problem) {}

  /** Maps a solution or a ray back to the first stage. */
  restore(point: Point): Point {
    return this.restoreTo(null, point);
  }

  /** The same, but only as far as an earlier stage, if one is named. */
  restoreTo(_earlier: Stage | null, point: Point): Point {
    return point;
  }
}

/** A problem that is equivalent to that of the stage before. */
export abstract class Reduction extends Stage {
  protected readonly before: Stage;

  constructor(before: Stage, problem: Problem) {
    super(problem);
    this.before = before;
  }

  override restoreTo(earlier: Stage | null, point: Point): Point {
    if (earlier === this) return point;
    const original = createPoint(this.before.problem, point.tau);
    this.undo(point, original);
    return this.before.restoreTo(earlier, original);
  }

  /** Fills in the point of the stage before, which starts as zero. */
  protected abstract undo(point: Point, original: Point): void;
}
