import type { Command } from "commander";
import { checkBarrier } from "../../barrier/check.js";
import { explainBarrier } from "../../barrier/explain.js";
import { readText } from "../files.js";
import { addDataOptions, type DataOptions, loadData } from "../inputs.js";
import { addFormatOptions, type FormatOptions, printDocument } from "../output.js";

interface Options extends DataOptions, FormatOptions {
  readonly json?: boolean;
  readonly samples?: number;
  readonly seed?: number;
}

async function run(file: string, options: Options): Promise<void> {
  const { samples, seed } = options;
  const result = checkBarrier(await readText(file), { file, data: await loadData(options), samples, seed });
  if (options.json) process.stdout.write(`${JSON.stringify(result, null, 2)}\n`);
  else await printDocument(explainBarrier(result), options);
  process.exitCode = result.verdict === "supported" ? 0 : 1;
}

export function register(program: Command): void {
  const command = program
    .command("barrier")
    .description("test whether a function is a self-concordant barrier with a claimed parameter")
    .argument("<file>", "a barrier file: variables, the function, its parameter and its domain")
    .option("--samples <count>", "about how many points to examine", Number)
    .option("--seed <number>", "another seed gives another search", Number)
    .option("--json", "print the result as JSON");
  addFormatOptions(addDataOptions(command)).action(run);
}
