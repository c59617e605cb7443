// Random convex models from the grammar of the language. Each is strictly feasible and has a bounded optimum.
import { seededRandom } from "../../src/exact/random.js";
import { toNumber } from "../../src/exact/rational.js";
import { evaluate, parseModel } from "../../src/index.js";
import { pointOf } from "./points.js";

const DECLARATIONS = `dim m, n, k
dim l[i in 1:k]
param A(m, n), B(n, n), M(m, n), b(m), c(n), d(n) > 0, h(k) >= 0, lambda > 0, P(n, n) psd, S(n, n) pd
param Q[i in 1:k](n, l[i]), g[i in 1:k](l[i])
var x(n), y(m) >= 0, t, X(m, n), z[i in 1:k](l[i]), u[i in 0:k](n)`;

const COERCIVE =
  "norm(x)^2 + y' * y + t^2 + norm(X, fro)^2 + sum(i in 1:k, z[i]' * z[i]) + sum(i in 0:k, norm(u[i])^2)";

function dataOf(random) {
  const list = (length, draw) => Array.from({ length }, (_, position) => draw(position));
  const vector = (length) => list(length, () => random.integer(-3, 3));
  const matrix = (rows, columns) => list(rows, () => vector(columns));
  const gram = (rows, shift) =>
    rows.map((left, i) =>
      rows.map((right, j) => left.reduce((sum, entry, p) => sum + entry * right[p], i === j ? shift : 0)),
    );
  const [m, n, k] = [random.integer(1, 3), random.integer(2, 4), random.integer(1, 3)];
  const l = list(k, () => random.integer(1, 3));
  return {
    A: matrix(m, n),
    B: matrix(n, n),
    M: matrix(m, n),
    b: vector(m),
    c: vector(n),
    d: list(n, () => random.integer(1, 4)),
    h: list(k, () => random.integer(0, 2)),
    lambda: `${random.integer(1, 5)}/2`,
    P: gram(matrix(n, n - 1), 0),
    S: gram(matrix(n, n), 1),
    Q: l.map((width) => matrix(n, width)),
    g: l.map(vector),
  };
}

