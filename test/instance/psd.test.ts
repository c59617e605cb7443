import fc from "fast-check";
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { decomposeInFloat, decomposeQuadratic, rationalSquares } from "../../src/exact/psd.js";
import { type Rational, rational, ZERO } from "../../src/exact/rational.js";

const small = fc.integer({ min: -2, max: 2 });
/** F F' plus a sparse disturbance: singular, definite and indefinite matrices all occur. */
const matrices = fc.tuple(fc.integer({ min: 1, max: 7 }), fc.integer({ min: 1, max: 7 })).chain(([n, rank]) =>
  fc
    .tuple(
      fc.array(fc.array(small, { minLength: rank, maxLength: rank }), { minLength: n, maxLength: n }),
      fc.array(fc.tuple(fc.nat(n - 1), fc.nat(n - 1), small), { maxLength: 2 }),
    )
    .map(([rows, changes]) => {
      const matrix = new Matrix(rows).mmul(new Matrix(rows).transpose());
      for (const [i, j, change] of changes) matrix.set(i, j, matrix.get(i, j) + change);
      return matrix;
    }),
);

const entriesOf = (matrix: Matrix) =>
  matrix.to2DArray().flatMap((row, i) => row.map((value, j): [number, number, number] => [i, j, value]));
const formOf = (entries: [number, number, number][]) => ({
  i: entries.map((entry) => entry[0]),
  j: entries.map((entry) => entry[1]),
  values: entries.map((entry) => entry[2]),
});
const total = (values: Rational[]) => values.reduce((a, b) => a.add(b), ZERO);
const at = (terms: [number, Rational][], column: number) => new Map(terms).get(column) ?? ZERO;

describe("sums of squares", () => {
  it("reproduces the form exactly, or gives a direction where it is negative", () => {
    const holds = fc.property(matrices, (matrix) => {
      const entries = entriesOf(matrix).map(([i, j, value]) => [i, j, rational(value)] as const);
      const result = decomposeQuadratic(matrix.rows, entries);
      if (!result.psd) {
        const { direction } = result;
        expect(total(entries.map(([i, j, v]) => v.mul(at(direction, i)).mul(at(direction, j)))).lt(0)).toBe(true);
        return;
      }
      expect(result.squares.every(({ weight }) => weight.gt(0))).toBe(true);
      for (const [i, j] of entries) {
        const sum = total(result.squares.map(({ weight, terms }) => weight.mul(at(terms, i)).mul(at(terms, j))));
        expect(sum.equals(rational(matrix.get(i, j) + matrix.get(j, i), 2))).toBe(true);
      }
    });
    fc.assert(holds, { seed: 1, numRuns: 400 });
  });

  it("agrees with the eigenvalues in floating point, rank included", () => {
    const holds = fc.property(matrices, (matrix) => {
      const { realEigenvalues } = new EigenvalueDecomposition(Matrix.add(matrix, matrix.transpose()));
      const result = decomposeInFloat(formOf(entriesOf(matrix)), 1e-9);
      expect(result.psd).toBe(Math.min(...realEigenvalues) > -1e-10);
      if (!result.psd) return;
      expect(result.perturbed).toBe(false);
      expect(result.squares.length).toBe(realEigenvalues.filter((value) => value > 1e-10).length);
    });
    fc.assert(holds, { seed: 2, numRuns: 400 });
  });

  it("allows a negative eigenvalue only within the tolerance", () => {
    const form = (excess: number) => ({ i: [0, 0, 1], j: [0, 1, 1], values: [1, 2 + 2 * excess, 1] });
    expect(decomposeInFloat(form(8e-10), 1e-9)).toMatchObject({ psd: true, perturbed: true });
    expect(decomposeInFloat(form(2e-9), 1e-9).psd).toBe(false);
  });

  it("factors an arrow matrix without fill", () => {
    const n = 20_000;
    const entries: [number, number, number][] = [[0, 0, n]];
    for (let k = 1; k < n; k++) entries.push([k, k, 1], [0, k, 2]);
    const result = decomposeInFloat(formOf(entries), 1e-9);
    expect(result.psd && result.squares.reduce((count, square) => count + square.columns.length, 0)).toBe(2 * n - 1);
  });

  it("writes a weight as a few rational squares", () => {
    const whole = fc.bigInt({ min: 1n, max: 10n ** 30n });
    const holds = fc.property(whole, whole, (top, bottom) => {
      const roots = rationalSquares(rational(top, bottom));
      expect(roots.length).toBeLessThan(10);
      expect(total(roots.map((root) => root.mul(root))).equals(rational(top, bottom))).toBe(true);
    });
    fc.assert(holds, { seed: 3 });
  });
});
