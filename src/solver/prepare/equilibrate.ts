import { ConeKind, type ConeList, isLinear } from "../cones/list.js";
import { type RowMatrix, rowLength, withValues } from "../matrix.js";
import { type Point, Problem, Reduction, type Stage } from "../problem.js";
import { clearReals, type int, newReals, type Reals, type real } from "../sparse/portable/platform.js";
import { copyOf, maxNorm, setProduct, setScaled } from "../vectors.js";

const MAX_PASSES: int = 5;
/** The passes end once every row and column is within this factor of unit size. */
const BALANCED: real = 1.5;
/** An inequality whose right-hand side is this many times the usual says nothing of the solution's size. */
const DISTANT: real = 1e6;

/** The scaled problem has A ← E A D, b ← E b / primal, q ← D q / dual and P ← D P D · primal / dual. */
export class Scales {
  /** The diagonal of D. */
  readonly columns: Reals;
  /** The diagonal of E, which is constant on each curved cone. */
  readonly rows: Reals;
  primal: real = 1;
  dual: real = 1;

  /** The scales that change nothing. */
  constructor(problem: Problem) {
    this.columns = newReals(problem.q.length).fill(1);
    this.rows = newReals(problem.b.length).fill(1);
  }
}

export class Equilibration extends Reduction {
  readonly scales: Scales;

  constructor(before: Stage, problem: Problem, scales: Scales) {
    super(before, problem);
    this.scales = scales;
  }

  protected undo(point: Point, original: Point): void {
    const scales = this.scales;
    setProduct(original.x, scales.primal, scales.columns, point.x);
    setProduct(original.z, scales.dual, scales.rows, point.z);
    for (let i = 0; i < point.s.length; i++) original.s[i] = (scales.primal * point.s[i]) / scales.rows[i];
  }
}

/** Ruiz's equilibration of [P A'; A 0], after which b and the objective are brought to unit size. */
export function equilibrate(stage: Stage): Equilibration {
  const problem = stage.problem;
  const scales = matrixScales(problem);
  const A = scaled(problem.A, scales.rows, scales.columns);
  const P = scaled(problem.P, scales.columns, scales.columns);
  const b = newReals(A.rows);
  const q = newReals(A.columns);
  setProduct(b, 1, scales.rows, problem.b);
  setProduct(q, 1, scales.columns, problem.q);
  scales.primal = orOne(solutionSize(b, problem.cones));
  scales.dual = orOne(Math.max(typicalSize(q), scales.primal * typicalSize(P.values)));
  setScaled(b, 1 / scales.primal, b);
  setScaled(q, 1 / scales.dual, q);
  setScaled(P.values, scales.primal / scales.dual, P.values);
  const constant = problem.constant / (scales.primal * scales.dual);
  return new Equilibration(stage, new Problem(P, q, constant, A, b, problem.cones), scales);
}

/** Bounds on variables take no part, since they would make every column look balanced. They are scaled last. */
function matrixScales(problem: Problem): Scales {
  const A = problem.A;
  const cones = problem.cones;
  const scales = new Scales(problem);
  const rows = scales.rows;
  const columns = scales.columns;
  for (let c = 0; c < cones.count; c++) {
    if (cones.kind[c] !== ConeKind.Nonnegative) continue;
    for (let i = cones.start[c]; i < cones.start[c + 1]; i++) if (rowLength(A, i) === 1) rows[i] = 0;
  }
  const columnNorms = newReals(A.columns);
  const rowNorms = newReals(A.rows);
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    clearReals(columnNorms, A.columns);
    clearReals(rowNorms, A.rows);
    raiseToLargest(problem.P, columns, columns, columnNorms, columnNorms);
    raiseToLargest(A, rows, columns, rowNorms, columnNorms);
    shareWithinCones(cones, rowNorms);
    if (Math.max(divideByRoots(rows, rowNorms), divideByRoots(columns, columnNorms)) < BALANCED) break;
  }
  for (let i = 0; i < A.rows; i++) {
    if (rows[i] === 0) rows[i] = 1 / Math.abs(A.values[A.start[i]] * columns[A.column[A.start[i]]]);
  }
  return scales;
}

/** Raises the norms to the largest scaled magnitude in each row and column. */
function raiseToLargest(matrix: RowMatrix, rows: Reals, columns: Reals, rowNorms: Reals, columnNorms: Reals): void {
  const start = matrix.start;
  const column = matrix.column;
  const values = matrix.values;
  for (let i = 0, k = 0; i < matrix.rows; i++) {
    const scale = rows[i];
    let largest: real = 0;
    for (const end = start[i + 1]; k < end; k++) {
      const j = column[k];
      const size = Math.abs(values[k]) * scale * columns[j];
      if (size > largest) largest = size;
      if (size > columnNorms[j]) columnNorms[j] = size;
    }
    if (largest > rowNorms[i]) rowNorms[i] = largest;
  }
}

function shareWithinCones(cones: ConeList, norms: Reals): void {
  for (let c = 0; c < cones.count; c++) {
    if (isLinear(cones.kind[c])) continue;
    let largest: real = 0;
    for (let i = cones.start[c]; i < cones.start[c + 1]; i++) largest = Math.max(largest, norms[i]);
    norms.fill(largest, cones.start[c], cones.start[c + 1]);
  }
}

/** Returns the largest factor by which a norm differs from 1. */
function divideByRoots(scales: Reals, norms: Reals): real {
  let least: real = 1;
  let most: real = 1;
  for (let i = 0; i < scales.length; i++) {
    const norm = norms[i];
    if (norm === 0 || norm === 1) continue;
    scales[i] /= Math.sqrt(norm);
    if (norm < least) least = norm;
    if (norm > most) most = norm;
  }
  return Math.max(most, 1 / least);
}

function scaled(matrix: RowMatrix, rows: Reals, columns: Reals): RowMatrix {
  const values = copyOf(matrix.values);
  for (let i = 0, k = 0; i < matrix.rows; i++) {
    for (const end = matrix.start[i + 1]; k < end; k++) values[k] *= rows[i] * columns[matrix.column[k]];
  }
  return withValues(matrix, values);
}

function orOne(size: real): real {
  return size > 0 ? size : 1;
}

/** The geometric mean of the entries that are not negligible, or 0 if there is none. */
function typicalSize(v: Reals): real {
  const negligible = 1e-12 * maxNorm(v);
  let logarithms: real = 0;
  let product: real = 1;
  let count: real = 0;
  for (let i = 0; i < v.length; i++) {
    if (Math.abs(v[i]) <= negligible) continue;
    product *= Math.abs(v[i]);
    count += 1;
    if (product > 1e-20 && product < 1e20) continue;
    logarithms += Math.log(product);
    product = 1;
  }
  return count === 0 ? 0 : Math.exp((logarithms + Math.log(product)) / count);
}

/** The typical right-hand side, leaving out those far above the rows that force x away from 0. */
function solutionSize(b: Reals, cones: ConeList): real {
  const sizes = copyOf(b);
  let leastSlack: real = Infinity;
  for (let c = 0; c < cones.count; c++) {
    if (cones.kind[c] !== ConeKind.Nonnegative) continue;
    for (let i = cones.start[c]; i < cones.start[c + 1]; i++) {
      if (b[i] <= 0) continue;
      leastSlack = Math.min(leastSlack, b[i]);
      sizes[i] = 0;
    }
  }
  const forcing = typicalSize(sizes);
  const distant = DISTANT * (forcing > 0 ? forcing : leastSlack);
  for (let i = 0; i < b.length; i++) sizes[i] = b[i] > distant ? 0 : b[i];
  return typicalSize(sizes);
}
