import type { ProductCone } from "./cones/product.js";
import { copyPoint, dividedPoint, type Point } from "./problem.js";
import { T } from "./tune.js";
import { addScaled, dot } from "./vectors.js";

/** Every cone keeps its product of s and z above this share of μ. Nearer the boundary, power cones jam. */
const NEIGHBOURHOOD = 0.01;
const RETREAT = 0.85;
const MAX_RETREATS = 20;

/** Moves the point along directions, within a neighbourhood of the central path, and keeps the scaling up to date. */
export class Stepper {
  private readonly cones: ProductCone;
  private readonly point: Point;
  private readonly previous: Point;
  private readonly boldness: number;
  private centrality: number;

  constructor(cones: ProductCone, point: Point, boldness: number) {
    this.cones = cones;
    this.point = point;
    this.previous = dividedPoint(point, 1);
    this.boldness = boldness;
    this.centrality = this.updateScaling();
  }

  /** The step to the boundary, or `limit` if that is less. */
  maxStep(direction: Point, limit: number): number {
    const { point, cones } = this;
    let step = limit;
    if (direction.tau < 0) step = Math.min(step, -point.tau / direction.tau);
    if (direction.kappa < 0) step = Math.min(step, -point.kappa / direction.kappa);
    step = cones.maxStep(point.s, direction.s, step, "s");
    return cones.maxStep(point.z, direction.z, step, "z");
  }

  /** Returns the step taken. If no step above `shortest` is possible, it is 0 and the point is unchanged. */
  advance(direction: Point, shortest: number): number {
    const { point, previous } = this;
    const wanted = Math.min(NEIGHBOURHOOD, this.centrality / 2);
    let step = this.shortOfBoundary(this.maxStep(direction, 1.2));
    copyPoint(previous, point);
    for (let retreats = 0; retreats < MAX_RETREATS && step > shortest; retreats++) {
      move(point, step, direction);
      const centrality = this.updateScaling();
      if (centrality > wanted) {
        this.centrality = centrality;
        return step;
      }
      copyPoint(point, previous);
      step *= retreats === 0 && step > 0.99 ? 0.99 : RETREAT;
    }
    this.updateScaling();
    return 0;
  }

  /** A short step stays well inside. If the boundary is a full step away, the method is converging fast and goes close. */
  private shortOfBoundary(longest: number): number {
    const usual = 0.9 + 0.09 * Math.min(1, longest);
    const converging = 1 - T("fastK", 0.5) * Math.abs(1 - longest);
    return Math.min(1, longest * Math.min(this.boldness, Math.max(usual, converging)));
  }

  /** Returns the least product over μ, which is 1 on the central path. */
  private updateScaling(): number {
    const { s, z, tau, kappa } = this.point;
    const mu = (dot(s, z) + tau * kappa) / (this.cones.degree + 1);
    return tau > 0 && mu > 0 ? Math.min(tau * kappa, this.cones.updateScaling(this.point)) / mu : 0;
  }
}

function move(point: Point, step: number, direction: Point): void {
  addScaled(point.x, step, direction.x);
  addScaled(point.s, step, direction.s);
  addScaled(point.z, step, direction.z);
  point.tau += step * direction.tau;
  point.kappa += step * direction.kappa;
}
