import { describe, expect, it } from "vitest";
import { lowerExact } from "../../src/conic/lower.js";
import { formatRational, parseRational, type Rational, ZERO } from "../../src/exact/rational.js";
import { evaluate } from "../../src/model/evaluate.js";
import type { Data } from "../../src/model/values.js";
import { solve } from "../../src/solve/solve.js";
import { exactValue, failure, model, optimalityError } from "./support.js";

const { sqrt, cbrt, SQRT2 } = Math;

/** Each value is worked out on paper. */
const SOLVED: [text: string, value: number, data?: Data][] = [
  // Norms.
  ["var x(2) | min 3*x[1] + 4*x[2] st norm(x) <= 2", -10],
  ["var x(2) | min 3*x[1] + 4*x[2] st norm(x, 1) <= 2", -8],
  ["var x(2) | min 3*x[1] + 4*x[2] st 2 >= norm(x', inf)", -14],
  ["var x(2) | max sum(x) st norm(x, 3) <= 1", 2 ** (2 / 3)],
  ["var x(2) | max sum(x) st norm(x, 1.0001) <= 1", 2 ** (1 - 1 / 1.0001)],
  ["param p > 1 | var x(2) | max sum(x) st 2 * norm(x, p / (p - 1)) + 1 <= 3", 2 ** (1 / 3), { p: 3 }],
  ["var x(2) | min norm(x, 3)^3 st sum(x) == 4", 16],
  ["var x(2) | min norm(x, 3)^2 st sum(x) == 2", 2 ** (2 / 3)],
  ["var x(2) | min norm(x)^3 st sum(x) == 2", 2 * SQRT2],
  ["var x(2) | min norm(x)^4 st sum(x) == 2", 4],
  ["var x(2) | min norm(x, 1)^2 + norm(x, inf)^2 st sum(x) == 2", 5],
  ["var X(2, 2) | min norm(X, fro) st trace(X) == 2 | X[1, 2] >= 1", sqrt(3)],
  ["var x(2) | max sum(x) st abs(x - [1; 2]) <= 1/2", 4],
  ["var x(2), t(2) | min sum(t) + sum(x) / 2 st abs(x - [1; 2]) <= t", 1.5],
  // Compositions.
  ["var x(2) | min norm(pos([3; 4] - x)) st x <= 0", 5],
  ["var x | min (abs(x) + 1)^2 st x >= 2", 9],
  ["var x | min max(x^2, (x - 2)^2, abs(x))", 1],
  ["var x(3) | max min(x) st [1, 2, 3] * x <= 12", 2],
  ["var x, y | max sqrt(min(x, y)) st x + 3*y <= 16", 2],
  ["var x | max sqrt(4 - x^2) + x", 2 * SQRT2],
  ["var x, y | min quad_over_lin(x, sqrt(y)) st x >= 2 | y <= 16", 1],
  ["var x(2) | min sum(pos(1 - x).^2) + sum(x)", 1.5],
  ["var x(2) | min pos(1 - x)' * pos(1 - x) + sum(x)", 1.5],
  ["var x | min min(x, 0)^2 + x", -1 / 4],
  ["var x(2) | min norm([norm(x); 1; abs(x[1])]) st x == [2; 4]", 5],
  ["var x(2) | min sum(x) st [1, 2; 2, 1] * abs(x) <= 3", -2],
  ["param w | var x | min w * sqrt(x) + x", -1, { w: -2 }],
  ["param w(2) | var x(2) | min w' * abs(x - 1) st x <= 0", 3, { w: [3, 0] }],
  // Quadratics.
  ["var x, y | min x^2 + x*y + y^2 - 3*x", -3],
  ["var x, y | max x + y st x^2 + 2*x*y + y^2 <= 1", 1],
  ["var x, y | max x + y st 0.1*x^2 + 0.6*x*y + 0.9*y^2 <= 0.1 | y >= 0", 1],
  ["var x, y | min (x + y)^2 - x^2 + 2*x^2 st y == 2", 2],
  ["var x(2) | min norm(x)^2 - x[1]^2 + x[2] st x[1] == 7", -1 / 4],
  ["var x(2) | min sum(x .* x) - 2 * sum(x)", -2],
  ["var x | max (3 - x) * (1 + x)", 4],
  ["var x, y | min y st (x + 1)^2 - x^2 == y | x >= 1", 3],
  ["param P(2, 2) = [2, 1; 1, 2], a(2) = [1; 1] | var x(2) | min (x - a)' * P * (x - a) st sum(x) == 0", 6],
  ["param P(2, 2) = [2, 2; 0, 2] | var x(2) | max sum(x) st x' * P * x <= 6", 2],
  ["param P(2, 2) = [-2, 1; 1, -2] | var x(2) | max x' * P * x + 2 * sum(x)", 2],
  [
    "param P(2, 2) pd = [2, 1; 1, 2] | var y | max -1/2 * ([1; 1] * y + [1; -1])' * inv(P) * ([1; 1] * y + [1; -1])",
    -1,
  ],
  ["param A(3, 2) = [1, 0; 0, 1; 1, 1] | var x(2) | min (A*x - 3)' * (A*x - 3)", 3],
  ["param A(3, 2) = [1, 0; 0, 1; 1, 1] | var x(2) | min x' * A' * A * x - 12 * sum(x) + 27", 3],
  ["var x(2) | min sum(i in 1:2, sum(j in 1:i, x[i] * x[j])) - 3 * x[1]", -3],
  ["dim r | param P(2, 2) psd = [2, 2; 2, 2], F(2, r) = factor(P) | var x(2) | max sum(x) st norm(F' * x) <= 2", SQRT2],
  ["var x, y | min sqrt(x^2 + y^2 + 1) st x + y == 4", 3],
  ["var x | min sqrt(x^2 - 2*x + 5)", 2],
  ["var x, y | min sqrt(3*x^2 + pos(y)^2) st x == 1 | y >= 1", 2],
  [
    "param P(2, 2) psd | var x(2) | min sqrt(x' * P * x) st sum(x) == 2",
    sqrt(6),
    {
      P: [
        [2, 1],
        [1, 2],
      ],
    },
  ],
  ["var x | min sqrt(x^2 + 4)^2 st x >= 1", 5],
  ["var x, y | min sqrt(x^4 + y^6) st x == 2 | y <= -1", sqrt(17)],
  ["var x | min abs(x - 1) * abs(x - 1) + x", 3 / 4],
  ["var x, y | max y st x^2 + x*y + y^2 - 30*x - 30*y + 297 <= 0", 12],
  // Rotated cones.
  ["var u >= 0, w >= 0 | min u + 4*w st u * w >= 9", 12],
  ["var u, w | min u + w st 2 <= 3 * u * w | u >= 0 | 0 <= w <= 5", 2 * sqrt(2 / 3)],
  ["var u >= 0, w >= 0, v(2) | min u + w st norm(v)^2 <= u * w | v == [3; 4]", 10],
  ["var u >= 0, w >= 0, x, y | min u + 2*w st x^2 + y^2 <= 2*u*w | x == 3 | y == 4", 10],
  ["var u >= 0, w >= 0, x | min u + w st u*w - (x - 1)^2 - 9 >= 0 | x == 5", 10],
  ["var t, v(2) | min t st norm(v)^2 <= t^2 | t >= 0 | v == [3; 4]", 5],
  ["var t >= 0, x | min t st x^2 + 9 <= 2 * t^2 | x == 3", 3],
  ["var x, y | min x st 1 <= (x + y) * (x - y) | x + y >= 0 | y <= x", 1],
  ["var a, b, c | min a + c st a * c >= 4 | a >= b | b >= 1/2 | c == 2 * b", 4],
  ["var a, b >= 0, w >= 0 | min a + 2*b + w st (a + 2*b) * w >= 4 | a + b >= 1/2", 4],
  ["var u, w | max u + w st u * w >= 4 | u <= 0 | w <= 0", -4],
  ["param a >= 0 | var u >= 0, w >= 0 | min u + w st 2^2 <= (a * u + 1) * w", 3, { a: 1 }],
  [
    "param Q(3, 3) = [1, 0, 0; 0, 0, -1; 0, -1, 0] | var x(3) >= 0 | min x[2] + 2*x[3] st x' * Q * x <= 0 | x[1] == 2",
    4,
  ],
  ["var v(2), t | min quad_over_lin(v, t) + t st v == [3; 4]", 10],
  ["var v, t | min quad_over_lin(v, t) + t - v", 0],
  ["var x | min x st quad_over_lin(x, 2) <= 8", -4],
  // Powers.
  ["var x | min abs(x)^3 - 3*x", -2],
  ["var x | min x^4 + 4*x", -3],
  ["var x >= 0 | min x^3 - 12*x", -16],
  ["var x | max x^3 - 12*x st x <= 0", 16],
  ["var x >= 0 | min x^1.5 - 3*x", -4],
  ["var x >= 0 | min x * x * x - 3*x", -2],
  ["var x | max 3 * x^(1/3) - x", 2],
  ["var x >= 0 | min x + 4/x", 4],
  ["var x(2) | min sum(1 ./ x) st sum(x) <= 1 | x >= 0", 4],
  ["var x >= 0 | min 2*x + x^(-2)", 3],
  ["var x | min x/2 + 1/sqrt(x)", 1.5],
  ["var x >= 0, y >= 0 | min x + y + 1/(x*y)", 3],
  ["var u >= 0, w >= 0 | max sqrt(u * w) st u + 4*w <= 4", 1],
  ["var u >= 0, w >= 0 | min u + w st sqrt(2*u*w) >= 2", 2 * SQRT2],
  ["var x(3) >= 0 | max x[1]^(1/2) * x[2]^(1/3) * x[3]^(1/6) st sum(x) <= 6", sqrt(3) * cbrt(2)],
  ["var x(3) >= 0 | max (x[1] * x[2] * x[3])^(1/3) st sum(x) <= 6", 2],
  ["var x, y | max 4 * x^(1/4) * y^(1/4) - x - y", 2],
  ["var x, u >= 0, w >= 0 | max x st abs(x) <= u^(1/3) * w^(2/3) | u + w <= 3", cbrt(4)],
  ["var x, u >= 0 | max 3*x - u st abs(x) <= u^(1/3)", 2],
  ["var x, u >= 0, w >= 0 | max 4*x - u - w st abs(x) <= u^(1/4) * w^(1/4)", 2],
  ["var x, u >= 0, w >= 0 | max x st abs(x)^3 <= u^2 * w | u + w <= 3", cbrt(4)],
  ["var x(3) >= 0 | min sum(x) st x[1] * x[2] * x[3] >= 8", 6],
  ["var x >= 0 | min x st x^3 >= 2", cbrt(2)],
  ["var x | min x st sqrt(x + 1) >= x - 100", -1],
  // Domains outlive their weights.
  ["param w | var x | min x - w * sqrt(x - 2)", 2, { w: 0 }],
  ["var x, y | min y + 0 * quad_over_lin(x, y - 1)", 1],
  ["var x | min sqrt(x)^2", 0],
  // Families.
  ["dim m = 0 | var x, z[i in 1:m](2) | min (x - 1)^2 + sum(i in 1:m, norm(z[i])) st c[i in 1:m]: x <= -i", 0],
  [
    "dim l[i in 1:2] = [1; 4][i] | var z[i in 1:2](l[i]) | max sum(i in 1:2, sum(z[i])) st c[i in 1:2]: norm(z[i]) <= i",
    5,
  ],
  ["var X(2, 3) >= 0 | min sum([1, 2, 3; 3, 2, 1] .* X) st X * ones(3) == 3 | ones(2)' * X == 2", 8],
  ["var x(4) | min norm(x[2:4] - x[1:3])^2 st x[1] == 0 | x[4] == 3", 3],
  ["var x(3) | min sum(x) st c[i in 1:3, j in i+1:3]: x[i] + x[j] >= 2", 3],
];

