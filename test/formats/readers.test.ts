import { describe, expect, it } from "vitest";
import { CBF, LP, MPS, read, refusal } from "./support.js";

const SAMPLE = {
  objective: "maximize -2 (a,a) + -4 (b,b) + 1 (a,b) + 1/10 b + 3 a + 7",
  columns: ["0 <= a <= Infinity", "-Infinity <= b <= 6"],
  rows: ["mix: 4 <= 1 a + 2 b <= 4", "least: 1/2 <= 1 a <= 5/2", "disc: -Infinity <= 1 (a,a) + 1 (b,b) <= 9"],
  cones: [],
  warnings: [],
};

describe("MPS", () => {
  const mps = (sections: string, rows = " L r") =>
    `NAME\nROWS\n N obj\n${rows}\nCOLUMNS\n x obj 1 r 1\n${sections}\nENDATA\n`;

  it("reads the sample, however it is laid out", async () => {
    for (const text of [MPS, MPS.replace(/ +/g, "\t"), MPS.replace(/^ +/gm, ""), MPS.replace(/^(?!\*)/gm, "  ")]) {
      expect(await read("s.MPS", text)).toEqual(SAMPLE);
    }
  });

  it("reads names with spaces by position", async () => {
    const text = MPS.replaceAll("least", "at l ")
      .replace(/\ba {2}/g, "a 1")
      .replaceAll("disc", "d sc");
    const { rows } = await read("s.qps", text);
    expect(rows).toEqual([
      "mix: 4 <= 1 a 1 + 2 b <= 4",
      "at l: 1/2 <= 1 a 1 <= 5/2",
      "d sc: -Infinity <= 1 (a 1,a 1) + 1 (b,b) <= 9",
    ]);
  });

  it.each([
    ["G", "-0.2", "1/10 <= 1 x <= 3/10"],
    ["L", "-0.2", "-1/10 <= 1 x <= 1/10"],
    ["E", "0.2", "1/10 <= 1 x <= 3/10"],
    ["E", "-0.2", "-1/10 <= 1 x <= 1/10"],
    ["E", "1e30", "1/10 <= 1 x <= Infinity"],
  ])("gives a row of type %s the range %s exactly", async (type, range, row) => {
    expect((await read("s.mps", mps(`RHS\n r 0.1\nRANGES\n r ${range}`, ` ${type} r`))).rows).toEqual([`r: ${row}`]);
  });

  it.each([
    ["UP B x 1.5D1", "0 <= x <= 15"],
    ["LO x -1e30", "-Infinity <= x <= Infinity"],
    ["FX B x 2", "2 <= x <= 2"],
    ["FR x", "-Infinity <= x <= Infinity"],
    ["MI B x\n UP B x -3", "-Infinity <= x <= -3"],
    ["UP B x 4\n PL B x 0", "0 <= x <= Infinity"],
    ["UP B x -3", "-Infinity <= x <= -3"],
    ["UP B x -3\n LO B x 0", "0 <= x <= -3"],
    ["BV B x", "0 <= x <= 1"],
    ["LI B x 2\n UI B x Inf", "2 <= x <= Infinity"],
    ["LO B1 x 1\n UP B2 x 2", "1 <= x <= 2"],
    ["UP B1 x 5\n LO B2 x 1\n UP B2 x 2", "0 <= x <= 5"],
  ])("reads the bound %j", async (lines, column) => {
    expect((await read("s.mps", mps(`BOUNDS\n ${lines}`), { relax: true })).columns).toEqual([column]);
  });

  it.each([
    ["QUADOBJ\n x x 2\n y x 3", "2 (x,x) + 3 (x,y) + ", ""],
    ["QMATRIX\n x x 2\n x y 3\n y x 3", "2 (x,x) + 3 (x,y) + ", ""],
    ["QMATRIX\n x y 3", "3/2 (x,y) + ", ""],
    ["QSECTION obj\n x x 2", "2 (x,x) + ", ""],
    ["QSECTION r\n x x 2\n y x 3", "", "1 (x,x) + 3/2 (x,y) + "],
    ["QCMATRIX r\n x x 2\n x y 3\n y x 3", "", "2 (x,x) + 3 (x,y) + "],
    ["ENDATA\nNAME\nQUADOBJ\n x x 2", "2 (x,x) + ", ""],
  ])("scales %j as its section says", async (section, inObjective, inRow) => {
    const { objective, rows } = await read("s.mps", mps(` y obj 0\n${section}`));
    expect([objective, rows[0]]).toEqual([`minimize ${inObjective}1 x + 0`, `r: -Infinity <= ${inRow}1 x <= 0`]);
  });

  it("reads OBJNAME, repeated entries, comments, keywords as names, and cones", async () => {
    const text = mps(" RHS other 2 $ note\n RHS other 0.1 * note\nCSECTION k 0 RQUAD\n x\n RHS", " L r\n N other");
    const { objective, cones } = await read("s.mps", text.replace("ROWS", "OBJSENSE MAX\nOBJNAME\n other\nROWS"));
    expect([objective, cones]).toEqual(["maximize 21/10 RHS + 0", ["rotated: 1 x + 0; 1 RHS + 0"]]);
  });

  it("relaxes markers only on request, and then takes columns without bounds as binary", async () => {
    const text = mps(" M 'MARKER' 'INTORG'\n y r 1\n z r 1\n M 'MARKER' 'INTEND'\n w r 1\nBOUNDS\n LO B z 2");
    expect(await refusal(() => read("s.mps", text))).toMatch(/^unsupported s.mps:8:2: integer.*--relax/s);
    const { columns } = await read("s.mps", text, { relax: true });
    expect(columns.slice(1)).toEqual(["0 <= y <= 1", "2 <= z <= Infinity", "0 <= w <= Infinity"]);
  });

  it.each([
    ["BOUNDS\n SC B x 4", /^unsupported .*semi-continuous/],
    ["SOS\n S1 SOS s 1", /^unsupported .*SOS/],
    ["INDICATORS\n IF r x 1", /^unsupported .*indicator/],
    ["CSECTION k 0 PEXP", /^unsupported .*exponential/],
    [" y nowhere 1", /^format s.mps:7:4: there is no row named "nowhere"/],
    [" y r 1,5", /^format s.mps:7:6: "1,5"/],
    ["RHS\n B r 1\n B r 2", /s.mps:9:1: .*second value/],
    ["BOUNDS\n LO B x 1e30", /\+infinity/],
    ["RANGE", /"RANGE" is no MPS section/],
  ])("refuses %j", async (sections, cause) => expect(await refusal(() => read("s.mps", mps(sections)))).toMatch(cause));
});

