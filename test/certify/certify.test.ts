import { fraction, lusolve } from "mathjs";
import { describe, expect, it } from "vitest";
import { type CertifyOptions, certify, certifyProgram } from "../../src/certify/certify.js";
import { checkCertificate } from "../../src/checker/check.js";
import { type Rational, rational, toNumber } from "../../src/exact/rational.js";
import { parseModel } from "../../src/language/parse.js";
import type { Data } from "../../src/model/values.js";
import { tinyProblem, wellPosed } from "./generated.js";
import { disguisedProblem, exact, FINITE, grade, INFINITE, programOf, seeded } from "./known.js";

function run(head: string, constraints: string[], data: Data = {}, options: CertifyOptions = {}) {
  const subjectTo = constraints.length > 0 ? ["subject to", ...constraints] : [];
  return certify(parseModel([...head.split(" | "), ...subjectTo].join("\n")), data, options);
}

const boundsOf = ({ lower, upper }: { lower: string | null; upper: string | null }): Rational[] =>
  [lower, upper].map((text) => exact(text ?? ""));

describe("problems with known answers", () => {
  it.each([...FINITE, ...INFINITE])("decides $name", (known) => {
    const result = certifyProgram(programOf(known));
    expect(grade(result, known)).toBe("decided");
    expect(result.undecided).toBeUndefined();
    expect(checkCertificate(JSON.parse(JSON.stringify(result.certificate)))).toMatchObject({
      valid: true,
      gap: result.gap,
    });
  });

  // The benchmark runs all 500.
  it("gets none of 60 joined and disguised problems wrong, and decides 95% in full", () => {
    const grades = Array.from({ length: 60 }, (_, seed) => disguisedProblem(seed)).map((known) =>
      grade(certifyProgram(programOf(known)), known),
    );
    expect(grades).not.toContain("wrong");
    expect(grades.filter((result) => result === "decided").length).toBeGreaterThanOrEqual(57);
  });

  it("decides small random problems, with answers that duality allows", () => {
    for (let seed = 0; seed < 200; seed++) {
      const { primal, dual, gap, undecided } = certifyProgram(tinyProblem(seed), { exact: false });
      expect(undecided, `seed ${seed}`).toBeUndefined();
      if ([primal, dual].some((side) => side.feasibility === "strongly-feasible")) expect(gap).toBe("0");
    }
  });
});

describe("models", () => {
  it("finds that the dual of a quadratic constraint with no interior is not attained", () => {
    expect(run("var x | minimize x", ["x^2 / 2 <= 0"])).toMatchObject({
      primal: { feasibility: "weakly-feasible", value: "0", attained: true },
      dual: { feasibility: "strongly-feasible", value: "0", attained: false },
    });
  });

  it("gives values in the sense of a maximisation", () => {
    expect(run("var x1, x2 | maximize 3 - x2", ["norm([x1; x2 - 1]) <= x1", "norm([x2 - x1]) <= x1"])).toMatchObject({
      primal: { value: "2" },
      dual: { value: "3" },
      gap: "1",
    });
  });

  it.each(["1e-12", "1e-40"])("tells a perturbation of %s from none, on either side", (epsilon) => {
    const perturbed = (sign: string) => run("var x | minimize x", [`norm([x; 1]) <= x ${sign} ${epsilon}`]).primal;
    const e = exact(epsilon);
    expect(perturbed("+").value).toBe(e.inverse().sub(e).div(2).toFraction());
    expect(perturbed("-").feasibility).toBe("strongly-infeasible");
  });

  it("leaves a problem whose only feasible point is irrational undecided, with evidence", () => {
    const { primal, undecided } = run("var x | minimize x", ["norm([1; 1]) <= x", "x^2 <= 2"], {}, { timeLimit: 3 });
    expect(primal).toMatchObject({ feasibility: null, value: null, upper: null });
    expect(undecided?.evidence?.objective).toBeCloseTo(Math.SQRT2, 3);
  });

  it("proves an irrational value attained although neither side has an interior", () => {
    const constraints = ["y^2 <= 0", "w == 1", "quad_over_lin(x, w) <= t", "norm([1; 1]) <= x + y"];
    const { primal, certificate } = run("var x, y, w, t | minimize x", constraints);
    expect(primal).toMatchObject({ feasibility: "weakly-feasible", value: null, attained: true });
    expect(JSON.stringify(certificate)).toContain("clearances");
  });

  it("warns of data that the model does not use", () => {
    expect(run("var x | minimize x^2", [], { unused: 1 }).warnings).toEqual([expect.stringContaining("unused")]);
  });

  it("follows a chain of five reductions, which the central path alone is too slow to show", () => {
    const chain = ["x[1]^2 <= 0", "c[i in 2:5]: quad_over_lin(x[i], w[i]) <= x[i - 1]", "w >= 0"];
    expect(run("var x(5), w(5) | minimize x[5]", chain)).toMatchObject({
      primal: { feasibility: "weakly-feasible", value: "0", attained: true },
      dual: { feasibility: "weakly-infeasible" },
    });
  });

  it("refuses data that are only nearly convex", () => {
    const data = {
      P: [
        ["1", "1"],
        ["1", "0.999999999999"],
      ],
    };
    expect(() => run("param P(2, 2) | var x(2) | minimize x' * P * x", [], data)).toThrow(/not convex/);
  });
});

