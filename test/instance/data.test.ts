import Fraction from "fraction.js";
import * as math from "mathjs";
import { Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { lowerExact } from "../../src/conic/lower.js";
import { formatRational } from "../../src/exact/rational.js";
import { evaluate } from "../../src/model/evaluate.js";
import { instantiate } from "../../src/model/instance.js";
import type { Data } from "../../src/model/values.js";
import { solve } from "../../src/solve/solve.js";
import { failure, model } from "./support.js";

/** The exact value of an expression in the declared parameters. */
function compute(declarations: string, expr: string, data: unknown): string {
  const { objective } = evaluate(model(`${declarations} | var t | minimize t + ${expr}`), data as Data, { t: 0 });
  return objective?.value ? formatRational(objective.value) : "no exact value";
}

const refusal = (text: string, data: unknown, precision: "exact" | "float" = "float") =>
  failure(() => instantiate(model(`${text} | var t`), data as Data, { precision }));

describe("dimensions", () => {
  it.each<[string, string, unknown, string]>([
    ["dim n | param d(n - 1)", "n", { d: [5, 5] }, "3"],
    ["dim n | param d(n - 1)", "n", { d: [] }, "1"],
    ["dim m, n | param v(m * n), b(m)", "n", { v: [1, 2, 3, 4, 5, 6], b: [1, 2] }, "3"],
    ["dim n | param v(n * n)", "n", { v: [1, 2, 3, 4] }, "2"],
    ["dim n, k = 2 * n + 1 | param v(k)", "n", { v: [1, 2, 3, 4, 5] }, "2"],
    ["dim n", "n", { n: "4" }, "4"],
    ["dim m, l[i in 1:m]", "sum(i in 1:m, i * l[i])", { l: [3, 0, 1] }, "6"],
    [
      "dim m, n, l[i in 1:m] | param Q[i in 1:m](n, l[i])",
      "100*n + 10*l[1] + l[2] + l[3]",
      { Q: [[], [[1], [2]], [[], []]] },
      "201",
    ],
    ["dim l, n | param H(l, n), c(n)", "10*l + n", { H: [], c: [1, 2] }, "2"],
    ["dim l, n | param H(l, n), c(n)", "10*l + n", { H: [1, 1], c: [1, 2] }, "12"],
    ["dim m | param w[i in 0:m, j in 1:i]", "m + w[2, 2]", { w: [[], [1], [2, 30]] }, "32"],
    ["dim m = 0, n = 2 | param A[i in 1:m](n), b(m)", "sum(b) + sum(i in 1:m, sum(A[i]))", {}, "0"],
    [
      "dim n, r | param P(n, n), F(n, r) = factor(P)",
      "r",
      {
        P: [
          [4, 2],
          [2, 1],
        ],
      },
      "1",
    ],
    ["dim n | param unused(n), a", "a", { a: 1 }, "1"],
  ])("%s: %s from %j", (declarations, expr, data, value) => expect(compute(declarations, expr, data)).toBe(value));
});

describe("forms of data", () => {
  const rows = [
    [0.1, 0],
    [2, 3],
  ];

  it.each<[string, unknown]>([
    ["rows", rows],
    [
      "strings",
      [
        ["1/10", "0"],
        ["2", "3e0"],
      ],
    ],
    ["typed rows", [Float64Array.of(0.1, 0), BigInt64Array.of(2n, 3n)]],
    [
      "the sparse form, with a repeat",
      { rows: 2, columns: 2, i: [2, 1, 2, 1], j: Int32Array.of(2, 1, 1, 1), values: [3, 0.3, 2, -0.2] },
    ],
    ["a mathjs matrix", math.matrix(rows)],
    ["a mathjs sparse matrix", math.sparse(rows)],
    ["mathjs fractions", math.fraction(math.matrix(rows))],
    ["mathjs big numbers", math.bignumber(rows)],
    ["an ml-matrix", new Matrix(rows)],
    [
      "fractions of two releases",
      [
        [new Fraction(1, 10), 0],
        [{ s: 1, n: 4, d: 2 }, 3],
      ],
    ],
  ])("reads a matrix from %s", (_, A) => {
    expect(compute("param A(2, 2)", "[1, 10] * A * [1; 100]", { A })).toBe("30201/10");
  });

  it.each<[string, unknown]>([
    ["a row", [[1, 2, 3]]],
    ["a column", [[1], [2], [3]]],
    ["a mathjs vector", math.matrix([1, 2, 3])],
    ["a sparse row", { rows: 1, columns: 3, i: [1, 1, 1], j: [1, 2, 3], values: [1, 2, 3] }],
  ])("reads a vector, and a family of scalars, from %s", (_, v) => {
    expect(compute("dim n | param v(n), w[i in 1:n]", "sum(i in 1:n, i * v[i] * w[i])", { v, w: v })).toBe("36");
  });

  it("warns of names that the model does not use, whatever they are", () => {
    const data = JSON.parse('{"a": 1, "b": 2, "__proto__": 3}');
    const { warnings } = instantiate(model("param a, constructor = 1 | var x"), data, { precision: "float" });
    expect(warnings.map((warning) => /has (\S+),/.exec(warning)?.[1])).toEqual(["b", "__proto__"]);
  });
});

describe("faults in data", () => {
  it.each<[string, unknown, RegExp]>([
    [
      "dim n | param c(n), A(2, n)",
      {
        c: [1, 2, 3],
        A: [
          [1, 2],
          [3, 4],
        ],
      },
      /A is 2 by 2.*2 by 3.*n = 3 comes from c/s,
    ],
    ["dim n | param c(n)", { n: 2, c: [1, 2, 3] }, /list of 3.*list of 2.*n = 2 was given/s],
    ["dim m, n | param A(m, n)", { A: [[1, 2], [3]] }, /row 2 has 1/],
    [
      "dim m, n | param A(m, n)",
      {
        A: [
          [1, 2],
          [3, null],
        ],
      },
      /null in row 2, column 2/,
    ],
    ["dim m, n | param A(m, n)", { A: [1, 2, 3, 4] }, /flat list/],
    [
      "param A(2, 3)",
      {
        A: [
          [1, 2],
          [3, 4],
          [5, 6],
        ],
      },
      /3 by 2/,
    ],
    [
      "dim n | param v(n)",
      {
        v: [
          [1, 2],
          [3, 4],
        ],
      },
      /declared as a vector/,
    ],
    ["dim n | param v(2 * n)", { v: [1, 2, 3] }, /no value of n/],
    ["param v(2)", { v: 1 }, /one number/],
    ["param a", { a: Number.NaN }, /NaN/],
    ["param a", { a: true }, /true/],
    ["dim n", { n: 1.5 }, /whole number/],
    ["dim m | param b(m), Q[i in 1:m](1)", { b: [1, 2], Q: [[1]] }, /1 members.*has 2/],
    ["param A(2, 2)", { A: { rows: 2, columns: 2, i: [0], j: [1], values: [1] } }, /entry at \(0, 1\)/],
    ["param a, b, c = a + b", {}, /parameters a, b/],
    ["param a = 1/3", { a: 0.333 }, /defined in the model/],
    ["dim n = 3", { n: 4 }, /defined in the model/],
    ["param a > 0", { a: 0 }, /declared > 0/],
    ["param v(2) > 0", { v: { rows: 2, columns: 1, i: [1], j: [1], values: [1] } }, /holds 0/],
    ["param a, b >= 0 = a - 1", { a: 0.5 }, /declared >= 0/],
    [
      "param P(2, 2) psd",
      {
        P: [
          [1, 1],
          [0, 1],
        ],
      },
      /not symmetric/,
    ],
    [
      "param P(2, 2) psd",
      {
        P: [
          [1, 2],
          [2, 1],
        ],
      },
      /not convex/,
    ],
    [
      "param P(2, 2) pd",
      {
        P: [
          [0.1, 0.3],
          [0.3, 0.9],
        ],
      },
      /singular/,
    ],
  ])("%s with %j", (text, data, message) => {
    for (const precision of ["exact", "float"] as const) {
      const error = refusal(text, data, precision);
      expect(error.describe()).toMatch(message);
      expect([error.code, error.span?.line]).toEqual(["data", expect.any(Number)]);
    }
  });

  it("accepts data that repeats a definition", () => {
    expect(compute("dim n = 2 | param a = 1/10", "a * n", { a: 0.1, n: 2 })).toBe("1/5");
  });

  it.each<[string, Data, string, number]>([
    ["dim n | var x(n) | minimize x[1] st c[i in 1:n]: x[i + 1] >= 0", { n: 2 }, "shape", 5],
    ["dim n | var x(n - 3) | minimize sum(x)", { n: 2 }, "shape", 2],
    ["dim n, m | var z[i in 1:n] | minimize z[m]", { n: 2, m: 3 }, "shape", 3],
    ["dim n | var x(n) | minimize sum(x)", {}, "data", 1],
    ["dim n | var x(n, n) | minimize sum(x)", { n: 1e6 }, "limit", 2],
    ["dim n | var x | minimize sum(i in 1:n, sum(j in 1:n, i * j * x))", { n: 1e6 }, "limit", 3],
    ["dim n | var x st c[i in 1:n, j in 1:n]: x >= i + j", { n: 1e4 }, "limit", 4],
    ["param a | var x | minimize x / a", { a: 0 }, "domain", 3],
    [
      "param A(2, 2) | var x(2) | minimize sum(inv(A) * x)",
      {
        A: [
          [0.1, 0.3],
          [0.3, 0.9],
        ],
      },
      "domain",
      3,
    ],
    ["param p | var x(2) | minimize norm(x, p)", { p: 0.5 }, "domain", 3],
  ])("%s with %j", (text, data, code, line) => {
    for (const run of [solve, lowerExact])
      expect(failure(() => run(model(text), data))).toMatchObject({ code, span: { line } });
  });
});

describe("the psd policy", () => {
  const nearly = (excess: number): Data => ({
    P: [
      [1, 1 + excess],
      [1 + excess, 1],
    ],
  });
  const rest = "var x(2) >= 0 | maximize sum(x) st x' * P * x <= 4";

  it.each(["param P(2, 2) psd", "param P(2, 2)"])(
    "%s: solve warns of rounded data, and exact work refuses it",
    (declaration) => {
      const problem = model(`${declaration} | ${rest}`);
      expect(solve(problem, nearly(0)).warnings).toEqual([]);
      const { objective, warnings } = solve(problem, nearly(1e-11));
      expect(objective).toBeCloseTo(2, 6);
      expect(warnings).toEqual([expect.stringContaining("1e-9")]);
      expect(failure(() => lowerExact(problem, nearly(1e-11))).message).toContain("convex");
      expect(failure(() => solve(problem, nearly(1e-6))).message).toContain("convex");
      expect(solve(problem, nearly(1e-6), { psdTolerance: 1e-5 }).objective).toBeCloseTo(2, 4);
    },
  );

  it.each(["param P(2, 2) psd", "param P(2, 2)"])("%s: a written matrix must be psd exactly", (declaration) => {
    const problem = model(`${declaration} = [1, 1; 1, 1 - 1e-30] | ${rest}`);
    expect(failure(() => solve(problem)).message).toContain("convex");
  });

  it("factors exactly, member by member", () => {
    const declarations = "dim m, n, r[i in 1:m] | param P[i in 1:m](n, n), F[i in 1:m](n, r[i]) = factor(P[i])";
    const P = [
      [
        [7, 2, 1],
        [2, "13/7", 0],
        [1, 0, 5],
      ],
      [
        [2, 2, 0],
        [2, 2, 0],
        [0, 0, 0],
      ],
      [
        [0, 0, 0],
        [0, 0, 0],
        [0, 0, 0],
      ],
    ];
    expect(compute(declarations, "sum(i in 1:m, norm(F[i] * F[i]' - P[i], fro)^2)", { P })).toBe("0");
  });
});
