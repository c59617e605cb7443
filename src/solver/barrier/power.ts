import { dot } from "../vectors.js";
import type { ConeBarrier } from "./cone-barrier.js";

const SIGNS = [-1, 1];

/**
 * Proposition 3.1 of Andersen, Roos and Terlaky: for s = (t, r, x) and the mean φ = t^α r^(1−α),
 * F = −ln(φ − x) − ln(φ + x) − ln t − ln r. All derivatives follow from ∇φ = φ (α/t, (1−α)/r) and
 * ∇²φ = −α(1−α) φ vv', with v = (1/t, −1/r).
 */
export class PowerBarrier implements ConeBarrier {
  readonly parameter = 4;
  readonly centre: number[];
  readonly pattern = [[0, 1, 2], [1, 2], [2]];
  readonly factor = new Float64Array(6);
  readonly gradient = new Float64Array(3);
  private readonly s = new Float64Array(3);
  private readonly row = new Float64Array(3);
  private mean = 1;

  constructor(private readonly alpha: number) {
    this.centre = [Math.sqrt(1 + 2 * alpha), Math.sqrt(3 - 2 * alpha), 0];
  }

  /** Adds the square of a row to G'G, by Givens rotations that keep G triangular. */
  private absorb(t: number, r: number, x: number): void {
    const { factor, row } = this;
    row[0] = t;
    row[1] = r;
    row[2] = x;
    for (let i = 0, diagonal = 0; i < 3; diagonal += 3 - i, i++) {
      if (row[i] === 0) continue;
      const length = Math.sqrt(factor[diagonal] ** 2 + row[i] ** 2);
      const cosine = factor[diagonal] / length;
      const sine = row[i] / length;
      for (let j = i, at = diagonal; j < 3; j++, at++) {
        const kept = factor[at];
        factor[at] = cosine * kept + sine * row[j];
        row[j] = cosine * row[j] - sine * kept;
      }
    }
  }

  moveTo(s: Float64Array): boolean {
    const { alpha, gradient } = this;
    const [t, r, x] = s;
    const mean = t ** alpha * r ** (1 - alpha);
    if (!(t > 0 && r > 0 && mean > Math.abs(x))) return false;
    this.s.set(s);
    this.mean = mean;
    const pull = mean / (mean - x) + mean / (mean + x);
    gradient[0] = -(alpha * pull + 1) / t;
    gradient[1] = -((1 - alpha) * pull + 1) / r;
    gradient[2] = (2 * x) / ((mean - x) * (mean + x));
    this.factor.fill(0);
    for (const sign of SIGNS) {
      const slack = mean + sign * x;
      this.absorb((alpha * mean) / (t * slack), ((1 - alpha) * mean) / (r * slack), sign / slack);
    }
    const bend = Math.sqrt(alpha * (1 - alpha) * pull);
    this.absorb(bend / t, -bend / r, 0);
    this.absorb(1 / t, 0, 0);
    this.absorb(0, 1 / r, 0);
    return true;
  }

  /** Writes the w with G'w = v. */
  private solveTransposed(v: Float64Array, w: Float64Array): void {
    const { factor } = this;
    w[0] = v[0] / factor[0];
    w[1] = (v[1] - factor[1] * w[0]) / factor[3];
    w[2] = (v[2] - factor[2] * w[0] - factor[4] * w[1]) / factor[5];
  }

  dualNorm(v: Float64Array): number {
    this.solveTransposed(v, this.row);
    return Math.sqrt(dot(this.row, this.row));
  }

  solveHessian(v: Float64Array, out: Float64Array): void {
    const { factor } = this;
    this.solveTransposed(v, out);
    out[2] /= factor[5];
    out[1] = (out[1] - factor[4] * out[2]) / factor[3];
    out[0] = (out[0] - factor[1] * out[1] - factor[2] * out[2]) / factor[0];
  }

  /** For each slack g, the gradient of D²(−ln g)[h, h] = (Dg[h] / g)² − D²g[h, h] / g. */
  thirdDerivative(h: Float64Array, out: Float64Array): void {
    const { alpha, mean } = this;
    const [t, r, x] = this.s;
    const dt = h[0] / t;
    const dr = h[1] / r;
    const skew = dt - dr;
    out[0] = (-2 * dt ** 2) / t;
    out[1] = (-2 * dr ** 2) / r;
    out[2] = 0;
    for (const sign of SIGNS) {
      const slack = mean + sign * x;
      const slope = (mean * (alpha * dt + (1 - alpha) * dr) + sign * h[2]) / slack;
      const bend = (alpha * (1 - alpha) * mean * skew) / slack;
      const alongSlack = -(2 * slope ** 2 + bend * skew) / slack;
      const alongMean = alongSlack * mean + bend * skew;
      out[0] += (alpha * alongMean - 2 * bend * (slope + dt)) / t;
      out[1] += ((1 - alpha) * alongMean + 2 * bend * (slope + dr)) / r;
      out[2] += sign * alongSlack;
    }
  }
}
