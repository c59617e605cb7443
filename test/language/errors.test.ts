import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ConesmithError } from "../../src/exact/errors.js";
import { parseModel } from "../../src/language/parse.js";
import { printModel } from "../../src/language/print.js";
import { modelText } from "./generate.js";
import { bare, refusal } from "./helpers.js";

const HEAD = "dim m, n\nparam A(m, n), S(n, n), lambda, Q[i in 1:m](n)\nvar x(n), t\n";
const times = (count: number, item: (k: number) => string, between = ""): string =>
  Array.from({ length: count }, (_, k) => item(k)).join(between);

describe("a refusal gives the place, the cause and a remedy", () => {
  test.each([
    ["minimize 2t", "syntax", 11, /2 \* x/],
    ["t = 1", "syntax", 3, /==/],
    ["t < 1", "syntax", 3, /strict/],
    ["t ** 2 <= 1", "syntax", 3, /\^/],
    ["|t| <= 1", "syntax", 1, /abs/],
    ["minimize norm(x", "syntax", 14, /never closed/],
    ["minimize norm(x]", "syntax", 16, /does not match/],
    ["minimize t +", "syntax", 13, /end of the line/],
    ["minimze t", "syntax", 1, /Did you mean minimize/],
    ["variable y", "syntax", 1, /Did you mean var/],
    ["x(1) <= 1", "syntax", 1, /x\[i\]/],
    ["0 <= t >= 1", "syntax", 1, /chain/],
    ["norm(t, t, t) <= 1", "syntax", 1, /1 or 2 arguments/],
    ["var y(2) <= 1", "syntax", 10, /constraint/],
    ["minimize lamda * t", "name", 10, /Did you mean lambda/],
    ["minimize nrom(x)", "name", 10, /Did you mean norm/],
    ["x[i] <= 1", "name", 3, /i is not declared/],
    ["[n in 1:m]: t <= n", "name", 7, /already in use/],
    ["var t", "name", 5, /twice/],
    ["param a = b, b = 1", "name", 11, /before it is declared/],
    ["param a = t", "name", 11, /uses a variable/],
    ["minimize norm(A)", "shape", 10, /fro/],
    ["S^2 <= 1", "shape", 1, /\.\^2/],
    ["S / S <= 1", "shape", 1, /inv/],
    ["x <= x'", "shape", 1, /Transpose/],
    ["x + x' <= 1", "shape", 5, /cannot add a column .* and a row/],
    ["A' * x <= 1", "shape", 1, /cannot multiply/],
    ["minimize x", "shape", 10, /scalar/],
    ["x[0] <= 1", "shape", 3, /from 1 to n/],
    ["x[n + 1] <= 1", "shape", 3, /out of range/],
    ["x[1/2] <= 1", "shape", 3, /whole numbers/],
    ["A[1] <= t", "shape", 1, /two subscripts/],
    ["Q <= x", "shape", 1, /Q\[i\]/],
    ["[x, t] <= 1", "shape", 1, /heights n and 1/],
    ["sum(i in 1:n, x[1:i]) <= 1", "shape", 1, /varies with i/],
    ["param c(3) = [1; 2]", "shape", 14, /its value is/],
    ["param B(m, n) psd", "shape", 7, /square/],
    ["param F = factor(S)", "shape", 7, /dim r/],
    ["dim l[i in 1:3] = [1; 2]", "shape", 19, /3 members/],
    ["param rho > 0 = -1", "data", 7, /declared > 0/],
    ["var y > 0", "unsupported", 5, /constraint/],
    ["var Y(n, n) psd", "unsupported", 5, /Semidefinite/],
    ["2^t <= 1", "unsupported", 3, /constant/],
    ["norm(x, 1/2) <= 1", "not-convex", 9, /p >= 1/],
    ["t <= ∞", "domain", 6, /Leave out/],
    ["t / 0 <= 1", "domain", 1, /zero/],
  ])("%s", (line, code, column, words) => {
    const error = refusal(() => parseModel(HEAD + line, "bad.cone"));
    expect(error.code).toBe(code);
    expect(error.describe()).toMatch(new RegExp(`^bad\\.cone:4:${column}: .+\\n  .+`));
    expect(error.describe()).toMatch(words);
  });

  test("a repeated label, a second objective and an empty file", () => {
    const causes = ["var x\na: x <= 1\na: x <= 2", "var x\nminimize x\nmaximize x", "# nothing\n"].map((text) =>
      refusal(() => parseModel(text)).describe(),
    );
    expect(causes).toEqual(
      [/^3:1: .*twice/, /^3:10: .*second/, /^1:1: .*empty/].map((cause) => expect.stringMatching(cause)),
    );
  });
});