const spelled = (text: string): string => text.replace("| min ", "| minimize ").replace("| max ", "| maximize ");

describe("lowering keeps the value and the multipliers", () => {
  it.each(SOLVED)("%s", (text, value, data = {}) => {
    const problem = model(spelled(text));
    const solution = solve(problem, data);
    expect(solution.status).toBe("optimal");
    expect(solution.objective).toBeCloseTo(value, 6);
    expect(solution.warnings).toEqual([]);
    expect(optimalityError(problem, data, solution)).toBeLessThan(5e-3);
    expect(exactValue(lowerExact(problem, data))).toBeCloseTo(value, 5);
  });
});

/** With the text that the refusal must point at. */
const REFUSED: [text: string, culprit: string, data?: Data][] = [
  ["var x(2) | max norm(x)", "norm(x)"],
  ["var x | min x + sqrt(x)", "sqrt(x)"],
  ["var x, y | min x st y + abs(x) >= 1", "abs(x)"],
  ["var x, y | min x st x + y^2 == 1", "y^2"],
  ["var x, y | min x^2 + 3*x*y + y^2", "3*x*y"],
  ["var x, y | min (x + y)^2 - x^2", "x^2"],
  ["var x, y | min x^2 - 1e-30 * y^2", "y^2"],
  ["var x, y | max x st x^2 + 2.00000000000000000002*x*y + y^2 <= 1", "2.00000000000000000002*x*y"],
  ["param r | var x, y | max x st x^2 + 2.000000000002*x*y + y^2 <= r", "2.000000000002*x*y", { r: 1 }],
  [
    "param a(2), P(2, 2) = [1, 1; 1, 1 - 1e-12] | var x(2) | min (x - a)' * P * (x - a) + a[1] * norm(x)",
    "(x - a)' * P * (x - a)",
    { a: [1, 2] },
  ],
  ["var x, u, w | min u st x^2 <= u * w", "u * w"],
  ["var u >= 0, w | min u st u * w >= 9", "u * w"],
  ["var u >= 0, w >= 0 | min u st u * w <= 9", "u * w"],
  ["var u >= 0, w >= 0 | max u * w", "u * w"],
  ["var u >= 0, w >= 0, x | min u st x^2 <= u * w + 1", "u * w"],
  ["var u >= 0, w >= 0, x | min u st abs(x) <= u * w", "u * w"],
  ["var u, w | min u st u * w >= 1 | u + w >= 0", "u * w"],
  ["var x, t | min t st x^2 <= t^2", "t^2"],
  ["var u, w | max sqrt(u * w)", "u * w"],
  ["var x | min x^3", "x^3"],
  ["var x | min 1/x", "1/x"],
  ["var x >= 0 | max 1/x", "1/x"],
  ["var x, y >= 0 | min x^2 / y", "x^2 / y"],
  ["var x | min abs(x^2 - 1)", "abs(x^2 - 1)"],
  ["var x | min (abs(x) - 1)^2", "abs(x) - 1"],
  ["var x | min sqrt(x^2 - 1)", "sqrt(x^2 - 1)"],
  ["var x | min sqrt(x^2 + 2*x)", "sqrt(x^2 + 2*x)"],
  ["var x | min sqrt(abs(x))", "sqrt(abs(x))"],
  ["var x | min (x^2 + 1)^(1/3)", "x^2 + 1"],
  ["var x(2) | min min(x)", "min(x)"],
  ["var x, y | min quad_over_lin(x, abs(y))", "abs(y)"],
  ["var x >= 0, y >= 0 | max x^(2/3) * y^(2/3)", "x^(2/3) * y^(2/3)"],
  ["var x, u >= 0 | min u st abs(x) <= u^2", "u^2"],
  ["param w(2) | var x(2) | min w' * abs(x)", "abs(x)", { w: [1, -1] }],
  ["var x, w >= 0 | min x st sqrt(x^2 * w)^2 >= 1", "x^2"],
  ["var x | min x + 0 * sqrt(x^2 - 1)", "x^2"],
];

