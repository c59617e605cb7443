import { readFileSync } from "node:fs";
import { all, create } from "mathjs";
import { describe, expect, test } from "vitest";
import { type BarrierOptions, type BarrierViolation, checkBarrier } from "../../src/barrier/check.js";
import { explainBarrier } from "../../src/barrier/explain.js";
import { parseModel } from "../../src/language/parse.js";
import { render } from "../../src/render/index.js";

const math = create(all, { number: "BigNumber", precision: 120 });
const paper = (name: string): string =>
  readFileSync(new URL(`../../docs/examples/paper/${name}.barrier`, import.meta.url), "utf8");
const file = (variables: string, barrier: string, parameter: number, ...domain: string[]): string =>
  [`var ${variables}`, `barrier ${barrier}`, `parameter ${parameter}`, "domain", ...domain].join("\n");
const check = (text: string, options?: BarrierOptions) => checkBarrier(text, { samples: 300, ...options });

function violationOf(text: string, options?: BarrierOptions): BarrierViolation {
  const result = check(text, options);
  if (result.verdict !== "refuted") throw new Error(`the verdict is ${result.verdict}`);
  return result.violation;
}

/** mathjs evaluates the formula, in which x[1] is x1, at the witness's point plus `step` times its direction. */
function at(formula: string, { point, direction }: BarrierViolation, step: string): string {
  const scope = Object.keys(point).map((name) => [
    name.replace(/\W/g, ""),
    math.evaluate(`${point[name]} + (${step}) * (${direction[name]})`),
  ]);
  return `(${math.evaluate(formula.replaceAll("ln(", "log("), Object.fromEntries(scope))})`;
}

/** Central differences in 120 digits. */
function derivativesOf(formula: string, violation: BarrierViolation): number[] {
  const [a, b, c, d, e] = [-2, -1, 0, 1, 2].map((k) => at(formula, violation, `${k}e-20`));
  const differences = [
    `(${d} - ${b}) / 2e-20`,
    `(${d} - 2${c} + ${b}) / 1e-40`,
    `(${e} - 2${d} + 2${b} - ${a}) / 2e-60`,
  ];
  return differences.map((difference) => Number(math.evaluate(difference)));
}

describe("Section 3 of the paper", () => {
  const upheld = [
    ["second-order", { l: 1 }, 2],
    ["second-order", { l: 4 }, 2],
    ...["1.0001", "3/2", "2", "3", "100"].map((p) => ["proposition-3-1", { p }, 4] as const),
    ["theorem-3-1", { p: "4/3", l: 1 }, 5],
    ["theorem-3-1", { p: 3, l: 2 }, 9],
    ["theorem-3-1", { p: 50, l: 3 }, 13],
  ] as const;

  test.each(upheld)("%s holds with %o, and its bounds are tight", (name, data, parameter) => {
    expect(check(paper(name), { data })).toMatchObject({
      verdict: "supported",
      parameter,
      ratios: { selfConcordance: expect.closeTo(1, 3), parameter: expect.closeTo(parameter, 6) },
    });
  });

  test("Theorem 3.1 as printed is not convex, at a point that mathjs confirms", () => {
    const violation = violationOf(paper("theorem-3-1-printed"));
    const slacks = [1, 2].flatMap((i) => [..."-+"].map((sign) => `t${i}^(1/3) * r^(2/3) ${sign} x${i}`));
    const logarithms = [...slacks, "t1", "t2", "r", "r"].map((slack) => `ln(${slack})`);
    const derivatives = derivativesOf(`-ln(r - t1 - t2) + ${logarithms.join(" + ")}`, violation);
    expect(violation).toMatchObject({ property: "convexity", arithmetic: "interval" });
    expect(derivatives[1]).toBeLessThan(0);
    expect(violation.derivatives).toEqual(derivatives.map((value) => expect.closeTo(value, 9)));
  });

  test("the barrier for p = 2 as printed is refuted in exact arithmetic", () => {
    expect(violationOf(paper("second-order-printed"))).toMatchObject({ property: "convexity", arithmetic: "exact" });
  });

  test("the parameter 1 + 4l cannot be lowered", () => {
    expect(violationOf(paper("theorem-3-1"), { data: { parameter: "8.9999999999" } }).property).toBe("parameter");
  });
});

describe("known barriers are supported", () => {
  test.each([
    ["the orthant", file("x(3) >= 0", "-sum(log(x))", 3)],
    ["a ball", file("x(3)", "-ln(1 - x' * x)", 1, "norm(x) < 1")],
    ["a box", file("x(2)", "-sum(ln(x) + ln(1 - x))", 2, "max(abs(x - 1/2)) <= 1/2")],
    ["a half-plane, which holds a line", file("x, y", "-ln(x + y)", 1, "x + y > 0")],
    ["a tiny interval", file("x", "-ln(x) - ln(1e-9 - x)", 1, "0 < x < 1e-9")],
    [
      "the rotated cone",
      file("x(2), u, w >= 0", "-ln(u - quad_over_lin(x, w)) - ln(w)", 2, "quad_over_lin(x, w) <= u"),
    ],
    [
      "the exponential cone",
      file("x, y >= 0, z >= 0", "-ln(y * ln(z / y) - x) - ln(y) - ln(z)", 3, "x < y * ln(z / y)"),
    ],
    ["a family", file("x[i in 1:2](i)", "-sum(i in 1:2, ln(i - norm(x[i])^2))", 2, "[i in 1:2]: norm(x[i])^2 < i")],
  ])("%s", (_, text) => {
    expect(check(text).verdict).toBe("supported");
  });
});

