import { ProductCone } from "./cones/product.js";
import { type Aim, NewtonDirections } from "./newton/directions.js";
import { KktSystem } from "./newton/kkt.js";
import { Regularisation } from "./newton/regularisation.js";
import type { ArrangedProblem } from "./prepare/arrange.js";
import { createPoint, type Point } from "./problem.js";
import { Residuals } from "./residuals.js";
import { leastSquaresPoint, unitPoint } from "./starting-point.js";
import { Stepper } from "./step.js";
import { T } from "./tune.js";
import type { SolverOptions } from "./types.js";

export interface MethodSettings {
  /** The first shift of the diagonal. */
  readonly regularisation: number;
  readonly start: "least-squares" | "unit";
  /** The greatest share of the way to the boundary that a step takes. */
  readonly boldness: number;
}

/** A direction whose error is this many times what is acceptable is worth another factorisation. */
const UNUSABLE = 10;
/** The regularisation is lowered when it alone causes this many times the acceptable error. */
const DISTORTED = 3;
/** A predictor that is blocked before this step says little about the curvature further on. */
const SHORT_REACH = 0.1;
/** A direction that allows less than this step gives way to one that mostly centres, with this σ. */
const SHORT_STEP = 0.05;
const CENTRING = 0.7;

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

  constructor(problem: ArrangedProblem, settings: MethodSettings, kernel: SolverOptions["kernel"]) {
    const cones = new ProductCone(problem.batches);
    this.cones = cones;
    this.system = new KktSystem(problem, cones, kernel);
    this.regularisation = new Regularisation(settings.regularisation);
    this.point = settings.start === "unit" ? unitPoint(problem, cones) : leastSquaresPoint(problem, cones, this.system);
    this.residuals = new Residuals(problem);
    this.residuals.update(this.point);
    this.newton = new NewtonDirections(problem, cones, this.system, this.point, this.residuals);
    this.stepper = new Stepper(cones, this.point, settings.boldness);
    this.predictor = createPoint(problem);
    this.direction = createPoint(problem);
    this.aim = { reduction: 1, offset: new Float64Array(problem.b.length), tauOffset: 0 };
  }

  /** One iteration. Returns the length of its step, which is 0 if rounding errors allow none. */
  iterate(): number {
    let factored: boolean;
    do {
      factored = this.system.factor(this.regularisation);
      if (factored) {
        const reach = this.predict();
        this.correct((1 - reach) ** 3, reach < SHORT_REACH ? reach : 1);
      }
    } while (this.adaptRegularisation(factored));
    if (!factored) return 0;
    let step = this.stepper.advance(this.direction, T("least2", SHORT_STEP));
    if (step === 0) {
      this.correct(T("csig", CENTRING), 0);
      step = this.stepper.advance(this.direction, 0);
    }
    this.residuals.update(this.point);
    return step;
  }

  /** Frees the factorisation's memory for the next solve. */
  release(): void {
    this.system.release();
  }

  /** Finds the affine direction, which aims straight at a solution, and returns how far it can be followed. */
  private predict(): number {
    const { aim, point } = this;
    aim.reduction = 1;
    aim.offset.set(point.s);
    aim.tauOffset = point.tau * point.kappa;
    this.newton.findFirst(aim, this.predictor);
    return this.stepper.maxStep(this.predictor, 1);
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

  /** Returns true if the direction is to be found again, with more regularisation. */
  private adaptRegularisation(factored: boolean): boolean {
    const { initialError, finalError, worseSide } = this.newton.refinement;
    if (!factored) return this.regularisation.raise();
    if (this.system.replaced > 0) return !(finalError < T("bad", UNUSABLE)) && this.regularisation.raise();
    if (initialError > T("lowerAt", DISTORTED)) this.regularisation.lower(worseSide);
    return false;
  }
}
