// Problems with their duals as textbooks print them, and the slips that people make in copying one.
import { ifPossible } from "../../src/claims/verdict.js";
import { parseModel } from "../../src/language/parse.js";
import type { Model } from "../../src/model/model.js";

export interface Pair {
  readonly name: string;
  readonly parameters: string;
  readonly primal: string;
  readonly dual: string;
}

/** Statements are separated by `|`. */
export const modelOf = (...parts: string[]): Model => parseModel(parts.join("|").replaceAll("|", "\n"));

const pair = (name: string, parameters: string, primal: string, dual: string): Pair => ({
  name,
  parameters,
  primal,
  dual,
});

const LP = "dim m, n | param c(n), A(m, n), b(m)";
const FIT = "dim m, n | param A(m, n), b(m)";
const PENALISED = `${FIT}, lambda > 0`;
export const QCQP = "dim m, n | dim l[i in 1:m] | param c(n), A(m, n), b(m) | param Q[i in 1:m](n, l[i])";
export const EQ8 = "var x(n) | minimize c' * x | quad[i in 1:m]: 1/2 * norm(Q[i]' * x)^2 - A[i, :] * x + b[i] <= 0";

export const PAIRS: readonly Pair[] = [
  pair("lp", LP, "var x(n) >= 0 | minimize c' * x | A * x >= b", "var y(m) | maximize b' * y | A' * y <= c | y >= 0"),
  pair(
    "standard lp",
    LP,
    "var x(n) >= 0 | minimize c' * x | A * x == b",
    "var y(m), s(n) >= 0 | maximize -b' * y | s - A' * y == c",
  ),
  pair(
    "free lp",
    LP,
    "var x(n) | maximize c' * x | A * x <= b",
    "var y(m) | minimize -2 * b' * y | 2 * A' * y + c == 0 | y <= 0",
  ),
  pair(
    "boxed lp",
    `${LP}, u(n) > 0`,
    "var x(n) | minimize c' * x | A * x == b | 0 <= x <= u",
    "var y(m), s(n) >= 0 | maximize b' * y - u' * s | A' * y - s <= c",
  ),
  pair(
    "transport",
    "dim m, n | param C(m, n), a(m), b(n)",
    "var X(m, n) >= 0 | minimize sum(C .* X) | X * ones(n) == a | X' * ones(m) == b",
    "var u(m), v(n) | maximize a' * u + b' * v | [j in 1:n, i in 1:m]: u[i] + v[j] <= C[i, j]",
  ),
  pair(
    "matrix game",
    "dim m, n | param A(m, n)",
    "var x(n) >= 0 | minimize max(A * x) | sum(x) == 1",
    "var y(m) >= 0 | maximize min(A' * y) | sum(y) == 1",
  ),
  pair(
    "definite qp",
    `${LP}, P(n, n) pd`,
    "var x(n) | minimize 1/2 * x' * P * x + c' * x | A * x <= b",
    "var y(m) >= 0 | maximize -1/2 * (A' * y + c)' * inv(P) * (A' * y + c) - b' * y",
  ),
  pair(
    "semidefinite qp",
    `${LP}, P(n, n) psd`,
    "var x(n) | minimize 1/2 * x' * P * x + c' * x | A * x <= b",
    "var u(n), y(m) >= 0 | maximize -1/2 * u' * P * u - b' * y | P * u + c + A' * y == 0",
  ),
  pair(
    "(9)",
    QCQP,
    EQ8,
    "var x(n), y(m) >= 0 | maximize b' * y - sum(i in 1:m, 1/2 * y[i] * norm(Q[i]' * x)^2) | c + sum(i in 1:m, y[i] * Q[i] * Q[i]' * x) - A' * y == 0",
  ),
  pair(
    "(10)",
    QCQP,
    EQ8,
    "var y(m) >= 0, z[i in 1:m](l[i]) | maximize b' * y - sum(i in 1:m, quad_over_lin(z[i], 2 * y[i])) | c + sum(i in 1:m, Q[i] * z[i]) - A' * y == 0",
  ),
  pair(
    "(20)",
    QCQP,
    EQ8,
    "var z[i in 1:m](l[i]), zbar(m), w(m) >= 0 | maximize -1/2 * (b + 2)' * zbar + 1/2 * (b - 2)' * w | sum(i in 1:m, Q[i] * z[i]) + (A' * w - A' * zbar) / 2 == c | [i in 1:m]: norm([zbar[i]; z[i]]) <= w[i]",
  ),
  pair(
    "(22)",
    QCQP,
    EQ8,
    "var y(m) >= 0, t(m) >= 0, z[i in 1:m](l[i]) | maximize b' * y - 1/2 * sum(t) | c + sum(i in 1:m, Q[i] * z[i]) - A' * y == 0 | [i in 1:m]: norm(z[i])^2 <= y[i] * t[i]",
  ),
  pair(
    "socp",
    "dim k, n, l | dim r[i in 1:k] | param f(n), C(k, n), d(k), H(l, n), h(l) | param A[i in 1:k](r[i], n), b[i in 1:k](r[i])",
    "var x(n) | minimize f' * x | [i in 1:k]: norm(A[i] * x - b[i]) <= C[i, :] * x - d[i] | H * x == h",
    "var z[i in 1:k](r[i]), w(k), v(l) | maximize sum(i in 1:k, b[i]' * z[i]) + d' * w + h' * v | sum(i in 1:k, A[i]' * z[i]) + C' * w + H' * v == f | [i in 1:k]: norm(z[i]) <= w[i]",
  ),
  pair(
    "robust lp",
    `${LP}, P[i in 1:m](n, n)`,
    "var x(n) | minimize c' * x | [i in 1:m]: A[i, :] * x + norm(P[i]' * x) <= b[i]",
    "var w(m), Z(n, m) | maximize -b' * w | c + A' * w + sum(i in 1:m, P[i] * Z[:, i]) == 0 | [i in 1:m]: norm(Z[:, i]) <= w[i]",
  ),
  pair(
    "lasso",
    PENALISED,
    "var x(n) | minimize 1/2 * norm(A * x - b)^2 + lambda * norm(x, 1)",
    "var v(m) | maximize 1/2 * norm(b)^2 - 1/2 * norm(b - lambda * v)^2 | -1 <= A' * v <= 1",
  ),
  pair(
    "ridge",
    PENALISED,
    "var x(n) | minimize norm(A * x - b)^2 + lambda * norm(x)^2",
    "var a(m) | maximize 2 * b' * a - a' * (eye(m) + A * A' / lambda) * a",
  ),
  pair(
    "square-root lasso",
    PENALISED,
    "var x(n) | minimize norm(A * x - b) + lambda * norm(x, 1)",
    "var u(m) | maximize b' * u | norm(u) <= 1 | norm(A' * u, inf) <= lambda",
  ),
  pair(
    "svm",
    "dim m, n | param X(m, n), y(m), C > 0",
    "var w(n), b, xi(m) >= 0 | minimize 1/2 * norm(w)^2 + C * sum(xi) | y .* (X * w + b) >= 1 - xi",
    "var a(m) | maximize sum(a) - 1/2 * norm(X' * diag(y) * a)^2 | y' * a == 0 | 0 <= a <= C",
  ),
  pair(
    "least 1-norm",
    FIT,
    "var x(n) | minimize norm(x, 1) | A * x == b",
    "var v(m) | maximize b' * v | norm(A' * v, inf) <= 1",
  ),
  pair(
    "chebyshev fit",
    FIT,
    "var x(n) | minimize norm(A * x - b, inf)",
    "var v(m) | maximize b' * v | A' * v == 0 | sum(abs(v)) <= 1",
  ),
  pair(
    "3-norm fit",
    FIT,
    "var x(n) | minimize norm(A * x - b, 3)",
    "var v(m) | maximize -b' * v | A' * v == 0 | norm(v, 3/2) <= 1",
  ),
  pair(
    "least p-norm",
    `${FIT}, p > 1`,
    "var x(n) | minimize norm(x, p) | A * x == b",
    "param r = p / (p - 1) | var v(m) | maximize b' * v | norm(A' * v, r) <= 1",
  ),
  pair(
    "nonnegative least squares",
    FIT,
    "var x(n) >= 0 | minimize norm(A * x - b)^2",
    "var v(m) | maximize -1/4 * norm(v)^2 - b' * v | A' * v >= 0",
  ),
  pair(
    "ball",
    "dim n | param c(n), a(n), r > 0",
    "var x(n) | minimize c' * x | norm(x - a) <= r",
    "var t | maximize c' * a - r * t | norm(c) <= t",
  ),
  pair(
    "portfolio",
    "dim n | param mu(n), S(n, n) psd, gamma > 0",
    "var x(n) >= 0 | maximize mu' * x - gamma * x' * S * x | sum(x) == 1",
    "var u(n), v | minimize v + gamma * u' * S * u | mu - 2 * gamma * S * u <= v",
  ),
  pair(
    "chebyshev centre",
    FIT,
    "var x(n), r | maximize r | [i in 1:m]: A[i, :] * x + r * norm(A[i, :]) <= b[i]",
    "var y(m) >= 0 | minimize b' * y | A' * y == 0 | sum(i in 1:m, y[i] * norm(A[i, :])) == 1",
  ),
  pair(
    "numbers",
    "",
    "var x1 >= 0, x2 >= 0 | maximize 3 * x1 + 5 * x2 | x1 + 2 * x2 <= 14 | 3 * x1 + x2 <= 18",
    "var p >= 0, q >= 0 | minimize 18 * p + 14 * q | 3 * p + q >= 3 | p + 2 * q >= 5",
  ),
];

