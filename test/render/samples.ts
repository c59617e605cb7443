// Documents that between them use every notation, and strain every width.
import { symbol } from "../../src/algebra/build.js";
import { parseExpression, parseModel } from "../../src/language/parse.js";
import { scopeOf } from "../../src/model/model.js";
import type { Block, Document, Section } from "../../src/rewrite/document.js";

export const PRIMAL = `dim m, n
dim l[i in 1:m]
param c(n), A(m, n), b(m)
param Q[i in 1:m](n, l[i])
var x(n)
minimize c' * x
subject to
  quad[i in 1:m]: 1/2 * norm(Q[i]' * x)^2 - A[i, :] * x + b[i] <= 0
`;

const HEAD = PRIMAL.slice(0, PRIMAL.indexOf("var"));

export const LIFTED = `${HEAD}var x(n), t(m) >= 0
minimize c' * x
subject to
  quad[i in 1:m]: norm(Q[i]' * x)^2 <= 2 * t[i]
  slack: t == A * x - b
`;

const ORDINARY = [
  `${HEAD}var y(m) >= 0, z[i in 1:m](l[i])
maximize b' * y - sum(i in 1:m, 1/2 * quad_over_lin(z[i], y[i]))
c + sum(i in 1:m, Q[i] * z[i]) - A' * y == 0`,
  `${HEAD}var z[i in 1:m](l[i]), zbar(m), w(m)
maximize -1/2 * (b + 2)' * zbar + 1/2 * (b - 2)' * w
stationary: sum(i in 1:m, Q[i] * z[i]) + (A' * w - A' * zbar) / 2 == c
cone[i in 1:m]: norm([z[i]; zbar[i]]) <= w[i]`,
  `dim n, r
param mu(n), Sigma(n, n) psd, risk > 0, p > 1, q = p / (p - 1), F(n, r) = factor(Sigma)
var w(n) >= 0, y_budget, X(n, n + 1), u[i in 1:n] >= 0, θ, xhat(n)
maximize mu' * w - risk * norm(w[2:n] - w[1:n-1], q)^2 - 1e-6 * norm(X, fro) + sqrt(θ) - sum(pos(xhat .* w))
variance: w' * inv(Sigma + eye(n)) * w <= risk * 2
box: -5 <= w <= 5
[i in 1:n, j in 1:2]: abs(X[i, j]) <= u[i]^(1/3) * θ^(2/3) + when(i <= j, y_budget)
max(w, [u[k] for k in 1:n]) <= (mu' * xhat) * ones(n) + diag(X * X') ./ mu`,
  `param A = [1, 2, 3; 4, -5, 1/6], b(2) = [1, 2]\nvar x(3)\nA * x == b`,
];

const repeat = (count: number, item: (k: number) => string, between: string): string =>
  Array.from({ length: count }, (_, k) => item(k + 1)).join(between);
const variables = (count: number): string => `var ${repeat(count, (k) => `x${k}`, ", ")}`;
const longSum = (count: number): string => repeat(count, (k) => `${k}/7 * x${k}`, " - ");
const literal = (rows: number, columns: number): string =>
  `[${repeat(rows, (i) => repeat(columns, (j) => `${((i * j * 37) % 200) - 90}`, ", "), "; ")}]`;
const LONG_NAME = "W".repeat(150);

export const AWKWARD_TEXT = '50% of a_b & {c} #1 $2 ~^\\ <b>|"x"</b> --json [1] é ß ŉ α ≤ ∞ x² Привет 価格 😀 \u0007';

const STRAINED = [
  `var x\n[${repeat(2, () => `when(1 <= 2, 1)${", 0".repeat(10)}`, "; ")}] <= x`,
  `${variables(60)}
minimize ${longSum(40)} + sqrt(${longSum(20)}) + quad_over_lin([${longSum(15)}; x1], ${longSum(14)})
wide: norm([${longSum(25)}; ${longSum(3)}]) <= ${longSum(9)}
fits: norm([${longSum(6)}; ${longSum(3)}]) <= ${longSum(12)}
tall: norm([${repeat(60, (k) => `x${k}`, "; ")}]) <= ${"9".repeat(300)}/7
${repeat(90, (k) => `x${(k % 9) + 1}`, " * ")} <= ${"(1 + abs(".repeat(30)}x1${"))".repeat(30)}`,
  `param B = ${literal(6, 12)}, C = ${literal(5, 18)}, D = ${literal(12, 40)}\nvar x(12)\nminimize norm(${literal(3, 12)} * x)`,
  `var ${LONG_NAME}, y_${LONG_NAME}, 価格, цена, größe, _a, b__, x̄, alpha, α, x(2), x1, x_1, max_risk
minimize ${LONG_NAME}^2 + y_${LONG_NAME} + 価格 * цена + größe * _a + b__ + x̄ + alpha * α + x[1] + x1 + x_1
${LONG_NAME}: max_risk <= 1
"a_b & 5% {é} α": x <= 1
"$x^2\\\\ <i>": x^(${repeat(60, () => "1/3", " + ")}) <= 1`,
  `${variables(3)}\n${repeat(90, (k) => `row${k}: x1 + ${k}/3 * x2 <= x3`, "\n")}`,
];

function modelSection(text: string, previous?: string): Section {
  const model = parseModel(text);
  const block: Block = { kind: "model", model, previous: previous ? parseModel(previous) : undefined };
  return { symbols: model.declarations, blocks: [{ kind: "paragraph", prose: ["The problem is"] }, block] };
}

function proseSection(): Section {
  const model = parseModel(`${HEAD}${variables(40)}, x(n)`);
  const read = (text: string) => parseExpression(text, scopeOf(model), undefined, ["i"]);
  const family = [{ name: "i", from: read("1"), to: read("m") }];
  const formula = {
    first: read("norm([Q[i]' * x; 1/2])"),
    rest: [{ relation: ":=", expr: symbol("t") }],
    family,
  } as const;
  const long = { first: read(`norm([${longSum(40)}; 1])`) };
  const words = repeat(25, () => "certificate", " ");
  const blocks: Block[] = [
    { kind: "heading", text: `${AWKWARD_TEXT} ${LONG_NAME}` },
    { kind: "paragraph", prose: [`${AWKWARD_TEXT} and `, formula, `, then ${LONG_NAME} and `, long, "."] },
    { kind: "formulas", formulas: [formula, long] },
    {
      kind: "table",
      header: ["form", "value", "gap"],
      rows: [
        ["[soc]", "-1.25", "1e-9"],
        ["*dual", "-inf", ""],
      ],
    },
    { kind: "table", header: ["claim", "why", "name"], rows: [[AWKWARD_TEXT, words, LONG_NAME]] },
    {
      kind: "table",
      header: repeat(14, (k) => `residual${k}`, " ").split(" "),
      rows: [Array(14).fill("-1.234567e-10")],
    },
  ];
  return { symbols: model.declarations, blocks };
}

export const ordinaryDocument = (): Document => ({
  title: "Ordinary problems",
  sections: [modelSection(PRIMAL), modelSection(LIFTED, PRIMAL), ...ORDINARY.map((text) => modelSection(text))],
});

export const strainedDocument = (): Document => ({
  title: AWKWARD_TEXT,
  sections: [proseSection(), ...STRAINED.map((text) => modelSection(text))],
});
