import type { Command } from "commander";
import { problemFormatOf } from "../../formats/kinds.js";
import { recogniseCones } from "../../formats/model/quadratic-rows.js";
import { scalarModel } from "../../formats/model/scalar.js";
import { readNumbers } from "../../formats/read.js";
import { writeNumbers } from "../../formats/write.js";
import { printModel } from "../../language/print.js";
import { printWarning, readBytes } from "../files.js";
import { addDataOptions, addToleranceOption, type DataOptions, loadProblem } from "../inputs.js";
import { outputFormatOf, saveProblem, saveText } from "../save.js";

async function convert(input: string, output: string, options: DataOptions): Promise<void> {
  const format = outputFormatOf(output);
  if (!problemFormatOf(input) || options.data || options.set) {
    const { model, data } = await loadProblem(input, options);
    return saveProblem(output, model, data);
  }
  const settings = { ...options, file: input, warn: printWarning };
  const problem = await readNumbers(await readBytes(input), settings);
  const text =
    format === "cone"
      ? printModel(scalarModel(recogniseCones(problem, settings)))
      : writeNumbers(problem, format, settings);
  await saveText(output, text);
}

export function register(program: Command): void {
  const command = program
    .command("convert")
    .description("convert between .cone, .cbf, .mps, .qps and .lp files, gzipped or not")
    .argument("<in>", "a model or a problem file")
    .argument("<out>", "the file to write; its extension names the format");
  addToleranceOption(addDataOptions(command)).action(convert);
}
