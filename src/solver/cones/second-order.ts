import type { Point } from "../problem.js";
import { type Ints, type int, newInts, newReals, type Reals, type real } from "../sparse/portable/platform.js";
import { ConeBatch, type Run, ScalingMatrix, type Side } from "./cone.js";

/** Larger cones store H as a multiple of the identity and two terms of rank one. */
const LARGEST_DENSE: int = 5;

/**
 * Second-order cones with the scaling of Nesterov and Todd: H = W² = η²(2ww' − J), where J = diag(1, −1, …, −1),
 * w'Jw = 1 and W z = W⁻¹s = λ. The inverse has the same form, with Jw and 1/η.
 */
export class SecondOrderCones extends ConeBatch {
  /** Cone c has the rows from bounds[c] up to bounds[c + 1]. */
  private readonly bounds: Ints;
  private readonly w: Reals;
  private readonly eta: Reals;
  private readonly lambda: Reals;
  /** λ'Jλ */
  private readonly lambdaDeterminant: Reals;

  constructor(run: Run) {
    super(run, run.count, layOutScaling(run));
    const bounds = newInts(run.count + 1);
    for (let c = 0; c <= run.count; c++) bounds[c] = run.cones.start[run.first + c];
    this.bounds = bounds;
    this.w = newReals(run.end);
    this.lambda = newReals(run.end);
    this.eta = newReals(run.count);
    this.lambdaDeterminant = newReals(run.count);
  }

  writeUnit(out: Reals): void {
    out.fill(0, this.run.start, this.run.end);
    for (let c = 0; c < this.degree; c++) out[this.bounds[c]] = 1;
  }

  updateScaling(point: Point): real {
    const s = point.s;
    const z = point.z;
    const bounds = this.bounds;
    const w = this.w;
    const lambda = this.lambda;
    let least: real = Infinity;
    for (let c = 0, entry = 0; c < this.degree; c++) {
      const head = bounds[c];
      const end = bounds[c + 1];
      const sNorm = Math.sqrt(determinant(s, head, end));
      const zNorm = Math.sqrt(determinant(z, head, end));
      if (!(sNorm > 0 && zNorm > 0 && s[head] > 0 && z[head] > 0)) return 0;
      const sUnit = 1 / sNorm;
      const zUnit = 1 / zNorm;
      const cosh = (s[head] * z[head] + tailDot(s, z, head, end)) * sUnit * zUnit;
      const gamma = Math.sqrt((1 + Math.max(1, cosh)) / 2);
      least = Math.min(least, (sNorm * zNorm) / Math.max(1, cosh));
      const size = Math.sqrt(sNorm * zNorm);
      const sHead = s[head] * sUnit;
      const zHead = z[head] * zUnit;
      const share = size / (sHead + zHead + 2 * gamma);
      const half = 0.5 / gamma;
      for (let i = head + 1; i < end; i++) {
        w[i] = (s[i] * sUnit - z[i] * zUnit) * half;
        lambda[i] = ((gamma + zHead) * s[i] * sUnit + (gamma + sHead) * z[i] * zUnit) * share;
      }
      w[head] = Math.sqrt(1 + tailDot(w, w, head, end));
      lambda[head] = gamma * size;
      this.lambdaDeterminant[c] = sNorm * zNorm;
      this.eta[c] = size * zUnit;
      entry = end - head > LARGEST_DENSE ? this.writeExpanded(c, entry) : this.writeDense(c, entry);
    }
    return least;
  }

  private writeDense(c: int, at: int): int {
    const w = this.w;
    const values = this.scaling.values;
    const condensed = this.run.condensed;
    const head = this.bounds[c];
    const end = this.bounds[c + 1];
    const square = this.eta[c] * this.eta[c];
    const scale = condensed ? 1 / square : square;
    const first = condensed ? -w[head] : w[head];
    let entry = at;
    values[entry++] = scale * (2 * first * first - 1);
    for (let i = head + 1; i < end; i++) {
      const twice = 2 * scale * w[i];
      values[entry++] = twice * first;
      for (let j = head + 1; j < i; j++) values[entry++] = twice * w[j];
      values[entry++] = twice * w[i] + scale;
    }
    return entry;
  }

  /** 2ww' − J = I + (ρ − 1) uu' − (1 − 1/ρ) vv', with ρ = (w₀ + ‖w₁‖)² and u, v = (1, ±w₁/‖w₁‖)/√2. */
  private writeExpanded(c: int, at: int): int {
    const w = this.w;
    const values = this.scaling.values;
    const condensed = this.run.condensed;
    const head = this.bounds[c];
    const end = this.bounds[c + 1];
    const eta = condensed ? 1 / this.eta[c] : this.eta[c];
    const tail = Math.sqrt(tailDot(w, w, head, end));
    const stretch = eta * Math.sqrt(tail * (w[head] + tail));
    const shrink = stretch / (w[head] + tail);
    const unit: real = tail === 0 ? 0 : (condensed ? -1 : 1) / tail;
    let entry = at;
    for (let i = head; i < end; i++) {
      values[entry++] = eta * eta;
      values[entry++] = i === head ? stretch : stretch * unit * w[i];
      values[entry++] = i === head ? shrink : -shrink * unit * w[i];
    }
    values[entry++] = -1;
    values[entry++] = 1;
    return entry;
  }

