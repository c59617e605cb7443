import { mkdtemp, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Command } from "commander";
import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { derive } from "../../rules/index.js";
import { register } from "../../src/cli/commands/convert.js";
import { writeWhole } from "../../src/cli/files.js";
import { type DataOptions, loadProblem } from "../../src/cli/inputs.js";
import { saveProblem } from "../../src/cli/save.js";
import { nameSolution } from "../../src/formats/names.js";
import { readProblem } from "../../src/formats/read.js";
import { printModel } from "../../src/language/print.js";
import { solve } from "../../src/solve/solve.js";
import { CBF, LP, MPS, refusal } from "./support.js";

let folder: string;
const path = (name: string) => join(folder, name);

beforeAll(async () => {
  folder = await mkdtemp(join(tmpdir(), "conesmith-"));
  vi.spyOn(process.stderr, "write").mockReturnValue(true);
});

afterAll(async () => {
  vi.restoreAllMocks();
  await rm(folder, { recursive: true });
});

async function convert(input: string, output: string, ...options: string[]): Promise<void> {
  const program = new Command();
  register(program);
  await program.parseAsync(["convert", path(input), path(output), ...options], { from: "user" });
}

async function optimum(name: string, options?: DataOptions): Promise<number | null> {
  const { model, data } = await loadProblem(path(name), options);
  const { status, objective } = solve(model, data);
  expect(status).toBe("optimal");
  return objective;
}

/** Maximise x₀ + x₁ with (8, 1, 27, x₀, x₁), or as many of those as the cone has, in the cone. */
function powerFile(kind: string, weights: number[], entries: number): string {
  const [count, size] = [weights.length, weights.length + entries];
  const block = (keyword: string, lines: string[]) => `${keyword}\n${lines.length}\n${lines.join("\n")}`;
  const columns = Array.from({ length: entries }, (_, k) => k);
  return [
    `VER\n3\n${kind}CONES\n1 ${count}\n${count}\n${weights.join("\n")}`,
    `OBJSENSE\nMAX\nVAR\n${entries} 1\nF ${entries}\nCON\n${size} 1\n@0:${kind} ${size}`,
    block(
      "OBJACOORD",
      columns.map((k) => `${k} 1`),
    ),
    block(
      "ACOORD",
      columns.map((k) => `${count + k} ${k} 1`),
    ),
    block(
      "BCOORD",
      [8, 1, 27].slice(0, count).map((value, k) => `${k} ${value}`),
    ),
  ].join("\n");
}

/** The samples MPS and LP: on a = 4 − 2b the objective is 3 + 14.1 b − 8 b², which is greatest inside the bounds. */
const SAMPLE_OPTIMUM = 3 + 14.1 ** 2 / 32;

describe("the model of a problem file", () => {
  it("has only the parts that are present", async () => {
    const { model } = await readProblem("min\n x + y\nst\n x + 2 y >= 1\nend", "p.lp");
    expect(printModel(model)).toBe(
      "dim n, p\nparam c(n), G(p, n), h(p)\nvar x(n) >= 0\nminimize c' * x\nsubject to\n  inequality: G * x <= h\n",
    );
  });

  it.each([
    ["POW", [2, 4], 1, 2],
    ["POW", [5], 2, 8 * Math.SQRT2],
    ["POW", [1, 1, 1], 2, 6 * Math.SQRT2],
    ["POW*", [1, 1, 1], 1, 18],
    ["POW*", [1, 3], 2, 32 ** 0.25 * (4 / 3) ** 0.75 * Math.SQRT2],
  ])("gives %s with weights %j and %i entries its meaning", async (kind, weights, entries, value) => {
    const { model, data, names } = await readProblem(powerFile(kind, weights, entries), "p.cbf");
    const solution = solve(model, data);
    expect(solution.objective).toBeCloseTo(value, 5);
    expect(Object.keys(nameSolution(names, solution).variables)).toHaveLength(entries);
  });

  it("names variables and duals as the file does", async () => {
    const text =
      "min\n 2 p + 3 q - r + s\nst\n sum: p + q = 4\n band: 1 <= q - s <= 9\n ball: [ r^2 ] <= 4\nbounds\n s = 1\nend";
    const { model, data, names } = await readProblem(text, "p.lp");
    const near = (values: Record<string, number>) =>
      Object.fromEntries(Object.entries(values).map(([name, value]) => [name, expect.closeTo(value, 4)]));
    expect(nameSolution(names, solve(model, data))).toEqual({
      variables: near({ p: 2, q: 2, r: 2, s: 1 }),
      duals: near({ sum: 2, "band.lower": 1, "band.upper": 0, ball: 0.25, "s==1": 2, "p>=0": 0, "q>=0": 0, "r>=0": 0 }),
    });
  });

  it("takes its data from the file that it was read from", async () => {
    await writeFile(path("given.mps"), MPS);
    await writeFile(path("generic.cone"), printModel((await readProblem(MPS, "p.mps")).model));
    expect(await optimum("generic.cone", { data: [path("given.mps")], set: ["c0=8"] })).toBeCloseTo(
      SAMPLE_OPTIMUM + 1,
      6,
    );
  });
});

