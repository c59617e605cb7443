import type { ProductCone } from "../cones/product.js";
import type { Point, Problem } from "../problem.js";
import type { Residuals } from "../residuals.js";
import { T } from "../tune.js";
import { dot, maxNorm } from "../vectors.js";
import { BorderedSystem } from "./bordered.js";
import { type KktSystem, KktVector } from "./kkt.js";
import { Refinement } from "./refinement.js";

/** What a direction aims at: residuals smaller by the share `reduction`, Δs + HΔz = −offset and κΔτ + τΔκ = −tauOffset. */
export interface Aim {
  reduction: number;
  readonly offset: Float64Array;
  tauOffset: number;
}

/**
 * Newton directions of the homogeneous embedding, with θ = Δτ/τ.
 *
 * On the way to a solution the unknown is the deviation d = (Δx, Δz) − θ (x, z). Since H z = s, the border of the system
 * then consists of residuals instead of q and b, so nothing large cancels and the regularisation's error vanishes with
 * the residuals. On the way to a ray θ stays near −1 while (Δx, Δz) vanishes, so there the unknown is (Δx, Δz) itself.
 */
export class NewtonDirections {
  private readonly problem: Problem;
  private readonly point: Point;
  private readonly residuals: Residuals;
  private readonly degree: number;
  private readonly system: BorderedSystem;
  readonly refinement: Refinement;
  private readonly rhs: KktVector;
  private readonly solution: KktVector;
  private towardsRay = false;
  private lastTheta = 0;

  constructor(problem: Problem, cones: ProductCone, system: KktSystem, point: Point, residuals: Residuals) {
    this.problem = problem;
    this.point = point;
    this.residuals = residuals;
    this.degree = cones.degree;
    this.system = new BorderedSystem(problem, system);
    this.refinement = new Refinement(problem, this.system);
    this.rhs = new KktVector(problem);
    this.solution = new KktVector(problem);
  }

  /** The first direction after a factorisation. It is checked only if the last direction needed refining. */
  findFirst(aim: Aim, out: Point): void {
    this.towardsRay = this.lastTheta < T("rayAt", -0.5);
    if (this.towardsRay) this.borderWithData();
    else this.borderWithResiduals();
    this.setWeights();
    this.setRightSide(aim);
    this.system.solveFirst(this.rhs, this.solution);
    if (this.refinement.initialError > T("affRef", 10)) this.refinement.refine(this.rhs, this.solution);
    this.lastTheta = this.solution.theta;
    this.write(aim, out);
  }

  find(aim: Aim, out: Point): void {
    this.setRightSide(aim);
    this.system.solve(this.rhs, this.solution);
    this.refinement.refine(this.rhs, this.solution);
    this.write(aim, out);
  }

  private borderWithResiduals(): void {
    const { s, tau, kappa } = this.point;
    const { dual, primal, sz } = this.residuals;
    const { column, row } = this.system;
    row.x.set(dual);
    for (let j = 0; j < dual.length; j++) column.x[j] = -dual[j];
    for (let i = 0; i < primal.length; i++) {
      column.z[i] = 2 * s[i] - primal[i];
      row.z[i] = -primal[i];
    }
    this.system.corner = -sz - tau * kappa;
  }

  private borderWithData(): void {
    const { q, b } = this.problem;
    const { tau, kappa } = this.point;
    const { Px, xPx } = this.residuals;
    const { column, row } = this.system;
    for (let j = 0; j < q.length; j++) {
      column.x[j] = -tau * q[j];
      row.x[j] = tau * q[j] + 2 * Px[j];
    }
    for (let i = 0; i < b.length; i++) column.z[i] = row.z[i] = tau * b[i];
    this.system.corner = -xPx - tau * kappa;
  }

  private setRightSide({ reduction, offset, tauOffset }: Aim): void {
    const { x, z } = this.rhs;
    const { tau, kappa } = this.point;
    const { dual, primal, xPx, qx, bz, sz } = this.residuals;
    for (let j = 0; j < x.length; j++) x[j] = -reduction * dual[j];
    for (let i = 0; i < z.length; i++) z[i] = offset[i] - reduction * primal[i];
    this.rhs.theta = this.towardsRay
      ? tauOffset - reduction * (xPx + tau * (qx + bz + kappa))
      : tauOffset + dot(this.point.z, offset) - reduction * (sz + tau * kappa);
  }

  private write({ offset, tauOffset }: Aim, out: Point): void {
    const { x, s, z, tau, kappa } = this.point;
    const { x: dx, z: dz, hz, theta } = this.solution;
    const { x: outX, s: outS, z: outZ } = out;
    const growth = this.towardsRay ? 0 : theta;
    for (let j = 0; j < x.length; j++) outX[j] = dx[j] + growth * x[j];
    for (let i = 0; i < z.length; i++) {
      outZ[i] = dz[i] + growth * z[i];
      outS[i] = -offset[i] - hz[i] - growth * s[i];
    }
    out.tau = theta * tau;
    out.kappa = -tauOffset / tau - theta * kappa;
  }

  /** An error is acceptable if it is small beside the residual, and its product with the point is small beside the gap. */
  private setWeights(): void {
    const { x, z, tau, kappa } = this.point;
    const { x: dualWeights, z: primalWeights } = this.refinement.weights;
    const { dualNorm, primalNorm, sz } = this.residuals;
    const gap = sz + tau * kappa;
    const least = (T("least", 1e-3) * gap) / (this.degree + 1);
    const share = T("share", 0.05);
    const dualWeight = 1 / (share * Math.max(dualNorm, least));
    const primalWeight = 1 / (share * Math.max(primalNorm, least));
    const gapWeight = 1 / (T("gapShare", 0.01) * gap);
    const dualCap = 1 / (T("floor", 1e-15) * (tau + maxNorm(z)));
    const primalCap = 1 / (T("floor", 1e-15) * (tau + maxNorm(x)));
    for (let j = 0; j < x.length; j++) dualWeights[j] = Math.min(dualCap, dualWeight + gapWeight * Math.abs(x[j]));
    for (let i = 0; i < z.length; i++)
      primalWeights[i] = Math.min(primalCap, primalWeight + gapWeight * Math.abs(z[i]));
  }
}
