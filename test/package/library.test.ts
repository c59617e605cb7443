import { copyFileSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { BUILD, compile, ROOT, runProgram, scratchProject } from "../support/built.js";

const project = scratchProject();
const read = (path: string): string => readFileSync(join(ROOT, path), "utf8");

test("the list of exports, with the types, changes only on purpose", async () => {
  const declarations = readFileSync(join(BUILD, "types", "src", "index.d.ts"), "utf8");
  const lists = [...declarations.matchAll(/^export (type )?\{([^}]*)\}/gm)];
  const names = lists.flatMap(([, type = "", list]) =>
    list.split(",").flatMap((item) => (item.trim() ? [type + item.trim().replace(/\w+ as /, "")] : [])),
  );
  const pinned = read("test/package/exports.txt").trim().split(/\r?\n/);
  expect(names.sort()).toEqual(pinned);
  const values = Object.keys(await import(pathToFileURL(join(BUILD, "index.js")).href));
  expect(values.sort()).toEqual(pinned.filter((name) => !name.startsWith("type ")));
});

test("typed arrays and the values of mathjs, ml-matrix and fraction.js are data, to tsc and at run time", async () => {
  copyFileSync(join(ROOT, "test/package/consumer/foreign-values.ts"), join(project, "main.ts"));
  expect(await compile(project, ["main.ts"])).toBe("");
  const { stdout, stderr } = await runProgram(process.execPath, ["main.js"], project);
  expect(stderr).toBe("");
  // Both rows are active at x = (5/4, 1/2).
  const answer = ["7/40", expect.closeTo(7 / 40, 7)];
  const kinds = ["arrays", "typedArrays", "mathjs", "mathjsSparse", "mlMatrix", "fractionJs"];
  expect(JSON.parse(stdout)).toEqual(Object.fromEntries(kinds.map((kind) => [kind, answer])));
});

test("the lock file names no registry", () => {
  expect(read("package-lock.json").match(/"resolved": "\w+:.*/g)).toBeNull();
});

test("each benchmark has a script, and each such script a benchmark", () => {
  const scripts = Object.keys(JSON.parse(read("package.json")).scripts).filter((name) => name.startsWith("bench:"));
  const programs = readdirSync(join(ROOT, "test", "bench")).filter(
    (name) => name.endsWith(".ts") && !/^export /m.test(read(`test/bench/${name}`)),
  );
  expect(scripts.sort()).toEqual(programs.map((name) => `bench:${name.replace(/\.ts$/, "")}`).sort());
});
