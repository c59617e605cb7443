import { describe, expect, test } from "vitest";
import { seededRandom } from "../../src/exact/random.js";
import { solveConic } from "../../src/solver/solve.js";
import { expectInfeasible, expectUnbounded, expectValue } from "./checks.js";
import {
  type Affine,
  ALL_KINDS,
  nonnegative,
  planted,
  power,
  program,
  rotated,
  secondOrder,
  variable,
  zero,
} from "./programs.js";

test("asking for less than the optimum is infeasible", () => {
  for (let seed = 0; seed < 120; seed += 2) {
    const { q, blocks, value } = planted(seed, ALL_KINDS);
    const cut: Affine = [value - 0.1, Object.fromEntries(q.map((cost, j) => [j, -cost]))];
    expectInfeasible(program(q, [...blocks, nonnegative(cut)]));
  }
});

test("a cone with a direction of descent makes any problem unbounded", () => {
  for (let seed = 0; seed < 40; seed++) {
    const { q, blocks, P } = planted(seed, ALL_KINDS);
    const [t, y] = [q.length, q.length + 1];
    const cone = secondOrder(variable(t), [1, { [y]: 1, 0: 1 }], variable(1));
    expectUnbounded(program([...q, 1, -1.5], [...blocks, cone], P && [...P, [], []]));
  }
});

test("a quadratic objective is unbounded along a flat direction of P that lies on no axis", () => {
  for (let seed = 0; seed < 40; seed++) {
    const { integer } = seededRandom(seed);
    const [a, b] = [integer(1, 3), integer(1, 3)];
    const factor = [a, -b, integer(-3, 3), integer(-3, 3)];
    const P = factor.map((left) => factor.map((right) => left * right));
    const rows = nonnegative(...[0, 1, 2, 3].map(variable), [2, { 0: a, 1: -b, 2: integer(-3, 3) }], [5, { 3: -1 }]);
    expectUnbounded(program([0, -1, 1, integer(-3, 3)], [rows], P));
  }
});

test("a problem that is infeasible on both sides is infeasible", () => {
  expectInfeasible(program([-1, -1], [nonnegative([-1, { 0: 1, 1: -1 }], [-1, { 0: -1, 1: 1 }])]));
  expectInfeasible(program([-1, 0, 0], [secondOrder([1], variable(1), variable(2)), zero([-3, { 1: 1, 2: 1 }])]));
});

test("a huge variable elsewhere does not hide a small contradiction", () => {
  const contradiction = nonnegative([-1, { 0: 1, 2: 1 }], [0.999, { 0: -1 }], [0, { 2: -1 }]);
  expect(solveConic(program([0, 1, 0], [contradiction, nonnegative([-1e8, { 1: 1 }])])).status).toBe("infeasible");
});

describe.each([1e3, 1e6, 1e10])("a solution of size %d is not taken for a ray", (size) => {
  const atLeast = (column: number) => nonnegative([-size, { [column]: 1 }]);
  test.each([
    ["a square", program([1, 0], [rotated(variable(0), [0.5], variable(1)), atLeast(1)]), size ** 2],
    ["a cube", program([1, 0], [power(1 / 3, variable(0), [1], variable(1)), atLeast(1)]), size ** 3],
    [
      "a hyperbola",
      program([1, 0], [rotated(variable(0), variable(1), [2]), nonnegative([1 / size, { 1: -1 }])]),
      2 * size,
    ],
    ["a ball", program([-1], [rotated([size ** 2], [0.5], variable(0))]), -size],
    ["a flat parabola", program([-1, 1 / size], [rotated(variable(1), [1], variable(0))]), -size / 2],
    ["a flat objective", program([-1], [], [[1 / size]]), -size / 2],
  ])("%s", (_, given, value) => expectValue(solveConic(given), value, 1e-6));
});

test("Powell's problem, whose solution grows as n², is feasible", () => {
  // Minimise ½‖x‖² subject to x[k+1] − x[k] ≥ (−1)^k k − ½ around a cycle. The sides sum to 0, so all are tight.
  const n = 10_000;
  const rises = Array.from({ length: n }, (_, k) => (k % 2 === 0 ? -(k + 1) : k + 1) - 0.5);
  const rows = rises.map((rise, k): Affine => [-rise, { [k]: -1, [(k + 1) % n]: 1 }]);
  const x = [0];
  for (const rise of rises.slice(0, -1)) x.push(x[x.length - 1] + rise);
  const mean = x.reduce((sum, entry) => sum + entry) / n;
  const columnStart = Int32Array.from({ length: n + 1 }, (_, j) => j);
  const P = {
    rows: n,
    columns: n,
    columnStart,
    rowIndex: columnStart.slice(0, n),
    values: new Float64Array(n).fill(1),
  };
  const given = { ...program(Array(n).fill(0), [nonnegative(...rows)]), P };
  expectValue(solveConic(given), x.reduce((sum, entry) => sum + (entry - mean) ** 2, 0) / 2, 1e-6);
});

describe("an ill-posed problem is answered rightly or not at all, and shows signs", () => {
  const [t, y] = [variable(0), variable(1)];
  test.each([
    ["an infimum that is not attained", program([1, -1], [secondOrder(t, y, [1])]), 0],
    ["a hyperbola's asymptote", program([1, 0], [rotated(t, y, [1])]), 0],
    ["a duality gap", program([0, 1], [secondOrder(t, t, y), nonnegative([1, { 1: 1 }])]), 0],
    ["an infeasible dual", program([0, 1], [secondOrder(t, t, y)]), 0],
    ["discs that touch", program([0, 1], [secondOrder([1], [-1, { 0: 1 }], y), secondOrder([1], [1, { 0: 1 }], y)]), 0],
    ["weak infeasibility", program([0], [secondOrder(t, t, [1])]), Infinity],
    ["descent along a parabola", program([0, -1], [rotated(t, [1], y)]), -Infinity],
  ])("%s", (_, given, value) => {
    const { status, objective, illPosed } = solveConic(given);
    if (status !== "inaccurate") expect(objective).toBeCloseTo(value, 6);
    expect(illPosed).not.toEqual([]);
  });
});

test("well-posed problems show no signs", () => {
  for (let seed = 0; seed < 100; seed++) {
    const { q, blocks, P } = planted(seed, ALL_KINDS);
    expect(solveConic(program(q, blocks, P)).illPosed).toEqual([]);
  }
});

test("an objective that cancels against its constant beyond double precision is not called optimal", () => {
  const centre = 1e10 + 1;
  const given = { ...program([-2 * centre], [nonnegative(variable(0))], [[2]]), constant: centre ** 2 };
  const { status, x } = solveConic(given);
  expect(status).toBe("inaccurate");
  expect(x[0] / centre).toBeCloseTo(1, 6);
});
