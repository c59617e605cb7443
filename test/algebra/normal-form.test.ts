import fc from "fast-check";
import nerdamer from "nerdamer-prime/all";
import { describe, expect, test } from "vitest";
import { areEqual, expand, gradient } from "../../src/algebra/normal/calculus.js";
import { axesOf, normalize } from "../../src/algebra/normal/from-expr.js";
import { NO_AXES, rangesOfAxes, within } from "../../src/algebra/normal/indices.js";
import { nameIndices } from "../../src/algebra/normal/naming.js";
import { toExpr } from "../../src/algebra/normal/to-expr.js";
import { seededRandom } from "../../src/exact/random.js";
import { evaluate, parseExpression, parseModel, printExpr } from "../../src/index.js";
import { scopeOf } from "../../src/model/model.js";
import { entryOfField, fieldOf } from "../../src/rewrite/field.js";
import { randomData } from "../support/fill.js";
import { leaves, randomPoint } from "../support/points.js";

const HEAD = `dim m, n >= 1
param A(m, n), B(n, n), P(n, n) psd, b(m), c(n), a
var x(n), y(m), X(m, n), s, t
`;
const model = parseModel(HEAD);
const scope = scopeOf(model);
const context = { scope, facts: [] };
const written = (poly, axes) => printExpr(nameIndices([], scope).named(toExpr(poly, axes, context)), scope);

function equal(left, right) {
  const [first, second] = [left, right].map((text) => parseExpression(text, scope));
  const axes = axesOf(first, { scope, indices: new Map() });
  return areEqual(
    normalize(first, axes, context),
    normalize(second, axes, context),
    within(context, rangesOfAxes(axes)),
  );
}

describe("equality", () => {
  test.each([
    ["y' * A * x", "x' * A' * y"],
    ["sum(i in 1:m, y[i] * A[i, :]')", "A' * y"],
    ["sum(i in 1:m, (A[i, :] * x - b[i])^2)", "norm(A * x - b)^2"],
    ["norm(A * x - b)^2", "x' * A' * A * x - 2 * b' * A * x + b' * b"],
    ["diag(c) * x", "x .* c"],
    ["trace(A' * X)", "sum(A .* X)"],
    ["sum(i in 2:n, c[i] * x[i-1])", "c[2:n]' * x[1:n-1]"],
    ["[x; y]' * [c; b]", "c' * x + b' * y"],
    ["P' * x", "P * x"],
    ["norm(b - A * x, 1)", "norm(A * x - b, 1)"],
    ["sum(x + 1)", "sum(x) + n"],
  ])("%s is %s", (left, right) => expect(equal(left, right)).toBe(true));

  test.each([
    ["B * x", "B' * x"],
    ["sum(x[2:n])", "sum(x[1:n-1])"],
    ["norm(x, 1)", "norm(x, inf)"],
    ["max(x)", "max(-x)"],
    ["norm(x + c)", "norm(x - c)"],
    ["(s - t)^3", "(t - s)^3"],
    ["sum(x .* x)", "sum(x)^2"],
  ])("%s is not %s", (left, right) => expect(equal(left, right)).toBe(false));
});

const { vector } = fc.letrec((tie) => {
  const from = (parts, write) => fc.tuple(...parts.map(tie)).map((texts) => `(${write(...texts)})`);
  const recursive = (leaf, ...nodes) =>
    fc.oneof({ depthSize: "medium", maxDepth: 3, depthIdentifier: "expression" }, fc.constantFrom(...leaf), ...nodes);
  return {
    scalar: recursive(
      ["s", "a", "2", "x[1]", "c[n]"],
      from(["vector", "vector"], (u, v) => `${u}' * ${v}`),
      from(["vector"], (v) => `sum(${v}[2:n])`),
      from(["matrix"], (M) => `trace(${M})`),
      from(["vector"], (v) => `norm(${v}, 1)`),
      from(["vector"], (v) => `sum(i in 1:n, i * sum(${v}[1:i]))`),
    ),
    vector: recursive(
      ["x", "c", "ones(n)", "(A' * y)"],
      from(["matrix", "vector"], (M, v) => `${M} * ${v}`),
      from(["vector", "vector"], (u, v) => `${u} .* ${v}`),
      from(["vector", "scalar"], (v, k) => `${v} - ${k}`),
      from(["vector", "scalar"], (v, k) => `[${v}[2:n]; ${k}]`),
      from(["matrix"], (M) => `diag(${M})`),
      from(["matrix"], (M) => `${M}[:, n]`),
      from(["vector"], (v) => `pos(${v})`),
    ),
    matrix: recursive(
      ["B", "P", "(X' * A)", "eye(n)"],
      from(["vector", "vector"], (u, v) => `${u} * ${v}'`),
      from(["matrix", "matrix"], (M, N) => `${M}' .* ${N}`),
      from(["matrix", "matrix"], (M, N) => `${M} * ${N}`),
      from(["vector"], (v) => `diag(${v})`),
      from(["matrix", "vector"], (M, v) => `[${v}, ${M}[:, 1:n-1]]`),
    ),
  };
});

test("an expression printed from its normal form has the same exact value", () => {
  const random = seededRandom(3);
  const data = randomData(model, random);
  const point = randomPoint(model, data, random);
  const property = fc.property(vector, (text) => {
    const expr = parseExpression(text, scope);
    const axes = axesOf(expr, { scope, indices: new Map() });
    const difference = parseModel(`${HEAD}same: ${text} == ${written(normalize(expr, axes, context), axes)}`);
    const { residuals } = evaluate(difference, data, point).constraints[0];
    expect(leaves(residuals).map(({ value }) => value.toFraction())).toEqual(Array(data.n).fill("0"));
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
});

describe("derivatives", () => {
  const by = (name, text) => {
    const field = fieldOf(scope.get(name), scope);
    const poly = normalize(parseExpression(text, scope), NO_AXES, context);
    return written(expand(gradient(poly, entryOfField(field), within(context, rangesOfAxes(field.axes)))), field.axes);
  };

  test.each(["(2*s - a*t + 1)^2", "s*t - a*s^2/3", "(s + t)^3*(s - a)", "(s - 1)*(t + s)*(a + 2)"])(
    "of %s agree with nerdamer",
    (text) => {
      for (const name of ["s", "t"])
        expect(nerdamer(`expand(diff(${text}, ${name}) - (${by(name, text)}))`).toString()).toBe("0");
    },
  );

  test.each([
    ["x", "1/2 * norm(A * x - b)^2", "A' * A * x - A' * b"],
    ["x", "x' * B * x", "B * x + B' * x"],
    ["x", "c[2:n]' * (x[2:n] - x[1:n-1])", "[0; c[2:n]] - [c[2:n]; 0]"],
    ["X", "b' * X * c", "b * c'"],
    ["X", "trace(A' * X * B)", "A * B'"],
  ])("by %s of %s is %s", (name, text, wanted) => expect(equal(by(name, text), wanted)).toBe(true));
});
