// Imports run the way that the table in docs/architecture.md says.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, normalize, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";

const root = fileURLToPath(new URL("..", import.meta.url));
const table = readFileSync(join(root, "docs/architecture.md"), "utf8").matchAll(
  /^\| `(?:src\/)?([\w.]+)` +\|.*\|(.*)\|$/gm,
);
const direct = new Map([...table].map(([, folder, imports]) => [folder, imports.match(/\w+/g) ?? []]));
const reach = (folder) => direct.get(folder).flatMap((next) => [next, ...reach(next)]);
const folderOf = (path) => path.split(sep)[path.startsWith("src") ? 1 : 0];

const files = ["src", "rules"]
  .flatMap((top) => readdirSync(join(root, top), { recursive: true }).map((path) => join(top, path)))
  .filter((path) => path.endsWith(".ts"));
const imports = files.flatMap((file) =>
  [...readFileSync(join(root, file), "utf8").matchAll(/^(import type )?[^"\n]*?(?:from |import\()"([^"]+)"/gm)].map(
    ([, typeOnly, target]) => ({
      file,
      typeOnly,
      target: target.startsWith(".") ? normalize(join(dirname(file), target)) : target,
    }),
  ),
);
const internal = imports.filter(({ target }) => /^(src|rules)\b/.test(target));

test("the table lists exactly the folders that exist", () => {
  expect([...direct.keys()].sort()).toEqual([...new Set(files.map(folderOf))].sort());
});

test("no import runs against it", () => {
  const allowed = ({ file, target }) => [folderOf(file), ...reach(folderOf(file))].includes(folderOf(target));
  expect(internal.length).toBeGreaterThan(files.length);
  expect(internal.filter((edge) => !allowed(edge))).toEqual([]);
});

test("the solver knows only the type of a cone program", () => {
  const outside = internal.filter(
    ({ file, target }) => folderOf(file) === "solver" && !["solver", "exact"].includes(folderOf(target)),
  );
  expect(outside.filter(({ typeOnly, target }) => !typeOnly || target !== join("src", "conic", "program.js"))).toEqual(
    [],
  );
});

test("only the command uses Node's modules", () => {
  expect(imports.filter(({ file, target }) => target.startsWith("node:") && folderOf(file) !== "cli")).toEqual([]);
});
