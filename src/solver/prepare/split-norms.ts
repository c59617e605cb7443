import type { ConeBlock } from "../../conic/program.js";
import { padSquare, RowBuilder } from "../matrix.js";
import { createPoint, type Point, type Problem, type Reduction, unchanged } from "../problem.js";

/**
 * Replaces each p-order cone by power cones: t ≥ ‖v‖ₚ holds exactly if, for some u and r,
 * u = t, Σ rᵢ = u and rᵢ^(1/p) u^(1−1/p) ≥ |vᵢ|. The copy u keeps a long row t from being repeated.
 * If the slack of the sum is `nonnegative`, then Σ rᵢ ≤ u, which is (27) of Andersen, Roos and Terlaky.
 */
export function splitNorms(problem: Problem, sumSlack: "zero" | "nonnegative" = "zero"): Reduction {
  const { A, b, q } = problem;
  let added = 0;
  for (const cone of problem.cones) if (cone.kind === "p-order") added += cone.size;
  if (added === 0) return unchanged(problem);

  const columns = q.length + added;
  const rows = new RowBuilder(b.length + 2 * added, columns, A.values.length + 3 * added);
  const rhs = new Float64Array(b.length + 2 * added);
  const cones: ConeBlock[] = [];
  const newRow = new Int32Array(b.length);
  const heads: { row: number; copy: number }[] = [];
  let row = 0;
  let column = q.length;

  const keepRow = () => {
    rows.addRow(A, row, 1);
    newRow[row] = rows.endRow();
    rhs[newRow[row]] = b[row];
    row++;
  };
  const variableRow = (variable: number) => {
    rows.add(variable, -1);
    rows.endRow();
  };
  const split = (size: number, p: number) => {
    const copy = column;
    column += size;
    heads.push({ row, copy });
    cones.push({ kind: "zero", size: 1 }, { kind: sumSlack, size: 1 });
    rows.add(copy, 1);
    keepRow();
    for (let i = 1; i < size; i++) rows.add(copy + i, 1);
    variableRow(copy);
    const power: ConeBlock = { kind: "power", size: 3, alpha: 1 / p };
    for (let i = 1; i < size; i++) {
      cones.push(power);
      variableRow(copy + i);
      variableRow(copy);
      keepRow();
    }
  };

  for (const cone of problem.cones) {
    if (cone.kind === "p-order" && cone.size > 2) split(cone.size, cone.p);
    else {
      cones.push(cone.kind === "p-order" ? { kind: "second-order", size: cone.size } : cone);
      for (let i = 0; i < cone.size; i++) keepRow();
    }
  }

  const restore = (point: Point): Point => {
    const original = createPoint(problem, point.tau);
    original.x.set(point.x.subarray(0, q.length));
    for (let i = 0; i < b.length; i++) {
      original.s[i] = point.s[newRow[i]];
      original.z[i] = point.z[newRow[i]];
    }
    for (const head of heads) original.s[head.row] = point.x[head.copy];
    return original;
  };
  const costs = new Float64Array(columns);
  costs.set(q);
  const matrix = rows.finish();
  const P = padSquare(problem.P, columns);
  return {
    problem: { P, q: costs, constant: problem.constant, A: matrix, b: rhs.subarray(0, matrix.rows), cones },
    restore,
  };
}
