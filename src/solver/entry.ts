/*
 * The entry points of the interior-point method, in the form that WebAssembly can export: functions of numbers and
 * references. This file and all that it imports are both TypeScript and AssemblyScript; see
 * sparse/portable/platform.ts.
 */
import { Attempt, Strategy } from "./attempt.js";
import { ConeList } from "./cones/list.js";
import { RowMatrix, transpose } from "./matrix.js";
import { Problem } from "./problem.js";
import { type Ints, type int, newReals, type Reals, type real } from "./sparse/portable/platform.js";
import type { Accuracy } from "./termination/accuracy.js";
import type { Verdict } from "./termination/verdict.js";

/** Reads compressed columns as the rows of the transpose. */
export function transposedMatrix(rows: int, columnStart: Ints, rowIndex: Ints, values: Reals): RowMatrix {
  return new RowMatrix(columnStart.length - 1, rows, columnStart, rowIndex, values);
}

export function coneList(kinds: Ints, sizes: Ints, parameters: Reals): ConeList {
  const cones = new ConeList(kinds.length);
  for (let c = 0; c < kinds.length; c++) cones.add(kinds[c], sizes[c], parameters[c]);
  return cones;
}

/** Both matrices come from `transposedMatrix`. */
export function createProblem(
  P: RowMatrix,
  q: Reals,
  constant: real,
  A: RowMatrix,
  b: Reals,
  cones: ConeList,
): Problem {
  return new Problem(P, q, constant, transpose(A), b, cones);
}

export function createStrategy(presolve: boolean, unitStart: boolean, regularisation: real, boldness: real): Strategy {
  return new Strategy(presolve, unitStart, regularisation, boldness);
}

export function begin(problem: Problem, strategy: Strategy, tolerance: real, tilts: Reals): Attempt {
  return new Attempt(problem, strategy, tolerance, tilts);
}

export function isReached(attempt: Attempt): boolean {
  return attempt.termination.isReached();
}

export function iterate(attempt: Attempt): real {
  return attempt.method.iterate();
}

export function measureIterate(attempt: Attempt, out: Reals): void {
  writeAccuracy(attempt.termination.gauge.measure(), out);
}

export function betterTilts(attempt: Attempt): Reals {
  return attempt.betterTilts();
}

export function conclude(attempt: Attempt): Verdict {
  return attempt.conclude();
}

export enum Part {
  X,
  S,
  Z,
  Ray,
  /** The fields of the accuracy, then the error, the proof and the signs. */
  Figures,
}

export function partOf(verdict: Verdict, part: Part): Reals {
  if (part === Part.X) return verdict.point.x;
  if (part === Part.S) return verdict.point.s;
  if (part === Part.Z) return verdict.point.z;
  if (part === Part.Ray) return verdict.ray;
  const figures = newReals(8);
  writeAccuracy(verdict.accuracy, figures);
  figures[5] = verdict.error;
  figures[6] = verdict.proof;
  figures[7] = verdict.signs;
  return figures;
}

export function lengthOf(array: Reals): int {
  return array.length;
}

function writeAccuracy(accuracy: Accuracy, out: Reals): void {
  out[0] = accuracy.primalObjective;
  out[1] = accuracy.dualObjective;
  out[2] = accuracy.primalResidual;
  out[3] = accuracy.dualResidual;
  out[4] = accuracy.gap;
}
