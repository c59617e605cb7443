// Which formulation of the QCQP (8) solves best? Usage: formulations [instances of each kind]
import { derive } from "../../rules/index.js";
import { seededRandom } from "../../src/exact/random.js";
import { parseModel } from "../../src/language/parse.js";
import type { Model } from "../../src/model/model.js";
import type { Data } from "../../src/model/values.js";
import { solve } from "../../src/solve/solve.js";
import { fastestOf, mean } from "./cpu-time.js";
import { generate, type Qcqp, SCALINGS } from "./formulations/instances.js";
import { solveByPrimalBarrier } from "./formulations/primal-barrier.js";
import { milliseconds, printHeader, printRow } from "./solver/summary.js";

const SIZES = [12, 24, 48];
const RANKS = { "2": () => 2, "n/4": (n: number) => n / 4, n: (n: number) => n };
const INSTANCES = Number(process.argv[2] ?? 3);
/** An answer counts as right if it is called optimal and is this near the optimum. */
const RIGHT = 1e-6;

const QCQP = parseModel(`
dim m, n
dim l[i in 1:m]
param c(n), A(m, n), b(m)
param Q[i in 1:m](n, l[i])
var x(n)
minimize c' * x
quad[i in 1:m]: 1/2 * norm(Q[i]' * x)^2 - A[i, :] * x + b[i] <= 0`);

type Method = (problem: Qcqp, data: Data) => { status: string; objective: number; iterations: number };

const solving =
  (model: Model): Method =>
  (_, data) => {
    const { status, objective, iterations } = solve(model, data);
    return { status, objective, iterations };
  };

const METHODS: Readonly<Record<string, Method>> = {
  "`solve` on (8)": solving(QCQP),
  "(19)": solving(derive(QCQP, "soc").model),
  rotated: solving(derive(QCQP, "rotated-soc").model),
  "(20)": solving(derive(QCQP, "soc-dual").model),
  "(22)": solving(derive(QCQP, "rotated-dual").model),
  "barrier on (8)": solveByPrimalBarrier,
};

interface Run {
  readonly method: string;
  readonly scaling: string;
  readonly shape: string;
  readonly status: string;
  readonly error: number;
  readonly iterations: number;
  readonly cpuSeconds: number;
}

function runAll(problem: Qcqp, scaling: string, shape: string): Run[] {
  const { c, constraints, optimum } = problem;
  const data = {
    c: c.to1DArray(),
    A: constraints.map(({ a }) => a.to1DArray()),
    b: constraints.map(({ b }) => b),
    Q: constraints.map(({ Q }) => Q.to2DArray()),
  };
  return Object.entries(METHODS).map(([method, run]) => {
    const outcome = fastestOf(scaling === UNSCALED ? 3 : 1, () => run(problem, data));
    const error = Math.abs(outcome.objective - optimum) / Math.max(1, Math.abs(optimum));
    return { ...outcome, method, scaling, shape, error };
  });
}

const [UNSCALED] = Object.keys(SCALINGS);
// The first solves would otherwise pay for compiling the code.
for (let seed = 0; seed < 3; seed++) runAll(generate(seededRandom(seed), 24, 6), UNSCALED, "");

const runs: Run[] = [];
for (const n of SIZES) {
  for (const [rank, rankOf] of Object.entries(RANKS)) {
    for (let seed = 0; seed < INSTANCES; seed++) {
      const random = seededRandom(1000 * n + seed);
      const problem = generate(random, n, rankOf(n));
      for (const [scaling, rewrite] of Object.entries(SCALINGS)) {
        runs.push(...runAll(rewrite(problem, random), scaling, `n = ${n}, rank ${rank}`));
      }
    }
  }
}

function table(title: string, group: "scaling" | "shape", all: readonly Run[], cell: (runs: Run[]) => string): void {
  printHeader(title, ["", ...Object.keys(METHODS)]);
  for (const label of new Set(all.map((run) => run[group]))) {
    const row = all.filter((run) => run[group] === label);
    printRow([label, ...Object.keys(METHODS).map((method) => cell(row.filter((run) => run.method === method)))]);
  }
}

const iterations = (some: Run[]): string => mean(some.map((run) => run.iterations)).toFixed(0);
const isRight = (run: Run): boolean => run.status === "optimal" && run.error <= RIGHT;
const isWrong = (run: Run): boolean => !isRight(run) && run.status !== "inaccurate" && run.status !== "limit";
const perScaling = runs.length / Object.keys(METHODS).length / Object.keys(SCALINGS).length;

table(
  "Iterations, and CPU ms, as built",
  "shape",
  runs.filter((run) => run.scaling === UNSCALED),
  (some) => `${iterations(some)}, ${milliseconds(mean(some.map((run) => run.cpuSeconds)))}`,
);
table(`Right answers of ${perScaling}, and iterations`, "scaling", runs, (some) => {
  const wrong = some.filter(isWrong).length;
  return `${some.filter(isRight).length}${wrong ? ` (${wrong} wrong)` : ""}, ${iterations(some)}`;
});
table("Worst error in the objective", "scaling", runs, (some) =>
  Math.max(...some.map((run) => run.error)).toExponential(0),
);
