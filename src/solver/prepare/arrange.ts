import { ConeKind, ConeList, isLinear } from "../cones/list.js";
import { RowBuilder, type RowMatrix, rowLength } from "../matrix.js";
import { type Point, type Problem, Reduction, type Stage, scatterRows } from "../problem.js";
import { type Ints, type int, newInts, newReals, type Reals } from "../sparse/portable/platform.js";
import { assign, copyOf } from "../vectors.js";

/** The kinds of cone that remain. Group k holds the kept rows of kind k, and group KINDS + k the condensed ones. */
const KINDS: int = 4;

/**
 * Sorts the rows into runs of one kind of cone, with the condensed runs last,
 * and turns rotated cones into second-order cones by an orthogonal map.
 */
export function arrange(stage: Stage): Stage {
  const problem = stage.problem;
  const source = newInts(problem.b.length);
  const cones = sortRows(problem, groupRows(problem), source);
  const turn = markTurns(problem);
  const turned = copyOf(problem.b);
  turnPairs(turned, turn);
  const b = newReals(source.length);
  for (let i = 0; i < b.length; i++) b[i] = turned[source[i]];
  return new Arrangement(stage, problem.withRows(gatherRows(problem.A, source, turn), b, cones), source, turn);
}

class Arrangement extends Reduction {
  private readonly source: Ints;
  private readonly turn: Ints;

  constructor(before: Stage, problem: Problem, source: Ints, turn: Ints) {
    super(before, problem);
    this.source = source;
    this.turn = turn;
  }

  protected undo(point: Point, original: Point): void {
    assign(original.x, point.x);
    scatterRows(point, this.source, original);
    turnPairs(original.s, this.turn);
    turnPairs(original.z, this.turn);
  }
}

/** Cones too short to have a curved part are orthants. */
function arrangedKind(cones: ConeList, cone: int): ConeKind {
  const kind = cones.kind[cone];
  if (kind !== ConeKind.Rotated && kind !== ConeKind.SecondOrder) return kind;
  return cones.size(cone) > (kind === ConeKind.Rotated ? 2 : 1) ? ConeKind.SecondOrder : ConeKind.Nonnegative;
}

/** Rows that only name variables are condensed, since eliminating them before the factorisation adds no fill. */
function groupOf(A: RowMatrix, kind: ConeKind, first: int, end: int): int {
  if (kind === ConeKind.Zero) return kind;
  for (let row = first; row < end; row++) if (rowLength(A, row) > 1) return kind;
  return KINDS + kind;
}

function groupRows(problem: Problem): Ints {
  const cones = problem.cones;
  const group = newInts(problem.b.length);
  for (let c = 0; c < cones.count; c++) {
    const kind = arrangedKind(cones, c);
    const first = cones.start[c];
    const end = cones.start[c + 1];
    if (isLinear(kind)) for (let row = first; row < end; row++) group[row] = groupOf(problem.A, kind, row, row + 1);
    else group.fill(groupOf(problem.A, kind, first, end), first, end);
  }
  return group;
}

/** Lists the rows in `source` group by group, and returns their cones. */
function sortRows(problem: Problem, group: Ints, source: Ints): ConeList {
  const cones = problem.cones;
  const sorted = new ConeList(cones.count + KINDS);
  let count = 0;
  for (let wanted = 0; wanted < 2 * KINDS; wanted++) {
    const kind = wanted % KINDS;
    if (wanted === KINDS) sorted.firstCondensed = sorted.count;
    for (let c = 0; c < cones.count; c++) {
      if (arrangedKind(cones, c) !== kind) continue;
      for (let row = cones.start[c]; row < cones.start[c + 1]; row++) {
        if (group[row] !== wanted) continue;
        source[count++] = row;
        if (isLinear(kind)) sorted.addLinearRow(kind);
        else if (row === cones.start[c]) sorted.add(kind, cones.size(c), cones.parameter[c]);
      }
    }
  }
  return sorted;
}

/** 1 on the first row of each rotated cone, and −1 on its second. */
function markTurns(problem: Problem): Ints {
  const cones = problem.cones;
  const turn = newInts(problem.b.length);
  for (let c = 0; c < cones.count; c++) {
    if (cones.kind[c] !== ConeKind.Rotated || cones.size(c) <= 2) continue;
    turn[cones.start[c]] = 1;
    turn[cones.start[c] + 1] = -1;
  }
  return turn;
}

/** (u, v) ↦ (u + v, u − v)/√2, which is its own inverse. */
function turnPairs(vector: Reals, turn: Ints): void {
  for (let i = 0; i < turn.length; i++) {
    if (turn[i] !== 1) continue;
    const sum = vector[i] + vector[i + 1];
    vector[i + 1] = Math.SQRT1_2 * (vector[i] - vector[i + 1]);
    vector[i] = Math.SQRT1_2 * sum;
  }
}

function gatherRows(A: RowMatrix, source: Ints, turn: Ints): RowMatrix {
  let entries = A.values.length;
  for (let row = 0; row < A.rows; row++) if (turn[row] !== 0) entries += rowLength(A, row);
  const rows = new RowBuilder(A.rows, A.columns, entries);
  for (let i = 0; i < source.length; i++) {
    const row = source[i];
    if (turn[row] === 0) rows.addRow(A, row, 1);
    else {
      rows.addRow(A, row, Math.SQRT1_2 * turn[row]);
      rows.addRow(A, row + turn[row], Math.SQRT1_2);
    }
    rows.endRow();
  }
  return rows.finish();
}
