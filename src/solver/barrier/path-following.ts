import { copyPoint, createPoint, type Point, type Problem } from "../problem.js";
import { Residuals } from "../residuals.js";
import type { SolverOptions } from "../types.js";
import { addScaled, dot } from "../vectors.js";
import { type Arc, Directions } from "./directions.js";
import { findFreeRay } from "./free-ray.js";
import { ProductBarrier } from "./product.js";
import { NewtonSystem } from "./system.js";

/** How far from the central path an iterate may lie, on each cone, in the barrier's norm. */
const RADIUS = 0.7;
/** A centring step may at first take one cone further away, while it brings the others nearer. */
const CENTRING_RADIUS = 0.99;
/** The shares of the way to a solution that are tried, longest first. */
const STEPS = [0.9999, 0.999, 0.99, 0.97, 0.95, 0.9, 0.85, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.1, 0.05, 0.01];
const CENTRING_STEPS = [1, 0.5, 0.25, 0.1, 0.01];
const FAR = 1e20;

/**
 * Follows the central path z = −μ∇F(s) of the homogeneous self-dual embedding. It knows the cones only through the
 * primal barrier F, as in Skajaa and Ye's method, and steps along a blend of two second-order curves, as in that of
 * Coey, Kapelevich and Vielma. The start is the cones' centre with μ = 1, which lies on the path.
 */
export class PathFollowing {
  readonly point: Point;
  readonly residuals: Residuals;
  private readonly barrier: ProductBarrier;
  private readonly system: NewtonSystem;
  private readonly directions: Directions;
  private readonly trial: Point;
  private mu = 1;

  constructor(problem: Problem, regularisation: number, kernel: SolverOptions["kernel"]) {
    this.barrier = new ProductBarrier(problem.cones);
    this.point = createPoint(problem);
    this.residuals = new Residuals(problem);
    this.system = new NewtonSystem(problem, this.barrier, regularisation, kernel);
    this.directions = new Directions(problem, this.barrier, this.system, this.point);
    this.trial = { ...createPoint(problem), kappa: 1 };
    this.barrier.writeCentre(this.trial.s);
    this.barrier.writeCentre(this.trial.z);
    this.acceptTrial(RADIUS);
    const ray = this.system.factor(1, 1) && findFreeRay(problem, this.system);
    if (ray) this.runAlong(ray, -dot(problem.q, ray));
  }

  /** Moves so far along an improving ray that the point is a ray itself. */
  private runAlong(ray: Float64Array, gain: number): void {
    this.point.kappa += FAR;
    addScaled(this.point.x, FAR / gain, ray);
    this.residuals.update(this.point);
  }

  /** One iteration, which only centres if no step along the path is accepted. Returns its length, or 0. */
  iterate(): number {
    if (!this.directions.update(this.residuals, this.mu)) return 0;
    const step = STEPS.find((share) => this.tryStep(share, 1 - share));
    return step ?? CENTRING_STEPS.find((share) => this.tryStep(0, share)) ?? 0;
  }

  release(): void {
    this.system.release();
  }

  private tryStep(alongPath: number, towardsPath: number): boolean {
    copyPoint(this.trial, this.point);
    this.follow(this.directions.path, alongPath);
    this.follow(this.directions.centring, towardsPath);
    return this.acceptTrial(alongPath > 0 ? RADIUS : CENTRING_RADIUS);
  }

  private follow(arc: Arc, length: number): void {
    const { trial } = this;
    for (const [order, direction] of arc.entries()) {
      const weight = length ** (order + 1);
      for (const part of ["x", "s", "z"] as const) addScaled(trial[part], weight, direction[part]);
      trial.tau += weight * direction.tau;
      trial.kappa += weight * direction.kappa;
    }
  }

  /** Moves to the trial point if it is near the path. */
  private acceptTrial(radius: number): boolean {
    const { s, z, tau, kappa } = this.trial;
    const mu = (dot(s, z) + tau * kappa) / (this.barrier.parameter + 1);
    const isNear = mu > 0 && tau > 0 && Math.abs((tau * kappa) / mu - 1) <= radius;
    if (!isNear || !this.barrier.moveNear(s, z, mu, radius)) return false;
    copyPoint(this.point, this.trial);
    this.residuals.update(this.point);
    this.mu = mu;
    return true;
  }
}
