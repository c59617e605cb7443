import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { rational } from "../../src/exact/rational.js";
import { writeCbf } from "../../src/formats/cbf/write.js";
import { writeLp } from "../../src/formats/lp/write.js";
import { writeMps } from "../../src/formats/mps/write.js";
import { exact } from "../../src/formats/numbers.js";
import { type FileProblem, INFINITY } from "../../src/formats/problem.js";
import { readNumbers } from "../../src/formats/read.js";
import { spellDecimal } from "../../src/formats/writing/decimals.js";
import { CBF, describeProblem, LP, MPS, read, refusal, SEED } from "./support.js";

const decimal = fc.oneof(
  fc.integer({ min: -999, max: 999 }).map((value) => value / 100),
  fc.constantFrom("0.10000000000000000001", "-1e-400", 1e-7, 123_456_789_012_345),
);
const interval = fc.oneof(
  fc.record({ lower: decimal, upper: fc.constant(INFINITY) }),
  fc.record({ lower: fc.constant(-INFINITY), upper: decimal }),
  decimal.map((value) => ({ lower: value, upper: value })),
);
const bounds = fc.oneof(
  interval,
  fc.record({
    lower: fc.oneof(decimal, fc.constantFrom(0, -INFINITY)),
    upper: fc.oneof(decimal, fc.constant(INFINITY)),
  }),
);
const column = fc.nat(3);
const linear = fc
  .array(fc.tuple(column, decimal), { maxLength: 5 })
  .map((terms) => ({ columns: terms.map(([k]) => k), values: terms.map(([, value]) => value) }));
const matrix = fc.array(fc.tuple(column, column, decimal), { maxLength: 3 }).map((terms) => ({
  i: terms.map(([i]) => i),
  j: terms.map(([, j]) => j),
  values: terms.map(([, , value]) => value),
}));
const problems: fc.Arbitrary<FileProblem> = fc.record({
  sense: fc.constantFrom("minimize" as const, "maximize" as const),
  objective: fc.tuple(linear, decimal).map(([terms, constant]) => ({ ...terms, constant })),
  hessian: matrix,
  columns: fc.tuple(bounds, bounds, bounds, bounds).map((list) => list.map((each, k) => ({ name: `v${k}`, ...each }))),
  rows: fc
    .array(fc.tuple(interval, linear, matrix), { maxLength: 4 })
    .map((list) => list.map(([sides, linear, quadratic], k) => ({ name: `r${k}`, ...sides, linear, quadratic }))),
  cones: fc.constant([]),
});

const WRITERS = [
  ["p.mps", writeMps],
  ["p.lp", writeLp],
] as const;

describe("writing and reading again", () => {
  it.each(WRITERS)("keeps every number of a random problem in %s", async (file, write) => {
    const keeps = async (problem: FileProblem) => {
      expect(await read(file, write(problem))).toEqual({ ...describeProblem(problem), warnings: [] });
    };
    await fc.assert(fc.asyncProperty(problems, keeps), { ...SEED, numRuns: 200 });
  });

  it("keeps a range in MPS, and the cones of CBF", async () => {
    expect(await read("p.mps", writeMps(await readNumbers(LP, { file: "p.lp" })))).toEqual(await read("p.mps", MPS));
    const again = await read("p.cbf", writeCbf(await readNumbers(CBF, { file: "p.cbf" })));
    const { objective, columns, rows, cones } = await read("p.cbf", CBF);
    expect(again).toMatchObject({
      objective,
      columns,
      rows,
      cones: expect.arrayContaining(cones.slice(0, 1)),
      warnings: [],
    });
    expect(again.cones).toHaveLength(2);
  });

  it("refuses every cut of a CBF file that it wrote", async () => {
    const text = writeCbf(await readNumbers(CBF, { file: "p.cbf" })).trimEnd();
    for (let length = 0; length < text.length; length++) {
      expect(await refusal(() => read("p.cbf", text.slice(0, length)))).toMatch(/^format/);
    }
  });

  it.each(WRITERS)("makes names that %s cannot hold legal and distinct", async (file, write) => {
    const names = [
      "a b",
      "a_b",
      "end",
      "2x",
      "e1",
      "$x",
      "*",
      "RHS",
      "obj",
      "x[1]",
      "λ",
      "free",
      "'MARKER'",
      "st",
      "MARKER",
    ];
    const columns = names.map((name) => ({ name, lower: 1, upper: INFINITY }));
    const rows = names.map((name, k) => ({ name, linear: { columns: [k], values: [1] }, lower: -INFINITY, upper: k }));
    const again = await readNumbers(
      write({ sense: "minimize", objective: { columns: [], values: [], constant: 0 }, columns, rows, cones: [] }),
      { file },
    );
    expect(again.columns.map(({ lower }) => lower)).toEqual(names.map(() => 1));
    expect(again.rows.map((row) => [row.linear.columns, row.upper])).toEqual(names.map((_, k) => [[k], k]));
    expect(again.columns[1].name).toBe("a_b");
  });

  it("scales a row that has thirds", async () => {
    const rows = [
      { name: "r", linear: { columns: [0], values: [rational(1, 3)] }, lower: rational(1, 14), upper: INFINITY },
    ];
    const columns = [{ name: "x", lower: 0, upper: INFINITY }];
    const text = writeLp({
      sense: "minimize",
      objective: { columns: [], values: [], constant: 0 },
      columns,
      rows,
      cones: [],
    });
    expect(text).toContain("r: + 7 x >= 1.5");
  });

  it("spells every decimal exactly", () => {
    const decimals = fc.tuple(fc.bigInt(-(10n ** 25n), 10n ** 25n), fc.bigInt(0n, 90n), fc.bigInt(0n, 40n));
    const isExact = ([top, twos, fives]: bigint[]) => {
      const value = rational(top, 2n ** twos * 5n ** fives);
      return exact(spellDecimal(value)).equals(value);
    };
    fc.assert(fc.property(decimals, isExact), SEED);
  });

  it.each(WRITERS)("refuses by name what %s cannot hold", async (_, write) => {
    const problem = await readNumbers(CBF, { file: "p.cbf" });
    expect(await refusal(() => write(problem))).toMatch(/^unsupported .*power cones/);
    const columns = problem.columns.map((each) => ({ ...each, upper: 1e25 }));
    expect(await refusal(() => write({ ...problem, columns, cones: [] }))).toMatch(/bound on "x0"/);
  });
});
