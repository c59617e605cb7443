import { Matrix, solve as solveDensely } from "ml-matrix";
import { afterEach, describe, expect, it, vi } from "vitest";
import { acquireWasmEngine } from "../../src/solver/sparse/engine.js";
import { createLdl, type LdlOptions } from "../../src/solver/sparse/ldl.js";
import {
  bipartiteEdges,
  type Edge,
  forEachEntry,
  gridEdges,
  quasiDefinite,
  randomEdges,
  randomVector,
  residualNorm,
  seededRandom,
  type TestMatrix,
} from "./matrices.js";

const PIVOTING = { threshold: 1e-13, replacement: 1e-7 };
const REFINEMENT = { maxSteps: 20, absolute: 1e-14, relative: 0, minimumGain: 2 };

function factorised(matrix: TestMatrix, options: LdlOptions, shift = 0) {
  const ldl = createLdl(matrix, matrix.signs, options);
  expect(ldl.factor(matrix.values, { ...PIVOTING, shift })).toBe(0);
  return ldl;
}

function solveOnce(matrix: TestMatrix, rhs: Float64Array, options: LdlOptions, shift = 0): Float64Array {
  const ldl = factorised(matrix, options, shift);
  const x = new Float64Array(matrix.size);
  ldl.solve(rhs, x);
  ldl.release();
  return x;
}

function denseSolution(matrix: TestMatrix, rhs: Float64Array, shift: number): number[] {
  const dense = Matrix.diag(Array.from(matrix.signs, (sign) => sign * shift));
  forEachEntry(matrix, (row, column, value) => dense.set(row, column, dense.get(row, column) + value));
  return solveDensely(dense, Matrix.columnVector([...rhs])).getColumn(0);
}

function distance(a: ArrayLike<number>, b: ArrayLike<number>): number {
  return Array.from(a).reduce((most, entry, i) => Math.max(most, Math.abs(entry - b[i])), 0);
}

/** Hangs a new node on each of the `count` nodes from `first`. */
function pendants(first: number, count: number): Edge[] {
  return Array.from({ length: count }, (_, k) => [first + k, first + count + k]);
}

function diagonal(values: number[], signs: number[]): TestMatrix {
  const columnStart = Int32Array.from({ length: values.length + 1 }, (_, j) => j);
  const pattern = { size: values.length, columnStart, rowIndex: columnStart.slice(0, -1) };
  return { ...pattern, values: Float64Array.from(values), signs: Int8Array.from(signs) };
}

describe.each(["wasm", "typescript"] as const)("the %s kernel", (kernel) => {
  it("agrees with a dense solve, from diagonal matrices to full ones", () => {
    const random = seededRandom(1);
    for (let trial = 0; trial < 150; trial++) {
      const size = 1 + Math.floor(random() ** 2 * 130);
      const matrix = quasiDefinite(size, randomEdges(size, Math.floor(random() ** 4 * size * size), random), random);
      const rhs = randomVector(size, random);
      const shift = trial % 2 === 0 ? random() : 0;
      expect(distance(solveOnce(matrix, rhs, { kernel }, shift), denseSolution(matrix, rhs, shift))).toBeLessThan(
        1e-12,
      );
    }
  });

  it("solves tangles of data rows, pendants and stray edges", () => {
    const random = seededRandom(8);
    const upTo = (limit: number) => Math.floor(random() * limit);
    for (let trial = 0; trial < 40; trial++) {
      const [features, samples] = [10 + upTo(40), 1 + upTo(120)];
      const size = features + 2 * samples + upTo(30);
      const data = bipartiteEdges(features, samples, 1 - random() ** 2, random);
      const edges = [...data, ...pendants(features, samples), ...randomEdges(size, upTo(size * random()), random)];
      const matrix = quasiDefinite(size, edges, random);
      const rhs = randomVector(size, random);
      expect(residualNorm(matrix, solveOnce(matrix, rhs, { kernel }), rhs)).toBeLessThan(1e-12);
    }
  });

  it("solves the empty system", () => {
    expect(solveOnce(diagonal([], []), new Float64Array(0), { kernel })).toHaveLength(0);
  });

  it("replaces and counts pivots that are small or of the wrong sign", () => {
    const matrix = diagonal([2, 0, 3, -4], [1, 1, -1, -1]);
    const ldl = createLdl(matrix, matrix.signs, { kernel });
    expect(ldl.factor(matrix.values, { threshold: 1e-9, replacement: 0.125 })).toBe(2);
    const x = Float64Array.of(1, 1, 1, 1);
    ldl.solve(x, x);
    expect([...x]).toEqual([0.5, 8, -8, -0.25]);
  });

  it.each([Number.NaN, Number.POSITIVE_INFINITY])("reports %d in any entry, and recovers", (poison) => {
    const random = seededRandom(2);
    const matrix = quasiDefinite(60, randomEdges(60, 400, random), random);
    const ldl = createLdl(matrix, matrix.signs, { kernel });
    for (let p = 0; p < matrix.values.length; p++) expect(ldl.factor(matrix.values.with(p, poison), PIVOTING)).toBe(-1);
    expect(ldl.factor(matrix.values, PIVOTING)).toBe(0);
    const [rhs, x] = [randomVector(60, random), new Float64Array(60)];
    expect(ldl.solveRefined(rhs.with(7, poison), x, REFINEMENT)).toBeNaN();
    ldl.solveRefined(rhs, x, REFINEMENT);
    expect(residualNorm(matrix, x, rhs)).toBeLessThan(1e-13);
  });

  it("refines a shifted factor to the solution of the matrix itself", () => {
    const random = seededRandom(3);
    const matrix = quasiDefinite(400, gridEdges(20), random);
    const ldl = factorised(matrix, { kernel }, 1e-3);
    const [rhs, x] = [randomVector(400, random), new Float64Array(400)];
    const rough = ldl.solveRefined(rhs, x, { ...REFINEMENT, maxSteps: 0 });
    expect(rough).toBeGreaterThan(1e-5);
    expect(rough).toBeCloseTo(residualNorm(matrix, x, rhs), 13);
    expect(ldl.solveRefined(rhs, x, REFINEMENT)).toBeLessThan(1e-14);
    expect(residualNorm(matrix, x, rhs)).toBeLessThan(1e-13);
  });

  it("undoes a correction that makes the residual worse", () => {
    const ldl = createLdl(diagonal([-1], [1]), Int8Array.of(1), { kernel });
    ldl.factor(Float64Array.of(-1), { threshold: 0, replacement: 1 });
    const x = Float64Array.of(1);
    expect(ldl.solveRefined(x, x, REFINEMENT)).toBe(2);
    expect(x[0]).toBe(1);
  });

  it("gives each of a pair just what it would get alone", () => {
    const random = seededRandom(4);
    const matrix = quasiDefinite(200, randomEdges(200, 900, random), random);
    const ldl = factorised(matrix, { kernel }, 1e-2);
    const sides = [randomVector(200, random).map((entry) => entry * 1e-9), randomVector(200, random)];
    const alone = sides.map((rhs) => rhs.slice());
    for (const x of alone) ldl.solve(x, x);
    ldl.solvePair(sides[0], sides[1], sides[0], sides[1]);
    expect(sides).toEqual(alone);
  });

  it("keeps live factorisations apart while others come and go", () => {
    const random = seededRandom(5);
    const make = (size: number) => quasiDefinite(size, randomEdges(size, 3 * size, random), random);
    const live = [50, 300, 20].map(make).map((matrix) => {
      const ldl = factorised(matrix, { kernel });
      solveOnce(make(500), randomVector(500, random), { kernel });
      return { matrix, ldl };
    });
    for (const { matrix, ldl } of live) {
      const [rhs, x] = [randomVector(matrix.size, random), new Float64Array(matrix.size)];
      ldl.solve(rhs, x);
      expect(residualNorm(matrix, x, rhs)).toBeLessThan(1e-13);
      ldl.release();
      expect(() => ldl.solve(rhs, x)).toThrow("released");
    }
  });
});

