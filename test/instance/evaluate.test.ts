import fc from "fast-check";
import { all, create } from "mathjs";
import { describe, expect, it } from "vitest";
import { lowerExact } from "../../src/conic/lower.js";
import { formatRational, parseRational, type Rational, rational, toNumber } from "../../src/exact/rational.js";
import { parseExpression } from "../../src/language/parse.js";
import { assign, evaluate, solveEquations } from "../../src/model/evaluate.js";
import { instantiate } from "../../src/model/instance.js";
import { scopeOf } from "../../src/model/model.js";
import type { Data, Point } from "../../src/model/values.js";
import { failure, flat, model } from "./support.js";

const math = create(all, { number: "BigNumber", precision: 90 });
const DECLARATIONS = "dim m = 2, n = 3 | param A(m, n), B(n, m), S(n, n) | var x(n), y(m), X(m, n)";

const entries = (rows: number, columns: number) =>
  fc.array(fc.array(fc.constantFrom(0, 0, 0, 1, -2, 0.5, 3, -0.1), { minLength: columns, maxLength: columns }), {
    minLength: rows,
    maxLength: rows,
  });
const samples = fc.record({
  A: entries(2, 3),
  B: entries(3, 2),
  S: entries(3, 3),
  x: entries(3, 1),
  y: entries(2, 1),
  X: entries(2, 3),
  sparse: fc.boolean(),
});

function sparseForm(rows: number[][]) {
  const stored = rows
    .flatMap((row, i) => row.flatMap((value, j) => (value === 0 ? [] : [[i + 1, j + 1, value]])))
    .reverse();
  const [i, j, values] = [0, 1, 2].map((k) => stored.map((entry) => entry[k]));
  return { rows: rows.length, columns: rows[0].length, i, j, values };
}

/** Ours, and the same in mathjs. */
const AFFINE = [
  ["y' * A * B * A[:, 2] + sum(A * x - 2)", "sum(y' * A * B * A[:, 2]) + sum(A * x - 2)"],
  ["trace(X * B) - sum(B * X * S) / 4", "trace(X * B) - sum(B * X * S) / 4"],
  ["sum(A .* X + B') + X[2, 3] + A[2, :] * x", "sum(A .* X + B') + X[2, 3] + sum(A[2, :] * x)"],
  [
    "[1, 2, 3, 4, 5] * [x; A * x] + sum(S[1:2, 2:3] * y) + sum(S[:, 1:2] * y)",
    "sum([1, 2, 3, 4, 5] * concat(x, A * x, 1)) + sum(S[1:2, 2:3] * y) + sum(S[:, 1:2] * y)",
  ],
  [
    "sum(diag(x) * B) + diag(S)' * x + sum([A, X; S, S'] * ones(6))",
    "sum(diag(flatten(x)) * B) + dot(diag(S), flatten(x)) + sum(A) + sum(X) + 2 * sum(S)",
  ],
  ["sum(i in 1:m, sum(j in i:n, j * A[i, j] * x[j]))", "sum([1, 2, 3; 0, 2, 3] .* A * x)"],
  ["sum([when(i <= 2, i * y[i]) + x[i] for i in 1:n]) + sum(x[3:2])", "y[1, 1] + 2 * y[2, 1] + sum(x)"],
  ["sum(inv(S + 20 * eye(n)) * x)", "sum(inv(S + 20 * identity(3)) * x)"],
];
const NONLINEAR = [
  [
    "x' * S * x - 2 * (A * x - y)' * (A * x - y) + y' * X * x",
    "sum(x' * S * x - 2 * (A * x - y)' * (A * x - y) + y' * X * x)",
  ],
  [
    "norm(x) * norm(y, 1) - norm(X, fro)^3 + norm(x, inf)",
    "sqrt(sum(x .^ 2)) * sum(abs(y)) - sum(X .^ 2)^1.5 + max(abs(x))",
  ],
  ["norm(x, 7/3) + norm(y, 1.0001)", "sum(abs(x) .^ (7/3))^(3/7) + sum(abs(y) .^ 1.0001)^(1/1.0001)"],
  [
    "max(x) * min(A * x) + sum(pos(X - A) ./ (1 + abs(X))) + sum(max(y, 1/4))",
    "max(x) * min(A * x) + sum((X - A + abs(X - A)) / 2 ./ (1 + abs(X))) + max(y[1, 1], 1/4) + max(y[2, 1], 1/4)",
  ],
  [
    "quad_over_lin(x, 3 + y[1]) + sum(sqrt(x.^2 + 2).^(-3)) + sum(x.^3)",
    "sum(x .^ 2) / (3 + y[1, 1]) + sum((x .^ 2 + 2) .^ (-1.5)) + sum(x .^ 3)",
  ],
];

