import type { RowMatrix } from "../matrix.js";
import { createPoint, type Point, type Reduction } from "../problem.js";
import { T } from "../tune.js";
import { maxNorm, setProduct } from "../vectors.js";
import type { ArrangedProblem } from "./arrange.js";

/** The scaled problem has A ← E A D, b ← E b / primal, q ← D q / dual and P ← D P D · primal / dual. */
export interface Scales {
  /** The diagonal of D. */
  readonly columns: Float64Array;
  /** The diagonal of E, which is constant on each curved cone. */
  readonly rows: Float64Array;
  readonly primal: number;
  readonly dual: number;
}

export interface ScaledProblem extends ArrangedProblem {
  readonly scales: Scales;
}

/** Ruiz's equilibration of [P A'; A 0], after which b and the objective are brought to unit size. */
export function equilibrate(problem: ArrangedProblem): Reduction<ScaledProblem> {
  const columns = new Float64Array(problem.q.length).fill(1);
  const rows = new Float64Array(problem.b.length).fill(1);
  const columnNorms = new Float64Array(columns.length);
  const rowNorms = new Float64Array(rows.length);
  const bounds = new Uint8Array(rows.length);
  const { A: A0, P: P0 } = problem;
  for (const { kind, start, end } of problem.batches) {
    if (kind === "nonnegative" && T("skipB", 1))
      for (let i = start; i < end; i++)
        if (A0.start[i + 1] - A0.start[i] === 1) {
          bounds[i] = 1;
          rows[i] = 0;
        }
  }
  const rowMin = new Float64Array(rows.length),
    colMin = new Float64Array(columns.length);
  const mode = T("geoMode", 0);
  for (let pass = 0; pass < T("geo", 0); pass++) {
    // rows
    for (let i = 0; i < A0.rows; i++) {
      if (bounds[i]) {
        rowNorms[i] = rowMin[i] = 0;
        continue;
      }
      let hi = 0,
        lo = 0;
      for (let k = A0.start[i]; k < A0.start[i + 1]; k++) {
        const v = Math.abs(A0.values[k]) * columns[A0.column[k]];
        if (v === 0) continue;
        hi += mode ? v : v * v;
        lo += 1;
      }
      rowNorms[i] = hi;
      rowMin[i] = lo;
    }
    let r = 0;
    for (const { kind, size } of problem.cones) {
      if (kind !== "zero" && kind !== "nonnegative") {
        let hi = 0,
          lo = 0;
        for (let i = r; i < r + size; i++) {
          hi += rowNorms[i];
          lo += rowMin[i];
        }
        for (let i = r; i < r + size; i++) {
          rowNorms[i] = hi;
          rowMin[i] = lo;
        }
      }
      r += size;
    }
    for (let i = 0; i < A0.rows; i++)
      if (rowNorms[i] > 0) rows[i] = mode ? rowMin[i] / rowNorms[i] : Math.sqrt(rowMin[i] / rowNorms[i]);
    columnNorms.fill(0);
    colMin.fill(0);
    for (let i = 0; i < A0.rows; i++)
      for (let k = A0.start[i]; k < A0.start[i + 1]; k++) {
        const v = Math.abs(A0.values[k]) * rows[i];
        if (v === 0) continue;
        columnNorms[A0.column[k]] += mode ? v : v * v;
        colMin[A0.column[k]]++;
      }
    for (let j = 0; j < columns.length; j++)
      if (columnNorms[j] > 0) columns[j] = mode ? colMin[j] / columnNorms[j] : Math.sqrt(colMin[j] / columnNorms[j]);
  }
  for (let pass = 0; pass < T("passes", 6); pass++) {
    columnNorms.fill(0);
    if (T("scaleP", 1)) raiseToLargest(problem.P, columns, columns, columnNorms, columnNorms);
    rowNorms.fill(0);
    raiseToLargest(problem.A, rows, columns, rowNorms, columnNorms);
    shareWithinCones(problem, rowNorms);
    const imbalance = Math.max(divideByRoots(rows, rowNorms), divideByRoots(columns, columnNorms));
    if (imbalance < 1.5) break;
  }
  for (let i = 0; i < rows.length; i++)
    if (bounds[i]) rows[i] = 1 / Math.abs(A0.values[A0.start[i]] * columns[A0.column[A0.start[i]]]);

  const b = new Float64Array(rows.length);
  const q = new Float64Array(columns.length);
  setProduct(b, 1, rows, problem.b);
  setProduct(q, 1, columns, problem.q);
  const all = typicalSize(b) || 1;
  let forcing = 0;
  {
    const f = b.slice();
    for (const { kind, start, end } of problem.batches)
      if (kind === "nonnegative") for (let i = start; i < end; i++) f[i] = Math.min(0, f[i]);
    forcing = typicalSize(f);
    if (!forcing) {
      let least = Infinity;
      for (const v of b) if (v > 0) least = Math.min(least, v);
      forcing = least;
    }
    for (let i = 0; i < b.length; i++) if (b[i] > T("farB", 1e6) * forcing) b[i] = 0;
  }
  const primal = (typicalSize(b) || 1) * T("bMul", 1);
  const dual = T("normQ", 1)
    ? Math.max(typicalSize(q), primal * typicalSize(scaled(problem.P, columns, columns, 1).values)) || 1
    : 1;
  setProduct(b, 1 / primal, rows, problem.b);
  setProduct(q, 1 / dual, columns, problem.q);

  const restore = (point: Point): Point => {
    const original = createPoint(problem, point.tau);
    setProduct(original.x, primal, columns, point.x);
    setProduct(original.z, dual, rows, point.z);
    for (let i = 0; i < rows.length; i++) original.s[i] = (primal * point.s[i]) / rows[i];
    return original;
  };
  const P = scaled(problem.P, columns, columns, primal / dual);
  const A = scaled(problem.A, rows, columns, 1);
  const constant = problem.constant / (primal * dual);
  const { cones, batches } = problem;
  return { problem: { P, q, constant, A, b, cones, batches, scales: { columns, rows, primal, dual } }, restore };
}

