import { describe, expect, it } from "vitest";
import { lower } from "../../src/conic/lower.js";
import { instantiate } from "../../src/model/instance.js";
import { partKey } from "../../src/model/model.js";
import type { Data, Nested } from "../../src/model/values.js";
import { audit } from "../../src/solve/audit.js";
import { formatSolution, reportOf } from "../../src/solve/report.js";
import { type SolveOptions, solve } from "../../src/solve/solve.js";
import { failure, flat, model } from "./support.js";

function near(expected: Nested<number>): unknown {
  return typeof expected === "number" ? expect.closeTo(expected, 3) : expected.map(near);
}

const lowered = (text: string, data: Data = {}) => lower(instantiate(model(text), data, { precision: "float" }));

describe("duals belong to the constraint as written", () => {
  it.each<[string, Nested<number>]>([
    ["var x, y | minimize x^2 + y^2 st c: x + 2*y == 5", 2],
    ["var x, y | minimize x^2 + y^2 st c: 5 == x + 2*y", -2],
    ["var x | maximize 3 - x^2 st c: x == 1", -2],
    ["var x | maximize 7 + 4*x - x^2 st c: x <= 1", 2],
    ["var x, y | minimize 3*x + 4*y st c: x^2 + y^2 <= 4", 1.25],
    ["var x, y | minimize 3*x + 4*y st c: 20 >= 5 * norm([x; y])^2", 0.25],
    ["var x, y | minimize 3*x + 4*y st c: sqrt(x^2 + y^2) <= 2", 5],
    ["var x | maximize x st c: abs(x)^3 <= 8", 1 / 12],
    ["var x | minimize x st c: sqrt(x) >= 3", 6],
    ["var u >= 0, w >= 0 | minimize u + 4*w st c: u * w >= 9", 2 / 3],
    ["var x(2) | minimize x[1] - 2*x[2] st c: -1 <= x <= 1", [1, 2]],
    ["var X(1, 2) | minimize X * [1; 2] st c: X >= 0", [[1, 2]]],
    ["var z[i in 1:2](i) | minimize sum(i in 1:2, i * sum(z[i])) st c[i in 1:2]: z[i] >= 1", [[1], [2, 2]]],
  ])("%s", (text, dual) => expect(solve(model(text)).duals.c).toEqual(near(dual)));

  it("names both halves of a chain, and declared bounds", () => {
    const { duals } = solve(model("var x(2), t >= 0 | minimize x[1] - 2*x[2] + 3*t st box: -1 <= x <= 1"));
    expect(duals).toMatchObject({ "box.lower": near([1, 0]), "box.upper": near([0, 2]), "t>=0": near(3) });
  });

  // The objective is ⟨multiplier, part⟩ summed over the parts, up to a constant.
  it.each<[string, Nested<number>[]]>([
    ["var x(2), y | minimize 3*x[1] + 4*y st c: norm([x; y]) <= 1", [5, [3, 0], 4]],
    ["var x(2) | minimize 3*x[1] - 4*x[2] st c: norm(x, 1) <= 1", [4, [3, -4]]],
    ["var x(2) | minimize 3*x[1] - 4*x[2] st c: norm(x, inf) <= 1", [7, [3, -4]]],
    ["var x(2) | minimize 3*x[1] - 4*x[2] st c: abs(x) <= 1", [7, [3, -4]]],
    [
      "var x(2) | minimize 3*x[1] - 4*x[2] st c: abs(x) <= [1; 2]",
      [
        [3, 4],
        [3, -4],
      ],
    ],
    ["var x(2) | minimize x[1] - x[2] st c: norm(x, 3) <= 1", [2 ** (2 / 3), [1, -1]]],
    ["var x | minimize 4*x st c: x^2 <= 4", [1, 4, 4]],
    ["var x, t | minimize t + 40*x st c: x^2 <= t + 100", [1, 400, 40]],
    ["var x, u >= 0 | minimize u - 3*x st c: abs(x) <= u^(1/3)", [1, 2, -3]],
    ["var x(2) | minimize x[2] st c: norm(diag([0; 1]) * x) <= 1", [1, [0, 1]]],
  ])("gives the parts of %s", (text, parts) => {
    const { point } = solve(model(text));
    expect(parts.map((_, k) => point[partKey("c", k)])).toEqual(near(parts));
  });
});

