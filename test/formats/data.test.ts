import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parseRational, rational } from "../../src/exact/rational.js";
import { type CsvOptions, parseCsvValue } from "../../src/formats/csv/read.js";
import { parseJsonData } from "../../src/formats/json.js";
import { printJsonData } from "../../src/formats/json-writer.js";
import { exact, readDecimal } from "../../src/formats/numbers.js";
import { parseSetting } from "../../src/formats/setting.js";
import { refusal, SEED } from "./support.js";

describe("decimals", () => {
  it("keeps the value that was written", () => {
    const digits = fc.stringMatching(/^[0-9]{1,12}$/);
    const decimal = fc.tuple(digits, digits, fc.integer({ min: -340, max: 320 })).map(([a, b, e]) => `-${a}.${b}e${e}`);
    const keeps = (text: string) => exact(readDecimal(text) as string).equals(parseRational(text) as never);
    fc.assert(fc.property(decimal, keeps), { ...SEED, numRuns: 3000 });
  });

  it("is a double just where that prints back", () => {
    const written = [
      "0.1",
      "8.305084745762712e-1",
      "1.0000000000000000000",
      "9007199254740993",
      "1e-400",
      "0e999999999",
    ];
    expect(written.map(readDecimal)).toEqual([0.1, 0.8305084745762712, 1, "9007199254740993", "1e-400", 0]);
  });
});

describe("JSON data", () => {
  it("agrees with JSON.parse on what JSON.stringify writes", () => {
    const number = fc
      .double({ min: -1e300, max: 1e300, noNaN: true })
      .filter((value) => value === 0 || Math.abs(value) > 1e-299);
    const data = fc.dictionary(
      fc.stringMatching(/^[a-z_]+$/),
      fc.oneof(number, fc.string(), fc.array(fc.array(number))),
    );
    const agrees = (value: unknown) =>
      expect(parseJsonData(JSON.stringify(value, null, "\t"))).toEqual(JSON.parse(JSON.stringify(value)));
    fc.assert(
      fc.property(data, (value) => void agrees(value)),
      SEED,
    );
  });

  it("keeps long decimals, and passes over comments, last commas and notes on the file", () => {
    const text = '{"$version": 1, // note\n "a": [0.10000000000000000001, "1/3",], /* b */}';
    expect(parseJsonData(text)).toEqual({ a: ["0.10000000000000000001", "1/3"] });
  });

  it("reads what it writes", () => {
    const text = printJsonData({ a: rational(1, 3), b: Float64Array.of(0.1), n: 2n });
    expect(parseJsonData(text)).toEqual({ a: "1/3", b: [0.1], n: "2" });
  });

  it.each([
    ['{"a": 1,\n "a": 2}', /^data d:2:2: "a" is given twice/],
    ['{"a": [1, NaN]}', /^syntax d:1:11: .*finite/s],
    ['{"a": [1, null]}', /^data d:1:11/],
    ['{"a": 1/3}', /"1\/3"/],
    ['{"a": [1 2]}', /d:1:10: expected a comma/],
    ['{"a": [1, 2', /truncated/],
    ["[1]", /an object/],
    [" ", /empty/],
    ['{"$version": 2}', /version 1/],
    ['{"a": 1e999999999}', /^limit d:1:7/],
    [`{"a": ${"[".repeat(100_000)}`, /^limit/],
  ])("refuses bad input %#", async (text, cause) =>
    expect(await refusal(() => parseJsonData(text, "d"))).toMatch(cause),
  );
});

describe("settings", () => {
  it.each([
    ["−0.5", -0.5],
    ["1/3", "1/3"],
    ["[4]", [4]],
    ["1, 2, 3", [1, 2, 3]],
    ["[1; 2]", [1, 2]],
    [
      "[1, 2; 3, 4]",
      [
        [1, 2],
        [3, 4],
      ],
    ],
    ['[[1/3], ["2", 3]]', [["1/3"], [2, 3]]],
    ["[]", []],
  ])("reads %s", (text, value) => expect(parseSetting("a", text)).toEqual(value));

  it.each([
    ["0,5", /one number or two/],
    ["1/0", /not a number/],
    ["", /not a number/],
    ["[[1]", /value of a/],
  ])("refuses %j", async (text, cause) => expect(await refusal(() => parseSetting("a", text))).toMatch(cause));
});

