import type { ConeBatch } from "../cones/cone.js";
import type { ProductCone } from "../cones/product.js";
import { RowBuilder, type RowMatrix, rowLength } from "../matrix.js";
import type { Problem } from "../problem.js";
import { append, greater, lesser, startsFromCounts } from "../sparse/portable/arrays.js";
import {
  type Ints,
  type int,
  newFilled,
  newInts,
  newReals,
  type Reals,
  type real,
} from "../sparse/portable/platform.js";
import { assign } from "../vectors.js";

/** Each diagonal entry grows by this share, which covers the rounding error in a block of H. */
const RELATIVE_SHIFT: real = 1e-15;

/**
 * The lower triangle of the quasi-definite matrix [P + C'H⁻¹C, A'; A, −H], where C holds the condensed rows and A the
 * kept ones, followed by the cones' extra rows. The pattern is fixed; the values are linear in the cones' scalings.
 */
export class KktMatrix {
  /** Its values are the part that never changes. Each row starts with its diagonal entry. */
  readonly pattern: RowMatrix;
  readonly signs: Ints;
  readonly values: Reals;
  private readonly terms: Terms;

  constructor(
    private readonly problem: Problem,
    private readonly cones: ProductCone,
  ) {
    const signs = pivotSigns(problem.q.length, cones);
    const terms = new Terms(problem.A, cones);
    const pattern = mergePattern(problem, cones.keptRows, signs.length, terms);
    this.signs = signs;
    this.terms = terms;
    this.pattern = pattern;
    this.values = newReals(pattern.values.length);
  }

  /** Brings in the current scalings, and moves the diagonal of each block away from zero by its shift. */
  update(primalShift: real, dualShift: real): void {
    const values = this.values;
    const slot = this.terms.slot;
    const weight = this.terms.weight;
    const source = this.terms.source;
    assign(values, this.pattern.values);
    for (let k = 0, t = 0; k < this.cones.batches.length; k++) {
      const entries = this.cones.batches[k].scaling.values;
      for (const end = this.terms.batchEnd[k]; t < end; t++) values[slot[t]] += weight[t] * entries[source[t]];
    }
    const variables = this.problem.q.length;
    const firstExtra = variables + this.cones.keptRows;
    const start = this.pattern.start;
    for (let i = 0, size = this.signs.length; i < size; i++) {
      const shift: real = i < variables ? primalShift : i < firstExtra ? -dualShift : 0;
      values[start[i]] += shift + RELATIVE_SHIFT * values[start[i]];
    }
  }
}

function pivotSigns(variables: int, cones: ProductCone): Ints {
  let extraRows = 0;
  for (let k = 0; k < cones.batches.length; k++) extraRows += cones.batches[k].scaling.extraSigns.length;
  const signs = newFilled(variables + cones.keptRows + extraRows, -1).fill(1, 0, variables);
  for (let k = 0, row = variables + cones.keptRows; k < cones.batches.length; k++) {
    const extraSigns = cones.batches[k].scaling.extraSigns;
    for (let i = 0; i < extraSigns.length; i++)
      signs[row++] = cones.batches[k].run.condensed ? extraSigns[i] : -extraSigns[i];
  }
  return signs;
}

/** Term t adds weight[t] times entry source[t] of a batch's scaling to the matrix at (high[t], low[t]). */
class Terms {
  readonly high: Ints;
  readonly low: Ints;
  readonly source: Ints;
  readonly weight: Reals;
  /** The place of (high, low) among the matrix's values. */
  readonly slot: Ints;
  /** The terms of batch k end at batchEnd[k]. */
  readonly batchEnd: Ints;
  count: int = 0;

