import { absolute, addProducts, multiplySymmetric } from "./matrix.js";
import type { Point, Problem } from "./problem.js";
import { Residuals } from "./residuals.js";
import { maxNorm } from "./vectors.js";

/** How good a point is as a solution. The residuals and the gap are relative. */
export interface Accuracy {
  readonly primalObjective: number;
  readonly dualObjective: number;
  readonly primalResidual: number;
  readonly dualResidual: number;
  readonly gap: number;
}

export function worstError({ primalResidual, dualResidual, gap }: Accuracy): number {
  const worst = Math.max(primalResidual, dualResidual, gap);
  return Number.isNaN(worst) ? Number.POSITIVE_INFINITY : worst;
}

/**
 * The objectives differ by s'z + x'r_dual − z'r_primal. The terms may cancel while each of them moves the objective,
 * as when a large multiplier meets a small residual, so the gap is taken as the sum of their magnitudes.
 */
export function absoluteGap({ x, z, tau }: Point, residuals: Residuals): number {
  const { primal, dual } = residuals;
  let primalEffect = 0;
  let dualEffect = 0;
  for (let i = 0; i < z.length; i++) primalEffect += z[i] * primal[i];
  for (let j = 0; j < x.length; j++) dualEffect += x[j] * dual[j];
  const difference = Math.abs(residuals.xPx + tau * (residuals.qx + residuals.bz));
  return Math.max(difference, Math.abs(residuals.sz), Math.abs(primalEffect), Math.abs(dualEffect)) / (tau * tau);
}

/** Measures a point with τ = 1. Each residual is compared with the terms of its own equation. */
export function measureAccuracy(problem: Problem, point: Point): Accuracy {
  const residuals = new Residuals(problem);
  residuals.update(point);
  const x = point.x.map(Math.abs);
  const rowSizes = point.s.map(Math.abs);
  const columnSizes = new Float64Array(x.length);
  multiplySymmetric(absolute(problem.P), x, columnSizes);
  addProducts(absolute(problem.A), x, point.z.map(Math.abs), rowSizes, columnSizes);
  const primalObjective = residuals.xPx / 2 + residuals.qx + problem.constant;
  return {
    primalObjective,
    dualObjective: problem.constant - residuals.xPx / 2 - residuals.bz,
    primalResidual: relativeResidual(residuals.primal, rowSizes),
    dualResidual: relativeResidual(residuals.dual, columnSizes),
    gap: absoluteGap(point, residuals) / Math.max(1, Math.abs(primalObjective)),
  };
}

function relativeResidual(residual: Float64Array, sizes: Float64Array): number {
  const floor = Math.max(1, 1e-4 * maxNorm(sizes));
  let worst = 0;
  for (let i = 0; i < sizes.length; i++) worst = Math.max(worst, Math.abs(residual[i]) / (floor + sizes[i]));
  return worst;
}
