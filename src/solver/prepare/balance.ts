import type { ConeBlock } from "../../conic/program.js";
import type { RowMatrix } from "../matrix.js";
import { type Point, type Problem, type Reduction, unchanged } from "../problem.js";
import { T } from "../tune.js";
import { setProduct } from "../vectors.js";

/** For each rotated or power cone, in order, the expected ratio s₀/s₁ of its first two entries. */
export type Tilts = Float64Array;

/** Visits the cones s₀^α s₁^(1−α) ≥ …, which keep their shape if s₀ and s₁ are scaled in opposite ways. */
function mapTiltable(cones: readonly ConeBlock[], visit: (row: number, alpha: number, index: number) => number): Tilts {
  const results: number[] = [];
  let row = 0;
  for (const cone of cones) {
    if (cone.kind === "power") results.push(visit(row, cone.alpha, results.length));
    else if (cone.kind === "rotated" && cone.size > 2) results.push(visit(row, 0.5, results.length));
    row += cone.size;
  }
  return Float64Array.from(results);
}

const usable = (ratio: number) => (ratio > 1e-100 && ratio < 1e100 ? ratio : 1);

/** The tilts that the data suggests, for variables of size 1. */
export function guessTilts({ A, b, cones }: Problem): Tilts {
  const size = (row: number) => Math.max(Math.abs(b[row]), largestInRow(A, row));
  return mapTiltable(cones, (row) => (T("tilt", 1) ? usable(size(row) / size(row + 1)) : 1));
}

/** The tilts of an iterate. Near the central path, s₀/s₁ and z₁/z₀ agree. */
export function observeTilts({ cones }: Problem, { s, z }: Point): Tilts {
  return mapTiltable(cones, (row) => usable(Math.sqrt(((s[row] / s[row + 1]) * z[row + 1]) / z[row])));
}

/** Scales each such cone onto itself so that s₀ and s₁ should come out equal. ‖x‖² ≤ 10¹² · 1 becomes ‖x‖² ≤ 10⁶ · 10⁶. */
export function balance(problem: Problem, tilts: Tilts): Reduction {
  if (tilts.every((tilt) => tilt > 0.25 && tilt < 4)) return unchanged(problem);
  const { P, q, constant, A, cones } = problem;
  const scales = new Float64Array(A.rows).fill(1);
  mapTiltable(cones, (row, alpha, index) => {
    scales[row] = tilts[index] ** (alpha - 1);
    scales[row + 1] = tilts[index] ** alpha;
    return 1;
  });
  const b = new Float64Array(A.rows);
  setProduct(b, 1, scales, problem.b);
  const values = A.values.slice();
  for (let i = 0; i < A.rows; i++) for (let k = A.start[i]; k < A.start[i + 1]; k++) values[k] *= scales[i];

  const restore = ({ x, s, z, tau, kappa }: Point): Point => {
    return { x, s: s.map((value, i) => value / scales[i]), z: z.map((value, i) => value * scales[i]), tau, kappa };
  };
  const { rows, columns, start, column } = A;
  return { problem: { P, q, constant, A: { rows, columns, start, column, values }, b, cones }, restore };
}

function largestInRow({ start, values }: RowMatrix, row: number): number {
  let largest = 0;
  for (let k = start[row]; k < start[row + 1]; k++) largest = Math.max(largest, Math.abs(values[k]));
  return largest;
}