describe("LP", () => {
  const lp = (body: string) => `min\n x\nst\n${body}\nend\n`;

  it("reads the sample, however it is laid out", async () => {
    const [comment, ...lines] = LP.split("\n");
    const body = lines.join("\n");
    for (const text of [
      LP,
      `${comment}\n${lines.join(" ")}`,
      body.replace(/ ?([-+*^=<]+) ?/g, "$1"),
      body.replace(/ \+/g, "\n+"),
    ]) {
      expect(await read("s.lp", text)).toEqual(SAMPLE);
    }
  });

  it.each([
    ["2x - -3e1y + 1 > 2", "c1: 1 <= 2 x + 30 y <= Infinity"],
    ["e(p-1): x[1,2] + a.b/c =< -1", "e(p-1): -Infinity <= 1 a.b/c + 1 x[1,2] <= -1"],
    ["max: 3 >= x >= -inf", "max: -Infinity <= 1 x <= 3"],
    ["q: - [ x^2 - 3 x*y ] / 2 => -1\nLazy Constraints", "q: -1 <= -1/2 (x,x) + 3/4 (x,y) <= Infinity"],
    ["empty: >= 2", "empty: 2 <=  <= Infinity"],
  ])("reads the row %j", async (row, meaning) => expect((await read("s.lp", lp(row))).rows).toEqual([meaning]));

  it("reads every form of bound", async () => {
    const text = lp(
      "Bounds\n x Free\n 2 >= a\n b = -1\n -Infinity <= bin <= 1e30\n c <= -1\n d >= 0.5\nBinary\n d\nGenerals\nSemis",
    );
    const { columns, warnings } = await read("s.lp", text, { relax: true });
    expect(columns).toEqual([
      "-Infinity <= x <= Infinity",
      "0 <= a <= 2",
      "-1 <= b <= -1",
      "-Infinity <= bin <= Infinity",
      "0 <= c <= -1",
      "1/2 <= d <= 1",
    ]);
    expect(warnings).toEqual([expect.stringMatching(/"c" has a negative upper bound/)]);
  });

  it("keeps rows apart that share a label", async () => {
    const { rows } = await read("s.lp", lp("x >= 1\nc1: x >= 2\nc1: x >= 3"));
    expect(new Set(rows.map((row) => row.split(":")[0])).size).toBe(3);
  });

  it.each([
    ["Generals\n x", /^unsupported .*integer/],
    ["Semi-Continuous\n x", /^unsupported .*semi-continuous/],
    ["SOS\n s: S1 :: x : 1", /^unsupported .*SOS/],
    ["s: S2:: x:1 y:2", /^unsupported .*SOS/],
    ["i: b = 1 -> x <= 2", /^unsupported .*indicator/],
    ["x >= 2 y\ny >= 1", /s.lp:4:8: expected the end of the row/],
    ["x y >= 1", /s.lp:4:3/],
    ["[ x ^ 3 ] <= 1", /exponent 2/],
    ["1 <= x >= 0", /same inequality/],
    ["x >= 1\nend + x >= 2", /nothing after End/],
  ])("refuses %j", async (body, cause) => expect(await refusal(() => read("s.lp", lp(body)))).toMatch(cause));

  it("does not guess whether an objective's bracket is halved", async () => {
    expect(await refusal(() => read("s.lp", "min\n [ x^2 ]\nend"))).toMatch(/lacks \/ 2/);
  });
});

