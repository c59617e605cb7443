import type { Command } from "commander";
import { certify } from "../../certify/certify.js";
import { explainCertification } from "../../certify/explain.js";
import { printWarning, writeWhole } from "../files.js";
import { addDataOptions, type DataOptions, loadProblem } from "../inputs.js";
import { addFormatOptions, type FormatOptions, printDocument } from "../output.js";

interface Options extends DataOptions, FormatOptions {
  readonly json?: boolean;
  readonly out?: string;
  readonly gap?: string;
  readonly timeLimit?: string;
}

export function register(program: Command): void {
  const command = program
    .command("certify")
    .description("decide feasibility, value, attainment and gap, with an exact proof")
    .argument("<model>", "a .cone model or a problem file")
    .option("--json", "print the answers as JSON")
    .option("--out <file>", "save the certificate, for `check`")
    .option("--gap <number>", "how close the bounds on an irrational value must be (default: 1e-8)")
    .option("--time-limit <seconds>", "leave undecided what is not proved by then (default: 20)");
  addFormatOptions(addDataOptions(command)).action(async (path: string, options: Options) => {
    const { model, data } = await loadProblem(path, options);
    const timeLimit = options.timeLimit === undefined ? undefined : Number(options.timeLimit);
    const result = certify(model, data, { gap: options.gap, timeLimit });
    const { certificate, ...answers } = result;
    for (const warning of result.warnings ?? []) printWarning(warning);
    if (options.out !== undefined) await writeWhole(options.out, `${JSON.stringify(certificate)}\n`);
    if (options.json) process.stdout.write(`${JSON.stringify(answers, null, 2)}\n`);
    else await printDocument(explainCertification(result), options);
  });
}
