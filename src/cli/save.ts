import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { ConesmithError } from "../exact/errors.js";
import { gzip } from "../formats/gzip.js";
import { printJsonData } from "../formats/json-writer.js";
import { extensionOf, type ProblemFormat, problemFormatOf } from "../formats/kinds.js";
import { withDataInline } from "../formats/model/inline.js";
import { writeProblem } from "../formats/write.js";
import { printModel } from "../language/print.js";
import type { Model } from "../model/model.js";
import type { Data } from "../model/values.js";
import { printWarning, writeWhole } from "./files.js";

export function outputFormatOf(path: string): ProblemFormat | "cone" {
  const format = extensionOf(path) === "cone" ? "cone" : problemFormatOf(path);
  if (format) return format;
  const remedy = "End the name in .cone, .cbf, .mps, .qps or .lp, with .gz after that to compress it.";
  throw new ConesmithError("usage", "the extension names no format to write", { file: path, remedy });
}

/** Compresses if the name ends in `.gz`. */
export async function saveText(path: string, text: string): Promise<void> {
  await writeWhole(path, /\.gz$/i.test(path) ? await gzip(text) : text);
}

/** The user named only the model's file, so no other is changed. */
async function dataPathFor(modelPath: string, contents: string): Promise<string> {
  const stem = modelPath.replace(/\.cone(\.gz)?$/i, "");
  for (let copy = 1; ; copy++) {
    const path = `${stem}${copy > 1 ? `-${copy}` : ""}.json`;
    if (!existsSync(path) || (await readFile(path, "utf8").catch(() => "")) === contents) return path;
  }
}

async function saveModel(path: string, model: Model, data: Data): Promise<void> {
  const whole = Object.keys(data).length === 0 ? model : withDataInline(model, data);
  if (whole) return saveText(path, printModel(whole));
  const contents = printJsonData(data);
  const dataPath = await dataPathFor(path, contents);
  await writeWhole(dataPath, contents);
  await saveText(path, printModel(model));
  printWarning(`${path} cannot hold all its data. Give it with --data ${dataPath}`);
}

/** Writes a model with its data in the format that the extension names. */
export async function saveProblem(path: string, model: Model, data: Data): Promise<void> {
  const format = outputFormatOf(path);
  await (format === "cone" ? saveModel(path, model, data) : saveText(path, writeProblem(model, data, format)));
}
