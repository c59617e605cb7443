import { addProducts } from "../matrix.js";
import type { Point, Problem } from "../problem.js";
import type { Residuals } from "../residuals.js";
import { T } from "../tune.js";
import { maxNorm } from "../vectors.js";

const ROUNDING = 3e-14;
/** A ray's gain must exceed this share of the terms that it sums, or errors in the data could explain it. */
const SIGNIFICANT = 1e-10;

/**
 * Measures the iterate as a ray. An error ε in z proves that no feasible x is shorter than 1/ε, in units of the largest
 * right-hand side that the ray uses; the same holds for x and the dual. A problem that merely has a huge solution looks
 * infeasible for a while, so a ray is believed only at a far smaller error than a solution.
 */
export class RayGauge {
  private readonly problem: Problem;
  private readonly point: Point;
  private readonly residuals: Residuals;
  private readonly caution: number;
  private readonly product: Float64Array;
  private readonly adjoint: Float64Array;
  /** The error of z in A'z = 0, against −b'z. */
  infeasibleError = Number.POSITIVE_INFINITY;
  /** The error of x in A x + s = 0 and P x = 0, against −q'x. */
  unboundedError = Number.POSITIVE_INFINITY;

  constructor(problem: Problem, point: Point, residuals: Residuals) {
    this.problem = problem;
    this.point = point;
    this.residuals = residuals;
    this.caution = problem.cones.every(({ kind }) => kind === "zero" || kind === "nonnegative") ? 0.01 : 1;
    this.product = new Float64Array(problem.b.length);
    this.adjoint = new Float64Array(problem.q.length);
  }

  update(): void {
    const { problem, product, adjoint } = this;
    const { x, s, z, tau, kappa } = this.point;
    this.infeasibleError = this.unboundedError = Number.POSITIVE_INFINITY;
    if (tau > kappa) return;
    product.set(s);
    adjoint.fill(0);
    addProducts(problem.A, x, z, product, adjoint);
    this.infeasibleError = rayError(maxNorm(adjoint), problem.b, z, this.caution);
    this.unboundedError = rayError(Math.max(maxNorm(product), maxNorm(this.residuals.Px)), problem.q, x, this.caution);
  }
}

function rayError(residual: number, data: Float64Array, ray: Float64Array, caution: number): number {
  let gain = 0;
  let terms = 0;
  for (let i = 0; i < ray.length; i++) {
    gain -= data[i] * ray[i];
    terms += Math.abs(data[i] * ray[i]);
  }
  if (!(gain > SIGNIFICANT * terms)) return Number.POSITIVE_INFINITY;
  const length = maxNorm(ray);
  const noisy = residual + 0.1 * Number.EPSILON * length;
  const error = (caution * noisy * Math.max(1, terms / length)) / gain;
  return residual <= T("rn", ROUNDING) * length ? error : Math.max(error, 1e-7 + residual / length);
}
