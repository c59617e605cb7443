import { existsSync } from "node:fs";
import { type Command, InvalidArgumentError } from "commander";
import { ConesmithError } from "../exact/errors.js";
import type { CsvOptions } from "../formats/csv/read.js";
import { parseJsonData, parseJsonValue } from "../formats/json.js";
import { extensionOf, problemFormatOf } from "../formats/kinds.js";
import type { FileNames } from "../formats/names.js";
import type { ReadOptions } from "../formats/read.js";
import { parseSetting } from "../formats/setting.js";
import { parseModel } from "../language/parse.js";
import { DEFAULT_PSD_TOLERANCE } from "../model/instance.js";
import { type Model, scopeOf } from "../model/model.js";
import type { Data, DataValue } from "../model/values.js";
import { printWarning, readBytes, readText } from "./files.js";

/**
 * What `addDataOptions` adds to a command's options. A command that works in floating point also passes its
 * `psdTolerance`; without one, a quadratic row of a problem file counts as a cone only if it is one exactly.
 */
export interface DataOptions extends ReadOptions {
  readonly data?: readonly string[];
  readonly set?: readonly string[];
}

export interface LoadedProblem {
  readonly model: Model;
  readonly data: Data;
  /** Only of a problem file. `nameSolution(names, solution)` gives `variables` and `duals` under these names. */
  readonly names?: FileNames;
}

const NAMED = /^\s*([\p{L}_][\p{L}\p{M}\p{N}_]*)\s*=(.*)$/su;

function positiveInteger(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("Give a whole number from 1.");
  return Number(text);
}

export function addDataOptions(command: Command): Command {
  const collect = (value: string, earlier: readonly string[] = []) => [...earlier, value];
  return command
    .option("--data <file>", "data: FILE.json, NAME=FILE.csv or a problem file; may be repeated", collect)
    .option("--set <name=value>", "one parameter or dimension: 0.5, 1/3, [1,2,3]; may be repeated", collect)
    .option("--relax", "ignore integrality in a problem file")
    .option("--instance <number>", "which problem of a CBF file with CHANGE", positiveInteger);
}

function tolerance(text: string): number {
  if (text.trim() !== "" && Number(text) >= 0 && Number(text) < 1) return Number(text);
  throw new InvalidArgumentError("Give a number from 0 to below 1, such as 1e-6.");
}

/** For commands that may forgive rounding in data. Those that prove things must not have it. */
export function addToleranceOption(command: Command): Command {
  const help = "how far from psd, or from a cone, a quadratic from data may be";
  return command.option("--psd-tolerance <number>", help, tolerance, DEFAULT_PSD_TOLERANCE);
}

async function loadProblemFile(path: string, options: ReadOptions): Promise<LoadedProblem> {
  const { readProblem } = await import("../formats/read.js");
  const { warnings, ...problem } = await readProblem(await readBytes(path), path, options);
  warnings.forEach(printWarning);
  return problem;
}

function expectedOf(name: string, model?: Model): CsvOptions["expected"] {
  const declaration = model && scopeOf(model).get(name);
  if (!declaration) return undefined;
  const { family, shape } = declaration;
  if (family.length + shape.length < 2) return family.length + shape.length === 0 ? "scalar" : "vector";
  return family.length > 0 ? "ragged" : "matrix";
}

async function loadTable(name: string, file: string, model?: Model): Promise<Data> {
  if (extensionOf(file) === "json") return { [name]: parseJsonValue(await readText(file), file) };
  const { parseCsvValue } = await import("../formats/csv/read.js");
  return {
    [name]: parseCsvValue(await readText(file), { file, warn: printWarning, expected: expectedOf(name, model) }),
  };
}

async function loadDataFile(argument: string, options: DataOptions, model?: Model): Promise<Data> {
  const [, name, file] = NAMED.exec(argument) ?? [];
  if (name && !existsSync(argument)) return loadTable(name.normalize("NFC"), file, model);
  if (problemFormatOf(argument)) return (await loadProblemFile(argument, options)).data;
  if (/^[ct]sv$/.test(extensionOf(argument))) {
    const remedy = `Write --data NAME=${argument}.`;
    throw new ConesmithError("usage", "a table gives one parameter, and needs its name", { file: argument, remedy });
  }
  return parseJsonData(await readText(argument), argument);
}

function settingOf(argument: string): [string, DataValue] {
  const [, name, value] = NAMED.exec(argument.normalize("NFC")) ?? [];
  if (name) return [name, parseSetting(name, value)];
  throw new ConesmithError("usage", `--set ${argument} names no parameter`, { remedy: "Write --set NAME=VALUE." });
}

/** Later files replace what earlier ones give, with a warning, and `--set` replaces either. A model helps to read CSV. */
export async function loadData(options: DataOptions, model?: Model): Promise<Data> {
  const data = new Map<string, DataValue>();
  for (const argument of options.data ?? []) {
    for (const [name, value] of Object.entries(await loadDataFile(argument, options, model))) {
      if (data.has(name)) printWarning(`--data ${argument} replaces the earlier value of ${name}`);
      data.set(name, value);
    }
  }
  return Object.fromEntries([...data, ...(options.set ?? []).map(settingOf)]);
}

/** Reads a model or a problem file, with its data. Warnings go to standard error. */
export async function loadProblem(path: string, options: DataOptions = {}): Promise<LoadedProblem> {
  const problem = problemFormatOf(path)
    ? await loadProblemFile(path, options)
    : { model: parseModel(await readText(path), path), data: {} };
  return { ...problem, data: { ...problem.data, ...(await loadData(options, problem.model)) } };
}
