import { ProductCone } from "./cones/product.js";
import { type Aim, NewtonDirections } from "./newton/directions.js";
import { KktSystem, type Regularisation } from "./newton/kkt.js";
import type { ArrangedProblem } from "./prepare/arrange.js";
import { createPoint, type Point } from "./problem.js";
import { Residuals } from "./residuals.js";
import { leastSquaresPoint, unitPoint } from "./starting-point.js";
import { T } from "./tune.js";
import type { SolverOptions } from "./types.js";
import { addScaled } from "./vectors.js";

export interface Strategy {
  readonly regularisation: Regularisation;
  readonly start: "least-squares" | "unit";
  /** The share of the way to the boundary that a step takes. */
  readonly stepShare: number;
}

/**
 * Mehrotra's predictor-corrector method on the homogeneous self-dual embedding
 *
 *   P x + A'z + q τ = 0,    A x + s = b τ,    q'x + b'z + x'Px/τ + κ = 0,    s ∈ K, z ∈ K*, τ ≥ 0, κ ≥ 0.
 */
export class InteriorPoint {
  readonly point: Point;
  readonly residuals: Residuals;
  private readonly strategy: Strategy;
  private readonly cones: ProductCone;
  readonly system: KktSystem;
  readonly newton: NewtonDirections;
  private readonly predictor: Point;
  private readonly direction: Point;
  private readonly aim: Aim;

  constructor(problem: ArrangedProblem, strategy: Strategy, kernel: SolverOptions["kernel"]) {
    this.strategy = strategy;
    this.cones = new ProductCone(problem.batches);
    this.system = new KktSystem(problem, this.cones, kernel);
    this.point =
      strategy.start === "unit" ? unitPoint(problem, this.cones) : leastSquaresPoint(problem, this.cones, this.system);
    this.residuals = new Residuals(problem);
    this.residuals.update(this.point);
    this.newton = new NewtonDirections(problem, this.cones, this.system, this.point, this.residuals);
    this.predictor = createPoint(problem);
    this.direction = createPoint(problem);
    this.aim = { reduction: 1, offset: new Float64Array(problem.b.length), tauOffset: 0 };
  }

  /** One iteration. Returns the length of its step, which is 0 if rounding errors allow none. */
  iterate(): number {
    if (!this.cones.updateScaling(this.point) || !this.system.factor(this.strategy.regularisation)) return 0;
    this.newton.prepare();
    const reach = this.predict();
    this.correct((1 - reach) ** 3, reach < T("weak", 0.1) ? reach : 1);
    const { stepShare } = this.strategy;
    const step = stepShare * this.maxStep(this.direction, 1 / stepShare);
    if (!(step > 0 && Number.isFinite(this.direction.tau))) return 0;
    this.advance(step);
    return step;
  }

  /** Finds the affine direction, which aims straight at a solution, and returns how far it can be followed. */
  private predict(): number {
    const { aim, point } = this;
    aim.reduction = 1;
    aim.offset.set(point.s);
    aim.tauOffset = point.tau * point.kappa;
    this.newton.find(aim, this.predictor);
    return this.maxStep(this.predictor, 1);
  }

  /** Finds the direction to the central point for σμ, allowing for the curvature that the predictor showed. */
  private correct(sigma: number, weight: number): void {
    const { aim, point, predictor } = this;
    const product = point.tau * point.kappa;
    const target = (sigma * (this.residuals.sz + product)) / (this.cones.degree + 1);
    aim.reduction = 1 - sigma;
    this.cones.writeOffset(point, predictor, target, weight, aim.offset);
    aim.tauOffset = product + weight * predictor.tau * predictor.kappa - target;
    this.newton.find(aim, this.direction);
  }

  private maxStep(direction: Point, limit: number): number {
    let step = limit;
    if (direction.tau < 0) step = Math.min(step, -this.point.tau / direction.tau);
    if (direction.kappa < 0) step = Math.min(step, -this.point.kappa / direction.kappa);
    return this.cones.maxStep(this.point, direction, step);
  }

  private advance(step: number): void {
    const { point, direction } = this;
    addScaled(point.x, step, direction.x);
    addScaled(point.s, step, direction.s);
    addScaled(point.z, step, direction.z);
    point.tau += step * direction.tau;
    point.kappa += step * direction.kappa;
    this.residuals.update(point);
  }
}
