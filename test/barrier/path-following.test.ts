import { describe, expect, test } from "vitest";
import { lower } from "../../src/conic/lower.js";
import type { ConicProgram } from "../../src/conic/program.js";
import { seededRandom } from "../../src/exact/random.js";
import { parseModel } from "../../src/language/parse.js";
import { instantiate } from "../../src/model/instance.js";
import type { Data } from "../../src/model/values.js";
import { lift } from "../../src/solver/barrier/lift.js";
import { ProductBarrier } from "../../src/solver/barrier/product.js";
import { solveWithPaperBarrier } from "../../src/solver/barrier/solve.js";
import { loadProblem, typescriptCore } from "../../src/solver/host/core.js";
import { solveConic } from "../../src/solver/solve.js";
import { dot, maxNorm } from "../../src/solver/vectors.js";
import { expectInCones, expectOptimal, forEachEntry, pNorm } from "../support/conic.js";
import { pOrderProblem, standardForm } from "../support/p-order-problems.js";

const programOf = (text: string, data: Data = {}): ConicProgram =>
  lower(instantiate(parseModel(text), data, { precision: "float" })).program;

test("on 200 seeded problems the solution is optimal, and agrees with the default method to 1e-6", () => {
  for (let seed = 0; seed < 200; seed++) {
    const { text, data } = pOrderProblem(seed);
    const program = programOf(text, data);
    const [paper, native] = [solveWithPaperBarrier(program), solveConic(program)];
    expectOptimal(program, paper);
    expect(native.status).toBe("optimal");
    expect(Math.abs(paper.objective - native.objective) / Math.max(1, Math.abs(native.objective))).toBeLessThan(1e-6);
  }
});

test.each([1.0001, 1.5, 3, 100])("the least c'x on the unit ball of order %d is minus the dual norm of c", (p) => {
  const c = Array.from({ length: 300 }, seededRandom(3).normal);
  const program = programOf(`dim n\nparam c(n)\nvar x(n)\nminimize c' * x\nnorm(x, ${p}) <= 1`, { c });
  const solution = solveWithPaperBarrier(program);
  expectOptimal(program, solution);
  expect(-solution.objective / pNorm(c, p / (p - 1))).toBeCloseTo(1, 7);
});

test.each([2, 5, 40])("the barrier of a lifted cone with l = %d has the parameter 1 + 4l", (l) => {
  const { text, data } = standardForm(seededRandom(l), [{ p: "3", l }]);
  const { cones } = lift(loadProblem(typescriptCore, programOf(text, data))).problem;
  expect(new ProductBarrier(cones).parameter).toBe(1 + 4 * l);
});

test.each([
  ["a linear program", "var x(2) >= 0\nminimize -x[1] - 2 * x[2]\nsum(x) <= 3\nx[2] <= 2", -5],
  ["a rotated cone", "var u >= 0, w >= 0\nminimize u + 4 * w\nu * w >= 9", 12],
  ["equalities alone", "var x(2)\nminimize norm(x)^2\nsum(x) == 2\n2 * sum(x) == 4", 2],
  ["no constraint", "var x\nminimize x^2 - 2 * x", -1],
  ["an optimum at the tip of the cone", "var x(3)\nminimize norm(x - 1, 3) + sum(x) / 10", 0.3],
  ["a large scale", "var x(2)\nminimize 1e-6 * sum(x)\nnorm(x - 1e7, 3) <= 1e6", 20 - 2 ** (2 / 3)],
])("%s", (_, text, optimum) => {
  expect(solveWithPaperBarrier(programOf(text))).toMatchObject({
    status: "optimal",
    objective: expect.closeTo(optimum, 6),
  });
});

describe("without an optimum", () => {
  test("an infeasible problem gives z in the dual cone with A'z = 0 and b'z = −1", () => {
    const program = programOf("var x(3)\nminimize x[1]\nnorm(x, 3) <= 1\nsum(x) >= 2.1");
    const { status, ray = new Float64Array() } = solveWithPaperBarrier(program);
    const product = new Float64Array(program.q.length);
    forEachEntry(program.A, (i, j, value) => {
      product[j] += value * ray[i];
    });
    expect([status, dot(program.b, ray)]).toEqual(["infeasible", expect.closeTo(-1, 9)]);
    expect(maxNorm(product)).toBeLessThan(1e-7);
    expectInCones(program, ray, true);
  });

  test("an unbounded problem gives an improving ray", () => {
    const program = programOf("var x(2), r\nminimize r - sum(x)\nnorm(x - 1, 3) <= r");
    const { status, ray = new Float64Array() } = solveWithPaperBarrier(program);
    expect([status, dot(program.q, ray)]).toEqual(["unbounded", expect.closeTo(-1, 9)]);
    expect(pNorm([ray[0], ray[1]], 3)).toBeLessThan(ray[2]);
  });

  test.each([
    ["infeasible", "var x(10)\nminimize x[1]\nnorm(x, 2.5) <= 1\nsum(x) >= 3.982"],
    ["unbounded", "var x(3)\nminimize x[1]\nnorm(x[1:2] - x[3], 3) <= 1"],
    ["unbounded", "var x, y\nminimize x + 2 * y\n1 <= x + y <= 3"],
    ["optimal", "var x, y\nminimize 0.1 * x + 0.3 * y\n1 <= x + 3 * y <= 3"],
  ])("%s: %j", (status, text) => {
    expect(solveWithPaperBarrier(programOf(text)).status).toBe(status);
  });

  test("an improving ray without a feasible point is not called unbounded", () => {
    const program = programOf("var x(2), y\nminimize y\nnorm(x, 3) <= 1\nsum(x) >= 2");
    expect(solveWithPaperBarrier(program).status).toBe("infeasible");
  });
});

test.each([1e4, 1e8, 1e12])("a solution as large as %d squared is not taken for a ray", (size) => {
  const { status, objective } = solveWithPaperBarrier(programOf(`var x, t\nminimize t\nx^2 <= t\nx >= ${size}`));
  if (status === "optimal") expect(objective / size ** 2).toBeCloseTo(1, 6);
  else expect(status).toBe("inaccurate");
});

test("a solve that is cut short says so", () => {
  const { text, data } = pOrderProblem(0);
  const program = programOf(text, data);
  expect(solveWithPaperBarrier(program, { maxIterations: 2 })).toMatchObject({ status: "limit", iterations: 2 });
  expect(solveWithPaperBarrier(program, { onIteration: () => false }).status).toBe("limit");
  expect(solveWithPaperBarrier(program, { tolerance: 1e-30 }).status).toBe("inaccurate");
});
