import type { Equilibration } from "../prepare/equilibrate.js";
import { copyPoint, createPoint, type Point, type Problem } from "../problem.js";
import type { Residuals } from "../residuals.js";
import type { int, real } from "../sparse/portable/platform.js";
import { Gauge, stalledError, worstError } from "./accuracy.js";
import { SizeHistory } from "./ill-posed.js";
import { RayGauge } from "./ray-gauge.js";

/** The method runs on until a ray is this exact. If it stalls first, the second bound suffices. */
const RAY_GOAL: real = 1e-10;
const RAY_ENOUGH: real = 1e-8;
/** Residuals are measured equation by equation only once the gap is below this. */
const NEAR: real = 1e-6;
/** How many iterations may pass without progress, with and without an answer that would do. */
const SHORT_PATIENCE: int = 3;
const LONG_PATIENCE: int = 12;
/** A measure has made progress if it is below this share of its best. */
const CLEARLY: real = 0.8;
/** Below this, a falling complementarity is no progress. */
const EXHAUSTED: real = 1e-30;

/** The best iterate so far by one measure. */
class Best {
  error: real = Infinity;
  readonly point: Point;

  constructor(problem: Problem) {
    this.point = createPoint(problem);
  }

  /** Returns whether the iterate is clearly better. */
  offer(point: Point, error: real): boolean {
    if (!(error < this.error)) return false;
    const clearly = error < CLEARLY * this.error;
    this.error = error;
    copyPoint(this.point, point);
    return clearly;
  }

  isRay(): boolean {
    return this.error <= RAY_ENOUGH;
  }
}

/** Watches the iterates, keeps the best solution and the best rays, and says when to stop. */
export class Termination {
  readonly gauge: Gauge;
  /** The error of the solution is its `stalledError`. */
  readonly solution: Best;
  readonly infeasible: Best;
  readonly unbounded: Best;
  private readonly rays: RayGauge;
  private readonly history: SizeHistory;
  private leastComplementarity: real = Infinity;
  private idle: int = 0;

  constructor(
    scaled: Equilibration,
    private readonly point: Point,
    private readonly residuals: Residuals,
    readonly tolerance: real,
  ) {
    const problem = scaled.problem;
    this.gauge = new Gauge(problem, scaled.scales, point, residuals);
    this.solution = new Best(problem);
    this.infeasible = new Best(problem);
    this.unbounded = new Best(problem);
    this.rays = new RayGauge(problem, point, residuals);
    this.history = new SizeHistory(point, residuals);
  }

  /** Examines the current iterate. Returns true if it settles the problem or progress has ended. */
  isReached(): boolean {
    const gap = this.gauge.gap();
    let error = this.roughError(gap);
    let solved = false;
    if (gap <= Math.max(NEAR, this.tolerance)) {
      const accuracy = this.gauge.measure();
      error = stalledError(accuracy);
      solved = worstError(accuracy) <= this.tolerance;
    }
    this.history.record(error);
    if (solved) this.solution.error = Infinity;
    let progress = this.solution.offer(this.point, error);
    if (solved) return true;

    this.rays.update();
    if (this.infeasible.offer(this.point, this.rays.infeasibleError)) progress = true;
    if (this.unbounded.offer(this.point, this.rays.unboundedError)) progress = true;
    if (Math.min(this.infeasible.error, this.unbounded.error) <= RAY_GOAL) return true;

    const hasAnswer = this.solution.error <= this.tolerance || this.infeasible.isRay() || this.unbounded.isRay();
    if (this.hasComplementarityFallen() && !hasAnswer && this.solution.error > NEAR) progress = true;
    this.idle = progress ? 0 : this.idle + 1;
    return this.idle >= (hasAnswer ? SHORT_PATIENCE : this.solution.error > NEAR ? LONG_PATIENCE : 2 * SHORT_PATIENCE);
  }

  /** The bits of `Sign`. */
  signs(): int {
    return this.history.signs(this.solution.error <= NEAR);
  }

  /** Far from a solution, norms are enough to rank the iterates. */
  private roughError(gap: real): real {
    const residual = (this.residuals.primalNorm + this.residuals.dualNorm) / this.point.tau;
    return Math.max(gap, residual / (1 + Math.max(this.residuals.xNorm, this.residuals.zNorm) / this.point.tau));
  }

  private hasComplementarityFallen(): boolean {
    const complementarity = this.residuals.sz + this.point.tau * this.point.kappa;
    if (!(complementarity < CLEARLY * this.leastComplementarity && complementarity > EXHAUSTED)) return false;
    this.leastComplementarity = complementarity;
    return true;
  }
}
