import type { Command } from "commander";
import { ConesmithError } from "../exact/errors.js";
import { parseJsonData } from "../formats/json.js";
import { parseSetting } from "../formats/setting.js";
import { parseModel } from "../language/parse.js";
import type { Model } from "../model/model.js";
import type { Data, DataValue } from "../model/values.js";
import { readText } from "./files.js";

/** What `addDataOptions` adds to a command's options. */
export interface DataOptions {
  readonly data?: readonly string[];
  readonly set?: readonly string[];
  readonly relax?: boolean;
  /** `solve` must pass its tolerance (1e-9 by default): without it a problem file's cones are read exactly. */
  readonly psdTolerance?: number;
}

/**
 * Coming for problem files: `names`. Where it is present, `solve` prints
 * `{ ...solution, ...nameSolution(names, solution) }` (formats/names.ts), the file's own column and row names.
 */
export interface LoadedProblem {
  readonly model: Model;
  readonly data: Data;
}

export function addDataOptions(command: Command): Command {
  const collect = (value: string, earlier: readonly string[] = []) => [...earlier, value];
  return command
    .option("--data <file>", "data: FILE.json, NAME=FILE.csv or a problem file; may be repeated", collect)
    .option("--set <name=value>", "one parameter or dimension: 0.5, 1/3, [1,2,3]; may be repeated", collect)
    .option("--relax", "ignore integrality in a problem file");
}

export async function loadData(options: DataOptions): Promise<Data> {
  const data = new Map<string, DataValue>();
  for (const path of options.data ?? []) {
    for (const [name, value] of Object.entries(parseJsonData(await readText(path), path))) data.set(name, value);
  }
  for (const setting of options.set ?? []) {
    const [, name, value] = /^([^=]+)=(.*)$/s.exec(setting) ?? [];
    if (!name) throw new ConesmithError("usage", `--set ${setting} has no name`, { remedy: "Write --set NAME=VALUE." });
    data.set(name, parseSetting(name, value));
  }
  return Object.fromEntries(data);
}

/** Reads a model or a problem file with its data. Warnings go to standard error. */
export async function loadProblem(path: string, options: DataOptions = {}): Promise<LoadedProblem> {
  return { model: parseModel(await readText(path), path), data: await loadData(options) };
}