describe("the two kernels", () => {
  const random = seededRandom(6);
  const shapes: [string, number, Edge[]][] = [
    ["a grid", 3600, gridEdges(60)],
    ["a random graph", 1200, randomEdges(1200, 4000, random)],
    ["a dense data matrix", 470, bipartiteEdges(70, 400, 1, random)],
    ["a nearly dense data matrix", 390, bipartiteEdges(90, 300, 0.9, random)],
    ["data rows with variables of their own", 650, [...bipartiteEdges(50, 300, 0.95, random), ...pendants(50, 300)]],
    ["a grid with dense rows", 1605, [...gridEdges(40), ...bipartiteEdges(1600, 5, 0.8, random)]],
  ];

  afterEach(() => {
    vi.unstubAllGlobals();
    vi.resetModules();
  });

  it("are both available", () => {
    expect(acquireWasmEngine(0)).toBeDefined();
  });

  it.each(shapes)("agree on %s", (_, size, edges) => {
    const matrix = quasiDefinite(size, edges, random);
    const rhs = randomVector(size, random);
    const x = solveOnce(matrix, rhs, { kernel: "wasm" });
    expect(residualNorm(matrix, x, rhs)).toBeLessThan(1e-12);
    expect(distance(x, solveOnce(matrix, rhs, { kernel: "typescript" }))).toBeLessThan(1e-13);
  });

  it("solve with a factor that outgrows the first memory", () => {
    acquireWasmEngine(0);
    const matrix = quasiDefinite(6000, randomEdges(6000, 27_000, random), random);
    const rhs = randomVector(6000, random);
    const ldl = factorised(matrix, { kernel: "wasm" });
    expect(8 * ldl.nonzeros).toBeGreaterThan(30e6);
    const x = new Float64Array(6000);
    ldl.solve(rhs, x);
    expect(residualNorm(matrix, x, rhs)).toBeLessThan(1e-12);
  });

  it("fall back to TypeScript where there is no WebAssembly", async () => {
    vi.resetModules();
    const fresh = await import("../../src/solver/sparse/ldl.js");
    vi.stubGlobal("WebAssembly", undefined);
    const ldl = fresh.createLdl(diagonal([4], [1]), Int8Array.of(1));
    const x = Float64Array.of(2);
    ldl.factor(Float64Array.of(4), PIVOTING);
    ldl.solve(x, x);
    expect(x[0]).toBe(0.5);
  });

  it.each(["wasm", "typescript"] as const)("refuse a factor too large for memory (%s)", (kernel) => {
    const matrix = quasiDefinite(50_000, randomEdges(50_000, 400_000, random), random);
    expect(() => createLdl(matrix, matrix.signs, { kernel })).toThrow(expect.objectContaining({ code: "limit" }));
  });
});
