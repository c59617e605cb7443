// Time to derive: the gallery in a warm process, long scalar models, and the whole command. npm run bench:derive
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { derive, explainDerivation, parseModel, render } from "../../src/index.js";
import { fastestOf } from "./cpu-time.js";

const GALLERY = "docs/examples";
const milliseconds = (seconds) => `${(1000 * seconds).toFixed(1)} ms`;

function derivation(text, form) {
  return { latex: render(explainDerivation(derive(parseModel(text), form)), "latex") };
}

function gallery() {
  const models = readdirSync(GALLERY).filter((name) => name.endsWith(".cone"));
  const texts = models.map((name) => readFileSync(`${GALLERY}/${name}`, "utf8"));
  for (let round = 0; round < 10; round++) for (const text of texts) derivation(text, "dual");
  const times = texts.map((text) => fastestOf(9, () => derivation(text, "dual")).cpuSeconds);
  const slowest = times.indexOf(Math.max(...times));
  console.log(`gallery, parse to LaTeX: median ${milliseconds(times.toSorted((a, b) => a - b)[times.length >> 1])}`);
  console.log(`  slowest ${milliseconds(times[slowest])} (${models[slowest]})`);
}

/** A chain of scalar variables, with linear, quadratic and norm constraints in turn. */
function scalarModel(lines, name) {
  const n = lines / 2;
  const at = Array.from({ length: n }, (_, k) => k + 1);
  const row = (k) => {
    const [a, b] = [name(k), name((k % n) + 1)];
    return [`${a} + 2 * ${b} >= -${k % 7}`, `${a}^2 + ${a} * ${b} + ${b}^2 <= 9`, `norm([${a}; ${b} - 1]) <= 5`][k % 3];
  };
  const isVector = name(1) === "x[1]";
  const declarations = isVector ? [`var x(${n})`] : at.map((k) => `var ${name(k)}`);
  const bounds = isVector ? at.map((k) => `${name(k)} <= 4`) : [];
  return [...declarations, `minimize ${at.map(name).join(" + ")}`, "subject to", ...bounds, ...at.map(row)].join("\n");
}

function scalars() {
  for (const [style, name] of [
    ["x1, x2, ...", (k) => `x${k}`],
    ["x[1], x[2], ...", (k) => `x[${k}]`],
  ]) {
    for (const lines of [1000, 10000]) {
      const model = parseModel(scalarModel(lines, name));
      const times = ["dual", "soc"].map(
        (form) => `${form} ${fastestOf(1, () => derive({ ...model }, form)).cpuSeconds.toFixed(2)} s`,
      );
      console.log(`${lines} lines in ${style}: ${times.join(", ")}`);
    }
  }
}

function command() {
  const wallTime = (args) => {
    const start = performance.now();
    if (spawnSync(process.execPath, args).status !== 0) throw new Error("Run npm run build first.");
    return (performance.now() - start) / 1000;
  };
  const cli = `${process.env.CONESMITH_BUILD ?? "dist"}/cli.js`;
  const runs = Array.from({ length: 61 }, () => [
    wallTime(["-e", "0"]),
    wallTime([cli, "derive", `${GALLERY}/lasso.cone`, "--to", "dual"]),
  ]);
  const [bare, whole] = [0, 1].map((k) => runs.map((run) => run[k]).sort((a, b) => a - b)[30]);
  console.log(
    `derive lasso.cone --to dual: ${milliseconds(whole)}, ${(whole / bare).toFixed(2)} times node -e 0 (medians of 61)`,
  );
}

const PARTS = { gallery, scalars, command };
for (const part of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS)) PARTS[part]();
