import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { checkCertificate } from "../../src/checker/check.js";
import { explainClaims } from "../../src/claims/file/explain.js";
import { parseClaims } from "../../src/claims/file/parse.js";
import { verifyClaims } from "../../src/claims/file/verify.js";
import { ConesmithError } from "../../src/exact/errors.js";
import { seededRandom } from "../../src/exact/random.js";
import { render } from "../../src/render/index.js";

const readPaper = (name: string): string =>
  readFileSync(new URL(`../../docs/examples/paper/${name}`, import.meta.url), "utf8");

const MODELS = `claims version 1
model disc
  param r > 0
  var x(2)
  minimize x[1] + x[2]
  norm(x) <= r
end
model line
  param a
  var x
  minimize x
  bound: x >= a
end
model shifted
  param a
  var u >= 0
  minimize u + a
end
model square
  param a
  var x
  minimize x
  x^2 <= a^2
end
model lined = dual of line
`;
const FIRST_LINE = MODELS.split("\n").length;

const fileWith = (lines: string): string => `${MODELS}claim "it"\n${lines.replaceAll(" | ", "\n")}\n`;

describe("the paper's claims", () => {
  it("all get the verdict expected, on certificates that the checker accepts", async () => {
    const report = await verifyClaims(readPaper("paper.claims"), readPaper);
    expect(report.claims.filter(({ verdict, expected }) => verdict !== expected)).toEqual([]);
    const certificates = JSON.parse(JSON.stringify(report.claims.flatMap((claim) => claim.certificates ?? [])));
    expect(certificates.length).toBeGreaterThan(20);
    for (const certificate of certificates) expect(checkCertificate(certificate).valid).toBe(true);
    expect(render(explainClaims(report), "latex")).toContain("Every verdict is the expected one");
  });
});

describe("verdicts", () => {
  it.each([
    ["value of line is 1/3 | data a = 1/3", "proved"],
    ["value of line is 0.3333333333 | data a = 1/3", "refuted"],
    ["value of line <= 1 | value of line >= a | data a = -2", "proved"],
    ["value of line is -inf | data a = 0", "refuted"],
    ["value of disc is -sqrt(2) | data r = 1", "supported"],
    ["value of disc is -1.4142 | data r = 1", "refuted"],
    ["value of disc <= -1 | data r = 1", "proved"],
    ["gap between line and lined is 0 | line is attained | line is slater | data a = 2", "proved"],
    ["line is feasible | line is not attained | data a = 2", "refuted"],
    ["line is infeasible | data a = 2", "refuted"],
    ["square is weakly-feasible | data a = 0", "proved"],
    ["given square is slater | value of square is 5 | data a = 0", "undecided"],
    ["value of line is a | for 5 instances", "supported"],
    ["value of square is -a | for 20 instances", "refuted"],
    ["given value of line >= 0 | value of square is -a | for 5 instances", "supported"],
    ["given line is infeasible | value of line is 9 | for 2 instances", "undecided"],
    ["value of line is a | gap between line and lined is 0 | for every a > -3", "proved"],
    ["value of line >= 0 | for every a > 0", "proved"],
    ["value of line >= 0 | for every a between -1 and 1", "refuted"],
    ["value of line <= 1000 | for every a > 0", "refuted"],
    ["value of disc is -sqrt(2) * r | for every r between 1 and 2", "supported"],
    ["lined is the dual of line", "proved"],
    ["shifted is equivalent to line | for 200 instances", "supported"],
    ["square is equivalent to line", "refuted"],
    ["point of disc is feasible with value -7 | data r = 5 | at x = [-3, -4]", "proved"],
    ["point of disc is feasible with value -6 | data r = 5 | at x = [-3, -4]", "refuted"],
    ["point of disc is feasible | data r = 1 | at x = [1, 1e-20]", "refuted"],
    ["point of disc is infeasible | data r = 1 | at x = [1, 1]", "proved"],
    ["map from line to shifted | set u = x - a", "proved"],
    ["map from shifted to line | set x = u + a", "proved"],
    ["map from line to shifted | set u = x - a + 1", "refuted"],
    ["map from line to shifted | set u = (x - a) * x / x", "refuted"],
    ["map from line to shifted | set u = sqrt((x - a)^2)", "supported"],
    ["map from square to line", "refuted"],
  ])("%s: %s", async (lines, verdict) => {
    const { claims, ok } = await verifyClaims(fileWith(`${lines} | expect proved`));
    expect(claims[0].verdict, claims[0].reason).toBe(verdict);
    expect(ok).toBe(verdict === "proved");
  });
});

describe("a faulty file", () => {
  it.each([
    ["value of lime is 0 | expect proved", 1, /no model lime/],
    ["value of line is b | expect proved", 1, /\bb\b/],
    ["value of line is 0", 0, /no expected verdict/],
    ["value of line is 0 | expect true", 2, /expected a verdict/],
    ["value of line is 0 | data b = 1 | expect proved", 2, /b is no dim or param/],
    ["value of line is 0 | lined is the dual of line | expect proved", 2, /cannot share a claim/],
    ["value of line is value of disc | expect proved", 3 - FIRST_LINE, /has no param r/],
    ["point of line is feasible | expect proved", 0, /needs a point/],
    ["map from line to shifted | expect proved", 0, /does not give u/],
    ["map from line to shifted | set u = [x; x] | expect proved", 2, /shape of u/],
    ["lined is the dual of line | for every a > 0 | expect proved", 0, /cannot range/],
    ['value of line is 0 | data from "a.json" | expect proved', 2, /a\.json/],
    ["expect proved", 0, /states nothing/],
  ])("%s is refused at its place", async (lines, offset, message) => {
    await expect(verifyClaims(fileWith(lines), undefined, { file: "my.claims" })).rejects.toMatchObject({
      message: expect.stringMatching(message),
      span: { file: "my.claims", line: FIRST_LINE + offset },
    });
  });

  it("must name a known version", async () => {
    await expect(verifyClaims("claims version 2")).rejects.toMatchObject({ code: "format" });
    await expect(verifyClaims("")).rejects.toMatchObject({ code: "format" });
  });

  it("always gives a result or a typed error with a place", async () => {
    const random = seededRandom(4);
    const source = fileWith(
      "given line is not slater | gap between line and lined <= 2 * a | data a = [[1/2], [-3]] | for 3 instances with seed 2 | expect proved",
    ).concat(
      'claim "b"\nmap from line to shifted\nset u = x - a\nat x = 1\nexpect refuted\nsection "c"\nclaim "d"\nvalue of line is inf\nfor every a between 0 and 1\nexpect supported\n',
    );
    const words = source.split(/(?<=\W)|(?=\W)/);
    const outcomes = { read: 0, refused: 0 };
    for (let round = 0; round < 1000; round++) {
      const mutated = [...words];
      for (let edits = random.integer(1, 2); edits > 0; edits--)
        mutated.splice(
          random.integer(0, words.length),
          random.integer(0, 2),
          ...(random.uniform() < 0.7 ? [random.pick(words)] : []),
        );
      const text = mutated.join("");
      const error = await parseClaims(text, () => "var x").then(
        () => undefined,
        (thrown) => thrown,
      );
      outcomes[error ? "refused" : "read"]++;
      if (error)
        expect(error instanceof ConesmithError && error.span !== undefined, `${error.stack}\n${text}`).toBe(true);
    }
    expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(50);
  });
});
