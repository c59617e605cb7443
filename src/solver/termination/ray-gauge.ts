import { addProducts } from "../matrix.js";
import type { Point, Problem } from "../problem.js";
import type { Residuals } from "../residuals.js";
import { clearReals, newReals, type Reals, type real } from "../sparse/portable/platform.js";
import { assign, EPSILON, maxNorm } from "../vectors.js";

/** A ray's gain must exceed this share of the terms that it sums, or errors in the data could explain it. */
const SIGNIFICANT: real = 1e-10;
/**
 * A residual above this share of the ray's length is more than rounding error, and keeps the error above `DOUBTFUL`.
 */
const ROUNDING: real = 3e-14;
const DOUBTFUL: real = 1e-7;
/** Linear problems cannot be weakly infeasible, so their errors count only by this share. */
const POLYHEDRAL: real = 0.01;

/**
 * Measures the iterate as a ray. An error ε in z proves that no feasible x is shorter than 1/ε, in units of the
 * right-hand sides that the ray uses; the same holds for x and the dual. A problem that merely has a huge solution
 * looks infeasible for a while, so a ray's equations must also hold to rounding error.
 */
export class RayGauge {
  /** The error of z in A'z = 0, against −b'z. */
  infeasibleError: real = Infinity;
  /** The error of x in A x + s = 0 and P x = 0, against −q'x. */
  unboundedError: real = Infinity;
  private readonly caution: real;
  private readonly product: Reals;
  private readonly adjoint: Reals;

  constructor(
    private readonly problem: Problem,
    private readonly point: Point,
    private readonly residuals: Residuals,
  ) {
    this.caution = problem.cones.isPolyhedral() ? POLYHEDRAL : 1;
    this.product = newReals(problem.b.length);
    this.adjoint = newReals(problem.q.length);
  }

  update(): void {
    const point = this.point;
    this.infeasibleError = Infinity;
    this.unboundedError = Infinity;
    if (point.tau > point.kappa || point.tau > 1e-3 * Math.max(this.residuals.xNorm, this.residuals.zNorm)) return;
    assign(this.product, point.s);
    clearReals(this.adjoint, this.adjoint.length);
    addProducts(this.problem.A, point.x, point.z, this.product, this.adjoint);
    const primalResidual = Math.max(maxNorm(this.product), maxNorm(this.residuals.Px));
    this.infeasibleError = this.errorOf(point.z, this.residuals.zNorm, maxNorm(this.adjoint), this.problem.b);
    this.unboundedError = this.errorOf(point.x, this.residuals.xNorm, primalResidual, this.problem.q);
  }

  private errorOf(ray: Reals, length: real, residual: real, data: Reals): real {
    let gain: real = 0;
    let terms: real = 0;
    for (let i = 0; i < ray.length; i++) {
      gain -= data[i] * ray[i];
      terms += Math.abs(data[i] * ray[i]);
    }
    if (!(gain > SIGNIFICANT * terms)) return Infinity;
    const noise = 0.1 * EPSILON * length;
    const error = (this.caution * (residual + noise) * Math.max(1, terms / length)) / gain;
    return residual <= ROUNDING * length ? error : Math.max(error, DOUBTFUL + residual / length);
  }
}
