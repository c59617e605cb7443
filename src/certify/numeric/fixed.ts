// Fixed-point numbers: a bigint v stands for v / 2^bits. And the algebra of a second-order cone in them.
import { magnitude } from "../../exact/linear.js";
import { bitLength, integerRoot, numerator, type Rational } from "../../exact/rational.js";

export type Fixed = readonly bigint[];

export const toFixed = (value: Rational, bits: bigint): bigint => (numerator(value) << bits) / value.d;

export const negated = (values: Fixed): bigint[] => values.map((value) => -value);

export function largest(values: Fixed): bigint {
  let most = 0n;
  for (const value of values) if (magnitude(value) > most) most = magnitude(value);
  return most;
}

/** Of the magnitude, which is taken to be at least 1. */
export function log2(value: bigint): number {
  const dropped = Math.max(0, bitLength(value) - 53);
  return Math.log2(Math.max(1, Number(magnitude(value) >> BigInt(dropped)))) + dropped;
}

/** The inner product, with twice the fractional bits. */
export function wideDot(a: Fixed, b: Fixed, length = a.length): bigint {
  let sum = 0n;
  for (let k = 0; k < length; k++) sum += a[k] * b[k];
  return sum;
}

/** s₀² − ‖s₁…‖², with twice the fractional bits. */
export const determinant = (s: Fixed): bigint => 2n * s[0] * s[0] - wideDot(s, s);

/** a + factor · b */
export const addScaled = (a: Fixed, factor: bigint, b: Fixed, bits: bigint): bigint[] =>
  a.map((value, k) => value + ((factor * b[k]) >> bits));

/** The Jordan product a ∘ b. */
export const jordan = (a: Fixed, b: Fixed, bits: bigint): bigint[] =>
  a.map((value, k) => (k === 0 ? wideDot(a, b) : a[0] * b[k] + b[0] * value) >> bits);

/** The x with a ∘ x = b. */
export function jordanDivide(a: Fixed, b: Fixed, bits: bigint): bigint[] {
  const head = ((2n * a[0] * b[0] - wideDot(a, b)) << bits) / determinant(a);
  return a.map((value, k) => (k === 0 ? head : ((b[k] << bits) - head * value) / a[0]));
}

/** The Nesterov–Todd scaling of interior s and z: the automorphism W of the cone with Wz = W⁻¹s. */
export class Scaling {
  private readonly w: Fixed;
  private readonly factor: bigint;
  private readonly reciprocal: bigint;

  constructor(
    s: Fixed,
    z: Fixed,
    private readonly bits: bigint,
  ) {
    const [sNorm, zNorm] = [s, z].map((v) => (v.length === 1 ? v[0] : integerRoot(determinant(v), 2)));
    this.factor = integerRoot((sNorm << (2n * bits)) / zNorm, 2);
    this.reciprocal = (1n << (2n * bits)) / this.factor;
    const sum = s.map((value, k) => (value << bits) / sNorm + ((k === 0 ? z[k] : -z[k]) << bits) / zNorm);
    const norm = s.length === 1 ? sum[0] : integerRoot(determinant(sum), 2);
    this.w = sum.map((value) => (value << bits) / norm);
  }

  apply(v: Fixed): bigint[] {
    return this.boost(v, 1n, this.factor);
  }

  invert(v: Fixed): bigint[] {
    return this.boost(v, -1n, this.reciprocal);
  }

  private boost(v: Fixed, side: bigint, factor: bigint): bigint[] {
    const { w, bits } = this;
    if (v.length === 1) return [(v[0] * factor) >> bits];
    const tail = wideDot(w, v) - w[0] * v[0];
    const along = side * v[0] + tail / ((1n << bits) + w[0]);
    const head = (w[0] * v[0] + side * tail) >> bits;
    return v.map((value, k) => ((k === 0 ? head : value + ((along * w[k]) >> bits)) * factor) >> bits);
  }
}

/** LDL' without pivoting, from the rows of the lower triangle. Returns the solver. */
export function factorSymmetric(matrix: readonly Fixed[], bits: bigint, onRow: () => void): (right: Fixed) => bigint[] {
  const lower: bigint[][] = [];
  const diagonal: bigint[] = [];
  matrix.forEach((given, i) => {
    onRow();
    const scaled: bigint[] = [];
    for (let j = 0; j < i; j++) scaled.push(given[j] - (wideDot(lower[j], scaled) >> bits));
    lower.push(scaled.map((value, j) => (value << bits) / diagonal[j]));
    diagonal.push(given[i] - (wideDot(lower[i], scaled) >> bits) || 1n);
  });
  return (right) => {
    const forward: bigint[] = [];
    for (const [i, row] of lower.entries()) forward.push(right[i] - (wideDot(row, forward) >> bits));
    const x = forward.map((value, i) => (value << bits) / diagonal[i]);
    for (let i = x.length - 1; i > 0; i--) for (let j = 0; j < i; j++) x[j] -= (lower[i][j] * x[i]) >> bits;
    return x;
  };
}
