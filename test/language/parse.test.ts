import { evaluate } from "mathjs";
import { describe, expect, test } from "vitest";
import type { Expr } from "../../src/algebra/expr.js";
import { describeShape, shapeOf } from "../../src/algebra/shape.js";
import { children } from "../../src/algebra/walk.js";
import { toNumber } from "../../src/exact/rational.js";
import { parseExpression, parseModel } from "../../src/language/parse.js";
import { printModel } from "../../src/language/print.js";
import { scopeOf } from "../../src/model/model.js";
import { DECLARATIONS } from "./generate.js";
import { bare } from "./helpers.js";

const scope = scopeOf(parseModel(DECLARATIONS));
const read = (text: string): Expr => parseExpression(text, scope, undefined, ["i"]);

function arithmetic(expr: Expr): number {
  const parts = children(expr).map(arithmetic);
  const [a, b] = parts;
  if (expr.kind === "number") return toNumber(expr.value);
  if (expr.kind === "add") return parts.reduce((total, part) => total + part);
  return { negate: -a, multiply: a * b, divide: a / b, power: a ** b }[expr.kind as string] ?? Number.NaN;
}

describe("expressions", () => {
  test.each(
    "-3^2|2^-1|2^3^2|2^-3^2|1/2*3|3*1/2|8/4/2|1/2/3|1/2^2|2^1/2|2*-3/4|2/-3*4|1-2-3|1--2|-2*3+4|8^(1/3)|1e-3*.5".split(
      "|",
    ),
  )("%s has the value that mathjs gives it", (text) => {
    expect(arithmetic(read(text))).toBeCloseTo(evaluate(text), 12);
  });

  test("numbers are exact, and a quotient of whole numbers is one number", () => {
    expect(["0.1", "1e-30", "6/4"].map((text) => bare(read(text)))).toEqual(
      ["1/10", `1/1${"0".repeat(30)}`, "3/2"].map((value) => ({ kind: "number", value })),
    );
  });

  test("the first bracket after a family picks a member, and the next an entry", () => {
    expect(read("z[i][2]")).toMatchObject({ kind: "select", base: { kind: "member", name: "z" } });
    expect(read("x[i]")).toMatchObject({ kind: "select", base: { kind: "symbol" } });
  });

  test.each([
    ["Q[i+1]'", "a matrix of shape (l[i + 1], n)"],
    ["A[i, :] * x", "a scalar"],
    ["x[2:n] - x[1:n-1]", "a column of shape (n - 1, 1)"],
    ["x'[2:3]", "a row of shape (1, 2)"],
    ["[z[i]; s; x]", "a column of shape (l[i] + n + 1, 1)"],
    ["[A, x; x', 1]", "a matrix of shape (n + 1, n + 1)"],
    ["[u[k]' for k in 2:m]", "a matrix of shape (m - 1, n)"],
    ["diag(x) + s", "a matrix of shape (n, n)"],
    ["sum(k in 1:m, Q[k] * z[k])", "a column of shape (n, 1)"],
    ["max(x, 0)", "a column of shape (n, 1)"],
    ["2.*x", "a column of shape (n, 1)"],
  ])("%s is %s", (text, shape) => {
    expect(describeShape(shapeOf(read(text), scope))).toBe(shape);
  });

  test("every node has the span of its own text", () => {
    const text = "1/2 * norm(Q[i]' * x)^2 - A[i, :] * x";
    const slices = (expr: Expr): string[] => [
      text.slice(expr.span?.start, expr.span?.end),
      ...children(expr).flatMap(slices),
    ];
    expect(slices(read(text)).slice(1).join(" | ")).toBe(
      "1/2 * norm(Q[i]' * x)^2 | 1/2 | norm(Q[i]' * x)^2 | norm(Q[i]' * x) | Q[i]' * x | Q[i]' | Q[i] | i | x | 2 | " +
        "- A[i, :] * x | A[i, :] * x | A[i, :] | A | i | x",
    );
  });
});

describe("models", () => {
  const PLAIN = "var x(2), β\nminimize x' * x - 2 * β^3\nsubject to\n  cap: norm(x, inf)^2 <= β\n";

  test.each([
    ["pasted signs", "\ufeffVAR x(2),\u00a0β\r\nMinimise xᵀ·x − 2×β³\r\nSubject To\r\n cap: NORM(x, ∞)² ≤ β"],
    ["old line ends and primes", "var x(2), β\rminimize x′ * x - 2 * β^3 # why\rs.t. cap: norm(x, Inf)^2 <= β\r"],
    [
      "continued lines",
      "var x(2),\n β\nminimize\n x’ * x -\n\n 2 * β^3\nsubject to:\n cap:\n norm(x, # p\n inf)^2 <=\n β",
    ],
    ["another order", "cap: norm(x, inf)^2 <= β;\nminimize: x' * x - 2 * β^3\nvar x(2), β"],
  ])("%s change nothing", (_, text) => {
    expect(bare(parseModel(text))).toEqual(bare(parseModel(PLAIN)));
  });

  test("keywords and functions serve as names where that is unambiguous", () => {
    const text =
      "var var, dim, sum, in, for, psd, inf, e, pi, constructor\nsubject to\n  var: var + sum(sum) <= in\n" +
      "  dim - psd >= norm([for for i in 1:2], ∞) + inf\n";
    expect(printModel(parseModel(text))).toBe(text);
  });

  test("chains split into labelled halves, and default labels avoid the user's", () => {
    const { constraints } = parseModel(
      "var x\n0 <= x <= 1\nc1: x <= 2\nb: 3 >= x >= 0\n[i in 1:2]: x <= i\nd: 0 <= x <= 1 <= 2",
    );
    expect(constraints.map(({ label }) => label).join(" ")).toBe(
      "c1_.lower c1_.upper c1 b.upper b.lower c4 d.1 d.2 d.3",
    );
  });

  test.each([
    ["param c(3) = [1, 2, 3]", "param c(3) = [1; 2; 3]"],
    ["param A = [1, 2; 3, 4]", "param A(2, 2) = [1, 2; 3, 4]"],
    ["dim n\nparam c(n) = [1, 2]", "dim n = 2\nparam c(n) = [1; 2]"],
    ["dim m\ndim l[i in 1:m] = [2; 3]", "dim m = 2\ndim l[i in 1:m] = [2; 3][i]"],
    ["dim l[i in 0:1] = [2, 3]", "dim l[i in 0:1] = [2, 3][i + 1]"],
  ])("%j is completed", (loose, strict) => {
    expect(bare(parseModel(loose))).toEqual(bare(parseModel(strict)));
  });
});
