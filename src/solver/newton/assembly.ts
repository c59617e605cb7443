import type { ConeBatch } from "../cones/cone.js";
import type { ProductCone } from "../cones/product.js";
import { accumulate, RowBuilder, type RowMatrix, rowLength } from "../matrix.js";
import type { Problem } from "../problem.js";

/** Term t adds weight[t] times entry source[t] of a batch's scaling to the matrix at (high[t], low[t]). */
interface Terms {
  readonly high: Int32Array;
  readonly low: Int32Array;
  readonly source: Int32Array;
  readonly weight: Float64Array;
  /** The place of (high, low) among the matrix's values. */
  readonly slot: Int32Array;
  /** The terms of batch k end at batchEnd[k]. */
  readonly batchEnd: number[];
  count: number;
}

/**
 * The lower triangle of the quasi-definite matrix [P + C'H⁻¹C, A'; A, −H], where C holds the condensed rows and A the
 * kept ones, followed by the cones' extra rows. The pattern is fixed; the values are linear in the cones' scalings.
 */
export class KktMatrix {
  /** Its values are the part that never changes. Each row starts with its diagonal entry. */
  readonly pattern: RowMatrix;
  readonly signs: Int8Array;
  readonly values: Float64Array;
  private readonly batches: readonly ConeBatch[];
  private readonly terms: Terms;

  constructor(problem: Problem, cones: ProductCone) {
    this.batches = cones.batches;
    this.signs = pivotSigns(problem.q.length, cones);
    this.terms = listTerms(problem.A, cones);
    this.pattern = mergePattern(problem, cones.keptRows, this.signs.length, this.terms);
    this.values = new Float64Array(this.pattern.values.length);
  }

  /** Brings in the current scalings, and moves each diagonal entry d away from zero by absolute + relative · |d|. */
  update(absolute: Float64Array, relative: number): void {
    const { values, signs } = this;
    const { source, weight, slot, batchEnd } = this.terms;
    values.set(this.pattern.values);
    for (let k = 0, t = 0; k < batchEnd.length; k++) {
      const entries = this.batches[k].scaling.values;
      for (const end = batchEnd[k]; t < end; t++) values[slot[t]] += weight[t] * entries[source[t]];
    }
    const { start } = this.pattern;
    for (let i = 0; i < signs.length; i++) values[start[i]] += signs[i] * absolute[i] + relative * values[start[i]];
  }
}

function pivotSigns(variables: number, cones: ProductCone): Int8Array {
  const extras = cones.batches.flatMap(({ layout, scaling }) =>
    scaling.extraSigns.map((sign) => (layout.condensed ? sign : -sign)),
  );
  const signs = new Int8Array(variables + cones.keptRows + extras.length).fill(1, 0, variables).fill(-1, variables);
  signs.set(extras, variables + cones.keptRows);
  return signs;
}

function countTerms(A: RowMatrix, { layout, scaling }: ConeBatch): number {
  const { row, column } = scaling;
  if (!layout.condensed) return row.length;
  const width = (i: number) => (i < layout.end ? rowLength(A, i) : 1);
  let count = 0;
  for (let e = 0; e < row.length; e++) count += width(row[e]) * width(column[e]);
  return count;
}

function listTerms(A: RowMatrix, cones: ProductCone): Terms {
  const capacity = cones.batches.reduce((sum, batch) => sum + countTerms(A, batch), 0);
  const terms: Terms = {
    high: new Int32Array(capacity),
    low: new Int32Array(capacity),
    source: new Int32Array(capacity),
    weight: new Float64Array(capacity),
    slot: new Int32Array(capacity),
    batchEnd: [],
    count: 0,
  };
  let firstExtra = A.columns + cones.keptRows;
  for (const batch of cones.batches) {
    if (batch.layout.condensed) listCondensed(terms, batch, A, firstExtra - batch.layout.end);
    else listKept(terms, batch, A.columns, firstExtra - batch.layout.end);
    firstExtra += batch.scaling.extraSigns.length;
    terms.batchEnd.push(terms.count);
  }
  return terms;
}

function addTerm(terms: Terms, i: number, j: number, source: number, weight: number): void {
  const t = terms.count++;
  terms.high[t] = i > j ? i : j;
  terms.low[t] = i > j ? j : i;
  terms.source[t] = source;
  terms.weight[t] = weight;
}

function listKept(terms: Terms, { layout, scaling }: ConeBatch, rowShift: number, extraShift: number): void {
  const place = (i: number) => i + (i < layout.end ? rowShift : extraShift);
  for (let e = 0; e < scaling.row.length; e++) addTerm(terms, place(scaling.row[e]), place(scaling.column[e]), e, -1);
}

/** An entry at (i, j) of the scaling is spread over the variables of rows i and j. */
function listCondensed(terms: Terms, { layout, scaling }: ConeBatch, A: RowMatrix, extraShift: number): void {
  const { start, column, values } = A;
  for (let e = 0; e < scaling.row.length; e++) {
    const i = scaling.row[e];
    const j = scaling.column[e];
    if (j >= layout.end) {
      addTerm(terms, i + extraShift, j + extraShift, e, 1);
      continue;
    }
    for (let k = start[j]; k < start[j + 1]; k++) {
      if (i >= layout.end) {
        addTerm(terms, i + extraShift, column[k], e, values[k]);
        continue;
      }
      for (let l = i === j ? k : start[i]; l < start[i + 1]; l++) {
        const mirrored = i !== j && column[k] === column[l];
        addTerm(terms, column[l], column[k], e, (mirrored ? 2 : 1) * values[k] * values[l]);
      }
    }
  }
}

/** Joins the entries of P, of the kept rows and of the terms, and records the slot of each term. */
function mergePattern({ P, A }: Problem, keptRows: number, size: number, terms: Terms): RowMatrix {
  const { high, low, slot, count } = terms;
  const next = new Int32Array(size + 1);
  for (let t = 0; t < count; t++) next[high[t] + 1]++;
  accumulate(next);
  const byRow = new Int32Array(count);
  for (let t = 0; t < count; t++) byRow[next[high[t]]++] = t;

  const rows = new RowBuilder(size, size, size + P.values.length + A.start[keptRows] + count);
  for (let i = 0, k = 0; i < size; i++) {
    rows.add(i, 0);
    if (i < P.rows) rows.addRow(P, i, 1);
    else if (i < P.rows + keptRows) rows.addRow(A, i - P.rows, 1);
    for (; k < next[i]; k++) slot[byRow[k]] = rows.add(low[byRow[k]], 0);
    rows.endRow();
  }
  return rows.finish();
}
