// Unusual spellings and degenerate cases. `solve` on the model as written shares no code with the rules.
import { describe, expect, test } from "vitest";
import { freeNames } from "../../src/algebra/walk.js";
import { derive, parseModel, printModel, solve, solveDerivation } from "../../src/index.js";
import { variablesOf } from "../../src/model/model.js";
import { expectAttains, expectClose, expectOptimalityConditions } from "../support/points.js";

/** Statements are separated by bars, and those after the objective are constraints. */
const modelOf = (text) =>
  parseModel(text.replace(/((?:min|max)imize[^|]*)\|/, "$1| subject to |").replaceAll("|", "\n"));
const printed = (model, form) => printModel(derive(model, form).model);

const FIT = "dim m, n | param A(m, n), b(m) |";
const fit = {
  A: [
    [1, 2],
    [3, -1],
    [0.5, 1],
  ],
  b: [4, -3, 1],
};

/** The model, its data, and the most variables and constraints that its dual may have. */
const DUALS = {
  "a 1-norm of a nonnegative vector": [`${FIT} var x(n) >= 0 | minimize norm(A * x - b)^2 + norm(x, 1)`, fit, [1, 1]],
  "the largest absolute value": [`${FIT} var x(n) | minimize max(abs(A * x - b))`, fit, [1, 2]],
  "a dead zone": [`${FIT} var x(n) | minimize sum(pos(abs(A * x - b) - 1/10)) + x' * x`, fit, [1, 1]],
  "a weight that is a difference": [
    `${FIT} param a = 0.25 | var x(n) | minimize norm(A * x - b)^2 + (1 - a) * x' * x`,
    fit,
    [1, 0],
  ],
  "a matrix defined as A'A": [`${FIT} param G(n, n) = A' * A | var x(n) | minimize x' * G * x + sum(x)`, fit, [1, 1]],
  "opposite brackets": [`${FIT} var x(n) | maximize (A * x - b)' * (b - A * x)`, fit, [1, 1]],
  "least squares multiplied out": [`${FIT} var x(n) | minimize x' * A' * A * x - 2 * b' * A * x + b' * b`, fit, [1, 1]],
  "roots as weights": [
    "dim n | param w(n) > 0, s > 0 | var x(n) | minimize norm(sqrt(s) * x)^2 + sum((sqrt(w) .* x)^2) - sum(x)",
    { w: [2, 3], s: 5 },
    [1, 1],
  ],
  "a nonnegative vector used entry by entry": [
    "var x(3) >= 0 | maximize 3 * x[1] + 2 * x[2] + x[3] | x[1] + x[2] + 2 * x[3] <= 4 | 2 * x[1] + x[2] <= 5",
    {},
    [2, 3],
  ],
  "a nonnegative family in a recurrence": [
    `dim T | param d(T) | var p(T), s[t in 0:T] >= 0 | minimize p' * p + sum(t in 0:T, s[t])
     | stock[t in 1:T]: s[t] == s[t-1] + p[t] - d[t]`,
    { d: [1, 4, 0, 6] },
    [1, 3],
  ],
  "a recurrence in the columns of a matrix": [
    `dim n, T | param A(n, n), a(n) | var X(n, T + 1), U(n, T) | minimize norm(X, fro)^2 + norm(U, fro)^2
     | X[:, 1] == a | step[t in 1:T]: X[:, t+1] == A * X[:, t] + U[:, t]`,
    {
      A: [
        [1, 1],
        [0, 1],
      ],
      a: [1, -2],
      T: 3,
    },
    [3, 3],
  ],
  "a recurrence in the entries of a vector": [
    `dim T | param a, b | var x(T), u(T - 1) | minimize x' * x + u' * u | x[1] == 1
     | step[t in 1:T-1]: x[t+1] == a * x[t] + b * u[t]`,
    { a: 2, b: 3, T: 4 },
    [2, 0],
  ],
  "a power of a sum of squares": ["var x, y | minimize (x^2 + y^2 + 1)^(3/4) + x - 2 * y", {}, [1, 0]],
  "a product of three above a constant": [
    "var x >= 0, y >= 0, z >= 0 | minimize x + 2 * y + z | x * y * z >= 8",
    {},
    [1, 1],
  ],
  "a product of vectors above a constant": [
    "dim n | param c(n) > 0 | var x(n) >= 0, y(n) >= 0 | minimize sum(x) + 2 * sum(y) | x .* x .* y >= c",
    { c: [2, 5] },
    [1, 1],
  ],
  "a variable times its root": ["var x >= 0 | minimize x * sqrt(x) - x", {}, [1, 1]],
  "a sign through two constraints": [
    "var u, w, x | minimize 2 * u + w - x | u >= w | w >= 1 | x^2 <= u * w",
    {},
    [4, 3],
  ],
  "a sign from a norm": [
    "var x(2), u, w >= 0 | minimize u + w | norm(x - [3; 4]) <= u | norm(x)^2 <= u * w",
    {},
    [2, 2],
  ],
};

