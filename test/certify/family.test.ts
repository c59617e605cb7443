import { describe, expect, it } from "vitest";
import { certify } from "../../src/certify/certify.js";
import { certifyFamily, type FamilyOptions } from "../../src/certify/family.js";
import { checkCertificate } from "../../src/checker/check.js";
import { parseModel } from "../../src/language/parse.js";

const model = (text: string) =>
  parseModel(`param alpha\n${text.replace(" st ", "\nsubject to\n").replaceAll(" | ", "\n")}`);
const family = (text: string, options: Partial<FamilyOptions> = {}) =>
  certifyFamily(model(text), {}, { parameter: "alpha", above: 0, ...options });

const GAP = "var x1, x2 | minimize x2 st norm([x1; x2 - alpha]) <= x1 | norm([-x1 + x2]) <= x1";

describe("certifyFamily", () => {
  it("proves that the gap of example (3) is alpha for every alpha > 0", () => {
    const { certificate, ...answers } = family(GAP);
    const side = { feasibility: "weakly-feasible", attained: true };
    const expected = { primal: { ...side, value: "alpha" }, dual: { ...side, value: "0" }, gap: "alpha" };
    expect(answers).toMatchObject(expected);
    expect(checkCertificate(JSON.parse(JSON.stringify(certificate)))).toMatchObject({ valid: true, ...expected });
  });

  it("finds the same example infeasible for negative alpha, and so proves no value across zero", () => {
    expect(family(GAP, { above: -5, below: 0 }).primal.feasibility).toBe("weakly-infeasible");
    expect(family(GAP, { above: -1 })).toMatchObject({ primal: { value: null }, gap: null, undecided: {} });
  });

  it("is refused by the checker on a wider interval", () => {
    const { certificate } = family(GAP);
    expect(checkCertificate({ ...certificate, parameter: { name: "alpha", above: "-1/1000" } }).valid).toBe(false);
  });

  it.each([
    ["var x | minimize x^2 - alpha * x", {}, "-1/4 * alpha^2", "-1/16"],
    ["var x | minimize x st alpha * x >= 1", {}, "1 / alpha", "2"],
    ["var x | minimize x st norm([x; 1]) <= x + alpha", {}, "(-1/2 * alpha^2 + 1/2) / alpha", "3/4"],
    ["var x | minimize (x - 1)^2 / 2 + alpha * abs(x)", { below: 1 }, "-1/2 * alpha^2 + alpha", "3/8"],
    ["var x, y | minimize y + alpha st norm([alpha; x - y]) <= x", {}, "alpha", "1/2"],
    [
      "param b(2) = alpha * [3; 4] | var x(2) | maximize b' * x st norm(x) <= alpha + 1",
      {},
      "5 * alpha^2 + 5 * alpha",
      "15/4",
    ],
    [
      "var x[i in 1:2] >= 0 | minimize sum(i in 1:2, x[i]) st c[i in 1:2]: x[i] >= i * alpha^2",
      {},
      "3 * alpha^2",
      "3/4",
    ],
  ])("finds the value of %s", (text, options, value, atOneHalf) => {
    const [whole, single] = [family(text, options), certify(model(text), { alpha: "1/2" })];
    expect([whole.primal.value, whole.dual.value, single.primal.value]).toEqual([value, value, atOneHalf]);
    expect([whole.primal.attained, whole.dual.feasibility]).toEqual([single.primal.attained, single.dual.feasibility]);
  });

  it("is not misled by a change between its samples", () => {
    const text = "var x | minimize x st x >= 0 | x >= alpha - 1000000";
    expect(family(text).primal.value).toBeNull();
    expect(family(text, { below: 1000000 }).primal.value).toBe("0");
  });

  it.each([
    "var x | minimize x st x >= 1 / alpha",
    "var x | minimize x st x >= abs(alpha - 1)",
    "var x | minimize x st x >= alpha^9",
    "var x(2) | minimize norm(x, alpha)",
    "var x | minimize alpha * x^2",
  ])("refuses %s", (text) => {
    expect(() => family(text)).toThrow(expect.objectContaining({ code: "unsupported" }));
  });

  it.each([{ parameter: "x1" }, { parameter: "beta" }, { below: 0 }, { above: "zero" }])("refuses %o", (options) => {
    expect(() => family(GAP, options)).toThrow(expect.objectContaining({ code: "usage" }));
  });
});