describe("the dual of a problem file", () => {
  it.each([
    ["p.cbf", CBF, "cbf"],
    ["p.mps", MPS, "cbf"],
    ["p.lp", LP, "cone"],
  ])("is saved from %s with the same value", async (file, text, extension) => {
    const { model, data } = await readProblem(text, file);
    const saved = `dual-of-${file}.${extension}`;
    await saveProblem(path(saved), derive(model, "dual").model, data);
    const options = extension === "cone" ? { data: [path(`dual-of-${file}.json`)] } : {};
    expect(await optimum(saved, options)).toBeCloseTo(solve(model, data).objective as number, 5);
  });
});

describe("convert", () => {
  it.each(["cbf", "MPS", "qps.gz", "lp", "cone", "cone.gz"])("keeps the optimum in .%s", async (extension) => {
    await writeFile(path("sample.lp"), LP);
    await convert("sample.lp", `copy.${extension}`);
    expect(await optimum(`copy.${extension}`)).toBeCloseTo(SAMPLE_OPTIMUM, 6);
  });

  it.each(["cbf", "cone"])("keeps rotated and power cones in .%s", async (extension) => {
    await writeFile(path("cones.cbf"), CBF);
    await convert("cones.cbf", `cones-copy.${extension}`);
    expect(await optimum(`cones-copy.${extension}`)).toBeCloseTo((await optimum("cones.cbf")) as number, 6);
  });

  it.each(["cbf", "mps", "lp", "cone"])("writes a model with fractions and its data as .%s", async (extension) => {
    const model =
      "dim n\nparam a(n)\nvar x(n), u >= 0, w >= 0\nminimize norm(x - a) / 3 + u + w + 1/7\nsubject to\nx <= 1/3\nu * w >= 4";
    await writeFile(path("thirds.cone"), model);
    await convert("thirds.cone", `thirds-copy.${extension}`, "--set", "a=[10/3, 13/3]");
    expect(await optimum(`thirds-copy.${extension}`)).toBeCloseTo(5 / 3 + 4 + 1 / 7, 6);
  });

  it("writes a p-norm as power cones", async () => {
    await writeFile(path("cube.cone"), "var x(2)\nmaximize sum(x)\nsubject to\nnorm(x, 3) <= 1");
    await convert("cube.cone", "cube.cbf");
    expect(await optimum("cube.cbf")).toBeCloseTo(2 ** (2 / 3), 6);
  });

  it("puts a family in a data file, and overwrites no other", async () => {
    await writeFile(
      path("family.cone"),
      "dim k\nparam a[i in 1:k](2)\nvar t\nminimize t\nsubject to\nc[i in 1:k]: norm(a[i]) <= t",
    );
    await writeFile(path("a.csv"), "3;4\n0,5;1");
    await writeFile(path("kept.json"), "mine");
    await convert("family.cone", "kept.cone", "--data", `a=${path("a.csv")}`);
    expect(await readFile(path("kept.json"), "utf8")).toBe("mine");
    expect(await optimum("kept.cone", { data: [path("kept-2.json")] })).toBeCloseTo(5, 6);
  });

  it("leaves nothing half-written", async () => {
    await writeFile(path("refused.cbf"), CBF);
    await writeWhole(path("old.lp"), "as it was");
    const before = await readdir(folder);
    expect(await refusal(() => convert("refused.cbf", "old.lp"))).toMatch(/power cones/);
    expect(await refusal(() => convert("refused.cbf", "absent/new.cbf"))).toMatch(/^io .*no such file or folder/);
    expect(await refusal(() => convert("refused.cbf", "new.txt"))).toMatch(/^usage/);
    expect([await readFile(path("old.lp"), "utf8"), await readdir(folder)]).toEqual(["as it was", before]);
  });
});
