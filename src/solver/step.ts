import { Side } from "./cones/cone.js";
import type { ProductCone } from "./cones/product.js";
import { copyPoint, createPoint, type Point, type Problem } from "./problem.js";
import type { int, real } from "./sparse/portable/platform.js";
import { addScaled, dot } from "./vectors.js";

/** Every cone keeps its product of s and z above this share of μ. Nearer the boundary, power cones jam. */
const NEIGHBOURHOOD: real = 0.01;
const RETREAT: real = 0.85;
const MAX_RETREATS: int = 20;
/** From this distance on, the boundary does not shorten a full step. */
const HORIZON: real = 1.2;

/** Moves the point along directions, within a neighbourhood of the central path, and keeps the scaling up to date. */
export class Stepper {
  private readonly previous: Point;
  private centrality: real = 0;

  /** `boldness` is the greatest share of the way to the boundary that a step takes. */
  constructor(
    problem: Problem,
    private readonly cones: ProductCone,
    private readonly point: Point,
    private readonly boldness: real,
  ) {
    this.previous = createPoint(problem);
    this.centrality = this.updateScaling();
  }

  /** The step to the boundary, or `limit` if that is less. */
  maxStep(direction: Point, limit: real): real {
    const point = this.point;
    let step = limit;
    if (direction.tau < 0) step = Math.min(step, -point.tau / direction.tau);
    if (direction.kappa < 0) step = Math.min(step, -point.kappa / direction.kappa);
    step = this.cones.maxStep(point.s, direction.s, step, Side.Primal);
    return this.cones.maxStep(point.z, direction.z, step, Side.Dual);
  }

  /** Returns the step taken. If no step above `shortest` is possible, it is 0 and the point is unchanged. */
  advance(direction: Point, shortest: real): real {
    const wanted = Math.min(NEIGHBOURHOOD, this.centrality / 2);
    let step = this.shortOfBoundary(this.maxStep(direction, HORIZON));
    copyPoint(this.previous, this.point);
    for (let retreats = 0; retreats < MAX_RETREATS && step > shortest; retreats++) {
      move(this.point, step, direction);
      const centrality = this.updateScaling();
      if (centrality > wanted) {
        this.centrality = centrality;
        return step;
      }
      copyPoint(this.point, this.previous);
      step *= retreats === 0 && step > 0.99 ? 0.99 : RETREAT;
    }
    this.updateScaling();
    return 0;
  }

  /**
   * A short step stays well inside. If the boundary is a full step away, the method is converging fast and goes close.
   */
  private shortOfBoundary(longest: real): real {
    const usual = 0.9 + 0.09 * Math.min(1, longest);
    const converging = 1 - Math.abs(1 - longest) / 2;
    return Math.min(1, longest * Math.min(this.boldness, Math.max(usual, converging)));
  }

  /** Returns the least product over μ, which is 1 on the central path. */
  private updateScaling(): real {
    const point = this.point;
    const product = point.tau * point.kappa;
    const mu = (dot(point.s, point.z) + product) / (this.cones.degree + 1);
    return point.tau > 0 && mu > 0 ? Math.min(product, this.cones.updateScaling(point)) / mu : 0;
  }
}

function move(point: Point, step: real, direction: Point): void {
  addScaled(point.x, step, direction.x);
  addScaled(point.s, step, direction.s);
  addScaled(point.z, step, direction.z);
  point.tau += step * direction.tau;
  point.kappa += step * direction.kappa;
}
