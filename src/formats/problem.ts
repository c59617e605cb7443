// A problem in numbers, as every file format holds one. Readers make it and writers take it.
import type { QuadraticForm } from "../exact/elimination.js";
import type { ConesmithError, Span } from "../exact/errors.js";
import { HALF, type Rational } from "../exact/rational.js";
import type { Scalar } from "../model/values.js";
import { exact, isNought, negative, plus, same, times } from "./numbers.js";
import { faultAt, type Source } from "./source.js";

export const INFINITY = Number.POSITIVE_INFINITY;
/** In MPS and LP files, a bound or right-hand side of this size or more is infinite. */
export const INFINITE_BOUND = 1e20;

/** Σ values[k] · x[columns[k]]. Columns start at 0, and repeats add up. */
export interface Linear {
  readonly columns: number[];
  readonly values: Scalar[];
}

export interface Affine extends Linear {
  constant: Scalar;
}

/** A symmetric matrix, in which an entry off the diagonal stands for its mirror image too. Repeats add up. */
export interface Symmetric {
  readonly i: number[];
  readonly j: number[];
  readonly values: Scalar[];
}

/** Only bounds may be infinite. */
export interface Bounded {
  readonly name: string;
  lower: Scalar;
  upper: Scalar;
}

/** lower ≤ linear + x'Qx ≤ upper */
export interface Row extends Bounded {
  readonly linear: Linear;
  quadratic?: Symmetric;
  span?: Span;
}

/** The values s of `parts` lie in a cone. The first parts, its bounds, are nonnegative; z stands for the rest. */
export type FileCone = { readonly name: string; readonly parts: readonly Affine[] } & (
  | /** s₀ ≥ ‖z‖, or 2 s₀ s₁ ≥ ‖z‖² */ { readonly kind: "second-order" | "rotated" }
  /** Π sⱼ^αⱼ ≥ ‖z‖, or Π (sⱼ/αⱼ)^αⱼ ≥ ‖z‖, where α is `weights` divided by their sum. */
  | { readonly kind: "power" | "dual-power"; readonly weights: readonly Rational[] }
);

export interface FileProblem {
  readonly sense: "minimize" | "maximize";
  /** With `hessian` P, the objective is this + ½ x'Px. */
  readonly objective: Affine;
  readonly hessian?: Symmetric;
  readonly columns: readonly Bounded[];
  readonly rows: readonly Row[];
  readonly cones: readonly FileCone[];
}

export interface ReadSettings extends Source {
  /** Drop integrality, which is otherwise refused. */
  readonly relax?: boolean;
  /** Which of the problems in a CBF file with CHANGE, counted from 1. */
  readonly instance?: number;
  /** The text came under a checksum or straight from a program, so it is unlikely to have been cut short. */
  readonly sealed?: boolean;
}

export const emptyAffine = (): Affine => ({ columns: [], values: [], constant: 0 });
export const emptySymmetric = (): Symmetric => ({ i: [], j: [], values: [] });
export const variable = (column: number): Affine => ({ columns: [column], values: [1], constant: 0 });

export function addTerm(linear: Linear, column: number, value: Scalar): void {
  linear.columns.push(column);
  linear.values.push(value);
}

export function addEntry(matrix: Symmetric, i: number, j: number, value: Scalar): void {
  matrix.i.push(i);
  matrix.j.push(j);
  matrix.values.push(value);
}

export function negated<T extends { readonly values: Scalar[] }>(terms: T): T {
  return { ...terms, values: terms.values.map(negative) };
}

export function scaled<T extends { readonly values: Scalar[] }>(terms: T, factor: Rational): T {
  return { ...terms, values: terms.values.map((value) => times(value, factor)) };
}

export function scaledAffine(affine: Affine, factor: Rational): Affine {
  return { ...scaled(affine, factor), constant: times(affine.constant, factor) };
}

export function nonnegativeRow(name: string, affine: Affine): Row {
  return { name, linear: affine, lower: negative(affine.constant), upper: INFINITY };
}

function totals(keys: readonly number[], values: readonly Scalar[]): Map<number, Scalar> {
  const sums = new Map<number, Scalar>();
  for (let k = 0; k < keys.length; k++) sums.set(keys[k], plus(sums.get(keys[k]) ?? 0, values[k]));
  for (const [key, value] of sums) if (isNought(value)) sums.delete(key);
  return sums;
}

/** Without repeats or zeros. */
export function merged(linear: Linear): Linear {
  const sums = totals(linear.columns, linear.values);
  return { columns: [...sums.keys()], values: [...sums.values()] };
}

/** More than any number of columns, so that a pair of them packs into one safe integer. */
const STRIDE = 2 ** 26;

/** Without repeats or zeros, and with i ≥ j; undefined if nothing is left. */
export function mergedSymmetric(matrix: Symmetric | undefined): Symmetric | undefined {
  if (!matrix) return undefined;
  const keys = matrix.i.map((i, k) => Math.max(i, matrix.j[k]) * STRIDE + Math.min(i, matrix.j[k]));
  const result = emptySymmetric();
  for (const [key, value] of totals(keys, matrix.values))
    addEntry(result, Math.floor(key / STRIDE), key % STRIDE, value);
  return result.values.length > 0 ? result : undefined;
}

/** (M + M')/2, which has the quadratic form of M, from a list of the entries of M itself. */
export function symmetricPart(whole: Symmetric): { matrix: Symmetric; wasSymmetric: boolean } {
  const sums = totals(
    whole.i.map((i, k) => i * STRIDE + whole.j[k]),
    whole.values,
  );
  const matrix = emptySymmetric();
  let wasSymmetric = true;
  for (const [key, value] of sums) {
    const [i, j] = [Math.floor(key / STRIDE), key % STRIDE];
    const mirrored = same(value, sums.get(j * STRIDE + i) ?? 0);
    wasSymmetric &&= mirrored;
    if (!mirrored) addEntry(matrix, i, j, times(value, HALF));
    else if (i >= j) addEntry(matrix, i, j, value);
  }
  return { matrix, wasSymmetric };
}

/** x'Mx as a sum of products, each with its exact coefficient. */
export function formOf({ i, j, values }: Symmetric): QuadraticForm<Rational> {
  return { i, j, values: values.map((value, k) => exact(value).mul(i[k] === j[k] ? 1 : 2)) };
}

/** Calls `visit` for the entries of both triangles. */
export function forEachEntry(matrix: Symmetric, visit: (i: number, j: number, value: Scalar) => void): void {
  matrix.values.forEach((value, k) => {
    visit(matrix.i[k], matrix.j[k], value);
    if (matrix.i[k] !== matrix.j[k]) visit(matrix.j[k], matrix.i[k], value);
  });
}

export function requireRelaxation(settings: ReadSettings, span: Span): void {
  if (settings.relax) return;
  const remedy = "Add --relax to drop integrality and keep the bounds.";
  throw faultAt(span, "integer variables are not supported", remedy, "unsupported");
}

/** `features` is a plural: "semidefinite cones". */
export function unsupported(features: string, span: Span): ConesmithError {
  const remedy = "conesmith takes linear and convex quadratic terms, and second-order and power cones.";
  return faultAt(span, `${features} are not supported`, remedy, "unsupported");
}

export function truncated(due: string, span: Span): ConesmithError {
  return faultAt(span, `the file is truncated: it ends before ${due}`, "Copy, download or write it again in full.");
}
