import fc from "fast-check";
import { describe, it } from "vitest";
import { ConesmithError } from "../../src/exact/errors.js";
import { parseCsvValue } from "../../src/formats/csv/read.js";
import { parseJsonData } from "../../src/formats/json.js";
import { readProblem } from "../../src/formats/read.js";
import { parseSetting } from "../../src/formats/setting.js";
import { checkModel } from "../../src/model/check.js";
import { CBF, LP, MPS, SEED } from "./support.js";

const ODD_WORDS = [
  "",
  " ",
  "\n",
  "0",
  "-1",
  "1e30",
  "-1e30",
  "1e999999999",
  "1e-400",
  "1e400",
  "inf",
  "NaN",
  "1/0",
  "1,5",
  "__proto__",
  "$",
  "*",
  '"',
  "[",
  "]",
  "^",
  ":",
  "−",
  "\ud800",
  "CHANGE",
  "RANGES",
  "CSECTION",
  "'MARKER'",
  "free",
];

/** The sample with a few words replaced, by odd ones or by others of its own. */
function mutations(sample: string): fc.Arbitrary<string> {
  const pieces = sample.split(/(\s+|[,;[\]{}])/).filter(Boolean);
  const edit = fc.tuple(
    fc.nat(pieces.length - 1),
    fc.oneof(fc.constantFrom(...ODD_WORDS), fc.constantFrom(...pieces), fc.constantFrom(...sample.split(/(?=\n)/))),
  );
  return fc
    .array(edit, { minLength: 1, maxLength: 3 })
    .map((edits) => edits.reduce((result, [at, word]) => result.with(at, word), pieces).join(""));
}

const problemReader = (file: string) => async (text: string) =>
  checkModel((await readProblem(text, file, { relax: true })).model);

describe("every input gives a result or a typed error", () => {
  it.each<[string, string, (text: string) => unknown]>([
    ["CBF", CBF, problemReader("f.cbf")],
    ["MPS", MPS, problemReader("f.mps")],
    ["LP", LP, problemReader("f.lp")],
    [
      "LP with cones",
      "min\n t\nst\n [ x^2 - 2 x*y + 3 y^2 - t^2 ] + 4 x <= -9\n [ x^2 - t * u ] <= 0\nbounds\n x free\nend",
      problemReader("f.lp"),
    ],
    ["JSON", '{"a": [[1, 2.5e3], ["1/3", -4]], "S": {"rows": 1, "i": [1]}}', parseJsonData],
    ["CSV", 'Title\n\n;"a";b\nx;1,5;2%\ny;1.000,5;1/3\n', (text) => parseCsvValue(text, { expected: "vector" })],
    ["plain CSV", ",0,1\n0,1,5\n1,3,4\n", (text) => parseCsvValue(text, { expected: "scalar" })],
    ["a setting", "[[1, 2/3], [4; 5]]", (text) => parseSetting("a", text)],
  ])("%s", async (_, sample, parse) => {
    const survives = async (text: string) => {
      try {
        await parse(text);
      } catch (error) {
        if (!(error instanceof ConesmithError) || error.code === "shape" || error.code === "name") throw error;
      }
    };
    await fc.assert(fc.asyncProperty(mutations(sample), survives), { ...SEED, numRuns: 1000 });
  });
});
