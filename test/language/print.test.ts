import fc from "fast-check";
import { expect, test } from "vitest";
import { add, multiply, number, power, symbol } from "../../src/algebra/build.js";
import { parseRational, rational } from "../../src/exact/rational.js";
import { parseModel } from "../../src/language/parse.js";
import { printExpr, printModel } from "../../src/language/print.js";
import { modelText } from "./generate.js";
import { bare } from "./helpers.js";

test.each([
  `dim m, n
dim l[i in 1:m]
param c(n), A(m, n), b(m)
param Q[i in 1:m](n, l[i])
var y(m) >= 0, z[i in 1:m](l[i]), t(m)
maximize -1/2 * (b + 2)' * y - sum(i in 1:m, 1/2 * quad_over_lin(z[i], y[i]))
subject to
  cone[i in 1:m]: norm(z[i])^2 <= 2 * y[i] * t[i]
  box: -5 <= y[2:m] - y[1:m-1] <= 0.1
  [i in 1:m, j in i+1:m]: 1 >= y[i] - (y[j] - t[j]) >= 0
  half.upper: abs(t[1]) <= y[1]^(1/3) * y[2]^(2/3)
  "row \\"7\\"": norm(A.^2 ./ A, fro) <= 1e-12
`,
  `dim n >= 2, r
param P(n, n) psd, h(n) > -1/2
param p[i in 1:n] > 1
param q[i in 1:n] = p[i] / (p[i] - 1)
param F(n, r) = factor(P)
param w(n) = 3
var x(n)
`,
])("tidy text prints as it was written (%#)", (text) => {
  expect(printModel(parseModel(text))).toBe(text);
});

test("printing and parsing gives back the same model, in lines of at most 120 characters", () => {
  const property = fc.property(modelText, (text) => {
    const model = parseModel(text);
    const printed = printModel(model);
    expect(bare(parseModel(printed))).toEqual(bare(model));
    expect(printed).not.toMatch(/.{121}/);
  });
  fc.assert(property, { seed: 5, numRuns: 600 });
});

test("a negative number, which only a rule can make, prints as a sign", () => {
  const [x, minusTwo] = [symbol("x"), number(-2)];
  const expr = add([
    multiply(minusTwo, x),
    multiply(minusTwo, x, x),
    power(minusTwo, minusTwo),
    multiply(x, minusTwo),
    minusTwo,
  ]);
  expect(printExpr(expr)).toBe("-2 * x - 2 * x * x + (-2)^(-2) + x * (-2) - 2");
});

test("every number prints exactly", () => {
  const property = fc.property(
    fc.bigInt(0n, 10n ** 9n),
    fc.nat(30),
    fc.nat(30),
    fc.nat(30),
    fc.integer({ min: 1, max: 3 }),
    (top, tens, twos, fives, rest) => {
      const value = rational(top * 10n ** BigInt(tens), 2n ** BigInt(twos) * 5n ** BigInt(fives) * BigInt(rest));
      expect(parseRational(printExpr(number(value)))?.equals(value)).toBe(true);
    },
  );
  fc.assert(property, { seed: 3, numRuns: 1000 });
});