describe("CBF", () => {
  it("reads the sample", async () => {
    expect(await read("s.cbf", CBF)).toMatchObject({
      objective: "maximize 1 x0 + 1/10 x4 + -5/2",
      rows: ["r0: 16 <= 1 x1 <= 16", "r1: -Infinity <= 1 x2 + 4 x3 <= 3"],
      cones: ["rotated: 1 x2 + 0; 1 x3 + 0; 1 x4 + 0", "power 3,1: 1 x1 + 0; 2 x2 + 0; 1 x0 + 0"],
      warnings: [],
    });
  });

  it("lets CHANGE replace coordinates", async () => {
    const text = `${CBF}\nCHANGE\nACOORD\n1\n1 3 5\n\nCHANGE\nBCOORD\n1\n1 -4\n`;
    const rowOf = async (instance?: number) => (await read("s.cbf", text, { instance })).rows[1].slice(17);
    expect(await Promise.all([undefined, 2, 3].map(rowOf))).toEqual([
      "1 x2 + 4 x3 <= 3",
      "1 x2 + 5 x3 <= 3",
      "1 x2 + 5 x3 <= 4",
    ]);
    expect((await read("s.cbf", text)).warnings).toEqual([expect.stringMatching(/3 instances/)]);
    expect(await refusal(() => rowOf(4))).toMatch(/from 1 to 3/);
  });

  it.each([
    ["QR 3", "EXP 3", /^unsupported s.cbf:18:1: exponential/],
    ["CON\n", "PSDVAR\n1\n2\n\nCON\n", /^unsupported .*semidefinite/],
    ["CON\n", "INT\n1\n0\n\nCON\n", /^unsupported .*integer/],
    ["5 3\nF 1", "5 3\nF 2", /add up to 6, not 5/],
    ["4 0 1", "5 0 1", /no row "5"/],
    ["@0:POW", "@1:POW", /no POWCONES entry "1"/],
    ["ACOORD\n6", "ACOORD\n5", /no CBF keyword/],
    ["VAR\n5 3", "VAR\n1000000000000 3", /^limit/],
  ])("refuses %j changed to %j", async (before, after, cause) => {
    expect(await refusal(() => read("s.cbf", CBF.replace(before, after)))).toMatch(cause);
  });
});

describe("truncated files", () => {
  const prefixes = (text: string) => Array.from(text.trimEnd(), (_, length) => text.slice(0, length));

  it.each([
    ["s.mps", MPS],
    ["s.lp", LP],
  ])("refuses every cut of %s", async (file, text) => {
    for (const prefix of prefixes(text)) expect(await refusal(() => read(file, prefix))).toMatch(/^format/);
  });

  it("refuses every cut of a CBF file, or warns where the rest is a valid file", async () => {
    const accepted: string[] = [];
    for (const prefix of prefixes(CBF)) {
      const result = await read("s.cbf", prefix).catch((error) => void expect(error.code).toBe("format"));
      if (result) expect(result.warnings).not.toEqual([]);
      if (result) accepted.push(prefix.trimEnd());
    }
    expect(new Set(accepted)).toEqual(new Set([CBF.slice(0, CBF.indexOf("\n\nBCOORD"))]));
  });
});