describe("values", () => {
  it("encloses an irrational value as tightly as asked", () => {
    const { primal, gap } = run("var x | minimize x", ["norm([1; 1]) <= x"], {}, { gap: "1e-60" });
    const [lower, upper] = boundsOf(primal);
    expect([primal.value, gap, primal.attained]).toEqual([null, "0", true]);
    expect([lower.pow(2).lt(2), upper.pow(2).gt(2), upper.sub(lower).lte(exact("1e-60"))]).toEqual([true, true, true]);
  });

  it("recovers the optimum of a quadratic with a long denominator", () => {
    const random = seeded(7);
    const size = 8;
    const list = <T>(entry: (k: number) => T): T[] => Array.from({ length: size }, (_, k) => entry(k));
    const F = list(() => list(() => random(-99, 99)));
    const P = list((i) => list((j) => F.reduce((sum, row) => sum + row[i] * row[j], 0)));
    const q = list(() => random(-99, 99));
    const x = lusolve(
      P.map((row) => row.map((v) => fraction(v))),
      q.map((v) => fraction(v)),
    ) as unknown as Rational[][];
    const least = x.reduce((sum, [{ s, n, d }], k) => sum.sub(rational(s * n, d).mul(q[k])), rational(0));
    const { primal } = run("param P(8, 8) psd, q(8) | var x(8) | minimize x' * P * x - 2 * q' * x", [], { P, q });
    expect(least.d).toBeGreaterThan(10n ** 25n);
    expect(primal.value).toBe(least.toFraction());
  });

  it.each(["lp", "qp"] as const)("solves a dense %s of 30 variables exactly", (family) => {
    const { primal, dual } = certifyProgram(wellPosed(family, 30, 1));
    expect(primal.value?.length).toBeGreaterThan(100);
    expect(dual.value).toBe(primal.value);
  });

  it("encloses the value of a cone program of 40 variables more tightly than doubles can", () => {
    const [lower, upper] = boundsOf(certifyProgram(wellPosed("socp", 40, 1), { gap: 1e-20, timeLimit: 120 }).primal);
    expect(toNumber(upper.sub(lower))).toBeLessThanOrEqual(1e-20);
  });
});

describe("power and p-order cones", () => {
  // By Hölder's inequality the value is the q-norm of (1, 2).
  it.each(["3", "3/2", "7/5", "100", "1.0001"])("encloses a linear function over the %s-norm ball", (p) => {
    const [lower, upper] = boundsOf(
      run("var x(2) | maximize x[1] + 2 * x[2]", [`norm(x, ${p}) <= 1`], {}, { exact: false }).primal,
    );
    const q = toNumber(exact(p).div(exact(p).sub(1)));
    const value = 2 * (1 + 0.5 ** q) ** (1 / q);
    expect(toNumber(lower)).toBeLessThanOrEqual(value + 1e-14);
    expect(toNumber(upper)).toBeGreaterThanOrEqual(value - 1e-14);
    expect(toNumber(upper.sub(lower))).toBeLessThanOrEqual(1e-8);
  });

  it("finds a rational value exactly: 3³ + 4³ + 5³ = 6³", () => {
    expect(run("var x(3), t | minimize t", ["x == [3; 4; 5]", "norm(x, 3) <= t"]).primal.value).toBe("6");
  });

  it.each([
    [1, 3],
    [2, 5],
    [5, 7],
    [1, 8],
    [6, 11],
  ])("gives the power cone of weight %i/%i its exact height", (a, n) => {
    const mean = `u^(${a}/${n}) * w^(${n - a}/${n})`;
    const { primal } = run("var x, u >= 0, w >= 0 | maximize x", [`abs(x) <= ${mean}`, `u == ${2 ** n}`, "w == 1"]);
    expect(primal.value).toBe(`${2 ** a}`);
  });

  it("finds the gap of example (3) in the 3-norm too", () => {
    expect(run("var x1, x2 | minimize x2", ["norm([x1; x2 - 1], 3) <= x1", "abs(x2 - x1) <= x1"]).gap).toBe("1");
  });
});

describe("options", () => {
  it("answers with nulls when there is no time", () => {
    const { primal, undecided, certificate } = certifyProgram(wellPosed("socp", 20, 1), { timeLimit: 1e-9 });
    expect(Object.values(primal)).toEqual([null, null, null, null, null]);
    expect(undecided?.reason).toMatch(/time/);
    expect(checkCertificate(certificate).valid).toBe(true);
  });

  it.each([{ gap: 0 }, { gap: "small" }, { timeLimit: -1 }, { timeLimit: Number.NaN }])("refuses %o", (options) => {
    expect(() => certifyProgram(programOf(FINITE[0]), options)).toThrow(expect.objectContaining({ code: "usage" }));
  });
});
