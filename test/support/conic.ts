// Checks of a conic solution that use nothing of the solver but its vector helpers.
import { expect } from "vitest";
import type { ConeBlock, ConicProgram, CscMatrix } from "../../src/conic/program.js";
import type { ConicSolution } from "../../src/solver/types.js";
import { dot, maxNorm } from "../../src/solver/vectors.js";

export function forEachEntry(
  M: CscMatrix | undefined,
  visit: (row: number, column: number, value: number) => void,
): void {
  for (let j = 0; M && j < M.columns; j++) {
    for (let k = M.columnStart[j]; k < M.columnStart[j + 1]; k++) visit(M.rowIndex[k], j, M.values[k]);
  }
}

export const pNorm = (v: number[], p: number): number => {
  const largest = Math.max(Number.MIN_VALUE, ...v.map(Math.abs));
  return largest * v.reduce((sum, entry) => sum + Math.abs(entry / largest) ** p, 0) ** (1 / p);
};

/** How far a block lies outside its cone, or outside the dual cone. */
function excess(cone: ConeBlock, v: number[], isDual: boolean): number {
  const [head, ...tail] = v;
  const [first, second] = [Math.max(0, head), Math.max(0, v[1])];
  switch (cone.kind) {
    case "zero":
      return isDual ? 0 : pNorm(v, 2);
    case "nonnegative":
      return -Math.min(...v);
    case "second-order":
      return pNorm(tail, 2) - head;
    case "rotated":
      return Math.max(-head, -v[1], pNorm(v.slice(2), 2) - Math.sqrt(2 * first * second));
    case "p-order":
      return pNorm(tail, isDual ? cone.p / (cone.p - 1) : cone.p) - head;
    case "power": {
      const [a, b] = [cone.alpha, 1 - cone.alpha];
      const mean = isDual ? (first / a) ** a * (second / b) ** b : first ** a * second ** b;
      return Math.max(-head, -v[1], Math.abs(v[2]) - mean);
    }
  }
}

export function expectInCones({ cones }: ConicProgram, v: Float64Array, isDual: boolean, slack = 1e-10): void {
  const rest = [...v];
  for (const cone of cones) expect(excess(cone, rest.splice(0, cone.size), isDual)).toBeLessThan(slack);
}

export function expectOptimal(
  program: ConicProgram,
  { status, objective, x, s, z }: ConicSolution,
  slack?: number,
): void {
  const primal = s.map((entry, i) => entry - program.b[i]);
  const dual = program.q.slice();
  forEachEntry(program.A, (i, j, value) => {
    primal[i] += value * x[j];
    dual[j] += value * z[i];
  });
  forEachEntry(program.P, (i, j, value) => {
    dual[i] += value * x[j];
    if (i !== j) dual[j] += value * x[i];
  });
  expect(status).toBe("optimal");
  expect(Math.max(maxNorm(primal), maxNorm(dual))).toBeLessThan(1e-6);
  expect(dot(s, z) / Math.max(1, Math.abs(objective))).toBeLessThan(1e-7);
  expectInCones(program, s, false, slack);
  expectInCones(program, z, true, slack);
}
