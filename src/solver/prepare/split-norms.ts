import { ConeKind, ConeList } from "../cones/list.js";
import { padSquare, RowBuilder } from "../matrix.js";
import { type Point, Problem, Reduction, type Stage } from "../problem.js";
import {
  copyReals,
  type Ints,
  type int,
  newFilled,
  newInts,
  newReals,
  type Reals,
  shortened,
} from "../sparse/portable/platform.js";
import { assign } from "../vectors.js";

/**
 * Replaces each p-order cone by power cones: t ≥ ‖v‖ₚ holds exactly if, for some u and r,
 * u = t, Σ rᵢ = u and rᵢ^(1/p) u^(1−1/p) ≥ |vᵢ|. The copy u keeps a long row t from being repeated.
 * If the slack of the sum is nonnegative, then Σ rᵢ ≤ u, which is (27) of Andersen, Roos and Terlaky.
 */
export function splitNorms(stage: Stage, sumSlack: ConeKind = ConeKind.Zero): Stage {
  const cones = stage.problem.cones;
  let added = 0;
  for (let c = 0; c < cones.count; c++) if (cones.kind[c] === ConeKind.POrder) added += cones.size(c);
  if (added === 0) return stage;
  const splitter = new Splitter(stage.problem, added);
  for (let c = 0; c < cones.count; c++) {
    if (cones.kind[c] === ConeKind.POrder && cones.size(c) > 2) splitter.split(c, sumSlack);
    else splitter.keep(c);
  }
  return new SplitNorms(stage, splitter);
}

class Splitter {
  /** Where each old row goes. */
  readonly newRow: Ints;
  /** The column of u for each cone that is split, and −1 for the others. */
  readonly copyOfHead: Ints;
  private readonly rows: RowBuilder;
  private readonly b: Reals;
  private readonly cones: ConeList;
  private columns: int;

  constructor(
    private readonly source: Problem,
    added: int,
  ) {
    const rows = source.b.length + 2 * added;
    this.newRow = newInts(source.b.length);
    this.copyOfHead = newFilled(source.cones.count, -1);
    this.rows = new RowBuilder(rows, source.q.length + added, source.A.values.length + 3 * added);
    this.b = newReals(rows);
    this.cones = new ConeList(source.cones.count + added);
    this.columns = source.q.length;
  }

  /** A p-order cone with at most one coordinate is a second-order cone. */
  keep(cone: int): void {
    const cones = this.source.cones;
    if (cones.kind[cone] === ConeKind.POrder) this.cones.add(ConeKind.SecondOrder, cones.size(cone));
    else this.cones.addFrom(cones, cone);
    for (let row = cones.start[cone]; row < cones.start[cone + 1]; row++) this.endWithOldRow(row);
  }

  split(cone: int, sumSlack: ConeKind): void {
    const cones = this.source.cones;
    const head = cones.start[cone];
    const size = cones.size(cone);
    const copy = this.columns;
    this.columns += size;
    this.copyOfHead[cone] = copy;
    this.cones.add(ConeKind.Zero, 1);
    this.rows.add(copy, 1);
    this.endWithOldRow(head);
    this.cones.add(sumSlack, 1);
    for (let i = 1; i < size; i++) this.rows.add(copy + i, 1);
    this.endWithVariable(copy);
    for (let i = 1; i < size; i++) {
      this.cones.add(ConeKind.Power, 3, 1 / cones.parameter[cone]);
      this.endWithVariable(copy + i);
      this.endWithVariable(copy);
      this.endWithOldRow(head + i);
    }
  }

  finish(): Problem {
    const A = this.rows.finish();
    const q = newReals(A.columns);
    copyReals(q, this.source.q, this.source.q.length);
    const P = padSquare(this.source.P, A.columns);
    return new Problem(P, q, this.source.constant, A, shortened(this.b, A.rows), this.cones);
  }

  private endWithOldRow(row: int): void {
    this.rows.addRow(this.source.A, row, 1);
    this.newRow[row] = this.rows.endRow();
    this.b[this.newRow[row]] = this.source.b[row];
  }

  private endWithVariable(column: int): void {
    this.rows.add(column, -1);
    this.rows.endRow();
  }
}

class SplitNorms extends Reduction {
  private readonly splitter: Splitter;

  constructor(before: Stage, splitter: Splitter) {
    super(before, splitter.finish());
    this.splitter = splitter;
  }

  protected undo(point: Point, original: Point): void {
    const newRow = this.splitter.newRow;
    const copyOfHead = this.splitter.copyOfHead;
    assign(original.x, point.x);
    for (let i = 0; i < newRow.length; i++) {
      original.s[i] = point.s[newRow[i]];
      original.z[i] = point.z[newRow[i]];
    }
    for (let c = 0; c < copyOfHead.length; c++) {
      if (copyOfHead[c] >= 0) original.s[this.before.problem.cones.start[c]] = point.x[copyOfHead[c]];
    }
  }
}