describe("evaluation", () => {
  it.each([...AFFINE, ...NONLINEAR])("encloses mathjs's value of %s", (ours, theirs) => {
    const problem = model(`${DECLARATIONS} | minimize ${ours}`);
    const holds = fc.property(samples, ({ sparse, ...values }) => {
      const scope = Object.fromEntries(
        Object.entries(values).map(([name, rows]) => [name, math.bignumber(math.matrix(rows))]),
      );
      const expected = parseRational(math.evaluate(theirs, scope).toString()) as Rational;
      const { A, B, S, ...point } = Object.fromEntries(
        Object.entries(values).map(([name, rows]) => [name, sparse ? sparseForm(rows) : rows]),
      );
      const { objective } = evaluate(problem, { A, B, S }, point as Point);
      expect(objective && toNumber(objective.lower.sub(expected))).toBeLessThan(1e-80);
      expect(objective && toNumber(expected.sub(objective.upper))).toBeLessThan(1e-80);
      expect(objective && toNumber(objective.upper.sub(objective.lower))).toBeLessThan(1e-55);
    });
    fc.assert(holds, { seed: 4, numRuns: 12 });
  });

  it.each(AFFINE)("agrees with the lowered coefficients of %s", (ours) => {
    const problem = model(`${DECLARATIONS} | minimize ${ours}`);
    const holds = fc.property(samples, ({ A, B, S, x, y, X, sparse }) => {
      const data: Data = sparse ? { A: sparseForm(A), B: sparseForm(B), S: sparseForm(S) } : { A, B, S };
      const columns = [x, y, X].flat(2).map((value) => parseRational(`${value}`) as Rational);
      const { constant, terms } = lowerExact(problem, data).objective;
      const lowered = terms.reduce((sum, [column, coefficient]) => sum.add(coefficient.mul(columns[column])), constant);
      expect(evaluate(problem, data, { x, y, X }).objective?.value?.equals(lowered)).toBe(true);
    });
    fc.assert(holds, { seed: 5, numRuns: 20 });
  });

  it.each<[string, Point, boolean | null]>([
    ["norm([x; y]) <= 5", { x: 3, y: 4 }, true],
    ["norm([x; y])^2 == 2", { x: 1, y: 1 }, true],
    ["norm([x; y], 3)^3 == 9", { x: 1, y: -2 }, true],
    ["norm([x; y]) <= 1.414213562373095048801688724209698", { x: 1, y: 1 }, false],
    ["x^(2/3) >= 4/9 * y", { x: rational(8, 27), y: 1 }, true],
    ["sqrt(x) * sqrt(y) == 2", { x: 2, y: 2 }, null],
    ["quad_over_lin(x, y) <= 0", { x: 0, y: 0 }, true],
    ["quad_over_lin(x, y) <= 1000", { x: 1, y: 0 }, false],
    ["sqrt(x) >= y", { x: -1, y: -5 }, false],
    ["x + y == 0.3", { x: 0.1, y: 0.2 }, true],
  ])("%s (case %#)", (constraint, point, holds) => {
    expect(evaluate(model(`var x, y st ${constraint}`), {}, point).feasible).toBe(holds);
  });

  it("gives residuals by family, and checks declared bounds", () => {
    const { constraints, feasible } = evaluate(
      model("var z[i in 1:2](i) >= 0 st c[i in 1:2]: z[i] >= i"),
      {},
      { z: [[3], [-1, 2]] },
    );
    const shown = constraints.map(({ label, residuals, holds }) => [
      label,
      flat(residuals ?? []).map(({ lower }) => toNumber(lower)),
      holds,
    ]);
    expect(shown).toEqual([
      ["z>=0", [-3, 1, -2], false],
      ["c", [-2, 3, 0], false],
    ]);
    expect(feasible).toBe(false);
  });

  it("takes a fault in the point or the data for an error, and not for infeasibility", () => {
    expect(failure(() => evaluate(model("var x(2) | minimize sum(x)"), {}, { x: [1] })).code).toBe("data");
    expect(failure(() => evaluate(model("var x | minimize x"), {}, {})).code).toBe("data");
    expect(failure(() => evaluate(model("param a, b = 1/a | var x | minimize b * x"), { a: 0 }, { x: 1 })).code).toBe(
      "data",
    );
  });
});

describe("maps of points", () => {
  const problem = model("dim n | param A(2, n) | var x(n), y(2), s, t st eq: A * x == y");
  const scope = scopeOf(problem);
  const named = (name: string) => ({ name, family: [], shape: scope.get(name)?.shape ?? [] });
  const data = {
    A: [
      [1, 2, 3],
      [2, 4, 6],
    ],
  };
  const [exact, float] = (["exact", "float"] as const).map((precision) => instantiate(problem, data, { precision }));

  it("assigns in order, with 0/0 as 0", () => {
    const assignments = [
      { ...named("y"), value: parseExpression("A * x ./ [3; 1] + s / s", scope) },
      { ...named("t"), value: parseExpression("sum(y)", scope) },
      { ...named("x"), value: parseExpression("t", scope) },
    ];
    const point = { x: [1, 0, 0], s: 0 };
    const mapped = assign(exact, point, assignments, []);
    expect(flat(Object.values(mapped)).map((value) => formatRational(value as Rational))).toEqual([
      "1/3",
      "2",
      "7/3",
      "7/3",
      "7/3",
      "7/3",
    ]);
    expect(assign(float, point, assignments, []).t).toBeCloseTo(7 / 3, 14);
  });

  it("solves singular equations exactly, or says that there is no solution", () => {
    const found = solveEquations(exact, problem.constraints, [named("x")], { y: [0.1, 0.2] }, []);
    expect(evaluate(problem, data, { ...found, y: [0.1, 0.2] }).feasible).toBe(true);
    expect(solveEquations(exact, problem.constraints, [named("x")], { y: [1, 3] }, [])).toBeUndefined();
  });

  it("fits them by least squares in floating point", () => {
    const x = solveEquations(float, problem.constraints, [named("x")], { y: [1, 3] }, [])?.x as number[];
    expect(x[0] + 2 * x[1] + 3 * x[2]).toBeCloseTo(7 / 5, 12);
  });
});
