// Times `certify`: node .config/bench.mjs certify [FOLDER of .cone files]
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { type Certification, certify, certifyProgram } from "../../src/certify/certify.js";
import { checkCertificate } from "../../src/checker/check.js";
import { toNumber } from "../../src/exact/rational.js";
import { parseModel } from "../../src/language/parse.js";
import { tinyProblem, wellPosed } from "../certify/generated.js";
import { disguisedProblem, exact, FINITE, grade, INFINITE, programOf } from "../certify/known.js";

/** CPU time, which other work on the machine disturbs less than the clock. */
function timed<R>(run: () => R): { result: R; ms: number } {
  const start = process.cpuUsage();
  const result = run();
  const { user, system } = process.cpuUsage(start);
  return { result, ms: Math.round((user + system) / 100) / 10 };
}

function summary(runs: readonly { result: Certification; ms: number }[]) {
  const times = runs.map(({ ms }) => ms).sort((a, b) => a - b);
  const decided = runs.filter(({ result }) => !result.undecided).length;
  return { problems: runs.length, decided, "median ms": times[times.length >> 1], "worst ms": times.at(-1) };
}

const seeds = (count: number): number[] => Array.from({ length: count }, (_, seed) => seed);
const table: Record<string, object> = {};

const folder = process.argv[2];
if (folder) {
  const files = readdirSync(folder).filter((file) => file.endsWith(".cone"));
  table[folder] = summary(
    files.map((file) => timed(() => certify(parseModel(readFileSync(join(folder, file), "utf8"))))),
  );
}

for (const [name, problems] of [
  ["small, with known answers", [...FINITE, ...INFINITE]],
  ["joined and disguised", seeds(500).map(disguisedProblem)],
] as const) {
  const runs = problems.map((known) => timed(() => certifyProgram(programOf(known))));
  const grades = runs.map(({ result }, k) => grade(result, problems[k]));
  const count = (wanted: string): number => grades.filter((found) => found === wanted).length;
  table[name] = { ...summary(runs), decided: count("decided"), wrong: count("wrong") };
  if (count("wrong") > 0 || count("decided") < 0.95 * problems.length) process.exitCode = 1;
}
table["random, up to 4 variables"] = summary(seeds(1000).map((seed) => timed(() => certifyProgram(tinyProblem(seed)))));
console.table(table);

const dense = (["socp", "p-norm", "lp", "qp"] as const).map((family) => {
  const program = wellPosed(family, 200, 1);
  const { result, ms } = timed(() => certifyProgram(program, { timeLimit: 120 }));
  const { value, lower, upper } = result.primal;
  const width = lower && upper ? toNumber(exact(upper).sub(exact(lower))).toExponential(1) : "no bounds";
  const check = timed(() => checkCertificate(result.certificate)).ms;
  return [`dense ${family}, 200 variables`, { ms, "check ms": check, value: value ? "exact" : width }];
});
console.table(Object.fromEntries(dense));
