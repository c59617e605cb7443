import { expect, test } from "vitest";
import { derive, parseModel, printModel, solve } from "../../src/index.js";
import { pOrderProblem } from "../support/p-order-problems.js";
import { expectClose } from "../support/points.js";

const ball = (p) => parseModel(`var x(2)\nmaximize sum(x)\nsubject to\n  norm(x, ${p}) <= 1`);

test("the native cone, the paper's barrier and the tower agree on 200 problems", () => {
  for (let seed = 1; seed <= 200; seed++) {
    const { text, data } = pOrderProblem(seed);
    const model = parseModel(text);
    const [native, ...others] = [
      solve(model, data),
      solve(model, data, { method: "paper-barrier" }),
      solve(derive(model, "soc").model, data),
    ];
    expect(
      [native, ...others].map(({ status }) => status),
      `seed ${seed}`,
    ).toEqual(["optimal", "optimal", "optimal"]);
    for (const other of others) expectClose(other.objective, native.objective);
  }
});

// The largest x + y on the unit p-ball is 2^(1 − 1/p).
test.each([
  ["3/2", 1.5],
  ["3", 3],
  ["7/3", 7 / 3],
  ["100", 100],
  ["1.0001", 1.0001],
])("the tower for p = %s is exact, and of logarithmic size", (written, p) => {
  const { model } = derive(ball(written), "soc");
  expectClose(solve(parseModel(printModel(model))).objective, 2 ** (1 - 1 / p), 2e-7);
  const numerator = Number(written.replace(".", "").split("/")[0]);
  expect(model.constraints.length).toBeLessThanOrEqual(2 * Math.ceil(Math.log2(numerator)) + 3);
});

test("the chain (24), (25), (26), (27) is derived for a symbolic p", () => {
  const { steps } = derive(
    parseModel("dim l\nparam p > 1\nvar x(l), r\nminimize r\nsubject to\n  norm(x, p) <= r"),
    "power",
  );
  const [raised, divided, split] = steps.map(({ model }) => printModel(model));
  expect(raised).toContain("r >= 0\n  norm(x, p)^p <= r^p");
  expect(divided).toContain("norm(x, p)^p / r^(p - 1) <= r");
  expect(split).toContain("t(l) >= 0");
  expect(split).toContain("sum(t) <= r\n  [i in 1:l]: abs(x[i]) <= t[i]^(1 / p) * r^(1 - 1 / p)");
});

test("(DOCP) is derived from (POCP), with a p for each cone", () => {
  const primal = parseModel(`dim m, k
dim n[i in 1:k]
param b(m), p[i in 1:k] > 1, c[i in 1:k](n[i]), A[i in 1:k](m, n[i])
var x[i in 1:k](n[i])
minimize sum(i in 1:k, c[i]' * x[i])
subject to
  sum(i in 1:k, A[i] * x[i]) == b
  cone[i in 1:k]: norm(x[i][2:n[i]], p[i]) <= x[i][1]`);
  const dual = printModel(derive(primal, "dual").model);
  expect(dual).toContain("q[i in 1:k] > 1 = p[i] / (p[i] - 1)");
  expect(dual).toContain("[i in 1:k]: A[i]' * v + [w[i]; z[i]] == c[i]\n  [i in 1:k]: norm(z[i], q[i]) <= w[i]");
  const data = {
    b: [1, 2],
    p: [3, 1.5],
    c: [
      [3, 1, 1],
      [2, 1],
    ],
    A: [
      [
        [1, 2, 0],
        [0, 1, 1],
      ],
      [
        [1, 1],
        [1, -1],
      ],
    ],
  };
  expectClose(solve(parseModel(dual), data).objective, solve(primal, data).objective);
});

test("a symbolic p has no tower", () => {
  expect(() => derive(parseModel("param p > 1\nvar x(2)\nminimize norm(x - 1, p)"), "soc")).toThrow(/known fraction/);
});
