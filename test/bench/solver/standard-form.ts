import type { ConeBlock, ConicProgram, CscMatrix } from "../../../src/conic/program.js";
import { MatrixBuilder, type Term } from "./builder.js";

/** A program as Clarabel and SCS take it: cones sorted by kind, and rotated cones turned into ordinary ones. */
export interface StandardForm extends Omit<ConicProgram, "cones"> {
  readonly P: CscMatrix;
  readonly zero: number;
  readonly nonnegative: number;
  readonly secondOrder: number[];
  readonly power: number[];
}

const RANK = { zero: 0, nonnegative: 1, "second-order": 2, rotated: 2, power: 3, "p-order": 4 };

function rowsOf({ rows, columns, columnStart, rowIndex, values }: CscMatrix): Term[][] {
  const lists = Array.from({ length: rows }, (): Term[] => []);
  for (let j = 0; j < columns; j++) {
    for (let p = columnStart[j]; p < columnStart[j + 1]; p++) lists[rowIndex[p]].push([j, values[p]]);
  }
  return lists;
}

/** Row `k` of the cone that starts at `first`, as a combination of the program's rows. */
function combination(cone: ConeBlock, first: number, k: number): Term[] {
  if (cone.kind !== "rotated" || k > 1) return [[first + k, 1]];
  return [
    [first, Math.SQRT1_2],
    [first + 1, k === 0 ? Math.SQRT1_2 : -Math.SQRT1_2],
  ];
}

export function standardForm({ P, q, constant, A, b, cones }: ConicProgram): StandardForm {
  let end = 0;
  const placed = cones.map((cone) => {
    end += cone.size;
    return { cone, first: end - cone.size };
  });
  const rows = rowsOf(A);
  const matrix = new MatrixBuilder();
  const constants: number[] = [];
  const sizes = { zero: 0, nonnegative: 0, secondOrder: [] as number[], power: [] as number[] };
  for (const { cone, first } of placed.sort((u, v) => RANK[u.cone.kind] - RANK[v.cone.kind])) {
    if (cone.kind === "p-order") throw new Error("the peers have no p-order cone");
    if (cone.kind === "power") sizes.power.push(cone.alpha);
    else if (cone.kind === "zero" || cone.kind === "nonnegative") sizes[cone.kind] += cone.size;
    else sizes.secondOrder.push(cone.size);
    for (let k = 0; k < cone.size; k++) {
      const parts = combination(cone, first, k);
      matrix.addRow(parts.flatMap(([i, weight]) => rows[i].map(([j, value]): Term => [j, weight * value])));
      constants.push(parts.reduce((sum, [i, weight]) => sum + weight * b[i], 0));
    }
  }
  const quadratic = P ?? new MatrixBuilder().finish(q.length);
  return { P: quadratic, q, constant, A: matrix.finish(q.length), b: Float64Array.from(constants), ...sizes };
}
