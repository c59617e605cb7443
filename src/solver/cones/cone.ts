import type { Point } from "../problem.js";
import { type Ints, type int, newInts, newReals, type Reals, type real } from "../sparse/portable/platform.js";
import type { ConeList } from "./list.js";

/** A cone, in which s lies, or its dual, in which z lies. */
export enum Side {
  Primal,
  Dual,
}

/** Neighbouring cones of one kind: `count` of them from cone `first` on, with the rows from `start` up to `end`. */
export class Run {
  readonly start: int;
  readonly end: int;
  /** Whether the rows are eliminated before the factorisation. Their batch then supplies H⁻¹ in place of H. */
  readonly condensed: boolean;

  constructor(
    readonly cones: ConeList,
    readonly first: int,
    readonly count: int,
  ) {
    this.start = cones.start[first];
    this.end = cones.start[first + count];
    this.condensed = first >= cones.firstCondensed;
  }
}

/**
 * One triangle of a symmetric matrix whose Schur complement on a run's rows is H, or H⁻¹ if the run is condensed.
 * The indices from the run's end on are extra rows, by which a low-rank term is stored sparsely.
 */
export class ScalingMatrix {
  readonly row: Ints;
  readonly column: Ints;
  readonly values: Reals;
  /** The sign of the pivot of each extra row. */
  readonly extraSigns: Ints;
  private placed: int = 0;

  constructor(entries: int, extraRows: int = 0) {
    this.row = newInts(entries);
    this.column = newInts(entries);
    this.values = newReals(entries);
    this.extraSigns = newInts(extraRows);
  }

  /** Says where the next entry stands. */
  place(row: int, column: int): void {
    this.row[this.placed] = row;
    this.column[this.placed++] = column;
  }

  /** Places a dense triangle, row by row. */
  placeTriangle(first: int, size: int): void {
    for (let i = first; i < first + size; i++) for (let j = first; j <= i; j++) this.place(i, j);
  }
}

/**
 * All that the interior-point method knows of a kind of cone. Vectors span the whole problem, and a batch touches only
 * the rows of its run. Complementarity is linearised as Δs + H Δz = −offset, with a positive definite H and H z = s.
 */
export abstract class ConeBatch {
  /** `degree` is the parameter of the barrier. */
  constructor(
    readonly run: Run,
    readonly degree: int,
    readonly scaling: ScalingMatrix,
  ) {}

  /** Writes the point e that is central for μ = 1 when s = z = e. */
  abstract writeUnit(out: Reals): void;

  /**
   * Computes H at the point. Returns the least product of s and z over the cones, in a sense that gives μ on the
   * central path and tends to 0 at the boundary. The result is 0 if the point is not interior.
   */
  abstract updateScaling(point: Point): real;

  /** out = H v, or H⁻¹v if the run is condensed. */
  abstract applyScaling(v: Reals, out: Reals): void;

  /**
   * The offset that aims at the central point for μ = target, with `weight` times the predictor's higher-order term.
   */
  abstract writeOffset(point: Point, predictor: Point, target: real, weight: real, out: Reals): void;

  /** The longest step from v along d, up to `limit`, that stays inside. */
  abstract maxStep(v: Reals, d: Reals, limit: real, side: Side): real;
}