describe("statuses", () => {
  it("gives multipliers that make a contradiction", () => {
    const { status, objective, ray, variables } = solve(model("var x, y | maximize x st a: 2*y <= 1 | b: y >= 2"));
    expect([status, objective, variables]).toEqual(["infeasible", -Infinity, {}]);
    const [a, b] = flat(Object.values(ray?.duals ?? {}));
    expect([2 * a - b, 2 * b - a]).toEqual(near([0, 1]));
  });

  it("gives a feasible point and a direction", () => {
    const { status, objective, ray, variables } = solve(model("var x, y | maximize y - x^2 st y >= x + 1"));
    expect([status, objective]).toEqual(["unbounded", Infinity]);
    expect(ray?.variables).toEqual({ x: near(0), y: near(1) });
    expect(Number(variables.y) - Number(variables.x)).toBeGreaterThan(1 - 1e-7);
  });

  it("stops at a limit, and reports the objective in the model's sense on the way", () => {
    const seen: number[] = [];
    const problem = model("var x(2) | maximize 100 + sum(x) st norm(x, 3) <= 1");
    const { status, iterations } = solve(
      problem,
      {},
      { maxIterations: 2, onIteration: (step) => seen.push(step.primalObjective) },
    );
    expect([status, iterations, seen.map(Math.sign)]).toEqual(["limit", 2, [1, 1]]);
  });

  it("finds the point where there is no interior, and points to certify", () => {
    const solution = solve(model("var x, y | minimize x + y st c: x^2 + y^2 - 2*x - 4*y + 5 <= 0"));
    expect(solution.objective).toBeCloseTo(3, 7);
    expect(formatSolution(reportOf(solution))).toMatch(/c has no strictly feasible point.*certify/s);
  });

  it.each<SolveOptions>([{ tolerance: 0 }, { maxIterations: 1.5 }, { timeLimit: -1 }, { psdTolerance: Number.NaN }])(
    "refuses the option %o",
    (options) => expect(failure(() => solve(model("var x"), {}, options)).code).toBe("usage"),
  );

  it("refuses numbers that overflow", () => {
    expect(failure(() => solve(model("var x | minimize x st 1e400 * x >= 1"))).code).toBe("limit");
  });
});

describe("the check on the model as written", () => {
  const check = (text: string, x: number[], objective: number) => {
    const instance = instantiate(model(text), {}, { precision: "float" });
    return audit(instance, lower(instance).variables, Float64Array.from(x), objective, 1e-8);
  };

  it("finds a small violation beside a large bound, and a wrong objective", () => {
    const text = "var x(2) | minimize sum(x) st big: x <= 1e12 | c[i in 1:2]: x[i] >= 1";
    expect(check(text, [1, 1], 2)).toMatchObject({ broken: undefined, objectiveAgrees: true });
    expect(check(text, [1, 0.9999], 2)).toMatchObject({ broken: "c[2]", objectiveAgrees: false });
  });

  it("allows for a root that magnifies a tiny error, but not for a point outside its domain", () => {
    const text = "var x, u st c: abs(x) <= u^(1/100)";
    expect(check(text, [0.8, -1e-10], 0).broken).toBeUndefined();
    expect(check(text, [0.8, -1e-3], 0).broken).toBe("c");
  });
});

describe("scales", () => {
  it.each([1e-8, 1e-4, 1e4, 1e8, 1e12])("holds six digits at %d", (s) => {
    const root = Math.sqrt(s);
    const cases: [string, number][] = [
      ["var x, y | minimize 3*x + 4*y st x^2 + y^2 <= s", -5 * root],
      ["var x, t | minimize t st s * x^2 - x <= t", -0.25 / s],
      ["var x | minimize (x - sqrt(s))^2 + 1", 1],
      ["var x | minimize x^2 - 2 * sqrt(s) * x + s + 1", 1],
      ["var x, y | maximize y st x^2 - 2 * sqrt(s) * x + y^2 + s <= 1", 1],
      ["var u >= 0, w >= 0 | minimize u + w st u * w >= s", 2 * root],
    ];
    for (const [text, value] of cases) {
      const { status, objective } = solve(model(`param s | ${text}`), { s });
      expect([text, status, Math.abs(objective - value) < 1e-6 * Math.max(1, Math.abs(value))]).toEqual([
        text,
        "optimal",
        true,
      ]);
    }
  });
});

describe("sparsity", () => {
  it("keeps a quadratic objective in P, and a long residual out of it", () => {
    const { program } = lowered("param A(3, 50) = 1 | var x(50) | minimize norm(A * x - 1)^2 + norm(x)^2");
    expect([program.P?.values.length, program.A.values.length]).toEqual([53, 153]);
  });

  it("costs the nonzeros of a family of wide sparse matrices", () => {
    const n = 200_000;
    const Q = Array.from({ length: 2000 }, (_, k) => ({
      rows: n,
      columns: n,
      i: [k + 1, n],
      j: [k + 1, n],
      values: [1, 2],
    }));
    const text =
      "dim m, n | param Q[i in 1:m](n, n) | var x(n) st a[i in 1:m]: x' * Q[i] * x <= 1 | b[i in 1:m]: norm(Q[i]' * x) <= 1";
    const { A } = lowered(text, { Q }).program;
    expect([A.rows, A.values.length]).toEqual([12_000, 8000]);
  });
});
