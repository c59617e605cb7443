import type { Command } from "commander";
import { explainCertification } from "../../certify/explain.js";
import { type CheckResult, checkCertificate } from "../../checker/check.js";
import { ConesmithError } from "../../exact/errors.js";
import { readText } from "../files.js";
import { addFormatOptions, type FormatOptions, printDocument } from "../output.js";

interface Options extends FormatOptions {
  readonly json?: boolean;
  readonly proof?: boolean;
}

function checkFile(text: string, file: string): CheckResult {
  try {
    return checkCertificate(JSON.parse(text));
  } catch (error) {
    if (error instanceof ConesmithError)
      throw new ConesmithError(error.code, error.message, { file, remedy: error.remedy });
    if (!(error instanceof SyntaxError)) throw error;
    const remedy = "Write a certificate with `conesmith certify MODEL --out FILE`.";
    throw new ConesmithError("certificate", "this is not a certificate: it is not JSON, or is cut short", {
      file,
      remedy,
    });
  }
}

export function register(program: Command): void {
  const command = program
    .command("check")
    .description("check a certificate in rational arithmetic alone, and print what it proves")
    .argument("<certificate>", "a file written by `certify --out`")
    .option("--json", "print the verdict and the answers as JSON")
    .option("--proof", "explain the steps of the proof too");
  addFormatOptions(command).action(async (path: string, options: Options) => {
    const result = checkFile(await readText(path), path);
    process.exitCode = result.valid ? 0 : 1;
    if (options.json) process.stdout.write(`${JSON.stringify({ ...result, certificate: undefined }, null, 2)}\n`);
    else if (!result.valid) process.stdout.write(`${path}: the certificate fails: ${result.reason}\n`);
    else {
      const report = explainCertification(result, { proof: options.proof === true });
      await printDocument({ ...report, title: "The certificate holds" }, options);
    }
  });
}
