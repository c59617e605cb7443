// The forms of problem (8) of Andersen, Roos and Terlaky against their formulas, written here with mathjs.
import { add, divide, dotMultiply, fraction, multiply, subtract, transpose } from "mathjs";
import { describe, expect, test } from "vitest";
import { seededRandom } from "../../src/exact/random.js";
import { derive, evaluate, mapPoint, parseModel, printModel } from "../../src/index.js";
import { randomData } from "../support/fill.js";
import { leaves, mapLeaves, mapPointLeaves, randomPoint } from "../support/points.js";

const QCQP = parseModel(`dim m, n
dim l[i in 1:m]
param c(n), A(m, n), b(m), Q[i in 1:m](n, l[i])
var x(n)
minimize c' * x
subject to
  quad[i in 1:m]: 1/2 * norm(Q[i]' * x)^2 - A[i, :] * x + b[i] <= 0`);

const exact = (value) => fraction(value.s * value.n, value.d);
const total = (terms) => terms.reduce((a, b) => add(a, b));
const square = (v) => total(dotMultiply([v].flat(), [v].flat()));
const half = (value) => divide(value, fraction(2));
const text = (values) => leaves(values).map((value) => value.toFraction());

/** Each gives the objective, the equalities as differences, and the other constraints as smaller minus larger side. */
const FORMULAS = {
  hyperbolic: ({ c, Q, slack }, { x, u, t }) => ({
    objective: multiply(c, x),
    equalities: [subtract(subtract(u, t), slack(x)), subtract(add(u, t), fraction(2))],
    inequalities: Q.map((q, i) => subtract(square(multiply(transpose(q), x)), subtract(square(u[i]), square(t[i])))),
  }),
  "lifted-soc": ({ c, Q, slack }, { x, u, t }) => ({
    objective: multiply(c, x),
    equalities: [subtract(u, add(fraction(1), half(slack(x)))), subtract(t, subtract(fraction(1), half(slack(x))))],
    cones: Q.map((q, i) => [u[i], [...multiply(transpose(q), x), t[i]]]),
  }),
  soc: ({ c, Q, slack }, { x }) => ({
    objective: multiply(c, x),
    cones: Q.map((q, i) => [add(1, half(slack(x)[i])), [...multiply(transpose(q), x), subtract(1, half(slack(x)[i]))]]),
  }),
  "rotated-soc": ({ c, Q, slack }, { x, t, u }) => ({
    objective: multiply(c, x),
    equalities: [subtract(t, slack(x)), subtract(u, fraction(1))],
    inequalities: Q.map((q, i) => subtract(square(multiply(transpose(q), x)), multiply(2, t[i], u[i]))),
  }),
  "lagrange-dual": ({ c, A, b, Q }, { x, y }) => ({
    objective: subtract(
      multiply(b, y),
      total(Q.map((q, i) => half(multiply(y[i], square(multiply(transpose(q), x)))))),
    ),
    equalities: [
      subtract(
        total([c, ...Q.map((q, i) => multiply(y[i], multiply(q, multiply(transpose(q), x))))]),
        multiply(transpose(A), y),
      ),
    ],
  }),
  "reduced-dual": ({ b, stationarity }, { y, z }) => ({
    objective: subtract(multiply(b, y), total(z.map((zi, i) => half(divide(square(zi), y[i]))))),
    equalities: [stationarity(y, z)],
  }),
  "soc-dual": ({ c, A, b, Q }, { w, z, zbar }) => ({
    objective: half(subtract(multiply(subtract(b, fraction(2)), w), multiply(add(b, fraction(2)), zbar))),
    equalities: [
      subtract(total([...Q.map((q, i) => multiply(q, z[i])), half(multiply(transpose(A), subtract(w, zbar)))]), c),
    ],
    cones: z.map((zi, i) => [w[i], [...zi, zbar[i]]]),
  }),
  "rotated-dual": ({ b, stationarity }, { y, z, t }) => ({
    objective: subtract(multiply(b, y), total(t)),
    equalities: [stationarity(y, z)],
    inequalities: z.map((zi, i) => subtract(square(zi), multiply(2, y[i], t[i]))),
  }),
};

const SIGNS = { "rotated-soc": ["t", "u"], "lagrange-dual": ["y"], "reduced-dual": ["y"], "rotated-dual": ["y", "t"] };