const SLIPS: readonly (readonly [RegExp, string])[] = [
  [/ - /g, " + "],
  [/ \+ /g, " - "],
  [/ -(?=\S)/g, " "],
  [/1\/[24] \* /g, ""],
  [/(?<![\d/])2 \* /g, ""],
  [/(?<=imize )/g, "1.001 * "],
  [/(?<=[<>=]= )(?!0)/g, "2 * "],
  [/ >= 0(?=,| \| m)/g, ""],
  [/ == /g, " <= "],
  [/ <= /g, " == "],
  [/ \| [^|]*[<>=]=[^|]*?(?= \||$)(?<=imize.*)/g, ""],
  [/, inf\)/g, ")"],
  [/, (3\/2|r)\)/g, ", 3)"],
  [/(?<=norm\([^()]*)\)(?= <=)/g, ", 1)"],
  [/maximize/g, "minimize"],
  [/minimize/g, "maximize"],
];

/** The dual with one slip in it, in each way that the list has, and with a loose extra bound on a variable. */
export function slipsOf({ parameters, dual }: Pair): string[] {
  const slipped = SLIPS.flatMap(([pattern, replacement]) =>
    [...dual.matchAll(pattern)].map(
      ({ index, 0: text }) => dual.slice(0, index) + replacement + dual.slice(index + text.length),
    ),
  );
  const vector = /(?:var |, )(\w+)\([mnk]\)/.exec(dual)?.[1];
  const all = new Set([...slipped, ...(vector ? [`${dual} | norm(${vector}, inf) <= 50`] : [])]);
  return [...all].filter((text) => ifPossible(() => modelOf(parameters, text)));
}
