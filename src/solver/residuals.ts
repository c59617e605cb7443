import { addProducts, multiplySymmetric } from "./matrix.js";
import type { Point, Problem } from "./problem.js";
import { newReals, type Reals, type real } from "./sparse/portable/platform.js";
import { dot, maxNorm } from "./vectors.js";

/** How far a point is from solving the homogeneous embedding. Nothing here is divided by τ. */
export class Residuals {
  /** P x + A'z + q τ */
  readonly dual: Reals;
  /** A x + s − b τ */
  readonly primal: Reals;
  readonly Px: Reals;
  dualNorm: real = 0;
  primalNorm: real = 0;
  xNorm: real = 0;
  zNorm: real = 0;
  xPx: real = 0;
  qx: real = 0;
  bz: real = 0;
  sz: real = 0;

  constructor(private readonly problem: Problem) {
    this.dual = newReals(problem.q.length);
    this.Px = newReals(problem.q.length);
    this.primal = newReals(problem.b.length);
  }

  update(point: Point): void {
    const q = this.problem.q;
    const b = this.problem.b;
    const primal = this.primal;
    const dual = this.dual;
    const Px = this.Px;
    const s = point.s;
    const tau = point.tau;
    multiplySymmetric(this.problem.P, point.x, Px);
    for (let j = 0, n = q.length; j < n; j++) dual[j] = Px[j] + q[j] * tau;
    for (let i = 0, m = b.length; i < m; i++) primal[i] = s[i] - b[i] * tau;
    addProducts(this.problem.A, point.x, point.z, primal, dual);
    this.dualNorm = maxNorm(dual);
    this.primalNorm = maxNorm(primal);
    this.xNorm = maxNorm(point.x);
    this.zNorm = maxNorm(point.z);
    this.xPx = this.problem.P.values.length > 0 ? dot(point.x, Px) : 0;
    this.qx = dot(q, point.x);
    this.bz = dot(b, point.z);
    this.sz = dot(s, point.z);
  }
}
