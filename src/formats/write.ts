import { lowerExact } from "../conic/lower.js";
import type { Model } from "../model/model.js";
import type { Data } from "../model/values.js";
import { withoutQuadratics } from "./cbf/quadratics.js";
import { writeCbf } from "./cbf/write.js";
import type { ProblemFormat } from "./kinds.js";
import { writeLp } from "./lp/write.js";
import { type ConeSettings, recogniseCones } from "./model/quadratic-rows.js";
import { writeMps } from "./mps/write.js";
import type { FileProblem } from "./problem.js";
import { fromProgram } from "./writing/from-program.js";

const WRITERS = { cbf: writeCbf, mps: writeMps, lp: writeLp };

/** The text of a problem file with the model's optimal value. Its first columns are the model's variables. */
export function writeProblem(model: Model, data: Data, format: ProblemFormat): string {
  return WRITERS[format](fromProgram(lowerExact(model, data)));
}

/** Keeps the file's own rows and columns, but that CBF takes quadratic terms only as cones. */
export function writeNumbers(problem: FileProblem, format: ProblemFormat, settings: ConeSettings): string {
  if (format !== "cbf") return WRITERS[format](problem);
  return writeCbf(withoutQuadratics(recogniseCones(problem, settings), settings));
}