  applyScaling(v: Reals, out: Reals): void {
    const bounds = this.bounds;
    const w = this.w;
    const eta = this.eta;
    const condensed = this.run.condensed;
    for (let c = 0; c < this.degree; c++) {
      const head = bounds[c];
      const end = bounds[c + 1];
      const scale = condensed ? 1 / (eta[c] * eta[c]) : eta[c] * eta[c];
      const first = condensed ? -w[head] : w[head];
      const twice = 2 * (first * v[head] + tailDot(w, v, head, end));
      out[head] = scale * (twice * first - v[head]);
      for (let i = head + 1; i < end; i++) out[i] = scale * (twice * w[i] + v[i]);
    }
  }

  /** s + W (λ \ (weight · W⁻¹Δs ∘ WΔz − target · e)), where ∘ is the Jordan product and \ undoes it. */
  writeOffset(point: Point, predictor: Point, target: real, weight: real, out: Reals): void {
    const s = point.s;
    const ds = predictor.s;
    const dz = predictor.z;
    const bounds = this.bounds;
    const w = this.w;
    const lambda = this.lambda;
    for (let c = 0; c < this.degree; c++) {
      const head = bounds[c];
      const end = bounds[c + 1];
      const w0 = w[head];
      const boost = 1 / (1 + w0);
      // η cancels in the product, so both factors are formed without it.
      const ws = tailDot(w, ds, head, end);
      const wz = tailDot(w, dz, head, end);
      const sHead = w0 * ds[head] - ws;
      const zHead = w0 * dz[head] + wz;
      const sShift = ws * boost - ds[head];
      const zShift = wz * boost + dz[head];
      let product = sHead * zHead;
      for (let i = head + 1; i < end; i++) {
        const sTail = ds[i] + sShift * w[i];
        const zTail = dz[i] + zShift * w[i];
        product += sTail * zTail;
        out[i] = weight * (sHead * zTail + zHead * sTail);
      }
      product = weight * product - target;

      const first = (lambda[head] * product - tailDot(lambda, out, head, end)) / this.lambdaDeterminant[c];
      const reciprocal = 1 / lambda[head];
      for (let i = head + 1; i < end; i++) out[i] = (out[i] - first * lambda[i]) * reciprocal;

      const eta = this.eta[c];
      const along = tailDot(w, out, head, end);
      const shift = along * boost + first;
      out[head] = s[head] + eta * (w0 * first + along);
      for (let i = head + 1; i < end; i++) out[i] = s[i] + eta * (out[i] + shift * w[i]);
    }
  }

  maxStep(v: Reals, d: Reals, limit: real, _side: Side): real {
    const bounds = this.bounds;
    let step = limit;
    for (let c = 0; c < this.degree; c++) {
      if (staysInside(v, d, step, bounds[c], bounds[c + 1])) continue;
      step = Math.min(step, stepToBoundary(v, d, bounds[c], bounds[c + 1]));
    }
    return step;
  }
}

function layOutScaling(run: Run): ScalingMatrix {
  const cones = run.cones;
  let entries = 0;
  let extraRows = 0;
  for (let c = run.first; c < run.first + run.count; c++) {
    const size = cones.size(c);
    entries += size > LARGEST_DENSE ? 3 * size + 2 : (size * (size + 1)) >> 1;
    if (size > LARGEST_DENSE) extraRows += 2;
  }
  const matrix = new ScalingMatrix(entries, extraRows);
  for (let c = run.first, extra = run.end; c < run.first + run.count; c++) {
    if (cones.size(c) <= LARGEST_DENSE) {
      matrix.placeTriangle(cones.start[c], cones.size(c));
      continue;
    }
    for (let i = cones.start[c]; i < cones.start[c + 1]; i++) {
      matrix.place(i, i);
      matrix.place(extra, i);
      matrix.place(extra + 1, i);
    }
    for (let sign = -1; sign <= 1; sign += 2, extra++) {
      matrix.place(extra, extra);
      matrix.extraSigns[extra - run.end] = sign;
    }
  }
  return matrix;
}

function tailDot(u: Reals, v: Reals, head: int, end: int): real {
  let sum: real = 0;
  for (let i = head + 1; i < end; i++) sum += u[i] * v[i];
  return sum;
}

/** v'Jv */
function determinant(v: Reals, head: int, end: int): real {
  const tail = Math.sqrt(tailDot(v, v, head, end));
  return (v[head] - tail) * (v[head] + tail);
}

function staysInside(v: Reals, d: Reals, step: real, head: int, end: int): boolean {
  const first = v[head] + step * d[head];
  let tail: real = 0;
  for (let i = head + 1; i < end; i++) {
    const entry = v[i] + step * d[i];
    tail += entry * entry;
  }
  return first > 0 && first * first > tail;
}

/** Applies to d the automorphism that takes v to e; the step is then the reciprocal of the most negative eigenvalue. */
function stepToBoundary(v: Reals, d: Reals, head: int, end: int): real {
  const norm = Math.sqrt(determinant(v, head, end));
  const first = (v[head] * d[head] - tailDot(v, d, head, end)) / norm;
  const shift = (first + d[head]) / (v[head] + norm);
  let tail: real = 0;
  for (let i = head + 1; i < end; i++) {
    const entry = d[i] - shift * v[i];
    tail += entry * entry;
  }
  const excess = Math.sqrt(tail) - first;
  return excess > 0 ? norm / excess : Infinity;
}
