import { addProducts, multiplySymmetric } from "./matrix.js";
import type { Point, Problem } from "./problem.js";
import { dot, maxNorm } from "./vectors.js";

/** How far a point is from solving the homogeneous embedding. Nothing here is divided by τ. */
export class Residuals {
  /** P x + A'z + q τ */
  readonly dual: Float64Array;
  /** A x + s − b τ */
  readonly primal: Float64Array;
  readonly Px: Float64Array;
  dualNorm = Number.NaN;
  primalNorm = Number.NaN;
  xPx = Number.NaN;
  qx = Number.NaN;
  bz = Number.NaN;
  sz = Number.NaN;
  private readonly problem: Problem;

  constructor(problem: Problem) {
    this.problem = problem;
    this.dual = new Float64Array(problem.q.length);
    this.Px = new Float64Array(problem.q.length);
    this.primal = new Float64Array(problem.b.length);
  }

  update({ x, s, z, tau }: Point): void {
    const { P, q, A, b } = this.problem;
    const { primal, dual, Px } = this;
    multiplySymmetric(P, x, Px);
    for (let j = 0; j < q.length; j++) dual[j] = Px[j] + q[j] * tau;
    for (let i = 0; i < b.length; i++) primal[i] = s[i] - b[i] * tau;
    addProducts(A, x, z, primal, dual);
    this.dualNorm = maxNorm(dual);
    this.primalNorm = maxNorm(primal);
    this.xPx = dot(x, Px);
    this.qx = dot(q, x);
    this.bz = dot(b, z);
    this.sz = dot(s, z);
  }
}
