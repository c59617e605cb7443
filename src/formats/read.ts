import { ConesmithError } from "../exact/errors.js";
import { readCbf } from "./cbf/read.js";
import { gunzip } from "./gzip.js";
import { problemFormatOf } from "./kinds.js";
import { readLp } from "./lp/read.js";
import { type GenericProblem, genericProblem } from "./model/generic.js";
import { recogniseCones } from "./model/quadratic-rows.js";
import { readMps } from "./mps/read.js";
import type { FileProblem } from "./problem.js";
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

/** The numbers of a problem file, with the cones among its quadratic rows recognised. */
export async function readNumbers(
  contents: Uint8Array | string,
  file: string,
  options: ReadOptions,
): Promise<{ problem: FileProblem; warnings: string[] }> {
  const format = problemFormatOf(file);
  if (!format) {
    const remedy = "Name it .cbf, .mps, .qps, .sif or .lp, with .gz after that if it is gzipped.";
    throw new ConesmithError("usage", "the extension is not that of a problem file", { file, remedy });
  }
  const warnings: string[] = [];
  const { relax, instance, psdTolerance } = options;
  const settings = { relax, instance, psdTolerance, file, warn: (message: string) => warnings.push(message) };
  const bytes = typeof contents === "string" ? new TextEncoder().encode(contents) : await gunzip(contents, file);
  return { problem: recogniseCones(READERS[format](decodeText(bytes, settings), settings), settings), warnings };
}

/** Reads a CBF, MPS, QPS or LP file, gzipped or not, as a small generic model and its exact, sparse data. */
export async function readProblem(
  contents: Uint8Array | string,
  fileName: string,
  options: ReadOptions = {},
): Promise<ProblemFile> {
  const { problem, warnings } = await readNumbers(contents, fileName, options);
  return { ...genericProblem(problem), warnings };
}
