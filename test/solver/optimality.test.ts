import { describe, expect, test } from "vitest";
import { seededRandom } from "../../src/exact/random.js";
import { solveConic } from "../../src/solver/solve.js";
import { CONTESTANTS } from "../bench/solver/contestants.js";
import { pNorm } from "../support/conic.js";
import { expectSolved, expectValue } from "./checks.js";
import { type Affine, ALL_KINDS, nonnegative, planted, pOrder, program, secondOrder, variable } from "./programs.js";

describe.each(["wasm", "typescript"] as const)("with the %s build", (kernel) => {
  test.each(ALL_KINDS)("finds the planted optimum over %s cones", (kind) => {
    for (let seed = 0; seed < 25; seed++) {
      const { q, blocks, P, value } = planted(seed, [kind]);
      expectSolved(program(q, blocks, P), value, { kernel });
    }
  });

  test("finds the planted optimum over mixed cones", () => {
    for (let seed = 100; seed < 200; seed++) {
      const { q, blocks, P, value } = planted(seed, ALL_KINDS);
      expectSolved(program(q, blocks, P), value, { kernel });
    }
  });
});

test("agrees with Clarabel where no optimum was planted", async () => {
  const clarabel = await CONTESTANTS.Clarabel.load();
  let compared = 0;
  for (let seed = 0; seed < 60; seed++) {
    const { q, blocks, P } = planted(seed, ["zero", "nonnegative", "second-order", "rotated", "power"]);
    const problem = program(q.map(seededRandom(seed).normal), blocks, P);
    const peer = clarabel(CONTESTANTS.Clarabel.translate(problem));
    if (peer.status !== "optimal") continue;
    expectValue(solveConic(problem), peer.objective, 1e-6);
    compared++;
  }
  expect(compared).toBeGreaterThan(50);
});

test("scaling the variables and the cones by up to 10⁴ changes no optimum", () => {
  for (let seed = 0; seed < 60; seed++) {
    const { q, blocks, P, value } = planted(seed, ALL_KINDS);
    const random = seededRandom(seed);
    const draw = () => 10 ** (8 * random.uniform() - 4);
    const units = q.map(draw);
    const scaled = blocks.map(({ cone, rows }) => {
      const factor = draw();
      const scale = ([constant, coefficients = {}]: Affine): Affine => [
        factor * constant,
        Object.fromEntries(Object.entries(coefficients).map(([j, a]) => [j, factor * a * units[Number(j)]])),
      ];
      return { cone, rows: rows.map(scale) };
    });
    const costs = q.map((cost, j) => cost * units[j]);
    const curvature = P?.map((row, i) => row.map((entry, j) => entry * units[i] * units[j]));
    expectValue(solveConic(program(costs, scaled, curvature)), value, 1e-6);
  }
});

test("bounds of 10¹² that stand for no bound change no optimum", () => {
  for (let seed = 0; seed < 30; seed++) {
    const { q, blocks, P, value } = planted(seed, ALL_KINDS);
    const far = nonnegative(...q.map((_, j): Affine => [1e12, { [j]: 1, [(j + 1) % q.length]: seed % 2 }]));
    expectValue(solveConic(program(q, [...blocks, far], P)), value);
  }
});

describe("the least c'x on a unit ball is minus the dual norm of c", () => {
  const costs = (size: number) => Array.from({ length: size }, seededRandom(size).normal);
  const ball = (c: number[]): Affine[] => [[1], ...c.map((_, j) => variable(j))];

  test.each([1.0001, 1.01, 1.5, 3, 10, 100])("for p = %d", (p) => {
    for (const c of [1, 2, 5, 40, 400].map(costs))
      expectSolved(program(c, [pOrder(p, ball(c))]), -pNorm(c, p / (p - 1)));
  });

  test.each([1.0001, 100])("for p = %d and 10,000 coordinates, in few iterations", (p) => {
    const c = costs(10_000);
    const solution = solveConic(program(c, [pOrder(p, ball(c))]));
    expectValue(solution, -pNorm(c, p / (p - 1)));
    expect(solution.iterations).toBeLessThan(40);
  });

  test("for a second-order cone whose dense scaling would not fit in memory", () => {
    const c = costs(50_000);
    expectValue(solveConic(program(c, [secondOrder(...ball(c))])), -pNorm(c, 2));
  });
});
