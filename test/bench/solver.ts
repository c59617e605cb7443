// The solver beside its peers, as Markdown tables and a performance profile. docs/performance.md gives the method.
import { writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { Command } from "commander";
import type { ContestantName } from "./solver/contestants.js";
import { FAMILY_NAMES, generate } from "./solver/generated.js";
import { type BenchProblem, generatedProblems, problemsIn } from "./solver/problems.js";
import { drawProfile } from "./solver/profile.js";
import { agree, judge, milliseconds, type Outcome, printComparison, printHeader, printRow } from "./solver/summary.js";
import { type Clock, firstSolve, SolverProcess, serve, type Timed } from "./solver/timing.js";

interface Options {
  readonly scs?: boolean;
  readonly typescript?: boolean;
  readonly cpu?: boolean;
  readonly warmOnly?: boolean;
  readonly only?: string;
  readonly profile: string;
  readonly serve?: boolean;
}

/** Outcomes follow the order of the solvers' names, which starts with the two rivals. */
interface Result {
  readonly warm: Outcome[];
  readonly first: Outcome[];
}

const RIVALS: ContestantName[] = ["conesmith", "Clarabel"];
/** Starting processes is slow, so first solves are timed on every third problem. */
const FIRST_SOLVE_STRIDE = 3;
const HARD_SECONDS = 0.2;

function cell({ seconds, verdict, status }: Outcome): string {
  return milliseconds(seconds) + (verdict === "solved" ? "" : ` (${verdict === "mismatched" ? verdict : status})`);
}

async function race(problem: BenchProblem, solvers: SolverProcess[], clock: Clock, fresh: boolean): Promise<Result> {
  const { name, program, expected } = problem;
  const judged = (answer: Timed): Outcome => ({ ...answer, verdict: judge(answer, expected) });
  const warm: Outcome[] = [];
  const first: Outcome[] = [];
  for (const solver of solvers) warm.push(judged(await solver.time(program, 3)));
  if (fresh) for (const rival of RIVALS) first.push(judged(await firstSolve(rival, program, clock)));
  const disputed =
    !expected && warm[0].verdict === "solved" && warm[1].verdict === "solved" && !agree(warm[0], warm[1]);
  const cells = [...warm.flatMap((outcome) => [cell(outcome), outcome.iterations]), ...first.map(cell)];
  printRow([disputed ? `${name} (answers differ)` : name, program.A.values.length, ...cells]);
  return { warm, first };
}

function printSummary(names: ContestantName[], results: Result[]): void {
  printHeader("Answers", ["Solver", "Solved", "Undecided", "Mismatched"]);
  names.forEach((name, solver) => {
    const count = (verdict: string) => results.filter(({ warm }) => warm[solver].verdict === verdict).length;
    printRow([name, count("solved"), count("undecided"), count("mismatched")]);
  });
  printHeader("Shifted geometric mean times", ["Comparison", "Problems", "conesmith (ms)", "Peer (ms)", "Ratio"]);
  const compare = (label: string, among: Result[], kind: keyof Result, ours: number, theirs: number) =>
    printComparison(
      label,
      among.filter((result) => result[kind].length > 0).map((result) => [result[kind][ours], result[kind][theirs]]),
    );
  const hard = results.filter(({ warm }) => warm[1].seconds > HARD_SECONDS);
  compare("Clarabel, best of three", results, "warm", 0, 1);
  compare(`Clarabel, best of three, where it needs over ${HARD_SECONDS} s`, hard, "warm", 0, 1);
  compare("Clarabel, first solve in a fresh process", results, "first", 0, 1);
  names.forEach((name, solver) => {
    if (name === "SCS") compare("SCS, best of three", results, "warm", 0, solver);
    else if (solver > 1) compare("Clarabel, best of three, with the TypeScript kernel", results, "warm", solver, 1);
  });
}

async function printScaling(clock: Clock): Promise<void> {
  const columns = ["Problem", "Nonzeros", "Iterations", "Time (ms)", "Peak memory (MB)"];
  printHeader("Time and memory by size, for a first solve in a fresh process", columns);
  for (const family of FAMILY_NAMES) {
    for (const scale of [1, 10, 100]) {
      const program = generate(family, scale);
      const run = await firstSolve("conesmith", program, clock);
      const figures = [run.iterations, cell({ ...run, verdict: judge(run) }), (run.peakBytes / 1e6).toFixed(0)];
      printRow([`${family} × ${scale}`, program.A.values.length, ...figures]);
    }
  }
}

async function benchmark(folder: string | undefined, options: Options): Promise<void> {
  const clock = options.cpu ? "cpu" : "wall";
  const names = [...RIVALS];
  if (options.scs) names.push("SCS");
  if (options.typescript) names.push("conesmith, TypeScript kernel");
  console.log(`Node ${process.versions.node}, ${cpus().length} cores of ${cpus()[0]?.model}, ${clock} time.`);
  const firstColumns = options.warmOnly ? [] : RIVALS.map((name) => `${name}, first (ms)`);
  const warmColumns = names.flatMap((name) => [`${name} (ms)`, "Iterations"]);
  printHeader("Problems", ["Problem", "Nonzeros", ...warmColumns, ...firstColumns]);
  const wanted = new RegExp(options.only ?? "");
  const solvers = names.map((name) => new SolverProcess(name, clock, ["--no-liftoff"]));
  const results: Result[] = [];
  for await (const problem of folder === undefined ? generatedProblems(wanted) : problemsIn(folder, wanted)) {
    results.push(await race(problem, solvers, clock, !options.warmOnly && results.length % FIRST_SOLVE_STRIDE === 0));
  }
  for (const solver of solvers) solver.close();
  if (results.length === 0) throw new Error("there is no problem to run");
  printSummary(names, results);
  if (!options.warmOnly) await printScaling(clock);
  const outcomes = results.map(({ warm }) => warm);
  writeFileSync(options.profile, drawProfile(names, outcomes));
  console.log(`\nThe performance profile is in ${options.profile}.`);
}

await new Command("npm run bench --")
  .argument("[folder]", "problem files, with an optional manifest.json of answers; without it, generated problems")
  .option("--scs", "also run SCS, which is slow")
  .option("--typescript", "also run conesmith without WebAssembly")
  .option("--cpu", "measure CPU time rather than wall time")
  .option("--warm-only", "skip the first solves and the table by size")
  .option("--only <pattern>", "run the problems whose names match this regular expression")
  .option("--profile <file>", "where to draw the performance profile", join(tmpdir(), "conesmith-profile.svg"))
  .option("--serve", "solve for a parent process; the benchmark uses this itself")
  .action((folder, options: Options) => (options.serve ? serve() : benchmark(folder, options)))
  .parseAsync();