/** The geometric mean of the entries that are not negligible, or 0 if there is none. */
function typicalSize(v: Float64Array): number {
  const negligible = 1e-12 * maxNorm(v);
  let logarithms = 0;
  let count = 0;
  for (let i = 0; i < v.length; i++) {
    if (Math.abs(v[i]) <= negligible) continue;
    logarithms += Math.log(Math.abs(v[i]));
    count++;
  }
  return count === 0 ? 0 : Math.exp(logarithms / count);
}

/** Raises the norms to the largest scaled magnitude in each row and column. */
function raiseToLargest(
  matrix: RowMatrix,
  rowScales: Float64Array,
  columnScales: Float64Array,
  rowNorms: Float64Array,
  columnNorms: Float64Array,
): void {
  const { rows, start, column, values } = matrix;
  for (let i = 0, k = 0; i < rows; i++) {
    const scale = rowScales[i];
    let largest = 0;
    for (const end = start[i + 1]; k < end; k++) {
      const j = column[k];
      const size = Math.abs(values[k]) * scale * columnScales[j];
      if (size > largest) largest = size;
      if (size > columnNorms[j]) columnNorms[j] = size;
    }
    if (largest > rowNorms[i]) rowNorms[i] = largest;
  }
}

function shareWithinCones({ cones }: ArrangedProblem, norms: Float64Array): void {
  let row = 0;
  for (const { kind, size } of cones) {
    if (kind !== "zero" && kind !== "nonnegative") {
      let largest = 0;
      for (let i = row; i < row + size; i++) largest = Math.max(largest, norms[i]);
      for (let i = row; i < row + size; i++) norms[i] = largest;
    }
    row += size;
  }
}

/** Returns the largest factor by which a norm differs from 1. */
function divideByRoots(scales: Float64Array, norms: Float64Array): number {
  let imbalance = 1;
  for (let i = 0; i < scales.length; i++) {
    if (norms[i] === 0) continue;
    scales[i] /= Math.sqrt(norms[i]);
    imbalance = Math.max(imbalance, norms[i], 1 / norms[i]);
  }
  return imbalance;
}

function scaled(matrix: RowMatrix, rowScales: Float64Array, columnScales: Float64Array, factor: number): RowMatrix {
  const { rows, columns, start, column } = matrix;
  const values = new Float64Array(start[rows]);
  for (let i = 0, k = 0; i < rows; i++) {
    const scale = factor * rowScales[i];
    for (const end = start[i + 1]; k < end; k++) values[k] = matrix.values[k] * scale * columnScales[column[k]];
  }
  return { rows, columns, start, column, values };
}
