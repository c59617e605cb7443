import type { Point } from "../problem.js";
import {
  type BatchLayout,
  type ConeBatch,
  createScalingMatrix,
  layOutTriangle,
  type ScalingMatrix,
  type Side,
} from "./cone.js";
import { createTriple, DualPowerBarrier, primalShadow, type Triple, weightedMean } from "./power-barrier.js";

/** Below this distance from the central path, the differences δs and δz are mostly rounding error. */
const CENTRAL = 1e-6;

/**
 * Three-dimensional power cones, with the primal-dual scaling and the third-order correction of Dahl and Andersen.
 * With the shadow points s̃ = −∇f(z) and z̃ = −∇f*(s), the scaling satisfies both H z = s and H z̃ = s̃.
 */
export class PowerCones implements ConeBatch {
  readonly layout: BatchLayout;
  readonly degree: number;
  readonly scaling: ScalingMatrix;
  private readonly alpha: Float64Array;
  /** α^−α (1−α)^−(1−α), by which the weighted mean is multiplied in the dual cone. */
  private readonly dualFactor: Float64Array;
  private readonly dualMean: Float64Array;
  /** Three vectors for each cone, whose outer products add up to its scaling. */
  private readonly factors: Float64Array;
  private readonly barrier = new DualPowerBarrier();
  private readonly s = createTriple();
  private readonly z = createTriple();
  private readonly deltaS = createTriple();
  private readonly deltaZ = createTriple();
  private readonly axis = createTriple();
  private readonly work = createTriple();

  constructor(layout: BatchLayout) {
    const count = layout.blocks.length;
    this.layout = layout;
    this.degree = 3 * count;
    this.alpha = Float64Array.from(layout.blocks, (block) => (block.kind === "power" ? block.alpha : Number.NaN));
    this.dualFactor = this.alpha.map((alpha) => 1 / weightedMean(alpha, alpha, 1 - alpha));
    this.dualMean = new Float64Array(count);
    this.factors = new Float64Array(9 * count);
    this.scaling = createScalingMatrix(6 * count);
    for (let c = 0; c < count; c++) layOutTriangle(this.scaling, 6 * c, layout.start + 3 * c, 3);
  }

  writeUnit(out: Float64Array): void {
    for (let c = 0, at = this.layout.start; c < this.alpha.length; c++, at += 3) {
      out[at] = Math.sqrt(1 + this.alpha[c]);
      out[at + 1] = Math.sqrt(2 - this.alpha[c]);
      out[at + 2] = 0;
    }
  }

  updateScaling(point: Point): number {
    const { s, z } = this;
    let least = Number.POSITIVE_INFINITY;
    for (let c = 0, at = this.layout.start; c < this.alpha.length; c++, at += 3) {
      const alpha = this.alpha[c];
      load(s, point.s, at);
      load(z, point.z, at);
      const mean = weightedMean(alpha, s[0], s[1]);
      this.dualMean[c] = this.dualFactor[c] * weightedMean(alpha, z[0], z[1]);
      if (!(mean > Math.abs(s[2]) && this.dualMean[c] > Math.abs(z[2]) && dot3(s, z) > 0)) return 0;
      this.barrier.moveTo(alpha, z, 0, this.dualMean[c]);
      this.barrier.shadow(this.deltaS);
      primalShadow(alpha, s, mean, this.deltaZ);
      least = Math.min(least, 3 / Math.abs(dot3(this.deltaS, this.deltaZ)));
      this.findSecant();
      this.writeFactors(c);
      this.writeEntries(c);
    }
    return least;
  }

  /** Turns the shadows into δs = s − μs̃ and δz = z − μz̃, for which s'δz = z'δs = 0 and H δz = δs. */
  private findSecant(): void {
    const { s, z, deltaS, deltaZ } = this;
    const mu = dot3(s, z) / 3;
    for (let i = 0; i < 3; i++) {
      deltaS[i] = s[i] - mu * deltaS[i];
      deltaZ[i] = z[i] - mu * deltaZ[i];
    }
    const noise = (1e-14 * Math.abs(s[2] * z[2])) / mu;
    if (!(dot3(deltaS, deltaZ) > (CENTRAL + noise) * mu)) {
      // On the central path H = μ∇²f(z), and any δs across z serves.
      deltaS[0] = mu / z[0];
      deltaS[1] = -mu / z[1];
      deltaS[2] = 0;
      this.barrier.solveHessian(deltaS, deltaZ);
      for (let i = 0; i < 3; i++) deltaZ[i] /= mu;
    }
    const along = dot3(s, deltaZ) / (3 * mu);
    for (let i = 0; i < 3; i++) deltaZ[i] -= along * z[i];
  }

