import { describe, expect, it } from "vitest";
import { certify, certifyProgram } from "../../src/certify/certify.js";
import { explainCertification } from "../../src/certify/explain.js";
import { certifyFamily } from "../../src/certify/family.js";
import { parseModel } from "../../src/language/parse.js";
import { renderHtml } from "../../src/render/html.js";
import { render } from "../../src/render/index.js";
import { wellPosed } from "./generated.js";
import { FINITE, INFINITE, programOf } from "./known.js";

const flowing = (result: Parameters<typeof explainCertification>[0]): string =>
  render(explainCertification(result), "text").replace(/\s+/g, " ");
const ofModel = (text: string) => certify(parseModel(text));

describe("explainCertification", () => {
  it("tells why the value of example (6) is approached and not reached", () => {
    const text = flowing(ofModel("var x1, x2\nminimize x2\nsubject to\nnorm([1; x1 - x2]) <= x1"));
    expect(text).toContain("attained no yes");
    expect(text).toContain("A move in the direction (1, 0)");
    expect(text).toContain("So no point reaches that value.");
  });

  it("states bounds in the sense of a maximisation", () => {
    const text = flowing(
      ofModel("var x1, x2\nmaximize 3 - x2\nsubject to\nnorm([x1; x2 - 1]) <= x1\nabs(x2 - x1) <= x1"),
    );
    expect(text).toContain("the objective is at most 2.");
    expect(text).toContain("the objective is at least 3.");
  });

  it("rounds printed bounds outwards", () => {
    const [, lower, upper] =
      /between (\S+) and (\S+)/.exec(flowing(ofModel("var x\nmaximize -x\nsubject to\nnorm([1; 1]) <= x"))) ?? [];
    const square = (decimal: string): bigint => BigInt(decimal.replace(/[-.]/g, "").padEnd(41, "0")) ** 2n;
    expect([square(lower) > 2n * 10n ** 80n, square(upper) < 2n * 10n ** 80n]).toEqual([true, true]);
  });

  it("prints a conic form that has the same answers when read again", () => {
    const first = ofModel(
      "var x(2), t\nminimize x' * x + abs(t - 1)\nsubject to\nx[1] + 2 * x[2] >= 3 + t\nnorm(x, 3) <= 9",
    );
    const [printed] = /^ {4}var[\s\S]*?\n\n/m.exec(render(explainCertification(first), "text")) ?? [];
    expect(ofModel(printed ?? "").primal).toEqual(first.primal);
  });

  it("keeps the report on a large problem short", () => {
    expect(flowing(certifyProgram(wellPosed("lp", 30, 1))).length).toBeLessThan(3000);
  });

  it("sets every kind of step in LaTeX that KaTeX accepts", async () => {
    const family = parseModel("param alpha\nvar x\nminimize x\nsubject to\nnorm([x; 1]) <= x + alpha");
    const results = [
      ...[FINITE[1], FINITE[2], FINITE[5], INFINITE[4]].map((known) => certifyProgram(programOf(known))),
      ofModel("var x, y\nminimize x + y\nsubject to\nnorm([1; 1]) <= x\ny^2 <= 0"),
      certifyFamily(family, {}, { parameter: "alpha", above: 0 }),
    ];
    for (const result of results) {
      const html = await renderHtml(explainCertification(result), {});
      expect(html).toContain('class="katex"');
      expect(html).not.toContain("katex-error");
    }
  });
});
