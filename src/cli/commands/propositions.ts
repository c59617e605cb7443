import type { Command } from "commander";
import { explainPropositions } from "../../claims/propositions/explain.js";
import { checkPropositions, type PropositionsOptions } from "../../claims/propositions/propositions.js";
import { printWarning } from "../files.js";
import { addDataOptions, addToleranceOption, type DataOptions, loadProblem } from "../inputs.js";
import { addFormatOptions, type FormatOptions, printDocument } from "../output.js";

interface Options extends DataOptions, FormatOptions, PropositionsOptions {
  readonly json?: boolean;
}

async function run(path: string, options: Options): Promise<void> {
  const { model, data } = await loadProblem(path, options);
  const report = checkPropositions(model, data, options);
  report.warnings.forEach(printWarning);
  if (options.json) process.stdout.write(`${JSON.stringify(report, null, 2)}\n`);
  else await printDocument(explainPropositions(report), options);
  process.exitCode = report.propositions.some(({ verdict }) => verdict === "refuted" || verdict === "undecided")
    ? 1
    : 0;
}

export function register(program: Command): void {
  const command = program
    .command("propositions")
    .description("solve a convex QCQP in all its forms and duals, and test that none has a gap")
    .argument("<model>", "a .cone model or a problem file")
    .option("--no-exact", "seek no certificates, and use floating point alone")
    .option("--time-limit <seconds>", "for each of the three certificates (default: 5)", Number)
    .option("--json", "print the result as JSON, with the certificates");
  addFormatOptions(addToleranceOption(addDataOptions(command))).action(run);
}
