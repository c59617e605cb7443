import { ConesmithError } from "../exact/errors.js";
import { readCbf } from "./cbf/read.js";
import { gunzip } from "./gzip.js";
import { problemFormatOf } from "./kinds.js";
import { readLp } from "./lp/read.js";
import { type GenericProblem, genericProblem } from "./model/generic.js";
import { recogniseCones } from "./model/quadratic-rows.js";
import { readMps } from "./mps/read.js";
import type { FileProblem, ReadSettings } from "./problem.js";
import { decodeText } from "./text.js";

export interface ReadOptions {
  /** Drop integrality, which is otherwise refused. */
  readonly relax?: boolean;
  /** Which of the problems in a CBF file with CHANGE, counted from 1. */
  readonly instance?: number;
  /** The relative error up to which a quadratic row may miss being a cone. Without it, cones must be exact. */
  readonly psdTolerance?: number;
}

export interface ProblemFile extends GenericProblem {
  readonly warnings: readonly string[];
}

const READERS = { cbf: readCbf, mps: readMps, lp: readLp };

/** The numbers of a problem file, as it gives them. */
export async function readNumbers(
  contents: Uint8Array | string,
  settings: ReadSettings & { readonly file: string },
): Promise<FileProblem> {
  const { file } = settings;
  const format = problemFormatOf(file);
  if (!format) {
    const remedy = "Name it .cbf, .mps, .qps, .sif or .lp, with .gz after that if it is gzipped.";
    throw new ConesmithError("usage", "the extension is not that of a problem file", { file, remedy });
  }
  const bytes = typeof contents === "string" ? new TextEncoder().encode(contents) : await gunzip(contents, file);
  const text = decodeText(bytes, settings);
  if (!/\S/.test(text)) throw new ConesmithError("format", "the file is empty", { file, remedy: "Check the path." });
  return READERS[format](text, { ...settings, sealed: bytes !== contents });
}

/** Reads a CBF, MPS, QPS or LP file, gzipped or not, as a small generic model and its exact, sparse data. */
export async function readProblem(
  contents: Uint8Array | string,
  fileName: string,
  options: ReadOptions = {},
): Promise<ProblemFile> {
  const warnings: string[] = [];
  const settings = { ...options, file: fileName, warn: (message: string) => warnings.push(message) };
  const problem = await readNumbers(contents, settings);
  return { ...genericProblem(recogniseCones(problem, settings)), warnings };
}
