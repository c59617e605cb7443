import { ProductCone } from "./cones/product.js";
import { Aim, NewtonDirections } from "./newton/directions.js";
import { KktSystem } from "./newton/kkt.js";
import { Regularisation } from "./newton/regularisation.js";
import { createPoint, type Point, type Problem } from "./problem.js";
import { Residuals } from "./residuals.js";
import type { real } from "./sparse/portable/platform.js";
import { leastSquaresPoint, unitPoint } from "./starting-point.js";
import { Stepper } from "./step.js";
import { assign } from "./vectors.js";

/** A direction whose error is this many times what is acceptable is worth another factorisation. */
const UNUSABLE: real = 10;
/** The regularisation is lowered when it alone causes this many times the acceptable error. */
const DISTORTED: real = 3;
/** A predictor that is blocked before this step says little about the curvature further on. */
const SHORT_REACH: real = 0.1;
/** A direction that allows less than this step gives way to one that mostly centres, with this σ. */
const SHORT_STEP: real = 0.05;
const CENTRING: real = 0.7;
/** Steps shorter than this mean that the direction is lost in rounding errors. */
const SHORTEST_STEP: real = 1e-8;

/**
 * Mehrotra's predictor-corrector method on the homogeneous self-dual embedding
 *
 *   P x + A'z + q τ = 0,    A x + s = b τ,    q'x + b'z + x'Px/τ + κ = 0,    s ∈ K, z ∈ K*, τ ≥ 0, κ ≥ 0.
 */
export class InteriorPoint {
  readonly point: Point;
  readonly residuals: Residuals;
  private readonly cones: ProductCone;
  private readonly system: KktSystem;
  private readonly regularisation: Regularisation;
  private readonly newton: NewtonDirections;
  private readonly stepper: Stepper;
  private readonly predictor: Point;
  private readonly direction: Point;
  private readonly aim: Aim;

  /** The problem must be arranged. `shift` is the first regularisation, and `boldness` is that of `Stepper`. */
  constructor(problem: Problem, unitStart: boolean, shift: real, boldness: real) {
    const cones = new ProductCone(problem.cones);
    const system = new KktSystem(problem, cones);
    const regularisation = new Regularisation(shift);
    const point = unitStart ? unitPoint(problem, cones) : leastSquaresPoint(problem, cones, system, regularisation);
    const residuals = new Residuals(problem);
    residuals.update(point);
    this.point = point;
    this.residuals = residuals;
    this.cones = cones;
    this.system = system;
    this.regularisation = regularisation;
    this.newton = new NewtonDirections(problem, cones.degree, system, point, residuals);
    this.stepper = new Stepper(problem, cones, point, boldness);
    this.predictor = createPoint(problem);
    this.direction = createPoint(problem);
    this.aim = new Aim(problem.b.length);
  }

  /** One iteration. Returns the length of its step, which is 0 if rounding errors allow none. */
  iterate(): real {
    do {
      while (!this.system.factor(this.regularisation)) if (!this.regularisation.raise()) return 0;
      const reach = this.predict();
      const blocked = 1 - reach;
      this.correct(blocked * blocked * blocked, reach < SHORT_REACH ? reach : 1);
    } while (this.adaptRegularisation());

    let step = this.stepper.advance(this.direction, SHORT_STEP);
    if (step === 0) {
      this.correct(CENTRING, 0);
      step = this.stepper.advance(this.direction, SHORTEST_STEP);
    }
    this.residuals.update(this.point);
    return step;
  }

  /** Finds the affine direction, which aims straight at a solution, and returns how far it can be followed. */
  private predict(): real {
    const aim = this.aim;
    aim.reduction = 1;
    assign(aim.offset, this.point.s);
    aim.tauOffset = this.point.tau * this.point.kappa;
    this.newton.findPredictor(aim, this.predictor);
    return this.stepper.maxStep(this.predictor, 1);
  }

  /**
   * Finds the direction to the central point for σμ, allowing by `weight` for the curvature that the predictor showed.
   */
  private correct(sigma: real, weight: real): void {
    const aim = this.aim;
    const product = this.point.tau * this.point.kappa;
    const target = (sigma * (this.residuals.sz + product)) / (this.cones.degree + 1);
    aim.reduction = 1 - sigma;
    this.cones.writeOffset(this.point, this.predictor, target, weight, aim.offset);
    aim.tauOffset = product + weight * this.predictor.tau * this.predictor.kappa - target;
    this.newton.find(aim, this.direction);
  }

  /** Returns true if the direction is to be found again, with more regularisation. */
  private adaptRegularisation(): boolean {
    const refinement = this.newton.refinement;
    if (this.system.replaced > 0) return !(refinement.finalError < UNUSABLE) && this.regularisation.raise();
    if (refinement.initialError > DISTORTED) this.regularisation.lower(refinement.worseSide);
    return false;
  }
}
