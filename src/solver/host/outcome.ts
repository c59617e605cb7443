import { Part } from "../entry.js";
import type { Accuracy } from "../termination/accuracy.js";
import { Sign } from "../termination/ill-posed.js";
import type { Proof, Verdict } from "../termination/verdict.js";
import { type Core, readReals } from "./core.js";

/** A `Verdict`, copied out of its core. */
export interface Outcome {
  readonly x: Float64Array;
  readonly s: Float64Array;
  readonly z: Float64Array;
  readonly accuracy: Accuracy;
  readonly error: number;
  readonly proof: Proof;
  readonly ray: Float64Array;
  /** The bits of `Sign`. */
  readonly signs: number;
}

const CLAUSES: readonly (readonly [Sign, string])[] = [
  [Sign.PrimalDiverges, "the primal iterates diverge"],
  [Sign.DualDiverges, "the multipliers diverge"],
  [Sign.NeitherSolutionNorRay, "neither a solution nor a ray emerges"],
  [Sign.RayIsNoise, "the problem is within rounding error of being infeasible or unbounded"],
  [Sign.OnlyDualIsDecided, "the dual is infeasible, but no feasible point was found"],
];

export function describeSigns(signs: number): string[] {
  return CLAUSES.filter(([sign]) => signs & sign).map(([, clause]) => clause);
}

export function readAccuracy(figures: Float64Array): Accuracy {
  const [primalObjective, dualObjective, primalResidual, dualResidual, gap] = figures;
  return { primalObjective, dualObjective, primalResidual, dualResidual, gap };
}

export function readOutcome(core: Core, verdict: Verdict): Outcome {
  const read = (part: Part) => readReals(core, core.partOf(verdict, part));
  const figures = read(Part.Figures);
  const [error, proof, signs] = figures.slice(-3);
  const accuracy = readAccuracy(figures);
  return { x: read(Part.X), s: read(Part.S), z: read(Part.Z), accuracy, error, proof, ray: read(Part.Ray), signs };
}