  constructor(A: RowMatrix, cones: ProductCone) {
    let capacity = 0;
    for (let k = 0; k < cones.batches.length; k++) capacity += countTerms(A, cones.batches[k]);
    this.high = newInts(capacity);
    this.low = newInts(capacity);
    this.source = newInts(capacity);
    this.weight = newReals(capacity);
    this.slot = newInts(capacity);
    this.batchEnd = newInts(cones.batches.length);
    for (let k = 0, firstExtra = A.columns + cones.keptRows; k < cones.batches.length; k++) {
      const batch = cones.batches[k];
      if (batch.run.condensed) this.listCondensed(batch, A, firstExtra - batch.run.end);
      else this.listKept(batch, A.columns, firstExtra - batch.run.end);
      firstExtra += batch.scaling.extraSigns.length;
      this.batchEnd[k] = this.count;
    }
  }

  private add(i: int, j: int, source: int, weight: real): void {
    const t = this.count++;
    this.high[t] = greater(i, j);
    this.low[t] = lesser(i, j);
    this.source[t] = source;
    this.weight[t] = weight;
  }

  private listKept(batch: ConeBatch, rowShift: int, extraShift: int): void {
    const end = batch.run.end;
    for (let e = 0; e < batch.scaling.row.length; e++) {
      const i = batch.scaling.row[e];
      const j = batch.scaling.column[e];
      this.add(i + (i < end ? rowShift : extraShift), j + (j < end ? rowShift : extraShift), e, -1);
    }
  }

  /** An entry at (i, j) of the scaling is spread over the variables of rows i and j. */
  private listCondensed(batch: ConeBatch, A: RowMatrix, extraShift: int): void {
    const end = batch.run.end;
    for (let e = 0; e < batch.scaling.row.length; e++) {
      const i = batch.scaling.row[e];
      const j = batch.scaling.column[e];
      if (j >= end) this.add(i + extraShift, j + extraShift, e, 1);
      else if (i < end) this.listProducts(A, i, j, e);
      else for (let k = A.start[j]; k < A.start[j + 1]; k++) this.add(i + extraShift, A.column[k], e, A.values[k]);
    }
  }

  private listProducts(A: RowMatrix, i: int, j: int, source: int): void {
    for (let k = A.start[j]; k < A.start[j + 1]; k++) {
      for (let l = i === j ? k : A.start[i]; l < A.start[i + 1]; l++) {
        const product = A.values[k] * A.values[l];
        const meetsItsMirror = i !== j && A.column[k] === A.column[l];
        this.add(A.column[l], A.column[k], source, meetsItsMirror ? 2 * product : product);
      }
    }
  }
}

function countTerms(A: RowMatrix, batch: ConeBatch): int {
  const scaling = batch.scaling;
  if (!batch.run.condensed) return scaling.row.length;
  let count = 0;
  for (let e = 0; e < scaling.row.length; e++) {
    const i = scaling.row[e];
    const j = scaling.column[e];
    count += (i < batch.run.end ? rowLength(A, i) : 1) * (j < batch.run.end ? rowLength(A, j) : 1);
  }
  return count;
}

/** Joins the entries of P, of the kept rows and of the terms, and records the slot of each term. */
function mergePattern(problem: Problem, keptRows: int, size: int, terms: Terms): RowMatrix {
  const cursor = newInts(size);
  for (let t = 0; t < terms.count; t++) cursor[terms.high[t]] += 1;
  const start = startsFromCounts(size, cursor);
  const byRow = newInts(terms.count);
  for (let t = 0; t < terms.count; t++) append(byRow, cursor, terms.high[t], t);

  const P = problem.P;
  const rows = new RowBuilder(size, size, size + P.values.length + problem.A.start[keptRows] + terms.count);
  for (let i = 0; i < size; i++) {
    rows.add(i, 0);
    if (i < P.rows) rows.addRow(P, i, 1);
    else if (i < P.rows + keptRows) rows.addRow(problem.A, i - P.rows, 1);
    for (let k = start[i]; k < start[i + 1]; k++) terms.slot[byRow[k]] = rows.add(terms.low[byRow[k]], 0);
    rows.endRow();
  }
  return rows.finish();
}