describe("refusals", () => {
  it.each(REFUSED)("%s", (text, culprit, data = {}) => {
    const problem = model(spelled(text));
    const source = spelled(text).replace(" st ", "\nsubject to\n").replaceAll(" | ", "\n");
    for (const run of [solve, lowerExact]) {
      const { code, message, span, remedy } = failure(() => run(problem, data));
      expect([code, message.includes("convex"), remedy !== undefined]).toEqual(["not-convex", true, true]);
      expect(source.slice(span?.start, span?.end)).toContain(culprit);
      expect((span?.end ?? 0) - (span?.start ?? 0)).toBeLessThan(culprit.length + 10);
    }
  });

  it("refuses a long product of unknown signs without trying each pattern of signs", () => {
    const product = Array.from({ length: 60 }, (_, k) => `x[${k + 1}]`).join(" * ");
    expect(failure(() => solve(model(`var x(60) | maximize (${product})^(1/60)`))).code).toBe("not-convex");
  });

  it("gives a direction on which the quadratic is negative", () => {
    const problem = model("var x, y(2) | minimize x^2 + 2.000000000002*x*y[2] + y[2]^2 + y[1]^2");
    const { direction = {} } = failure(() => solve(problem));
    const at = (name: string): Rational => parseRational(direction[name] ?? "0") ?? ZERO;
    expect(evaluate(problem, {}, { x: at("x"), y: [at("y[1]"), at("y[2]")] }).objective?.value?.lt(0)).toBe(true);
  });
});