describe("CSV", () => {
  const table = (text: string, expected?: CsvOptions["expected"]) => {
    const warnings: string[] = [];
    return { value: parseCsvValue(text, { file: "t", expected, warn: (message) => warnings.push(message) }), warnings };
  };
  const MATRIX = [
    [1.5, -2],
    [3, 4000.25],
  ];

  it.each([
    "1.5,-2\n3,4000.25",
    "1,5;-2\n3;4000,25\n",
    "1,5;−2\n3;4.000,25\n",
    "1,5\t-2\n3\t4\u202f000,25\n",
    "1.5,\t-2\n3,\t4000.25\n",
    "  1.5   -2  \n  3   4.00025e3\n",
    "sep=|\n1.5|-2\n3|4000.25",
    '"1,5","-2"\n"3","4000,25"',
    '1.5,-2\n3,"4,000.25"',
    'Costs in 2024; by site\n\n"north, ""old""\nsite",south\n1.5,-2,,\n,,,\n\n3,4000.25,,\n',
    "# made by a script\nsite,a,b\nOslo,1.5,-2\nRome,3,4000.25\n",
    "day,a,b\n2024-01-02,1.5,-2\n2024-01-03,3,4000.25\n",
    ",1.5,-2\n,3,4000.25\n",
    "１．５,－２\n3,4000.25",
  ])("reads %j without doubt", (text) => expect(table(text)).toEqual({ value: MATRIX, warnings: [] }));

  it.each([
    ",0,1\n0,1.5,-2\n1,3,4000.25",
    '"","a","b"\n"1",1.5,-2\n"2",3,4000.25',
    ",2023,2024\nOslo,1.5,-2\nRome,3,4000.25",
    "1.5,-2\n3,4000.25\nSource: a survey",
    "1.5,one,-2,ok\n3,two,4000.25,",
    "5 EUR,1.5,-2\n6 EUR,3,4000.25",
  ])("says what it passes over in %j", (text) => {
    const { value, warnings } = table(text);
    expect(value).toEqual(MATRIX);
    expect(warnings).not.toEqual([]);
  });

  it("says where a single column may lack a number", () => {
    expect(table("b\n1\n\n3\n\n")).toEqual({ value: [1, 3], warnings: [expect.stringMatching(/^t:3: /)] });
  });

  it("follows the declared shape", () => {
    expect(table("7,5\n2,25\n3", "vector")).toEqual({
      value: [7.5, 2.25, 3],
      warnings: [expect.stringMatching(/decimal comma/)],
    });
    expect(table("7,5\n2,25", "matrix").value).toEqual([
      [7, 5],
      [2, 25],
    ]);
    expect(table("7,5", "vector").value).toEqual([7, 5]);
    expect(table("7,5\n2", "ragged").value).toEqual([[7, 5], [2]]);
    expect(table("rate\n12.5%", "scalar").value).toEqual(rational(1, 8));
  });

  it.each([
    ["1.234;2\n3;4", /t:1:1: in "1.234".*1234.*1.2340/s],
    ["1,5;2.5", /t:1:5: "2.5" has another decimal mark/],
    ["1,,3\n4,5,6", /t:1:3: this cell is empty/],
    ["1,2,3\n4,5", /t:2:1: this row has 2 numbers/],
    ["NaN\n1\n2", /t:1:1: "NaN"/],
    ["1\n2\n#DIV/0!", /t:3:1/],
    ["1.O\n2\n3", /t:1:1: "1.O"/],
    ["1,2\nnext,table\n3,4", /t:2:1/],
    ["a,1\nb,2\nTotal,3", /t:3:1: .*summary/],
    ["a,b\n1,\n2,", /t:2:3: the column "b" has no values/],
    ["just,text", /no numbers/],
  ])("stops at %j", async (text, cause) => expect(await refusal(() => table(text))).toMatch(cause));
});
