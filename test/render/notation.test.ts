import fc from "fast-check";
import katex from "katex";
import { expect, test } from "vitest";
import { parseExpression, parseModel } from "../../src/language/parse.js";
import { scopeOf } from "../../src/model/model.js";
import { expressionToLatex, modelToLatex } from "../../src/render/index.js";
import { modelText } from "../language/generate.js";
import { PRIMAL } from "./samples.js";

const scope = scopeOf(
  parseModel(`${PRIMAL}param P(n, n) psd, p > 1, g[i in 1:m], risk
    var z[i in 1:m](l[i]), zbar(m), y_budget(m), t, t1, lambda, θ, muhat, x1`),
);

test.each([
  ["lambda * θ + muhat + t1", String.raw`\lambda \theta + \hat{\mu} + t_1`],
  ["zbar[i] + y_budget[i] + g[i]", String.raw`\bar{z}_i + y_{\mathrm{budget},i} + g_i`],
  ["x1 + x[1]", "x_{(1)} + x_1"],
  ["Q[i]' * x - z[i]", "(Q^i)^T x - z^i"],
  ["z[2][i]^2", "(z_i^{(2)})^2"],
  ["A[i, :] * x + A[1, 2] + A[i, n]", "A_{i:} x + A_{1,2} + A_{in}"],
  ["norm(x[2:n], p)^2", String.raw`\lVert x_{2:n}\rVert_p^2`],
  ["1/2 * quad_over_lin(t, risk)", String.raw`\frac{1}{2} \frac{t^2}{\mathrm{risk}}`],
  ["inv(P)' * ones(n)", String.raw`(P^{-1})^T \mathbf{1}`],
  ["[t; 1]", String.raw`\begin{bmatrix} t \\ 1 \end{bmatrix}`],
  ["when(i <= n, t + 1)", String.raw`[i \le n] (t + 1)`],
  ["1 * t + -2 * t - (-t) + t * -3", String.raw`t - 2 t + t - t \cdot 3`],
  ["t - (t - 1) + (-t)^2", "t - (t - 1) + (-t)^2"],
  ["2 * (1 / t)", String.raw`2 \cdot \frac{1}{t}`],
  ["(c' * x) * c - 2", String.raw`(c^T x) c - 2 \cdot \mathbf{1}`],
  ["sum(k in 1:m, g[k]) * t", String.raw`\biggl(\sum_{k=1}^m g_k\biggr) t`],
  ["P.^2", String.raw`P^{\circ 2}`],
  ["2.5e-9 * t^(1/3)", String.raw`2.5 \times 10^{-9} t^{1/3}`],
])("%s", (text, tex) => {
  expect(expressionToLatex(parseExpression(text, scope, undefined, ["i"]), scope)).toBe(tex);
});

test("a problem shows its bounds, spaces and definitions", () => {
  const model = parseModel(`dim n, r
    param P(n, n) psd, F(n, r) = factor(P)
    var x(n) >= 0, s, t
    maximize s
    box[i in 1:n]: s <= x[i] <= t`);
  expect(modelToLatex(model)).toBe(String.raw`\begin{aligned}
  \text{maximize} \quad & s \\
  \text{subject to} \quad & s \le x_i \le t, \quad i = 1, \dots, n && \text{(box)} \\
  & x \ge 0 \\
  \text{over} \quad & x \in \mathbb{R}^n, \quad s, t \in \mathbb{R} \\
  \text{where} \quad & P \succeq 0 \\
  & F F^T = P
\end{aligned}`);
});

test("different names never look alike", () => {
  const names = "alpha α x1 x_1 x₁ zbar z_bar z̄ A Α μ µ mu".split(" ");
  const crowded = scopeOf(parseModel(`var ${names.join(", ")}`));
  const looks = names.map((name) => expressionToLatex({ kind: "symbol", name }, crowded));
  expect(new Set(looks).size).toBe(names.length);
});

test("KaTeX reads any model at any width, and no sign or unit factor is left over", () => {
  const property = fc.property(modelText, fc.integer({ min: 20, max: 80 }), (text, width) => {
    const tex = modelToLatex(parseModel(text), { width });
    katex.renderToString(tex, { displayMode: true, strict: "error", output: "mathml" });
    expect(tex).not.toMatch(/[-+] +-|(?:[-+&] |[({])1 \\cdot/);
  });
  fc.assert(property, { seed: 2, numRuns: 400 });
});
