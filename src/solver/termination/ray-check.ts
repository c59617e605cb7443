/*
 * A small residual does not make a ray. For t ≥ x² and x ≥ 10⁸, a multiplier of 10⁻¹⁶ on t passes every test of norms,
 * yet it is the only term of its equation, and without it the proof fails. So each condition is also compared with its
 * own terms. Where one fails, its entries are taken for noise and set to zero, until all hold. A true ray keeps its
 * gain.
 */
import { ConeKind, type ConeList } from "../cones/list.js";
import { weightedMean } from "../cones/power-barrier.js";
import { RowBuilder, type RowMatrix, rowLength, transpose } from "../matrix.js";
import type { Problem } from "../problem.js";
import { lesser } from "../sparse/portable/arrays.js";
import type { int, Reals, real } from "../sparse/portable/platform.js";
import { copyOf, dot } from "../vectors.js";

/** A condition holds if changing its terms by this share would make it hold. Norms have been tested strictly before. */
const LEEWAY: real = 1e-3;
const MAX_SWEEPS: int = 200;

/** Whether z, scaled to b'z = −1, still proves infeasibility without its noise. */
export function provesInfeasible(problem: Problem, ray: Reals): boolean {
  const z = copyOf(ray);
  const columns = new Conditions(transpose(problem.A), z);
  for (let sweep = 0; sweep < MAX_SWEEPS; sweep++) {
    if (columns.enforceZero() + enforceDualCones(problem.cones, z) === 0) return dot(problem.b, z) < -0.5;
  }
  return false;
}

/** Whether x, scaled to q'x = −1, still improves the objective without bound once its noise is gone. */
export function provesUnbounded(problem: Problem, ray: Reals): boolean {
  const x = copyOf(ray);
  const rows = new Conditions(problem.A, x);
  const curvature = new Conditions(bothTriangles(problem.P), x);
  for (let sweep = 0; sweep < MAX_SWEEPS; sweep++) {
    if (rows.enforceCones(problem.cones) + curvature.enforceZero() === 0) return dot(problem.q, x) < -0.5;
  }
  return false;
}

/** Conditions on −M v. Each method that enforces them returns how many entries of v it cleared. */
class Conditions {
  constructor(
    private readonly matrix: RowMatrix,
    private readonly v: Reals,
  ) {}

  enforceZero(): int {
    return this.enforceBound(0, this.matrix.rows, 0);
  }

  enforceCones(cones: ConeList): int {
    let cleared = 0;
    for (let c = 0; c < cones.count; c++) {
      const tail = firstOfTail(cones, c);
      for (let i = cones.start[c]; i < tail; i++) if (this.most(i, -1) < 0) cleared += this.clear(i);
      if (tail < cones.start[c + 1]) cleared += this.enforceBound(tail, cones.start[c + 1], this.tailBound(cones, c));
    }
    return cleared;
  }

  private enforceBound(first: int, end: int, bound: real): int {
    let cleared = 0;
    for (let i = first; i < end; i++) if (this.leastMagnitude(i) > bound) cleared += this.clear(i);
    return cleared;
  }

  /** What no entry of the cone's tail may exceed. */
  private tailBound(cones: ConeList, cone: int): real {
    const kind = cones.kind[cone];
    const first = this.most(cones.start[cone], -1);
    if (kind === ConeKind.Zero || !(first > 0)) return 0;
    if (kind === ConeKind.SecondOrder || kind === ConeKind.POrder) return first;
    const second = this.most(cones.start[cone] + 1, -1);
    if (!(second > 0)) return 0;
    return kind === ConeKind.Power ? weightedMean(cones.parameter[cone], first, second) : Math.sqrt(2 * first * second);
  }

  private leastMagnitude(row: int): real {
    return Math.max(0, -Math.min(this.most(row, 1), this.most(row, -1)));
  }

  /** The most that sign · (M v)[row] can be within the leeway. */
  private most(row: int, sign: real): real {
    const matrix = this.matrix;
    let total: real = 0;
    for (let k = matrix.start[row]; k < matrix.start[row + 1]; k++) {
      const term = matrix.values[k] * this.v[matrix.column[k]];
      total += sign * term + LEEWAY * Math.abs(term);
    }
    return total;
  }

  /** Clears the entries whose terms are not negligible beside the row's value. */
  private clear(row: int): int {
    const matrix = this.matrix;
    const negligible = (LEEWAY * this.leastMagnitude(row)) / rowLength(matrix, row);
    let cleared = 0;
    for (let k = matrix.start[row]; k < matrix.start[row + 1]; k++) {
      if (Math.abs(matrix.values[k] * this.v[matrix.column[k]]) <= negligible) continue;
      this.v[matrix.column[k]] = 0;
      cleared++;
    }
    return cleared;
  }
}

/** The rows of a cone before its tail must be nonnegative, and bound those of the tail. */
function firstOfTail(cones: ConeList, cone: int): int {
  const kind = cones.kind[cone];
  if (kind === ConeKind.Zero) return cones.start[cone];
  if (kind === ConeKind.Nonnegative) return cones.start[cone + 1];
  return cones.start[cone] + lesser(cones.size(cone), kind === ConeKind.Rotated || kind === ConeKind.Power ? 2 : 1);
}

/** z began inside the dual cones. It leaves one only if a head was cleared, and then the tail must go too. */
function enforceDualCones(cones: ConeList, z: Reals): int {
  let cleared = 0;
  for (let c = 0; c < cones.count; c++) {
    const tail = firstOfTail(cones, c);
    if (tail === cones.start[c] || (z[cones.start[c]] > 0 && z[tail - 1] > 0)) continue;
    for (let i = tail; i < cones.start[c + 1]; i++) {
      if (z[i] !== 0) cleared++;
      z[i] = 0;
    }
  }
  return cleared;
}

function bothTriangles(P: RowMatrix): RowMatrix {
  const mirror = transpose(P);
  const rows = new RowBuilder(P.rows, P.rows, 2 * P.values.length);
  for (let i = 0; i < P.rows; i++) {
    rows.addRow(P, i, 1);
    for (let k = mirror.start[i]; k < mirror.start[i + 1]; k++) {
      if (mirror.column[k] !== i) rows.add(mirror.column[k], mirror.values[k]);
    }
    rows.endRow();
  }
  return rows.finish();
}
