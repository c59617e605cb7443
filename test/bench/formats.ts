// CPU time to read generated files of each kind. The argument is the number of numbers in each.
import { parseCsvValue } from "../../src/formats/csv/read.js";
import { parseJsonData } from "../../src/formats/json.js";
import { readNumbers, readProblem } from "../../src/formats/read.js";
import { writeNumbers } from "../../src/formats/write.js";

const count = Number(process.argv[2] ?? 1e6);
const WIDTH = 10;
const range = <T>(length: number, item: (k: number) => T): T[] => Array.from({ length }, (_, k) => item(k));
const table = (digits: number) =>
  range(count / WIDTH, (i) => range(WIDTH, (j) => Number(Math.sin(i * WIDTH + j).toPrecision(digits))));

const columns = count / WIDTH;
const rows = table(6).map(
  (row, i) => `${row.map((value, j) => `+ ${value} x${(i + j * j * 97) % columns}`).join(" ")} <= 1`,
);
const lp = `min\n x0\nst\n${rows.join("\n")}\nend\n`;
const cones = range(count / 100, (k) => `- 0.5 x${k} + [ x${k}^2 + 2 y${k}^2 - t${k}^2 ] <= -0.1`);

async function converted(format: "cbf" | "mps"): Promise<string> {
  return writeNumbers(await readNumbers(lp, { file: "bench.lp" }), format, {});
}

const CASES: [name: string, make: () => string | Promise<string>, read: (text: string) => unknown][] = [
  ["JSON, 6 digits", () => JSON.stringify({ A: table(6) }), parseJsonData],
  ["JSON, 17 digits", () => JSON.stringify({ A: table(17) }), parseJsonData],
  ["CSV, 6 digits", () => table(6).join("\n"), parseCsvValue],
  ["CBF", () => converted("cbf"), (text) => readProblem(text, "bench.cbf")],
  ["MPS", () => converted("mps"), (text) => readProblem(text, "bench.mps")],
  ["LP", () => lp, (text) => readProblem(text, "bench.lp")],
  [
    `LP, ${cones.length} cone rows`,
    () => `min\n t0\nst\n${cones.join("\n")}\nend\n`,
    (text) => readProblem(text, "bench.lp"),
  ],
];

console.log("| File | MB | CPU seconds |\n|---|---|---|");
for (const [name, make, read] of CASES) {
  const text = await make();
  const before = process.cpuUsage();
  await read(text);
  const { user, system } = process.cpuUsage(before);
  console.log(`| ${name} | ${(text.length / 1e6).toFixed(1)} | ${((user + system) / 1e6).toFixed(2)} |`);
}
