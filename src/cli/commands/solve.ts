import { type Command, InvalidArgumentError, Option } from "commander";
import { solve } from "../../api/solve.js";
import { type FileNames, nameSolution } from "../../formats/names.js";
import { formatProgress, formatSolution, reportOf, type SolutionReport } from "../../solve/report.js";
import { METHODS, type SolveOptions } from "../../solve/solve.js";
import type { Iteration } from "../../solver/types.js";
import { printWarning } from "../files.js";
import { addDataOptions, addToleranceOption, type DataOptions, loadProblem } from "../inputs.js";
import { CLEAR_LINE } from "../output.js";

type Options = DataOptions & SolveOptions & { readonly json?: boolean };

function parseNumber(text: string): number {
  if (text.trim() === "" || Number.isNaN(Number(text))) throw new InvalidArgumentError("Give a number.");
  return Number(text);
}

function showProgress(iteration: Iteration): void {
  process.stderr.write(CLEAR_LINE + formatProgress(iteration).slice(0, (process.stderr.columns || 80) - 1));
}

/** The report under a problem file's own names for its columns and rows. */
function renamed(report: SolutionReport, names: FileNames): SolutionReport {
  const { ray } = report;
  const named = ray && nameSolution(names, ray);
  return {
    ...report,
    ...nameSolution(names, report),
    ray: named && (ray.duals ? { duals: named.duals } : { variables: named.variables }),
  };
}

async function run(path: string, options: Options): Promise<void> {
  const { model, data, names } = await loadProblem(path, options);
  const onIteration = process.stderr.isTTY ? showProgress : undefined;
  const solution = reportOf(solve(model, data, { ...options, onIteration }));
  if (onIteration) process.stderr.write(CLEAR_LINE);
  const report = names ? renamed(solution, names) : solution;
  for (const warning of report.warnings) printWarning(warning);
  process.stdout.write(options.json ? `${JSON.stringify(report)}\n` : formatSolution(report));
  if (report.status === "inaccurate" || report.status === "limit") process.exitCode = 1;
}

export function register(program: Command): void {
  const command = program
    .command("solve")
    .description("solve a model or a problem file in floating point")
    .argument("<model>", "a .cone, .cbf, .mps, .qps, .sif or .lp file, gzipped or not");
  addToleranceOption(addDataOptions(command))
    .option("--json", "print the result as JSON")
    .option("--tolerance <number>", "relative bound on the residuals and the gap (default: 1e-8)", parseNumber)
    .option("--max-iterations <number>", "stop after this many iterations", parseNumber)
    .option("--time-limit <seconds>", "stop the solver after this time", parseNumber)

    .addOption(new Option("--method <method>", "the interior-point method").choices(METHODS).default(METHODS[0]))
    .action(run);
}
