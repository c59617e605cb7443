import { Gauge, stalledError, worstError } from "../accuracy.js";
import type { ScaledProblem } from "../prepare/equilibrate.js";
import { copyPoint, createPoint, dividedPoint, type Point } from "../problem.js";
import type { Residuals } from "../residuals.js";
import { T } from "../tune.js";
import { SizeHistory } from "./ill-posed.js";
import { RayGauge } from "./ray-gauge.js";

export interface Ray {
  readonly proves: "infeasible" | "unbounded";
  readonly direction: Point;
}

/** What one run of the method found: its best point with τ = 1, and perhaps a ray with τ = 0. */
export interface Finding {
  readonly point: Point;
  /** The point's `stalledError`. */
  readonly error: number;
  readonly ray?: Ray;
  readonly illPosed: readonly string[];
}

/** The method runs on until a ray is this exact. If it stalls first, the second bound suffices. */
const RAY_GOAL = 1e-10;
const RAY_ENOUGH = 1e-8;
/** Residuals are measured equation by equation only once the gap is below this. */
const NEAR = 1e-6;

/** The best iterate so far by one measure. */
class Best {
  error = Number.POSITIVE_INFINITY;
  point: Point | undefined;

  /** Returns whether the iterate is clearly better. */
  offer(problem: ScaledProblem, point: Point, error: number): boolean {
    if (!(error < this.error)) return false;
    const clearly = error < 0.9 * this.error;
    this.error = error;
    this.point ??= createPoint(problem);
    copyPoint(this.point, point);
    return clearly;
  }
}

/** Watches the iterates, keeps the best solution and the best rays, and says when to stop. */
export class Termination {
  readonly gauge: Gauge;
  private readonly problem: ScaledProblem;
  private readonly point: Point;
  private readonly residuals: Residuals;
  private readonly tolerance: number;
  private readonly rays: RayGauge;
  private readonly history = new SizeHistory();
  private readonly solution = new Best();
  private readonly infeasible = new Best();
  private readonly unbounded = new Best();
  private leastComplementarity = Number.POSITIVE_INFINITY;
  private idle = 0;

  constructor(problem: ScaledProblem, point: Point, residuals: Residuals, tolerance: number) {
    this.problem = problem;
    this.point = point;
    this.residuals = residuals;
    this.tolerance = tolerance;
    this.gauge = new Gauge(problem, point, residuals, problem.scales);
    this.rays = new RayGauge(problem, point, residuals);
  }

  /** Examines the current iterate. Returns true if it settles the problem or progress has ended. */
  isReached(): boolean {
    const { problem, point, rays, solution, infeasible, unbounded } = this;
    const gap = this.gauge.gap();
    const accuracy = gap <= Math.max(NEAR, this.tolerance) ? this.gauge.measure() : undefined;
    const error = accuracy ? stalledError(accuracy) : this.roughError(gap);
    const solved = accuracy !== undefined && worstError(accuracy) <= this.tolerance;
    if (solved) solution.error = Number.POSITIVE_INFINITY;
    this.history.record(point, error);
    rays.update();
    let progress = solution.offer(problem, point, error);
    progress = infeasible.offer(problem, point, rays.infeasibleError) || progress;
    progress = unbounded.offer(problem, point, rays.unboundedError) || progress;
    const near = Math.min(solution.error, 100 * infeasible.error, 100 * unbounded.error) < NEAR;
    const complementarity = this.residuals.sz + point.tau * point.kappa;
    if (complementarity < 0.5 * this.leastComplementarity && complementarity > 1e-30) {
      this.leastComplementarity = complementarity;
      progress ||= !near;
    }
    this.idle = progress ? 0 : this.idle + 1;
    if (solved || Math.min(infeasible.error, unbounded.error) <= RAY_GOAL) return true;
    return this.idle >= (solution.error <= this.tolerance ? 2 : near ? 4 : 12);
  }

  /** Far from a solution, norms are enough to rank the iterates. */
  private roughError(gap: number): number {
    const { primalNorm, dualNorm } = this.residuals;
    return Math.max(gap, Math.min(primalNorm + dualNorm, gap * 1e3) / Math.max(this.point.tau, 1e-3));
  }

  finding(): Finding {
    const { error, point: best = createPoint(this.problem) } = this.solution;
    const point = { ...dividedPoint(best, best.tau), tau: 1 };
    const proves = this.infeasible.error <= RAY_ENOUGH ? "infeasible" : "unbounded";
    const ray = this[proves];
    if (error > this.tolerance && ray.point && ray.error <= RAY_ENOUGH) {
      return { point, error, ray: { proves, direction: { ...ray.point, tau: 0 } }, illPosed: [] };
    }
    return { point, error, illPosed: this.history.signs(this.point, error <= NEAR) };
  }
}
