import type { ConeBlock } from "../../conic/program.js";
import type { Point } from "../problem.js";

export const BATCH_KINDS = ["zero", "nonnegative", "second-order", "power"] as const;
export type BatchKind = (typeof BATCH_KINDS)[number];

export type Side = "s" | "z";

/** The rows from `start` up to `end`, which hold cones of one kind. */
export interface BatchLayout {
  readonly kind: BatchKind;
  readonly start: number;
  readonly end: number;
  readonly blocks: readonly ConeBlock[];
  /** Whether the rows are eliminated before the factorisation. The batch then supplies H⁻¹ in place of H. */
  readonly condensed: boolean;
}

/**
 * One triangle of a symmetric matrix whose Schur complement on the batch's rows is H, or H⁻¹ if the batch is condensed.
 * The indices from `end` on are extra rows, by which a low-rank term is stored sparsely.
 */
export interface ScalingMatrix {
  readonly row: Int32Array;
  readonly column: Int32Array;
  readonly values: Float64Array;
  /** The sign of the pivot of each extra row. */
  readonly extraSigns: readonly number[];
}

/**
 * All that the interior-point method knows of a cone. Vectors span the whole problem; a batch touches only its rows.
 * Complementarity is linearised as Δs + H Δz = −offset, where the scaling H is positive definite and H z = s.
 */
export interface ConeBatch {
  readonly layout: BatchLayout;
  /** The parameter of the barrier. */
  readonly degree: number;
  readonly scaling: ScalingMatrix;
  /** Writes the point e that is central for μ = 1 when s = z = e. */
  writeUnit(out: Float64Array): void;
  /**
   * Computes H at the point. Returns the least product of s and z over the cones, in a sense that gives μ on the
   * central path and tends to 0 at the boundary. The result is 0 if the point is not interior.
   */
  updateScaling(point: Point): number;
  /** out = H v, or H⁻¹v if the batch is condensed. */
  applyScaling(v: Float64Array, out: Float64Array): void;
  /** The offset that aims at the central point for μ = target, with `weight` times the predictor's higher-order term. */
  writeOffset(point: Point, predictor: Point, target: number, weight: number, out: Float64Array): void;
  /** The longest step from v along d, up to `limit`, that stays in the cone (side "s") or in its dual (side "z"). */
  maxStep(v: Float64Array, d: Float64Array, limit: number, side: Side): number;
}

export function createScalingMatrix(entries: number, extraSigns: readonly number[] = []): ScalingMatrix {
  return {
    row: new Int32Array(entries),
    column: new Int32Array(entries),
    values: new Float64Array(entries),
    extraSigns,
  };
}

/** Lays out a dense triangle, row by row, from entry `at` on. Returns the next free entry. */
export function layOutTriangle(matrix: ScalingMatrix, at: number, first: number, size: number): number {
  let next = at;
  for (let i = first; i < first + size; i++) {
    for (let j = first; j <= i; j++) {
      matrix.row[next] = i;
      matrix.column[next++] = j;
    }
  }
  return next;
}
