import type { ProductCone } from "../cones/product.js";
import type { Point, Problem } from "../problem.js";
import type { Residuals } from "../residuals.js";
import { T } from "../tune.js";
import { addScaled, dot } from "../vectors.js";
import { type KktSystem, KktVector } from "./kkt.js";
import { Refinement } from "./refinement.js";

/** What a direction aims at: residuals smaller by the share `reduction`, Δs + HΔz = −offset and κΔτ + τΔκ = −tauOffset. */
export interface Aim {
  reduction: number;
  readonly offset: Float64Array;
  tauOffset: number;
}

/**
 * Newton directions of the homogeneous embedding. A direction is written as θ times the current point plus a deviation
 * (dx, dz), with θ = Δτ/τ. Since H z = s, the deviation solves
 *
 *   P dx + A'dz = −(reduction + θ) r_dual,    A dx − H dz = offset − reduction · r_primal + θ (2s − r_primal).
 *
 * Every right-hand side vanishes at a solution, so the regularisation's error does too.
 */
export class NewtonDirections {
  private readonly system: KktSystem;
  private readonly point: Point;
  private readonly residuals: Residuals;
  private readonly degree: number;
  readonly refinement: Refinement;
  private readonly rhs: KktVector;
  private readonly deviation: KktVector;
  /** The deviation for each unit of θ. */
  private readonly perTheta: KktVector;
  private thetaPivot = Number.NaN;
  error = 0;

  constructor(problem: Problem, cones: ProductCone, system: KktSystem, point: Point, residuals: Residuals) {
    this.system = system;
    this.point = point;
    this.residuals = residuals;
    this.degree = cones.degree;
    this.refinement = new Refinement(problem, system);
    this.rhs = new KktVector(problem);
    this.deviation = new KktVector(problem);
    this.perTheta = new KktVector(problem);
  }

  /** Does the work that all directions from the current point share. The system must be factored. */
  prepare(): void {
    const { s, tau, kappa } = this.point;
    this.setWeights();
    this.error = 0;
    this.solve(1, 2, s, this.perTheta);
    this.thetaPivot = this.gapChange(this.perTheta) - this.residuals.sz - tau * kappa;
  }

  find(aim: Aim, out: Point): void {
    const { deviation, point } = this;
    const { x, s, z, tau, kappa } = point;
    const { offset, reduction, tauOffset } = aim;
    this.solve(reduction, 1, offset, deviation);
    // The equation for κ, with q and b eliminated through the residuals so that no large terms cancel.
    const excess = dot(z, offset) + tauOffset - reduction * (this.residuals.sz + tau * kappa);
    const theta = (excess - this.gapChange(deviation)) / this.thetaPivot;
    addScaled(deviation.all, theta, this.perTheta.all);
    const { x: dx, z: dz, hz } = deviation;
    for (let j = 0; j < x.length; j++) out.x[j] = dx[j] + theta * x[j];
    for (let i = 0; i < z.length; i++) {
      out.z[i] = dz[i] + theta * z[i];
      out.s[i] = -offset[i] - hz[i] - theta * s[i];
    }
    out.tau = theta * tau;
    out.kappa = -tauOffset / tau - theta * kappa;
  }

  private gapChange({ x, z }: KktVector): number {
    return dot(this.residuals.dual, x) - dot(this.residuals.primal, z);
  }

  private solve(reduction: number, factor: number, offset: Float64Array, out: KktVector): void {
    const { x, z } = this.rhs;
    const { dual, primal } = this.residuals;
    for (let j = 0; j < x.length; j++) x[j] = -reduction * dual[j];
    for (let i = 0; i < z.length; i++) z[i] = factor * offset[i] - reduction * primal[i];
    this.system.solve(this.rhs, out);
    this.error = Math.max(this.error, this.refinement.refine(this.rhs, out));
  }

  /** An error is acceptable if it is small beside the residual, and its product with the point is small beside the gap. */
  private setWeights(): void {
    const { x, z, tau, kappa } = this.point;
    const { weights } = this.refinement;
    const { dualNorm, primalNorm, sz } = this.residuals;
    const gap = sz + tau * kappa;
    const least = (T("least", 1e-3) * gap) / (this.degree + 1) + 1e-13 * tau;
    const share = T("share", 0.05);
    const dualWeight = 1 / (share * Math.max(dualNorm, least));
    const primalWeight = 1 / (share * Math.max(primalNorm, least));
    const gapWeight = 1 / (T("gapShare", 0.01) * gap);
    for (let j = 0; j < x.length; j++) weights.x[j] = dualWeight + gapWeight * Math.abs(x[j]);
    for (let i = 0; i < z.length; i++) weights.z[i] = primalWeight + gapWeight * Math.abs(z[i]);
  }
}