describe("each fault is found, and mathjs agrees with its witness", () => {
  test.each([
    ["x", "-0.9999 * ln(x)", ["x > 0"]],
    ["x", "1 / x", ["x > 0"]],
    ["x, t >= 0, r >= 0", "-ln(t^(2/3) * r^(4/3) - x^2)", ["abs(x) < t^(1/3) * r^(2/3)"]],
    ["x, y >= 0, z >= 0", "-ln(y * ln(z / y) - x) - ln(y)", ["x < y * ln(z / y)"]],
    ["x, r", "-ln(r^3 - abs(x)^3)", ["abs(x) < r"]],
  ])("in %s, %s is not self-concordant", (variables, barrier, domain) => {
    const violation = violationOf(file(variables, barrier, 100, ...domain));
    const [, second, third] = derivativesOf(barrier, violation);
    expect(violation.property).toBe("self-concordance");
    expect(Math.abs(third)).toBeGreaterThan(2 * second ** 1.5);
  });

  test.each([
    ["x", "x - ln(x)", 100, "x > 0"],
    ["x, y", "y - ln(x)", 5, "x > 0"],
    ["x, y", "-ln(1 - x^2 - y^2)", 0.999, "x^2 + y^2 < 1"],
  ])("in %s, %s does not have the parameter %d", (variables, barrier, parameter, domain) => {
    const violation = violationOf(file(variables, barrier, parameter, domain));
    const [first, second] = derivativesOf(barrier, violation);
    expect(violation.property).toBe("parameter");
    expect(first ** 2).toBeGreaterThan(parameter * second);
  });

  const valueAt = (violation: BarrierViolation, step: string): number =>
    Number(math.evaluate(at("x", violation, step)));

  test("a function that stays finite at one end of its interval", () => {
    const violation = violationOf(file("x", "-ln(x)", 1, "0 < x < 1e6"));
    expect(violation.property).toBe("boundary");
    expect(valueAt(violation, "0")).toBeLessThan(1e6);
    expect(valueAt(violation, "1")).toBeGreaterThan(1e6);
    expect(derivativesOf("-ln(x)", violation)[1]).toBeLessThan(1);
  });

  test("a function that is undefined on part of its domain", () => {
    const violation = violationOf(file("x", "-ln(x)", 1, "x > -1"));
    expect(violation.property).toBe("finite");
    expect(Math.abs(valueAt(violation, "0") + 0.5)).toBeLessThanOrEqual(0.5);
  });

  test("a domain that is not convex", () => {
    const violation = violationOf(file("x", "-ln(x^2 - 1)", 2, "x^2 > 1"));
    expect(violation.property).toBe("convex-domain");
    expect(["0", "1/2", "1"].map((step) => Math.abs(valueAt(violation, step)) > 1)).toEqual([true, false, true]);
  });
});

test.each([
  ["an empty domain", file("x", "-ln(x)", 1, "1 < x < 0")],
  ["a domain too thin for doubles", file("x", "-ln(x - 1e9) - ln(1e9 + 1 - x)", 1, "1e9 < x < 1e9 + 1")],
  ["a kink", file("x, r", "-ln(r - abs(x)) - ln(r)", 2, "abs(x) < r")],
  ["a kink written as a root", file("x, r", "-ln(r - sqrt(x * x)) - ln(r)", 2, "abs(x) < r")],
])("%s is undecided", (_, text) => {
  expect(check(text).verdict).toBe("undecided");
});

test("rounding errors never refute a true barrier", () => {
  const cancelling = file("x", "-ln((x + 1e12)^2 - 1e24 - 2e12 * x) / 2", 1, "x > 0");
  for (let seed = 1; seed <= 5; seed++) expect(check(cancelling, { seed }).verdict).not.toBe("refuted");
});

test.each([
  ["syntax", /no barrier/, "var x\nparameter 1"],
  ["syntax", /no parameter/, "var x\nbarrier -ln(x)"],
  ["syntax", /second barrier/, `${file("x", "-ln(x)", 1)}\nbarrier x`],
  ["syntax", /no objective/, `${file("x", "-ln(x)", 1)}\nminimize x`],
  ["syntax", /ln takes 1 argument/, file("x", "ln(x, 2)", 1)],
  ["domain", /no interior/, file("x", "-ln(x)", 1, "x == 1")],
  ["domain", /positive/, file("x", "-ln(x)", 0)],
  ["unsupported", /logarithm/, `param a = ln(2)\n${file("x", "-a * ln(x)", 1)}`],
  ["limit", /variables/, file("x(1000000)", "sum(x)", 1)],
  ["limit", /operations/, file("x", "sum(i in 1:10000000, ln(x + i))", 1)],
])("bad input is refused: %s, %s", (code, message, text) => {
  const error = { code, message: expect.stringMatching(message), span: expect.objectContaining({ file: "f.barrier" }) };
  expect(() => checkBarrier(text, { file: "f.barrier" })).toThrow(expect.objectContaining(error));
});

test("data must name something in the file, and meet its bounds", () => {
  expect(() => check(paper("proposition-3-1"), { data: { q: 2 } })).toThrow(/no dim or param q/);
  expect(() => check(paper("proposition-3-1"), { data: { p: 1 } })).toThrow(expect.objectContaining({ code: "data" }));
});

test("a model still has no logarithm", () => {
  expect(() => parseModel("var x\nminimize -ln(x)")).toThrow(/no function ln/);
});

test("the report gives the verdict and the witness", () => {
  const text = paper("second-order-printed");
  const report = render(explainBarrier(check(text)), "text");
  expect(report).toMatch(/refuted[\s\S]*not convex/);
  for (const value of Object.values(violationOf(text).point)) expect(report).toContain(value);
});
