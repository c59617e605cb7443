import type { ConeBlock } from "../../conic/program.js";
import { BATCH_KINDS, type BatchKind, type BatchLayout } from "../cones/cone.js";
import { RowBuilder, type RowMatrix, rowLength } from "../matrix.js";
import { createPoint, type Point, type Problem, type Reduction } from "../problem.js";

/** A problem whose rows are sorted into batches of one kind of cone, with the condensed batches last. */
export interface ArrangedProblem extends Problem {
  readonly batches: readonly BatchLayout[];
}

interface Group {
  readonly kind: BatchKind;
  readonly condensed: boolean;
  readonly rows: number[];
  readonly blocks: ConeBlock[];
}

/** Sorts the rows into batches, and turns rotated cones into second-order cones by an orthogonal map. */
export function arrange(problem: Problem): Reduction<ArrangedProblem> {
  const { groups, turn } = groupRows(problem);
  const source = new Int32Array(problem.b.length);
  const batches: BatchLayout[] = [];
  let start = 0;
  for (const { kind, condensed, rows, blocks } of groups) {
    if (rows.length === 0) continue;
    source.set(rows, start);
    const cones = kind === "zero" || kind === "nonnegative" ? [{ kind, size: rows.length }] : blocks;
    batches.push({ kind, condensed, start, end: start + rows.length, blocks: cones });
    start += rows.length;
  }

  const turned = problem.b.slice();
  turnPairs(turned, turn);
  const b = new Float64Array(source.length);
  for (let i = 0; i < b.length; i++) b[i] = turned[source[i]];

  const restore = (point: Point): Point => {
    const original = createPoint(problem, point.tau);
    original.x.set(point.x);
    for (let i = 0; i < source.length; i++) {
      original.s[source[i]] = point.s[i];
      original.z[source[i]] = point.z[i];
    }
    turnPairs(original.s, turn);
    turnPairs(original.z, turn);
    return original;
  };
  const { P, q, constant } = problem;
  const cones = batches.flatMap((batch) => batch.blocks);
  return { problem: { P, q, constant, A: gatherRows(problem.A, source, turn), b, cones, batches }, restore };
}

/** `turn` is 1 on the first row of a rotated cone, and −1 on its second. */
function groupRows({ A, cones }: Problem): { groups: Group[]; turn: Int8Array } {
  const groups = [false, true].flatMap((condensed) =>
    BATCH_KINDS.map((kind): Group => ({ kind, condensed, rows: [], blocks: [] })),
  );
  const groupOf = (kind: BatchKind, condensed: boolean) =>
    groups[BATCH_KINDS.indexOf(kind) + (condensed ? BATCH_KINDS.length : 0)];
  const turn = new Int8Array(A.rows);
  let row = 0;
  for (const cone of cones) {
    const end = row + cone.size;
    const kind = batchKind(cone);
    if (kind === "zero" || kind === "nonnegative") {
      for (; row < end; row++) groupOf(kind, kind !== "zero" && isCheapToCondense(A, row, row + 1)).rows.push(row);
      continue;
    }
    if (cone.kind === "rotated") {
      turn[row] = 1;
      turn[row + 1] = -1;
    }
    const group = groupOf(kind, isCheapToCondense(A, row, end));
    group.blocks.push(cone.kind === "rotated" ? { kind: "second-order", size: cone.size } : cone);
    for (; row < end; row++) group.rows.push(row);
  }
  return { groups, turn };
}

/** Cones too short to have a curved part are orthants. */
function batchKind({ kind, size }: ConeBlock): BatchKind {
  if (kind === "rotated") return size > 2 ? "second-order" : "nonnegative";
  if (kind === "second-order" || kind === "p-order") return size > 1 ? "second-order" : "nonnegative";
  return kind;
}

/** Rows that only name variables add no fill when they are eliminated before the factorisation. */
function isCheapToCondense(A: RowMatrix, first: number, end: number): boolean {
  for (let row = first; row < end; row++) if (rowLength(A, row) > 1) return false;
  return true;
}

/** (u, v) ↦ (u + v, u − v)/√2, which is its own inverse. */
function turnPairs(vector: Float64Array, turn: Int8Array): void {
  for (let i = 0; i < turn.length; i++) {
    if (turn[i] !== 1) continue;
    const sum = vector[i] + vector[i + 1];
    vector[i + 1] = Math.SQRT1_2 * (vector[i] - vector[i + 1]);
    vector[i] = Math.SQRT1_2 * sum;
  }
}

function gatherRows(A: RowMatrix, source: Int32Array, turn: Int8Array): RowMatrix {
  let entries = A.values.length;
  for (let row = 0; row < A.rows; row++) if (turn[row] !== 0) entries += rowLength(A, row);
  const rows = new RowBuilder(A.rows, A.columns, entries);
  for (let i = 0; i < source.length; i++) {
    const row = source[i];
    if (turn[row] === 0) rows.addRow(A, row, 1);
    else {
      rows.addRow(A, row, turn[row] * Math.SQRT1_2);
      rows.addRow(A, row + turn[row], Math.SQRT1_2);
    }
    rows.endRow();
  }
  return rows.finish();
}
