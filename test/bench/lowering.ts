// Time and memory from a parsed model with data to the solver's program: npm run bench:lowering [PART OF A NAME]
// Each case runs in a fresh process, so that its time includes compilation and its peak memory is its own.
import { execFileSync } from "node:child_process";
import { lower } from "../../src/conic/lower.js";
import { parseModel } from "../../src/language/parse.js";
import { instantiate } from "../../src/model/instance.js";
import type { Data, SparseValue } from "../../src/model/values.js";

const list = <Item>(length: number, item: (k: number) => Item): Item[] => Array.from({ length }, (_, k) => item(k));
const wave = (k: number): number => Math.sin(k + 1);
const dense = (rows: number, columns: number): number[][] =>
  list(rows, (i) => list(columns, (j) => wave(i * columns + j)));

function sparse(rows: number, columns: number, perRow: number, shift = 0): SparseValue {
  const i = list(rows * perRow, (k) => Math.floor(k / perRow) + 1);
  return {
    rows,
    columns,
    i,
    j: i.map((_, k) => (((k + shift) * 7919) % columns) + 1),
    values: i.map((_, k) => wave(k)),
  };
}

/** The Laplacian of a square grid, which is singular. */
function laplacian(side: number): SparseValue {
  const edges = list(side * side, (k) =>
    [k % side > 0 ? [[k, k + 1]] : [], k >= side ? [[k + 1 - side, k + 1]] : []].flat(),
  ).flat();
  return {
    rows: side * side,
    columns: side * side,
    i: edges.flatMap(([a, b]) => [a, b, a, b]),
    j: edges.flatMap(([a, b]) => [a, b, b, a]),
    values: edges.flatMap(() => [1, 1, -1, -1]),
  };
}

const LINEAR = "dim m, n\nparam A(m, n), b(m)\nvar x(n)\nminimize sum(x)\nsubject to\n";
const denseData = (): Data => ({ A: dense(1000, 1000), b: list(1000, wave) });
const sparseData = (): Data => ({ A: sparse(200_000, 100_000, 5), b: list(200_000, wave) });
const POINTS = "dim m\nparam a(m, 2), r(m)\nvar x(m), y(m), t(m) >= 0\nminimize sum(t)\nsubject to\n";
const pointData = (): Data => ({ a: dense(100_000, 2), r: list(100_000, () => 1) });

const CASES: Record<string, () => [text: string, data: Data]> = {
  "dense A * x <= b": () => [`${LINEAR}A * x <= b`, denseData()],
  "dense, row by row": () => [`${LINEAR}c[i in 1:m]: A[i, :] * x <= b[i]`, denseData()],
  "dense, entry by entry": () => [`${LINEAR}c[i in 1:m]: sum(j in 1:n, A[i, j] * x[j]) <= b[i]`, denseData()],
  "dense lasso": () => [
    "dim m, n\nparam A(m, n), b(m)\nvar x(n)\nminimize norm(A * x - b)^2 + norm(x, 1)",
    denseData(),
  ],
  "sparse A * x <= b": () => [`${LINEAR}A * x <= b`, sparseData()],
  "sparse, row by row": () => [`${LINEAR}c[i in 1:m]: A[i, :] * x <= b[i]`, sparseData()],
  "100,000 norm cones": () => [`${POINTS}c[i in 1:m]: norm([x[i]; y[i]] - a[i, :]') <= t[i]`, pointData()],
  "100,000 quadratics": () => [`${POINTS}c[i in 1:m]: (x[i] - a[i, 1])^2 + y[i]^2 <= t[i] + r[i]`, pointData()],
  "100,000 rotated cones": () => [`${POINTS}x >= 0\nc[i in 1:m]: (y[i] - a[i, 2])^2 <= t[i] * x[i]`, pointData()],
  "10,000 sparse matrices": () => [
    "dim m, n, r\nparam A[i in 1:m](r, n)\nvar x(n)\nminimize sum(x)\nsubject to\nc[i in 1:m]: norm(A[i] * x) <= x[i]",
    { A: list(10_000, (k) => sparse(5, 100_000, 4, 20 * k)) },
  ],
  "psd matrix, n = 20,164": () => [
    "dim n\nparam P(n, n) psd\nvar x(n)\nminimize sum(x)\nsubject to\nx' * P * x <= 1",
    { P: laplacian(142) },
  ],
  "10,000 scalar lines": () => {
    const lines = list(10_000, (k) => `x${k}^2 + x${k} * x${k + 1} + x${k + 1}^2 <= ${k + 1}`);
    return [
      `var ${list(10_001, (k) => `x${k}`)}\nminimize x0\nsubject to\n${list(10_001, (k) => `x${k}`).join(" + ")} == 1\n${lines.join("\n")}`,
      {},
    ];
  },
  "a sum of 100,000 terms": () => [
    `var x(100000)\nminimize ${list(100_000, (k) => `abs(x[${k + 1}] - ${k})`).join(" + ")}`,
    {},
  ],
};

function measure(name: string): string {
  const [text, data] = CASES[name]();
  const model = parseModel(text);
  const [started, used] = [performance.now(), process.cpuUsage()];
  const { A, P } = lower(instantiate(model, data, { precision: "float" })).program;
  const { user, system } = process.cpuUsage(used);
  const times = [(performance.now() - started) / 1e3, (user + system) / 1e6].map((seconds) => seconds.toFixed(2));
  const megabytes = Math.round(process.resourceUsage().maxRSS / 1024);
  return row(name, [A.rows, A.values.length + (P?.values.length ?? 0), ...times, megabytes]);
}

const row = (name: string, cells: readonly (string | number)[]): string =>
  name.padEnd(26) + cells.map((cell) => `${cell}`.padStart(10)).join("");

const [script, filter = "", only] = process.argv.slice(1);
if (only) console.log(measure(only));
else {
  console.log(row("case", ["rows", "nonzeros", "seconds", "CPU s", "peak MB"]));
  for (const name of Object.keys(CASES).filter((name) => name.includes(filter))) {
    execFileSync(process.execPath, [script, filter, name], { stdio: "inherit" });
  }
}