function grammar(random, isQuadratic) {
  const choose = (...options) => random.pick(options)();
  const pick = (...options) => random.pick(options);
  const weight = () => pick("2", "1/2", "3", "lambda", "2/3 * lambda", "(1 + lambda)", "1 / lambda", "1");
  const ofN = () =>
    pick(
      "x",
      "(x - c)",
      "B * x",
      "A' * y",
      "(d .* x + t)",
      "diag(d) * x",
      "X' * b",
      "X[1, :]'",
      "(u[0] - x)",
      "u[k]",
      "[x[2:n]; t]",
      "(x + 2 * c)",
      "sum(i in 1:k, Q[i] * z[i])",
      "[0; x[1:n-1]]",
      "(x ./ d)",
      "diag(B * diag(x))",
    );
  const ofM = () =>
    pick("(A * x - b)", "y", "X * c", "(X[:, n] + b)", "(M .* X) * ones(n)", `A * ${ofN()}`, "(b - y)", "(t * b + 1)");
  const scalar = () =>
    pick(
      "t",
      "(t - 1)",
      `c' * ${ofN()}`,
      `sum(${ofM()})`,
      "x[1]",
      "(x[n] - t + 2)",
      "sum(M .* X)",
      "X[m, 1]",
      "(b' * X * c)",
      "sum(i in 1:k, g[i]' * z[i])",
      "trace(A' * X)",
    );
  const vector = () =>
    choose(
      ofN,
      ofN,
      ofM,
      ofM,
      () => "(x[2:n] - x[1:n-1])",
      () => `[${ofM()}; ${scalar()}]`,
      () => `[${scalar()}; ${scalar()}; 1]`,
    );
  const member = () =>
    pick("z[i]", "(z[i] - g[i])", "Q[i]' * x", "(u[i] - B * u[i-1])", "(Q[i] * z[i] + u[i])", "(u[i-1] - c)");
  const quadratic = () =>
    choose(
      () => `norm(${vector()})^2`,
      () => `(${scalar()})^2`,
      () => ((v) => `(${v})' * (${v})`)(vector()),
      () => ((v) => `(${v})' * ${pick("P", "S", "inv(S)", "diag(d)", "A' * A", "B * P * B'")} * (${v})`)(ofN()),
      () => `sum(i in 1:k, ${pick("", "h[i] * ")}norm(${member()})^2)`,
      () => `sum(j in 1:n, d[j] * (x[j] - c[j])^2)`,
      () => "(t^2 - t * x[1] + 2 * x[1]^2)",
      () => "(x' * x - x' * u[0] + u[0]' * u[0])",
      () => "norm(X * B - M, fro)^2",
      () => "sum(j in 2:n, (x[j] - x[j-1])^2)",
    );
  const nonnegative = (depth) =>
    choose(
      quadratic,
      () => `norm(${vector()}${pick("", "", ", 1", ", inf", ", 3", ", 3/2")})`,
      () => `abs(${scalar()})${pick("", "^3", "^(3/2)")}`,
      () => `sum(${pick("abs", "pos")}(${vector()})${pick("", "", "^2")})`,
      () => `sum(i in 1:k, h[i] * norm(${member()}${pick("", ", 1", ", inf")}))`,
      () => `sum(j in 1:n, norm(X[:, j] - b))`,
      () => `sum(i in 1:k, sum(j in 1:l[i], abs(z[i][j] - j)))`,
      () => `sum(j in 1:n, abs(sum(x[1:j]) - j))`,
      () => `quad_over_lin(${vector()}, ${pick("1 + y[1]", "2 + t", "lambda", "sum(y) + 1")})`,
      () => `sqrt(${quadratic()} + ${pick("1", "3", "lambda")})`,
      () => "sum(b .* b ./ (y + 1))",
      () => (depth > 0 ? `pos(${convex(depth - 1)})` : `pos(${scalar()})`),
      () => (depth > 0 ? `norm([${nonnegative(depth - 1)}; ${scalar()}])${pick("", "^2")}` : `(${scalar()})^4`),
    );
  const concave = () =>
    pick(
      `min(${vector()})`,
      "sqrt(y[1] + 1)",
      "sum(sqrt(y + 2))",
      "(y[1] + 1)^(1/3) * (2 + y[m])^(1/2)",
      `min(${scalar()}, 2 - abs(t))`,
      "sqrt(9 - t^2)",
    );
  const convex = (depth) => {
    if (isQuadratic) return `${weight()} * ${quadratic()}`;
    return choose(
      () => `${weight()} * ${nonnegative(depth)}`,
      () => `${weight()} * ${nonnegative(depth)}`,
      () => `${nonnegative(depth)} + ${scalar()}`,
      () => `max(${vector()})`,
      () => (depth > 0 ? `max(${convex(depth - 1)}, ${scalar()})` : scalar()),
      () => `-${weight()} * ${concave()}`,
    );
  };
  const inequality = () =>
    choose(
      () => ["", `${convex(1)} - ${scalar()}`],
      () => ["", `${convex(0)} + ${convex(0)}`],
      () => ["", vector()],
      () => ["[i in 1:k]", `1/2 * norm(${member()})^2 - ${scalar()}`],
      () => (isQuadratic ? ["[i in 1:k]", member()] : ["[i in 1:k]", `h[i] * norm(${member()}) + ${scalar()}`]),
      () => ["", isQuadratic ? `${ofN()} + (x - c)^2` : `abs(${ofN()}) - ${ofN()}`],
      () => ["", `X - M`],
    );
  // Each holds at the point whose every entry is 1.
  const equality = () =>
    pick(
      ["", "sum(x) == n"],
      ["[i in 1:k]", "u[i] - u[i-1] == B * (x - 1)"],
      ["", "X' * ones(m) == m * x"],
      ["", "t == y[1]"],
      ["", "u[0] == x"],
    );
  return { convex, scalar, inequality, equality };
}

/** With `isQuadratic`, the model is a QCQP. */
export function randomModel(seed, isQuadratic = false) {
  const random = seededRandom(seed);
  const data = dataOf(random);
  const { convex, scalar, inequality, equality } = grammar(random, isQuadratic);
  const cost = [convex(1), convex(0), scalar(), COERCIVE].join(" + ");
  const head = `${DECLARATIONS}\n${random.pick([`minimize ${cost}`, `maximize -(${cost})`])}\nsubject to\n`;
  const inequalities = Array.from({ length: random.integer(0, 3) }, (_, position) => {
    const [family, left] = inequality();
    const probe = parseModel(`${head}probe${family}: ${left} <= 0`);
    const excess = evaluate(
      probe,
      data,
      pointOf(probe, data, () => 1),
    ).constraints.find(({ label }) => label === "probe").residual;
    return `  g${position}${family}: ${left} <= ${Math.floor(toNumber(excess.upper)) + 2}\n`;
  });
  const equalities = random.uniform() < 0.5 ? [] : [`  e${equality().join(": ")}\n`];
  return { text: [head, ...inequalities, ...equalities].join(""), data };
}
