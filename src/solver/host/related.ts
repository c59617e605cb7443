import type { ConicProgram, CscMatrix } from "../../conic/program.js";

/** The program without its objective. */
export function feasibilityProgram({ q, A, b, cones }: ConicProgram): ConicProgram {
  return { q: new Float64Array(q.length), constant: 0, A, b, cones };
}

/** Minimise q'x subject to −Ax ∈ K and Px = 0. Its improving rays are those of the program with that P. */
export function recessionProgram({ q, A, cones }: ConicProgram, P: CscMatrix): ConicProgram {
  const columns = Array.from(q, (): [row: number, value: number][] => []);
  forEachEntry(A, (i, j, value) => columns[j].push([i, value]));
  forEachEntry(P, (i, j, value) => {
    columns[j].push([A.rows + i, value]);
    if (i !== j) columns[i].push([A.rows + j, value]);
  });
  const columnStart = new Int32Array(q.length + 1);
  for (const [j, column] of columns.entries()) columnStart[j + 1] = columnStart[j] + column.length;
  const entries = columns.flat();
  const rowIndex = Int32Array.from(entries, ([row]) => row);
  const values = Float64Array.from(entries, ([, value]) => value);
  const stacked = { rows: A.rows + q.length, columns: q.length, columnStart, rowIndex, values };
  const b = new Float64Array(stacked.rows);
  return { q, constant: 0, A: stacked, b, cones: [...cones, { kind: "zero", size: q.length }] };
}

function forEachEntry(matrix: CscMatrix, visit: (row: number, column: number, value: number) => void): void {
  const { columns, columnStart, rowIndex, values } = matrix;
  for (let j = 0; j < columns; j++) {
    for (let k = columnStart[j]; k < columnStart[j + 1]; k++) visit(rowIndex[k], j, values[k]);
  }
}
