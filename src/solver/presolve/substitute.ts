import { addProducts, CANCELLATION, multiplySymmetric, RowBuilder, type RowMatrix, rowDot } from "../matrix.js";
import { createPoint, type Point, type Problem, type Reduction, unchanged } from "../problem.js";
import { dot } from "../vectors.js";
import { choosePivots, type Pivots } from "./pivots.js";
import { Row, remainingCones, remainingRows, rowKinds } from "./row-kinds.js";

/** A row that loses all its variables holds if its sides agree to this share, as data printed to ten digits does. */
const AGREEMENT = 1e-9;

/** The old variables in terms of the new: x = map · y + offset. */
interface Substitution {
  readonly map: RowMatrix;
  readonly offset: Float64Array;
  /** The new index of each variable that stays, and −1 for the others. */
  readonly newColumn: Int32Array;
}

/** Removes the variables that an equality fixes or cheaply defines, with that equality, and those that appear nowhere. */
export function substitute(problem: Problem): Reduction {
  const kinds = rowKinds(problem.cones, problem.b.length);
  const pivots = choosePivots(problem, kinds);
  const newColumn = new Int32Array(problem.q.length).fill(-1);
  let columns = 0;
  for (let j = 0; j < newColumn.length; j++) {
    if (pivots.row[j] >= 0) kinds[pivots.row[j]] = Row.dropped;
    else if (pivots.uses[j] > 0 || problem.q[j] !== 0) newColumn[j] = columns++;
  }
  if (columns === newColumn.length) return unchanged(problem);

  const substitution = solvePivots(problem, pivots, newColumn, columns);
  const source = remainingRows(kinds);
  const { A, b } = substituteRows(problem, source, substitution, pivots.fill);
  const { P, q, constant } = substituteObjective(problem, substitution);

  const restore = (point: Point): Point => {
    const original = createPoint(problem, point.tau);
    const { map, offset } = substitution;
    for (let j = 0; j < map.rows; j++) original.x[j] = rowDot(map, j, point.x) + offset[j] * point.tau;
    for (let i = 0; i < source.length; i++) {
      original.s[source[i]] = point.s[i];
      original.z[source[i]] = point.z[i];
    }
    restoreMultipliers(problem, pivots, original);
    return original;
  };
  return { problem: { P, q, constant, A, b, cones: remainingCones(problem.cones, kinds) }, restore };
}

function solvePivots({ A, b }: Problem, pivots: Pivots, newColumn: Int32Array, columns: number): Substitution {
  const map = new RowBuilder(A.columns, columns, columns + A.values.length);
  const offset = new Float64Array(A.columns);
  for (let j = 0; j < A.columns; j++) {
    const row = pivots.row[j];
    if (newColumn[j] >= 0) map.add(newColumn[j], 1);
    if (row >= 0) {
      offset[j] = b[row] / pivots.value[j];
      for (let k = A.start[row]; k < A.start[row + 1]; k++) {
        if (A.column[k] !== j) map.add(newColumn[A.column[k]], -A.values[k] / pivots.value[j]);
      }
    }
    map.endRow();
  }
  return { map: map.finish(), offset, newColumn };
}

function substituteRows(
  { A, b }: Problem,
  source: Int32Array,
  { map, offset }: Substitution,
  fill: number,
): Pick<Problem, "A" | "b"> {
  const rows = new RowBuilder(source.length, map.columns, A.values.length + fill);
  const rhs = new Float64Array(source.length);
  for (let i = 0; i < source.length; i++) {
    let value = b[source[i]];
    let size = Math.abs(value);
    for (let k = A.start[source[i]], end = A.start[source[i] + 1]; k < end; k++) {
      const j = A.column[k];
      value -= A.values[k] * offset[j];
      size += Math.abs(A.values[k] * offset[j]);
      for (let l = map.start[j]; l < map.start[j + 1]; l++)
        rows.addCancelling(map.column[l], A.values[k] * map.values[l]);
    }
    const noise = rows.dropZeros() === 0 ? AGREEMENT : CANCELLATION;
    rhs[rows.endRow()] = Math.abs(value) <= noise * size ? 0 : value;
  }
  return { A: rows.finish(), b: rhs };
}

/** A variable of P is removed only if it is fixed, so P just loses rows and columns. */
function substituteObjective(
  { P, q, constant }: Problem,
  { map, offset, newColumn }: Substitution,
): Pick<Problem, "P" | "q" | "constant"> {
  const gradient = new Float64Array(q.length);
  multiplySymmetric(P, offset, gradient);
  const costs = new Float64Array(map.columns);
  const sizes = new Float64Array(map.columns);
  const quadratic = new RowBuilder(map.columns, map.columns, P.values.length);
  for (let j = 0; j < q.length; j++) {
    for (let l = map.start[j]; l < map.start[j + 1]; l++) {
      costs[map.column[l]] += (q[j] + gradient[j]) * map.values[l];
      sizes[map.column[l]] += Math.abs(q[j] * map.values[l]);
    }
    if (newColumn[j] < 0) continue;
    for (let k = P.start[j]; k < P.start[j + 1]; k++) {
      if (newColumn[P.column[k]] >= 0) quadratic.add(newColumn[P.column[k]], P.values[k]);
    }
    quadratic.endRow();
  }
  for (let j = 0; j < costs.length; j++) if (Math.abs(costs[j]) <= CANCELLATION * sizes[j]) costs[j] = 0;
  return { P: quadratic.finish(), q: costs, constant: constant + dot(q, offset) + dot(gradient, offset) / 2 };
}

/** The multiplier of a defining row makes the dual equation of its variable hold. On a ray that is A'z = 0. */
function restoreMultipliers({ P, q, A }: Problem, pivots: Pivots, { x, z, tau }: Point): void {
  const gradient = new Float64Array(q.length);
  if (tau > 0) multiplySymmetric(P, x, gradient);
  addProducts(A, x, z, new Float64Array(z.length), gradient);
  for (let j = 0; j < q.length; j++) {
    if (pivots.row[j] >= 0) z[pivots.row[j]] = -(gradient[j] + q[j] * tau) / pivots.value[j];
  }
}
