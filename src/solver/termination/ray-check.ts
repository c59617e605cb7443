import type { ConeBlock } from "../../conic/program.js";
import { weightedMean } from "../cones/power-barrier.js";
import { type RowMatrix, transpose } from "../matrix.js";
import type { Problem } from "../problem.js";
import { dot } from "../vectors.js";

/*
 * A small residual does not make a ray. For t ≥ x² and x ≥ 10⁸, a multiplier of 10⁻¹⁶ on t passes every test of norms,
 * yet it is the only term of its equation, and without it the proof fails. So each condition is also compared with its
 * own terms. Where one fails, its entries are taken for noise and set to zero, until all hold. A true ray keeps its gain.
 */

/** A condition holds if changing its terms by this share would make it hold. The norms have been tested strictly before. */
const LEEWAY = 1e-3;
const MAX_SWEEPS = 200;

/** Whether z, scaled to b'z = −1, still proves infeasibility without its noise. */
export function provesInfeasible({ A, b, cones }: Problem, ray: Float64Array): boolean {
  const z = ray.slice();
  const columns = new Conditions(transpose(A), z);
  return settles(() => columns.enforceZero() + enforceDualCones(cones, z)) && dot(b, z) < -0.5;
}

/** Whether x, scaled to q'x = −1, still improves the objective without bound once its noise is gone. */
export function provesUnbounded({ P, q, A, cones }: Problem, ray: Float64Array): boolean {
  const x = ray.slice();
  const rows = new Conditions(A, x);
  const curvature = new Conditions(P, x, transpose(P));
  return settles(() => rows.enforceCones(cones) + curvature.enforceZero()) && dot(q, x) < -0.5;
}

function settles(sweep: () => number): boolean {
  for (let count = 0; count < MAX_SWEEPS; count++) if (sweep() === 0) return true;
  return false;
}

/** Conditions on −M v, where M is a matrix or a triangle with its mirror image. Each method returns how many entries it cleared. */
class Conditions {
  private readonly matrix: RowMatrix;
  private readonly mirror: RowMatrix | undefined;
  private readonly v: Float64Array;

  constructor(matrix: RowMatrix, v: Float64Array, mirror?: RowMatrix) {
    this.matrix = matrix;
    this.mirror = mirror;
    this.v = v;
  }

  enforceZero(first = 0, end = this.matrix.rows): number {
    let cleared = 0;
    for (let i = first; i < end; i++) if (this.leastMagnitude(i) > 0) cleared += this.clear(i);
    return cleared;
  }

  enforceCones(cones: readonly ConeBlock[]): number {
    let cleared = 0;
    let row = 0;
    for (const cone of cones) {
      const end = row + cone.size;
      const tail = row + headCount(cone);
      for (let i = row; i < tail; i++) if (this.mostValue(i) < 0) cleared += this.clear(i);
      if (tail < end) {
        const bound = tailBound(cone, this.mostValue(row), tail > row + 1 ? this.mostValue(row + 1) : 0);
        for (let i = tail; i < end; i++) if (this.leastMagnitude(i) > bound) cleared += this.clear(i);
      }
      row = end;
    }
    return cleared;
  }

  private mostValue(row: number): number {
    return this.sum(row, -1);
  }

  private leastMagnitude(row: number): number {
    return Math.max(0, -this.sum(row, 1), -this.sum(row, -1));
  }

  /** The most that sign · (M v)[row] can be within the leeway. */
  private sum(row: number, sign: number): number {
    let total = 0;
    this.forEachTerm(row, (term) => {
      total += sign * term + LEEWAY * Math.abs(term);
    });
    return total;
  }

  /** Clears the entries whose terms are not negligible beside the row's value. */
  private clear(row: number): number {
    const negligible = LEEWAY * this.leastMagnitude(row);
    let cleared = 0;
    this.forEachTerm(row, (term, column) => {
      if (term === 0 || Math.abs(term) * this.v.length < negligible) return;
      this.v[column] = 0;
      cleared++;
    });
    return cleared;
  }

  private forEachTerm(row: number, visit: (term: number, column: number) => void): void {
    const { matrix, mirror, v } = this;
    for (let k = matrix.start[row]; k < matrix.start[row + 1]; k++) {
      visit(matrix.values[k] * v[matrix.column[k]], matrix.column[k]);
    }
    if (!mirror) return;
    for (let k = mirror.start[row]; k < mirror.start[row + 1]; k++) {
      if (mirror.column[k] !== row) visit(mirror.values[k] * v[mirror.column[k]], mirror.column[k]);
    }
  }
}

/** The leading entries that must be nonnegative. They bound the rest. */
function headCount({ kind, size }: ConeBlock): number {
  if (kind === "zero") return 0;
  if (kind === "nonnegative") return size;
  return Math.min(size, kind === "rotated" || kind === "power" ? 2 : 1);
}

/** What no entry of the tail may exceed. */
function tailBound(cone: ConeBlock, first: number, second: number): number {
  if (cone.kind === "zero" || !(first > 0)) return 0;
  if (cone.kind === "rotated") return Math.sqrt(2 * first * Math.max(0, second));
  if (cone.kind === "power") return second > 0 ? weightedMean(cone.alpha, first, second) : 0;
  return first;
}

/** z began inside the dual cones. It leaves one only if a head was cleared, and then the tail must go too. */
function enforceDualCones(cones: readonly ConeBlock[], z: Float64Array): number {
  let cleared = 0;
  let row = 0;
  for (const cone of cones) {
    const tail = row + headCount(cone);
    if (z.subarray(row, tail).some((head) => head <= 0)) {
      for (let i = tail; i < row + cone.size; i++) {
        if (z[i] !== 0) cleared++;
        z[i] = 0;
      }
    }
    row += cone.size;
  }
  return cleared;
}