describe("exact programs", () => {
  const cones = (text: string): string[] =>
    lowerExact(model(text)).cones.map(({ kind, rows }) => {
      const shown = rows.map(({ constant, terms }) =>
        [formatRational(constant), ...terms.map(([k, c]) => `${formatRational(c)}x${k}`)].join("+"),
      );
      return `${kind}(${shown.join(", ")})`;
    });

  it("keeps written cones as they are, with no further row", () => {
    expect(cones("var x | minimize x st norm([1; 1]) <= x")).toEqual(["second-order(0+1x0, 1, 1)"]);
    expect(cones("var x, t | minimize t st norm([x]) <= t")).toEqual(["second-order(0+1x1, 0+1x0)"]);
    expect(cones("var x | minimize x st x^2 / 2 <= 0")).toEqual(["rotated(0, 1/2, 0+1x0)"]);
    expect(cones("var x, t | minimize t st 2 * norm([x; 1]) - t <= 0")).toEqual(["second-order(0+1/2x1, 0+1x0, 1)"]);
  });

  it("makes a quadratic with no curvature a linear row", () => {
    expect(cones("var x | minimize x st (x + 1)^2 - x^2 >= 0")).toEqual(["nonnegative(1+2x0)"]);
  });

  it("puts the user's variables first, by name", () => {
    const { variables } = lowerExact(model("var t, X(1, 2), z[i in 1:2](i) | minimize abs(t)"));
    expect(variables).toEqual(["t", "X[1,1]", "X[1,2]", "z[1][1]", "z[2][1]", "z[2][2]", "#1"]);
  });

  it("refuses an irrational constant, which solve accepts", () => {
    const problem = model("var x | minimize x st x >= sqrt(2)");
    expect(failure(() => lowerExact(problem)).code).toBe("unsupported");
    expect(solve(problem).objective).toBeCloseTo(SQRT2, 7);
  });
});
