// The paper's barrier beside the default method, on (POCP) with three cones of order p and length l, and 10 equalities.
// Each instance is built around a known optimum. Usage: barriers [instances of each kind]
import { lower } from "../../src/conic/lower.js";
import type { ConicProgram } from "../../src/conic/program.js";
import { type Random, seededRandom } from "../../src/exact/random.js";
import { parseModel } from "../../src/language/parse.js";
import { instantiate } from "../../src/model/instance.js";
import { solveWithPaperBarrier } from "../../src/solver/barrier/solve.js";
import { solveConic } from "../../src/solver/solve.js";
import { dot, maxNorm } from "../../src/solver/vectors.js";
import { fastestOf, mean } from "./cpu-time.js";
import { milliseconds, printHeader, printRow } from "./solver/summary.js";

const ORDERS = [1.0001, 1.5, 3, 100];
const LENGTHS = [10, 100, 1000];
const EQUALITIES = 10;
const INSTANCES = Number(process.argv[2] ?? 3);

const MODEL = parseModel(`
dim m, l
param p > 1, c(3 * l + 3), A(m, 3 * l + 3), b(m)
var x(3 * l + 3)
minimize c' * x
A * x == b
[i in 0:2]: norm(x[i * (l + 1) + 2:(i + 1) * (l + 1)], p) <= x[i * (l + 1) + 1]`);

/** Points on the boundaries of the cone and its dual with x's = 0, which is equality in Hölder's inequality. */
function complementaryPair(random: Random, l: number, p: number): { x: number[]; s: number[] } {
  const v = Float64Array.from({ length: l }, random.normal);
  const largest = maxNorm(v);
  const norm = largest * v.reduce((sum, entry) => sum + Math.abs(entry / largest) ** p, 0) ** (1 / p);
  const unit = Array.from(v, (entry) => entry / norm);
  return { x: [1, ...unit], s: [1, ...unit.map((entry) => -Math.sign(entry) * Math.abs(entry) ** (p - 1))] };
}

function generate(random: Random, l: number, p: number): { program: ConicProgram; optimum: number } {
  const pairs = [0, 1, 2].map(() => complementaryPair(random, l, p));
  const x = Float64Array.from(pairs.flatMap((pair) => pair.x));
  const A = Array.from({ length: EQUALITIES }, () => x.map(random.normal));
  const y = A.map(random.normal);
  const s = pairs.flatMap((pair) => pair.s);
  const c = x.map((_, j) => A.reduce((sum, row, i) => sum + row[j] * y[i], s[j]));
  const data = { l, p, c, A, b: A.map((row) => dot(row, x)) };
  return { program: lower(instantiate(MODEL, data, { precision: "float" })).program, optimum: dot(c, x) };
}

// The first solves would otherwise pay for compiling the code.
for (const solver of [solveConic, solveWithPaperBarrier])
  fastestOf(20, () => solver(generate(seededRandom(0), 100, 3).program));

printHeader("Default method / paper's barrier", ["p", "l", "Optimal", "Iterations", "CPU ms", "Worst error"]);
for (const p of ORDERS) {
  for (const l of LENGTHS) {
    const problems = Array.from({ length: INSTANCES }, (_, seed) => generate(seededRandom(seed), l, p));
    const [native, paper] = [solveConic, solveWithPaperBarrier].map((solver) => {
      const runs = problems.map(({ program }) => fastestOf(3, () => solver(program)));
      const errors = problems.map(
        ({ optimum }, k) => Math.abs(runs[k].objective - optimum) / Math.max(1, Math.abs(optimum)),
      );
      return [
        runs.filter((run) => run.status === "optimal").length,
        mean(runs.map((run) => run.iterations)).toFixed(0),
        milliseconds(mean(runs.map((run) => run.cpuSeconds))),
        Math.max(...errors).toExponential(0),
      ];
    });
    printRow([p, l, ...native.map((cell, k) => `${cell} / ${paper[k]}`)]);
  }
}