function dataFor(seed) {
  const data = randomData(QCQP, seededRandom(seed));
  const [c, A, b, Q] = ["c", "A", "b", "Q"].map((name) => mapLeaves(data[name], exact));
  const slack = (x) => subtract(multiply(A, x), b);
  const stationarity = (y, z) => subtract(total([c, ...Q.map((q, i) => multiply(q, z[i]))]), multiply(transpose(A), y));
  return { data, symbols: { c, A, b, Q, slack, stationarity } };
}

describe.each(Object.keys(FORMULAS))("%s", (form) => {
  const model = parseModel(printModel(derive(QCQP, form).model));

  test("declares the signs that the paper has", () => {
    expect(
      model.declarations.filter(({ role, property }) => role === "var" && property).map(({ name }) => name),
    ).toEqual(SIGNS[form] ?? []);
  });

  test.each([1, 2, 3])("has the paper's objective and constraints at random point %i", (seed) => {
    const { data, symbols } = dataFor(seed);
    const point = randomPoint(model, data, seededRandom(seed), 1);
    const {
      objective,
      equalities = [],
      inequalities = [],
      cones = [],
    } = FORMULAS[form](symbols, mapPointLeaves(point, exact));
    const found = evaluate(model, data, point);
    const residuals = (isEquality) =>
      model.constraints
        .filter(({ relation }) => (relation === "==") === isEquality)
        .flatMap(({ label }) => leaves(found.constraints.find((constraint) => constraint.label === label).residuals));
    expect(found.objective.value.toFraction()).toBe(objective.toFraction());
    expect(text(residuals(true).map(({ value }) => value.abs()))).toEqual(
      text(leaves(equalities).map((value) => value.abs())),
    );
    const others = residuals(false);
    expect(others).toHaveLength(inequalities.length + cones.length);
    if (cones.length === 0) expect(text(others.map(({ value }) => value))).toEqual(text(inequalities));
    for (const [i, [bound, vector]] of cones.entries()) {
      expect(Number(others[i].upper.round(12))).toBeCloseTo(Math.sqrt(Number(square(vector))) - Number(bound), 9);
    }
  });
});

describe("the map from (10) to (9) through the system (12)", () => {
  const derivation = derive(QCQP, "reduced-dual");
  const lagrange = derivation.steps[0].model;
  // x² / 2 ≤ x + 1 and (2x)² / 2 ≤ 3, with c chosen so that y = (1, 2), z = (3, −1) is feasible in (10).
  const data = { c: [0], A: [[1], [0]], b: [-1, -3], Q: [[[1]], [[2]]] };

  test("gives a feasible point of no lower value", () => {
    const point = { y: [1, 2], z: [[3], [-1]] };
    const mapped = mapPoint(derivation, point, data, { from: 2, to: 1 });
    // (1·1 + 2·4) x = 3 − 2, and the values are −7 − 9/2 − 1/4 and −7 − 9/162.
    expect(text(mapped.x)).toEqual(["1/9"]);
    expect(evaluate(derivation.model, data, point).objective.value.toFraction()).toBe("-47/4");
    const there = evaluate(lagrange, data, mapped);
    expect([there.feasible, there.objective.value.toFraction()]).toEqual([true, "-127/18"]);
  });

  test("refuses a point whose value is not finite", () => {
    expect(() => mapPoint(derivation, { y: [0, 0], z: [[1], [0]] }, data, { from: 2, to: 1 })).toThrow(
      /no finite value/,
    );
  });
});

test("(SOCD) is derived from (SOCP), and (SOCP) from it", () => {
  const primal = parseModel(`dim k, n, l
dim r[i in 1:k]
param f(n), C(k, n), d(k), H(l, n), h(l), A[i in 1:k](r[i], n), b[i in 1:k](r[i])
var x(n)
minimize f' * x
subject to
  cone[i in 1:k]: norm(A[i] * x - b[i]) <= C[i, :] * x - d[i]
  eq: H * x == h`);
  const dual = printModel(derive(primal, "dual").model);
  expect(dual).toContain("maximize d' * w + sum(i in 1:k, b[i]' * z[i]) + h' * v");
  expect(dual).toContain("C' * w + sum(i in 1:k, A[i]' * z[i]) + H' * v == f");
  expect(dual).toContain("[i in 1:k]: norm(z[i]) <= w[i]");
  const again = printModel(derive(parseModel(dual), "dual", { multipliers: { c1: "x" } }).model);
  expect(again).toContain("var x(n)\nminimize f' * x");
  expect(again).toContain("[i in 1:k]: norm(A[i] * x - b[i]) <= C[i, :] * x - d[i]");
  expect(again).toContain("H * x == h");
});
