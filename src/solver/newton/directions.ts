import type { Point, Problem } from "../problem.js";
import type { Residuals } from "../residuals.js";
import { type int, newReals, type Reals, type real } from "../sparse/portable/platform.js";
import { assign, dot, setScaled } from "../vectors.js";
import { BorderedSystem } from "./bordered.js";
import type { KktSystem } from "./kkt.js";
import { KktSolution, KktVector } from "./kkt-vector.js";
import { Refinement } from "./refinement.js";

/** A predictor that would shrink τ by more than this share is heading for a ray. */
const RAY_THETA: real = -0.5;
/** The acceptable error of a direction, as a share of the residual, and of the gap in its product with the point. */
const RESIDUAL_SHARE: real = 0.05;
const GAP_SHARE: real = 0.01;
/** A residual counts as at least this share of μ, and no error below this share of the point's size matters. */
const LEAST_RESIDUAL: real = 1e-3;
const ROUNDING: real = 1e-15;
/** Errors, in units of the acceptable, above which the next predictor is refined, and below which none is measured. */
const LARGE_ERROR: real = 10;
const SMALL_ERROR: real = 0.03;

/**
 * What a direction aims at: residuals smaller by the share `reduction`, Δs + HΔz = −offset and κΔτ + τΔκ = −tauOffset.
 */
export class Aim {
  reduction: real = 1;
  readonly offset: Reals;
  tauOffset: real = 0;

  constructor(rows: int) {
    this.offset = newReals(rows);
  }
}

/**
 * Newton directions of the homogeneous embedding, with θ = Δτ/τ.
 *
 * On the way to a solution the unknown is the deviation d = (Δx, Δz) − θ (x, z). Since H z = s, the border of the
 * system then consists of residuals instead of q and b, so nothing large cancels and the regularisation's error
 * vanishes with the residuals. On the way to a ray θ stays near −1 while (Δx, Δz) vanishes, so there the unknown is
 * (Δx, Δz) itself.
 */
export class NewtonDirections {
  readonly refinement: Refinement;
  private readonly system: BorderedSystem;
  private readonly rhs: KktVector;
  private readonly solution: KktSolution;
  private towardsRay: boolean = false;
  private predictedTheta: real = 0;
  /** The gap when a direction's error was last measured. */
  private measuredAt: real = Infinity;

  constructor(
    private readonly problem: Problem,
    private readonly degree: int,
    inner: KktSystem,
    private readonly point: Point,
    private readonly residuals: Residuals,
  ) {
    const system = new BorderedSystem(problem, inner);
    this.system = system;
    this.refinement = new Refinement(problem, system);
    this.rhs = new KktVector(problem);
    this.solution = new KktSolution(problem);
  }

  /** The first direction after a factorisation. It is no step itself, and so needs less accuracy. */
  findPredictor(aim: Aim, out: Point): void {
    this.towardsRay = this.predictedTheta < RAY_THETA;
    if (this.towardsRay) this.borderWithData();
    else this.borderWithResiduals();
    this.setRightSide(aim);
    this.system.solveFirst(this.rhs, this.solution);
    if (this.refinement.initialError > LARGE_ERROR) this.refine();
    this.predictedTheta = this.solution.theta;
    this.write(aim, out);
  }

  /** Errors grow at most as the square of the gap's fall, so those that must still be small are not measured. */
  find(aim: Aim, out: Point): void {
    this.setRightSide(aim);
    this.system.solve(this.rhs, this.solution);
    const fall = this.measuredAt / this.gap();
    const isSafe = this.system.inner.replaced === 0 && this.refinement.initialError * fall * fall < SMALL_ERROR;
    if (!isSafe) this.refine();
    this.write(aim, out);
  }

  private gap(): real {
    return this.residuals.sz + this.point.tau * this.point.kappa;
  }

  private borderWithResiduals(): void {
    const s = this.point.s;
    const primal = this.residuals.primal;
    const column = this.system.column.z;
    assign(this.system.row.x, this.residuals.dual);
    setScaled(this.system.row.z, -1, primal);
    setScaled(this.system.column.x, -1, this.residuals.dual);
    for (let i = 0, m = s.length; i < m; i++) column[i] = 2 * s[i] - primal[i];
    this.system.corner = -this.gap();
  }

  private borderWithData(): void {
    const q = this.problem.q;
    const tau = this.point.tau;
    for (let j = 0; j < q.length; j++) this.system.row.x[j] = tau * q[j] + 2 * this.residuals.Px[j];
    setScaled(this.system.row.z, tau, this.problem.b);
    setScaled(this.system.column.x, -tau, q);
    setScaled(this.system.column.z, tau, this.problem.b);
    this.system.corner = -this.residuals.xPx - tau * this.point.kappa;
  }

  private setRightSide(aim: Aim): void {
    const point = this.point;
    const residuals = this.residuals;
    const reduction = aim.reduction;
    const offset = aim.offset;
    const primal = residuals.primal;
    const g = this.rhs.z;
    setScaled(this.rhs.x, -reduction, residuals.dual);
    for (let i = 0, m = g.length; i < m; i++) g[i] = offset[i] - reduction * primal[i];
    this.rhs.theta = this.towardsRay
      ? aim.tauOffset - reduction * (residuals.xPx + point.tau * (residuals.qx + residuals.bz + point.kappa))
      : aim.tauOffset + dot(point.z, offset) - reduction * this.gap();
  }

  private write(aim: Aim, out: Point): void {
    const point = this.point;
    const solution = this.solution;
    const growth: real = this.towardsRay ? 0 : solution.theta;
    for (let j = 0, n = point.x.length; j < n; j++) out.x[j] = solution.x[j] + growth * point.x[j];
    for (let i = 0, m = point.z.length; i < m; i++) {
      out.z[i] = solution.z[i] + growth * point.z[i];
      out.s[i] = -aim.offset[i] - solution.hz[i] - growth * point.s[i];
    }
    out.tau = solution.theta * point.tau;
    out.kappa = -aim.tauOffset / point.tau - solution.theta * point.kappa;
  }

  private refine(): void {
    const weights = this.refinement.weights;
    this.measuredAt = this.gap();
    this.setWeights(weights.x, this.point.x, this.residuals.dualNorm, this.residuals.zNorm);
    this.setWeights(weights.z, this.point.z, this.residuals.primalNorm, this.residuals.xNorm);
    this.refinement.refine(this.rhs, this.solution);
  }

  /** Weighs one block of equations, given the part of the point that multiplies it and the size of its terms. */
  private setWeights(weights: Reals, multiplier: Reals, residual: real, termSize: real): void {
    const gap = this.gap();
    const base = 1 / (RESIDUAL_SHARE * Math.max(residual, (LEAST_RESIDUAL * gap) / (this.degree + 1)));
    const slope = 1 / (GAP_SHARE * gap);
    const most = 1 / (ROUNDING * (this.point.tau + termSize));
    for (let i = 0, n = weights.length; i < n; i++) weights[i] = Math.min(most, base + slope * Math.abs(multiplier[i]));
  }
}
