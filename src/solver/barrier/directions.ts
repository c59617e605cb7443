import { multiplySymmetric } from "../matrix.js";
import { createPoint, type Point, type Problem } from "../problem.js";
import type { Residuals } from "../residuals.js";
import { addScaled, dot, maxNorm, setScaled } from "../vectors.js";
import { addProduct, addTransposeProduct } from "./multiply.js";
import type { ProductBarrier } from "./product.js";
import type { NewtonSystem } from "./system.js";

/** The first two Taylor coefficients of a curve that starts at the current point. */
export type Arc = readonly [tangent: Point, bend: Point];

/**
 * The two curves that a step blends. Along the central path the residuals and μ fall as 1 − t while z + μ∇F(s) = 0;
 * along the centring curve they stay, and z + μ∇F(s) falls as 1 − t. The pair τ, κ has the barrier −ln τ.
 */
export class Directions {
  readonly path: Arc;
  readonly centring: Arc;
  /** A right-hand side: `tau` belongs to the equation of the gap, and `kappa` to that of κ. */
  private readonly rhs: Point;
  /** (−Pξ − q, b − Aξ) with ξ = x/τ: what a unit of dτ adds to the right-hand side, once dx = dx′ + ξ dτ. */
  private readonly tauColumn: Point;
  /** What a unit of dτ adds to (dx′, ds, dz). */
  private readonly tauResponse: Point;
  private readonly scratch: Point;
  private readonly factorProduct: Float64Array;
  private mu = 1;

  constructor(
    private readonly problem: Problem,
    private readonly barrier: ProductBarrier,
    private readonly system: NewtonSystem,
    private readonly point: Point,
  ) {
    const create = (): Point => createPoint(problem, 0);
    this.path = [create(), create()];
    this.centring = [create(), create()];
    [this.rhs, this.tauColumn, this.tauResponse, this.scratch] = [create(), create(), create(), create()];
    this.factorProduct = new Float64Array(barrier.factor.rows);
  }

  /** Finds both curves. Returns false if the factorisation broke down. */
  update(residuals: Residuals, mu: number): boolean {
    const { point, rhs, tauColumn } = this;
    this.mu = mu;
    const balance = (point.tau + maxNorm(point.x) + maxNorm(point.s)) / (point.tau + maxNorm(point.z));
    if (!this.system.factor(mu, balance)) return false;
    setScaled(tauColumn.x, -1, this.problem.q);
    addScaled(tauColumn.x, -1 / point.tau, residuals.Px);
    setScaled(tauColumn.s, 1 / point.tau, point.s);
    addScaled(tauColumn.s, -1 / point.tau, residuals.primal);
    this.system.solve(tauColumn, this.tauResponse);

    setScaled(rhs.x, -1, residuals.dual);
    setScaled(rhs.s, -1, residuals.primal);
    setScaled(rhs.z, -1, point.z);
    rhs.tau = -(residuals.qx + residuals.bz + residuals.xPx / point.tau + point.kappa);
    rhs.kappa = -point.kappa;
    this.solve(this.path[0]);
    this.findBend(this.path, 1);

    this.barrier.writeGradient(rhs.z);
    setScaled(rhs.z, -mu, rhs.z);
    addScaled(rhs.z, -1, point.z);
    rhs.tau = 0;
    rhs.kappa = mu / point.tau - point.kappa;
    this.solve(this.centring[0]);
    this.findBend(this.centring, 0);
    return true;
  }

  /** Cancels the second-order terms of μ∇F(s) and of x'Px/τ, on a curve along which μ falls at the given rate. */
  private findBend([tangent, bend]: Arc, rate: number): void {
    const { barrier, point, rhs, scratch, mu } = this;
    rhs.s.fill(0);
    barrier.writeThirdDerivative(tangent.s, rhs.z);
    setScaled(rhs.z, -mu / 2, rhs.z);
    addProduct(barrier.factor, 1, tangent.s, this.factorProduct.fill(0));
    addTransposeProduct(barrier.factor, rate * mu, this.factorProduct, rhs.z);
    const growth = tangent.tau / point.tau;
    rhs.kappa = (mu / point.tau) * growth * (rate + growth);
    scratch.x.set(tangent.x);
    addScaled(scratch.x, -growth, point.x);
    multiplySymmetric(this.problem.P, scratch.x, rhs.x);
    rhs.tau = -dot(scratch.x, rhs.x) / point.tau;
    rhs.x.fill(0);
    this.solve(bend);
  }

  /** Eliminates dτ from the equation of the gap, (Pξ + q)'dx′ + (b − Aξ)'dz + dκ = rhs.tau − ξ'rhs.x. */
  private solve(out: Point): void {
    const { point, rhs, tauColumn, tauResponse } = this;
    const gapChange = ({ x, z }: Point): number => dot(tauColumn.s, z) - dot(tauColumn.x, x);
    const tauCurvature = this.mu / point.tau ** 2;
    this.system.solve(rhs, out);
    const target = rhs.tau - dot(point.x, rhs.x) / point.tau - rhs.kappa;
    out.tau = (target - gapChange(out)) / (gapChange(tauResponse) - tauCurvature);
    out.kappa = rhs.kappa - tauCurvature * out.tau;
    for (const part of ["x", "s", "z"] as const) addScaled(out[part], out.tau, tauResponse[part]);
    addScaled(out.x, out.tau / point.tau, point.x);
  }
}
