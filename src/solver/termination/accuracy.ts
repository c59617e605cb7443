import type { RowMatrix } from "../matrix.js";
import { Scales } from "../prepare/equilibrate.js";
import type { Point, Problem } from "../problem.js";
import { Residuals } from "../residuals.js";
import { clearReals, newReals, type Reals, type real } from "../sparse/portable/platform.js";
import { dot, EPSILON, maxNorm } from "../vectors.js";

/** No equation is held to less than this share of the largest one's terms, since rounding errors spread. */
const SPREAD: real = 1e-10;

/** An objective below this share of its constant has lost the digits that a gap of 10⁻⁸ would need. */
const RESOLUTION: real = 1e-7;

/** How good a point is as a solution of the unscaled problem. The residuals and the gap are relative. */
export class Accuracy {
  primalObjective: real = 0;
  dualObjective: real = 0;
  primalResidual: real = 0;
  dualResidual: real = 0;
  gap: real = 0;
}

/** Infinite if anything is NaN. */
export function worstError(accuracy: Accuracy): real {
  const worst = Math.max(accuracy.gap, Math.max(accuracy.primalResidual, accuracy.dualResidual));
  return worst >= 0 ? worst : Infinity;
}

/** The error by which a point is judged once progress has ended. Rounding limits residuals sooner than the gap. */
export function stalledError(accuracy: Accuracy): real {
  const worst = worstError(accuracy);
  return worst < Infinity ? Math.max(accuracy.gap, worst / 10) : worst;
}

/** The final measure, on a problem that has not been scaled. The gap includes the rounding error of the constant. */
export function measureAccuracy(problem: Problem, point: Point): Accuracy {
  const residuals = new Residuals(problem);
  residuals.update(point);
  const gauge = new Gauge(problem, new Scales(problem), point, residuals);
  const accuracy = gauge.measure();
  const rounding = EPSILON * Math.abs(problem.constant);
  accuracy.gap = (gauge.absoluteGap() + rounding) / Math.max(1, Math.abs(accuracy.primalObjective));
  return accuracy;
}

/**
 * Measures a point. Each residual is divided by a floor plus the magnitudes of the terms in its own equation, so one
 * huge bound cannot hide a violation elsewhere. The floor is 1 in the user's units, or in scaled units if that is less.
 */
export class Gauge {
  private readonly accuracy: Accuracy = new Accuracy();
  private readonly rowSizes: Reals;
  private readonly columnSizes: Reals;

  constructor(
    private readonly problem: Problem,
    private readonly scales: Scales,
    private readonly point: Point,
    private readonly residuals: Residuals,
  ) {
    this.rowSizes = newReals(problem.b.length);
    this.columnSizes = newReals(problem.q.length);
  }

  /** The result is valid until the next call. */
  measure(): Accuracy {
    const problem = this.problem;
    const point = this.point;
    const residuals = this.residuals;
    const scales = this.scales;
    const accuracy = this.accuracy;
    clearReals(this.rowSizes, problem.b.length);
    clearReals(this.columnSizes, problem.q.length);
    addMagnitudes(problem.P, point.x, point.x, this.columnSizes, this.columnSizes);
    addMagnitudes(problem.A, point.x, point.z, this.rowSizes, this.columnSizes);
    const dualObjective = problem.constant - (residuals.xPx / (2 * point.tau) + residuals.bz) / point.tau;
    accuracy.primalObjective = scales.primal * scales.dual * this.objective();
    accuracy.dualObjective = scales.primal * scales.dual * dualObjective;
    accuracy.primalResidual = this.worstRatio(residuals.primal, this.rowSizes, problem.b, scales.rows, scales.primal);
    accuracy.dualResidual = this.worstRatio(residuals.dual, this.columnSizes, problem.q, scales.columns, scales.dual);
    accuracy.gap = this.gap();
    return accuracy;
  }

  /** The gap against the objective, or against the least size at which the objective has digits left to gain. */
  gap(): real {
    const unit = Math.min(1, 1 / (this.scales.primal * this.scales.dual));
    const floor = Math.max(unit, RESOLUTION * Math.abs(this.problem.constant));
    return this.absoluteGap() / Math.max(floor, Math.abs(this.objective()));
  }

  /**
   * The objectives differ by s'z + x'r_dual − z'r_primal. These terms may cancel while each of them moves the
   * objective, as when a large multiplier meets a small residual, so the gap is the largest of them and their sum.
   */
  absoluteGap(): real {
    const residuals = this.residuals;
    const tau = this.point.tau;
    const difference = residuals.xPx + tau * (residuals.qx + residuals.bz);
    const primalEffect = dot(this.point.z, residuals.primal);
    const dualEffect = difference - residuals.sz + primalEffect;
    const effect = Math.max(Math.abs(primalEffect), Math.abs(dualEffect));
    const largest = Math.max(effect, Math.max(Math.abs(difference), Math.abs(residuals.sz)));
    return largest / (tau * tau);
  }

  private objective(): real {
    const tau = this.point.tau;
    return (this.residuals.xPx / (2 * tau) + this.residuals.qx) / tau + this.problem.constant;
  }

  /** The user's 1 is scales[i] / divisor in equation i. */
  private worstRatio(residual: Reals, sizes: Reals, data: Reals, scales: Reals, divisor: real): real {
    const spread = SPREAD * maxNorm(sizes);
    const tau = this.point.tau;
    const reciprocal = 1 / divisor;
    let worst: real = 0;
    for (let i = 0; i < sizes.length; i++) {
      const floor = Math.min(1, scales[i] * reciprocal);
      const size = spread + sizes[i] + tau * (floor + Math.abs(data[i]));
      if (!(Math.abs(residual[i]) <= worst * size)) worst = Math.max(worst, Math.abs(residual[i]) / size);
    }
    return worst;
  }
}

/** Adds |A||x| to `rowSizes` and |A|'|z| to `columnSizes`. */
function addMagnitudes(A: RowMatrix, x: Reals, z: Reals, rowSizes: Reals, columnSizes: Reals): void {
  const column = A.column;
  const values = A.values;
  for (let i = 0, k = 0; k < values.length; i++) {
    let sum: real = 0;
    for (const end = A.start[i + 1]; k < end; k++) {
      sum += Math.abs(values[k] * x[column[k]]);
      columnSizes[column[k]] += Math.abs(values[k] * z[i]);
    }
    rowSizes[i] += sum;
  }
}
