import { type Command, InvalidArgumentError, Option } from "commander";
import { derive, FORMS, type FormName } from "../../../rules/index.js";
import { printModel } from "../../language/print.js";
import { instantiate } from "../../model/instance.js";
import type { Derivation } from "../../rewrite/derivation.js";
import { explainDerivation } from "../../rewrite/explain.js";
import { printWarning } from "../files.js";
import { addDataOptions, addToleranceOption, type DataOptions, loadProblem } from "../inputs.js";
import { addFormatOptions, type FormatOptions, printDocument } from "../output.js";

interface Options extends DataOptions, FormatOptions {
  readonly to: FormName;
  readonly multiplier?: Record<string, string>;
  readonly out?: string;
}

const JSON_VERSION = 1;

function addMultiplier(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const split = text.lastIndexOf("=");
  if (split < 1) throw new InvalidArgumentError("Write LABEL=NAME.");
  return { ...earlier, [text.slice(0, split)]: text.slice(split + 1) };
}

function toJson({ source, steps, model }: Derivation, form: string): string {
  const listed = steps.map(({ rule, model: result }) => ({
    rule: rule.name,
    reason: rule.reason,
    keeps: rule.keeps,
    model: printModel(result),
  }));
  return `${JSON.stringify({ version: JSON_VERSION, form, source: printModel(source), steps: listed, model: printModel(model) }, null, 2)}\n`;
}

async function run(path: string, options: Options): Promise<void> {
  const { model, data, names } = await loadProblem(path, options);
  // A problem file's model assumes that its quadratics are convex, which only its data can show.
  if (names)
    instantiate(model, data, { precision: "float", psdTolerance: options.psdTolerance }).warnings.forEach(printWarning);
  const derivation = derive(model, options.to, { multipliers: options.multiplier });
  if (options.out) await (await import("../save.js")).saveProblem(options.out, derivation.model, data);
  if (options.format === "model") process.stdout.write(printModel(derivation.model));
  else if (options.format === "json") process.stdout.write(toJson(derivation, options.to));
  else await printDocument(explainDerivation(derivation), options);
}

export function register(program: Command): void {
  const command = program
    .command("derive")
    .description("rewrite a model into another form, or its dual, step by step")
    .argument("<model>", "a .cone model or a problem file")
    .addOption(
      new Option("--to <form>", "the form to derive").choices(FORMS.map(({ name }) => name)).makeOptionMandatory(),
    )
    .option("--multiplier <label=name>", "name the multiplier of a constraint; may be repeated", addMultiplier)
    .option("--out <file>", "also save the result, with its data, as .cbf, .mps, .lp or .cone");
  addToleranceOption(addDataOptions(addFormatOptions(command, ["model", "json"]))).action(run);
}
