import { dirname, isAbsolute, join } from "node:path";
import type { Command } from "commander";
import { explainClaims } from "../../claims/file/explain.js";
import { type ClaimsOptions, verifyClaims } from "../../claims/file/verify.js";
import { readText } from "../files.js";
import { addFormatOptions, CLEAR_LINE, type FormatOptions, printDocument } from "../output.js";

interface Options extends FormatOptions {
  readonly json?: boolean;
}

const showProgress: ClaimsOptions["onClaim"] = (_, done, total) =>
  process.stderr.write(`${CLEAR_LINE}${done < total ? `claim ${done + 1} of ${total}` : ""}`);

async function run(file: string, options: Options): Promise<void> {
  const readBeside = (name: string): Promise<string> => readText(isAbsolute(name) ? name : join(dirname(file), name));
  const onClaim = process.stderr.isTTY ? showProgress : undefined;
  const report = await verifyClaims(await readText(file), readBeside, { file, onClaim });
  if (options.json) process.stdout.write(`${JSON.stringify(report, null, 2)}\n`);
  else await printDocument(explainClaims(report), options);
  process.exitCode = report.ok ? 0 : 1;
}

export function register(program: Command): void {
  const command = program
    .command("verify")
    .description("give a verdict on each claim in a file, and compare it with the one expected")
    .argument("<claims>", "a claims file")
    .option("--json", "print the verdicts as JSON, with their certificates");
  addFormatOptions(command).action(run);
}
