import type { SymmetricPattern } from "../../src/solver/sparse/ldl.js";

export interface TestMatrix extends SymmetricPattern {
  readonly values: Float64Array;
  readonly signs: Int8Array;
}

export type Edge = readonly [number, number];

/** Uniform on [0, 1), by a linear congruential generator. */
export function seededRandom(seed: number): () => number {
  let state = seed >>> 0;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

/** A matrix on these edges with a dominant diagonal of random signs, so quasi-definite. Repeated edges stay repeated. */
export function quasiDefinite(size: number, edges: readonly Edge[], random: () => number): TestMatrix {
  const signs = Int8Array.from({ length: size }, () => (random() < 0.5 ? -1 : 1));
  const columns = Array.from({ length: size }, (): [number, number][] => []);
  const diagonal = new Float64Array(size).fill(1);
  for (const [a, b] of edges) {
    if (a === b) continue;
    const value = 2 * random() - 1;
    columns[Math.max(a, b)].push([Math.min(a, b), value]);
    diagonal[a] += Math.abs(value);
    diagonal[b] += Math.abs(value);
  }
  const columnStart = new Int32Array(size + 1);
  columns.forEach((column, j) => {
    column.splice(Math.floor(random() * (column.length + 1)), 0, [j, signs[j] * diagonal[j]]);
    columnStart[j + 1] = columnStart[j] + column.length;
  });
  const entries = columns.flat();
  const rowIndex = Int32Array.from(entries, ([row]) => row);
  return { size, columnStart, rowIndex, values: Float64Array.from(entries, ([, value]) => value), signs };
}

export function randomEdges(size: number, count: number, random: () => number): Edge[] {
  return Array.from({ length: count }, () => [Math.floor(random() * size), Math.floor(random() * size)]);
}

export function gridEdges(side: number): Edge[] {
  const edges: Edge[] = [];
  for (let node = 0; node < side * side; node++) {
    if (node % side > 0) edges.push([node - 1, node]);
    if (node >= side) edges.push([node - side, node]);
  }
  return edges;
}

/** The edges between the first `left` nodes and the next `right`, each kept with probability `density`. */
export function bipartiteEdges(left: number, right: number, density: number, random: () => number): Edge[] {
  const edges: Edge[] = [];
  for (let i = 0; i < left; i++) for (let j = 0; j < right; j++) if (random() < density) edges.push([i, left + j]);
  return edges;
}

export function forEachEntry(matrix: TestMatrix, visit: (row: number, column: number, value: number) => void): void {
  for (let j = 0; j < matrix.size; j++) {
    for (let p = matrix.columnStart[j]; p < matrix.columnStart[j + 1]; p++) {
      visit(matrix.rowIndex[p], j, matrix.values[p]);
      if (matrix.rowIndex[p] !== j) visit(j, matrix.rowIndex[p], matrix.values[p]);
    }
  }
}

export function residualNorm(matrix: TestMatrix, x: Float64Array, rhs: Float64Array): number {
  const residual = rhs.slice();
  forEachEntry(matrix, (row, column, value) => {
    residual[row] -= value * x[column];
  });
  return residual.reduce((norm, entry) => Math.max(norm, Math.abs(entry)), 0);
}

export function randomVector(size: number, random: () => number): Float64Array {
  return Float64Array.from({ length: size }, () => 2 * random() - 1);
}
