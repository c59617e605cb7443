import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { lower } from "../../../src/conic/lower.js";
import type { ConicProgram } from "../../../src/conic/program.js";
import { ConesmithError } from "../../../src/exact/errors.js";
import { problemFormatOf } from "../../../src/formats/kinds.js";
import { readProblem } from "../../../src/formats/read.js";
import { DEFAULT_PSD_TOLERANCE, instantiate } from "../../../src/model/instance.js";
import { FAMILY_NAMES, generate } from "./generated.js";
import type { Expected } from "./summary.js";

export interface BenchProblem {
  readonly name: string;
  readonly program: ConicProgram;
  readonly expected?: Expected;
}

/** An entry of manifest.json. Its objective is in the file's own sense. */
interface Entry {
  readonly file: string;
  readonly status?: string;
  readonly objective?: number | null;
  readonly flags?: readonly string[];
}

export function* generatedProblems(wanted: RegExp): Generator<BenchProblem> {
  for (const family of FAMILY_NAMES) {
    for (const scale of [0.1, 0.3, 1, 3, 10]) {
      const name = `${family} × ${scale}`;
      if (wanted.test(name)) yield { name, program: generate(family, scale) };
    }
  }
}

function listEntries(folder: string): Entry[] {
  const manifest = join(folder, "manifest.json");
  if (existsSync(manifest)) return JSON.parse(readFileSync(manifest, "utf8"));
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter(problemFormatOf);
  return files.sort().map((file) => ({ file }));
}

async function load(folder: string, { file, status, objective, flags = [] }: Entry): Promise<BenchProblem> {
  const flag = flags.indexOf("--psd-tolerance");
  const psdTolerance = flag < 0 ? DEFAULT_PSD_TOLERANCE : Number(flags[flag + 1]);
  const { model, data } = await readProblem(readFileSync(join(folder, file)), file, { relax: true, psdTolerance });
  const { program } = lower(instantiate(model, data, { precision: "float", psdTolerance }));
  const sign = model.objective?.sense === "maximize" ? -1 : 1;
  return { name: file, program, expected: status ? { status, objective: sign * (objective ?? 0) } : undefined };
}

/** Integer variables are relaxed. A file that conesmith refuses is named on standard error, and left out. */
export async function* problemsIn(folder: string, wanted: RegExp): AsyncGenerator<BenchProblem> {
  for (const entry of listEntries(folder).filter(({ file }) => wanted.test(file))) {
    try {
      yield await load(folder, entry);
    } catch (error) {
      if (!(error instanceof ConesmithError)) throw error;
      console.error(`Left out ${entry.file}: ${error.message}`);
    }
  }
}
