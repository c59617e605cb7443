import type { Command } from "commander";
import { explainDualVerdict } from "../../claims/dual/explain.js";
import { type DualOptions, verifyDual } from "../../claims/dual/verify-dual.js";
import { ConesmithError } from "../../exact/errors.js";
import { withDataInline } from "../../formats/model/inline.js";
import { addDataOptions, type DataOptions, loadProblem } from "../inputs.js";
import { addFormatOptions, type FormatOptions, printDocument } from "../output.js";

interface Options extends DataOptions, FormatOptions, Omit<DualOptions, "data"> {
  readonly json?: boolean;
}

async function run(primalPath: string, claimedPath: string, options: Options): Promise<void> {
  const { instances, seed, timeLimit, relax } = options;
  const { model, data } = await loadProblem(primalPath, options);
  const claimed = await loadProblem(claimedPath, { relax });
  // A problem file brings data of its own, which the primal's must not replace.
  const written = Object.keys(claimed.data).length > 0 ? withDataInline(claimed.model, claimed.data) : claimed.model;
  if (!written) {
    const remedy = "Write the claim as a .cone model over the primal's parameters.";
    throw new ConesmithError("unsupported", "this problem is too large to be a claim", { file: claimedPath, remedy });
  }
  const result = verifyDual(model, written, { data, instances, seed, timeLimit });
  if (options.json) process.stdout.write(`${JSON.stringify(result, null, 2)}\n`);
  else await printDocument(explainDualVerdict(result), options);
  process.exitCode = result.verdict === "refuted" ? 1 : 0;
}

export function register(program: Command): void {
  const command = program
    .command("verify-dual")
    .description("prove, support or refute that one model is the dual of another")
    .argument("<primal>", "a .cone model or a problem file")
    .argument("<claimed>", "the claimed dual, over the primal's parameters")
    .option("--instances <count>", "how many instances to generate if algebra does not decide (default: 600)", Number)
    .option("--seed <number>", "another seed gives other instances", Number)
    .option("--time-limit <seconds>", "stop generating instances by then (default: 25)", Number)
    .option("--json", "print the result as JSON, with any certificates");
  addFormatOptions(addDataOptions(command)).action(run);
}
