import type { RowMatrix } from "./matrix.js";
import type { Scales } from "./prepare/equilibrate.js";
import type { Point, Problem } from "./problem.js";
import { Residuals } from "./residuals.js";
import { dot, maxNorm } from "./vectors.js";

/** How good a point is as a solution of the unscaled problem. The residuals and the gap are relative. */
export interface Accuracy {
  readonly primalObjective: number;
  readonly dualObjective: number;
  readonly primalResidual: number;
  readonly dualResidual: number;
  readonly gap: number;
}

/** No equation is held to less than this share of the largest one's terms, since rounding errors spread. */
const SPREAD = 1e-10;

export function worstError({ primalResidual, dualResidual, gap }: Accuracy): number {
  const worst = Math.max(primalResidual, dualResidual, gap);
  return Number.isNaN(worst) ? Number.POSITIVE_INFINITY : worst;
}

/** The error by which a point is judged once progress has ended. Rounding limits residuals sooner than the gap. */
export function stalledError(accuracy: Accuracy): number {
  return Math.max(accuracy.gap || 0, worstError(accuracy) / 10);
}

/** Measures a point of a problem that has not been scaled. */
export function measureAccuracy(problem: Problem, point: Point): Accuracy {
  const residuals = new Residuals(problem);
  residuals.update(point);
  return new Gauge(problem, point, residuals).measure();
}

/**
 * Measures a point. Each residual is divided by a floor plus the magnitudes of the terms in its own equation, so one
 * huge bound cannot hide a violation elsewhere. The floor is 1 in the user's units, or in scaled units if that is less.
 */
export class Gauge {
  private readonly problem: Problem;
  private readonly point: Point;
  private readonly residuals: Residuals;
  private readonly rowFloors: Float64Array;
  private readonly columnFloors: Float64Array;
  private readonly objectiveUnit: number;
  private readonly rowSizes: Float64Array;
  private readonly columnSizes: Float64Array;

  constructor(problem: Problem, point: Point, residuals: Residuals, scales?: Scales) {
    this.problem = problem;
    this.point = point;
    this.residuals = residuals;
    this.rowFloors = floors(problem.b.length, scales?.rows, scales?.primal);
    this.columnFloors = floors(problem.q.length, scales?.columns, scales?.dual);
    this.objectiveUnit = scales ? scales.primal * scales.dual : 1;
    this.rowSizes = new Float64Array(problem.b.length);
    this.columnSizes = new Float64Array(problem.q.length);
  }

  measure(): Accuracy {
    const { problem, point, residuals, rowSizes, columnSizes, objectiveUnit } = this;
    rowSizes.fill(0);
    columnSizes.fill(0);
    addMagnitudes(problem.P, point.x, point.x, columnSizes, columnSizes);
    addMagnitudes(problem.A, point.x, point.z, rowSizes, columnSizes);
    const dualObjective = problem.constant - (residuals.xPx / (2 * point.tau) + residuals.bz) / point.tau;
    return {
      primalObjective: objectiveUnit * this.objective(),
      dualObjective: objectiveUnit * dualObjective,
      primalResidual: worstRatio(residuals.primal, rowSizes, problem.b, this.rowFloors, point.tau),
      dualResidual: worstRatio(residuals.dual, columnSizes, problem.q, this.columnFloors, point.tau),
      gap: this.gap(),
    };
  }

  /**
   * The objectives differ by s'z + x'r_dual − z'r_primal. These terms may cancel while each of them moves the objective,
   * as when a large multiplier meets a small residual, so the gap is the largest of them and their sum.
   */
  gap(): number {
    const { x, z, tau } = this.point;
    const { primal, dual, xPx, qx, bz, sz } = this.residuals;
    const difference = Math.abs(xPx + tau * (qx + bz));
    const largest = Math.max(difference, Math.abs(sz), Math.abs(dot(z, primal)), Math.abs(dot(x, dual)));
    const rounding = Number.EPSILON * Math.abs(this.problem.constant);
    return (
      (largest / (tau * tau) + rounding) / Math.max(Math.min(1, 1 / this.objectiveUnit), Math.abs(this.objective()))
    );
  }

  private objective(): number {
    const { tau } = this.point;
    return (this.residuals.xPx / (2 * tau) + this.residuals.qx) / tau + this.problem.constant;
  }
}

function floors(length: number, scales: Float64Array | undefined, divisor = 1): Float64Array {
  const result = new Float64Array(length).fill(1);
  if (scales) for (let i = 0; i < length; i++) result[i] = Math.min(1, scales[i] / divisor);
  return result;
}

/** Adds |A||x| to `rowSizes` and |A|'|z| to `columnSizes`. */
function addMagnitudes(
  { rows, start, column, values }: RowMatrix,
  x: Float64Array,
  z: Float64Array,
  rowSizes: Float64Array,
  columnSizes: Float64Array,
): void {
  for (let i = 0, k = 0; i < rows; i++) {
    let sum = 0;
    for (const end = start[i + 1]; k < end; k++) {
      sum += Math.abs(values[k] * x[column[k]]);
      columnSizes[column[k]] += Math.abs(values[k] * z[i]);
    }
    rowSizes[i] += sum;
  }
}

function worstRatio(residual: Float64Array, sizes: Float64Array, data: Float64Array, floor: Float64Array, tau: number) {
  const spread = SPREAD * maxNorm(sizes);
  let worst = 0;
  for (let i = 0; i < sizes.length; i++) {
    worst = Math.max(worst, Math.abs(residual[i]) / (spread + sizes[i] + tau * (floor[i] + Math.abs(data[i]))));
  }
  return worst;
}