describe("limits", () => {
  test.each([
    ["open brackets", `minimize ${"(".repeat(100_000)}`],
    ["signs", `minimize ${"-".repeat(100_000)}t`],
    ["a tower of powers", `minimize t${"^1".repeat(50_000)}`],
    ["a chain of products", `minimize t${" * 2".repeat(50_000)}`],
    ["transposes", `minimize t${"'".repeat(50_000)}`],
    ["ranges of one sum", `minimize sum(${times(20_000, (k) => `i${k} in 1:2, `)}t)`],
    ["a product in a bound", `param a > 1${" * 2".repeat(50_000)}`, "syntax"],
    ["an exponent of ten", "minimize 1e999999999 * t"],
    ["a power", "minimize t^1000000"],
    ["digits", `minimize ${"7".repeat(200_000)}`],
    ["a name", `var ${"a".repeat(20_000_000)}`],
    ["a number after a long comment", `#${"α".repeat(20_000_000)}\nminimize ${"1".repeat(20_000_000)}`],
    ["a dimension", "dim k = 10^12"],
    ["a dimension past all doubles", "dim k = 10^1000 - 10^999"],
    ["a range", "[i in 1:1e12]: t <= i"],
    ["a variable", "var Y(100000, 100000)"],
    ["doubling definitions", `dim a0, ${times(80, (k) => `a${k + 1} = a${k} - a${k} + 1`, ", ")}`],
    ["a product of sums", `dim ${times(80, (k) => `a${k}`, ", ")}\nvar y(${times(80, (k) => `(a${k} + 1)`, " * ")})`],
  ])("%s", (_, line, code = "limit") => {
    expect(refusal(() => parseModel(HEAD + line)).code).toBe(code);
  });

  test("a sum of 50,000 terms and a model of 10,000 lines are read and printed", () => {
    const lines = times(10_000, (k) => `var x${k}\nx${k} + x${k >> 1} <= ${k}\n`);
    const model = parseModel(
      printModel(parseModel(`${lines}minimize ${times(50_000, (k) => `x${k % 10_000}`, " - ")}`)),
    );
    expect(model.constraints).toHaveLength(10_000);
    expect(model.objective?.expr).toHaveProperty("terms.length", 50_000);
  });
});

test("damaged text is refused with a place and a remedy, or is a model that prints back", () => {
  const SCRAPS = [
    ..."()[],;:'^*/+-=<>.#\"\n 01ix²ᵀ∞é\0",
    "",
    "",
    "",
    "dim ",
    "var ",
    " in ",
    " for ",
    "= ",
    "psd",
    "s.t.",
  ];
  const edit = fc.tuple(fc.nat(), fc.nat(3), fc.constantFrom(...SCRAPS));
  const outcomes = { accepted: 0, refused: 0 };
  const property = fc.property(
    fc.noBias(modelText),
    fc.noBias(fc.array(edit, { minLength: 1, maxLength: 2 })),
    (whole, edits) => {
      const text = edits.reduce((current, [seed, length, scrap]) => {
        const at = seed % current.length;
        return current.slice(0, at) + scrap + current.slice(at + length);
      }, whole);
      let model: ReturnType<typeof parseModel>;
      try {
        model = parseModel(text);
      } catch (error) {
        expect(error).toBeInstanceOf(ConesmithError);
        expect(error).toMatchObject({ span: { line: expect.any(Number) }, remedy: expect.any(String) });
        outcomes.refused++;
        return;
      }
      outcomes.accepted++;
      expect(bare(parseModel(printModel(model)))).toEqual(bare(model));
    },
  );
  fc.assert(property, { seed: 11, numRuns: 2000 });
  expect(Math.min(outcomes.accepted, outcomes.refused)).toBeGreaterThan(50);
});