  /** H = ss'/s'z + δs δs'/δs'δz + t aa' with a = z × δz, where t is what is left of μ∇²f(z) along a. */
  private writeFactors(c: number): void {
    const { s, z, deltaS, deltaZ, axis } = this;
    const product = dot3(s, z);
    const secant = dot3(deltaS, deltaZ);
    cross(z, deltaZ, axis);
    const t = product / 3 / this.barrier.solveHessian(axis, this.work);
    const { condensed } = this.layout;
    if (condensed) cross(s, deltaS, axis);
    this.storeFactor(9 * c, condensed ? z : s, 1 / Math.sqrt(product));
    this.storeFactor(9 * c + 3, condensed ? deltaZ : deltaS, 1 / Math.sqrt(secant));
    this.storeFactor(9 * c + 6, axis, condensed ? 1 / (Math.sqrt(t) * product * secant) : Math.sqrt(t));
  }

  private storeFactor(at: number, vector: Triple, scale: number): void {
    for (let i = 0; i < 3; i++) this.factors[at + i] = scale * vector[i];
  }

  private writeEntries(c: number): void {
    const f = this.factors;
    let entry = 6 * c;
    for (let i = 9 * c; i < 9 * c + 3; i++) {
      for (let j = 9 * c; j <= i; j++) {
        this.scaling.values[entry++] = f[i] * f[j] + f[i + 3] * f[j + 3] + f[i + 6] * f[j + 6];
      }
    }
  }

  applyScaling(v: Float64Array, out: Float64Array): void {
    const f = this.factors;
    for (let k = 0, at = this.layout.start; k < f.length; k += 9, at += 3) {
      const first = f[k] * v[at] + f[k + 1] * v[at + 1] + f[k + 2] * v[at + 2];
      const second = f[k + 3] * v[at] + f[k + 4] * v[at + 1] + f[k + 5] * v[at + 2];
      const third = f[k + 6] * v[at] + f[k + 7] * v[at + 1] + f[k + 8] * v[at + 2];
      for (let i = 0; i < 3; i++) out[at + i] = first * f[k + i] + second * f[k + 3 + i] + third * f[k + 6 + i];
    }
  }

  /** s − target · s̃ − weight · ½∇³f(z)[Δz, ∇²f(z)⁻¹Δs] */
  writeOffset(point: Point, predictor: Point, target: number, weight: number, out: Float64Array): void {
    const { barrier, deltaS, deltaZ, work, axis: correction } = this;
    for (let c = 0, at = this.layout.start; c < this.alpha.length; c++, at += 3) {
      barrier.moveTo(this.alpha[c], point.z, at, this.dualMean[c]);
      load(deltaS, predictor.s, at);
      load(deltaZ, predictor.z, at);
      barrier.solveHessian(deltaS, work);
      barrier.thirdDerivative(deltaZ, work, correction);
      barrier.shadow(work);
      for (let i = 0; i < 3; i++) out[at + i] = point.s[at + i] - target * work[i] - 0.5 * weight * correction[i];
    }
  }

  maxStep(v: Float64Array, d: Float64Array, limit: number, side: Side): number {
    const dual = side === "z";
    let step = limit;
    for (let c = 0, at = this.layout.start; c < this.alpha.length; c++, at += 3) {
      step = stepInside(this.alpha[c], dual ? this.dualFactor[c] : 1, v, d, at, step);
    }
    return step;
  }
}

function load(target: Triple, source: Float64Array, at: number): void {
  for (let i = 0; i < 3; i++) target[i] = source[at + i];
}

function dot3(u: Triple, v: Triple): number {
  return u[0] * v[0] + u[1] * v[1] + u[2] * v[2];
}

function cross(u: Triple, v: Triple, out: Triple): void {
  out[0] = u[1] * v[2] - u[2] * v[1];
  out[1] = u[2] * v[0] - u[0] * v[2];
  out[2] = u[0] * v[1] - u[1] * v[0];
}

/** Whether v + step · d has factor · v₀^α v₁^(1−α) > |v₂|. */
function isInside(alpha: number, factor: number, v: Float64Array, d: Float64Array, at: number, step: number): boolean {
  const first = v[at] + step * d[at];
  const second = v[at + 1] + step * d[at + 1];
  if (!(first > 0 && second > 0)) return false;
  const height = Math.abs(v[at + 2] + step * d[at + 2]) / factor;
  // The harmonic mean is a lower bound that needs no logarithm.
  if (first * second > height * (alpha * second + (1 - alpha) * first)) return true;
  return weightedMean(alpha, first, second) > height;
}

/** The longest step up to `limit`, found by bisection to a relative 10⁻⁴. */
function stepInside(
  alpha: number,
  factor: number,
  v: Float64Array,
  d: Float64Array,
  at: number,
  limit: number,
): number {
  if (isInside(alpha, factor, v, d, at, limit)) return limit;
  let inside = 0;
  let outside = limit;
  for (let pass = 0; pass < 100 && outside - inside > 1e-4 * outside; pass++) {
    const middle = (inside + outside) / 2;
    if (isInside(alpha, factor, v, d, at, middle)) inside = middle;
    else outside = middle;
  }
  return inside;
}