describe.each(Object.entries(DUALS))("%s", (_, [text, data, [variables, constraints]]) => {
  const model = modelOf(text);
  const { objective } = solve(model, data);

  test("has a small dual, whose solution maps back to an optimal point", () => {
    const derivation = derive(model, "dual");
    const dual = parseModel(printModel(derivation.model));
    expect(variablesOf(dual).length).toBeLessThanOrEqual(variables);
    expect(dual.constraints.length).toBeLessThanOrEqual(constraints);
    expect(printModel(dual)).not.toContain("when(");
    expectClose(solve(dual, data).objective, objective);
    const { source } = solveDerivation(derivation, data);
    expectAttains(model, data, source.variables, objective, 1e-3);
    expectOptimalityConditions(model, data, source, 4);
  });

  test.each(["soc", "soc-dual"])("has no square left in the form %s", (form) => {
    const result = printed(model, form);
    expect(result).not.toMatch(/\)\^2|quad_over_lin/);
    expectClose(solve(parseModel(result), data).objective, objective);
  });
});

test.each([
  ["sum(abs(x)^3)^(1/3)", "norm(x, 3)"],
  ["(x[1]^4 + 16 * x[2]^4)^(1/4)", "norm([x[1]; 2 * x[2]], 4)"],
])("%s is %s", (spelt, named) => {
  const [model, plain] = [spelt, named].map((size) => modelOf(`var x(2) | maximize x[1] + 3 * x[2] | ${size} <= 1`));
  for (const form of ["dual", "power", "soc"])
    expectClose(solve(parseModel(printed(model, form))).objective, solve(plain).objective);
});

test.each([
  "var x | minimize x - sqrt(x + 1) + 0 * sqrt(x - 3)",
  "var x, y | minimize x + y^2 - sqrt(y) + sqrt(x + y) - sqrt(x + y) | x >= -10",
  "param p = 1/2 | var x | minimize x + 0 * x^p | x >= -1",
])("a domain that cancels is not lost: %s", (text) => {
  expect(() => derive(modelOf(text), "dual")).toThrow(/still restricts its variables/);
});

test.each([
  "var x, y | minimize x^3 | x >= y | y >= x",
  "dim m | var x | minimize x^3 | none[i in 1:m]: x >= 0",
  "var u, w | minimize u + w | u >= w | u * w >= 1",
  "var x >= 0, y >= 0 | minimize (x^3 + y^2)^(1/3)",
  "var x, y | minimize (x^2 + y^2)^(1/4)",
  "var v, u >= 0, w >= 0 | minimize u + w - v | v^2 <= u^2 * w",
  "dim n | param a(n) | var x(n) | minimize (x - a)' * (a - x)",
])("is refused as not convex: %s", (text) => {
  expect(() => derive(modelOf(text), "dual")).toThrow(expect.objectContaining({ code: "not-convex" }));
});

test.each(["sqrt(x)", "max(-sqrt(x), 0) * -1", "-quad_over_lin(1, x)"])(
  "an empty sum of %s imposes no domain",
  (term) => {
    const model = modelOf(`dim m | var x | minimize (x + 2)^2 - sum(i in 1:m, ${term})`);
    for (const form of ["dual", "soc"]) expectClose(solve(parseModel(printed(model, form)), { m: 0 }).objective, 0);
  },
);

test("the dual of a chain of scalars stays sparse", () => {
  const at = Array.from({ length: 30 }, (_, k) => k + 1);
  const steps = at.slice(1).map((k) => `abs(x[${k}] - x[${k - 1}]) <= 1`);
  const model = modelOf(
    `var x(30) | minimize ${at.map((k) => `abs(x[${k}] - ${k % 5})`).join(" + ")} | ${steps.join("|")}`,
  );
  const dual = derive(model, "dual").model;
  expect(Math.max(...dual.constraints.map(({ left }) => freeNames(left).size))).toBeLessThanOrEqual(3);
  expectClose(solve(dual).objective, solve(model).objective);
});
