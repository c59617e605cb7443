// Level curves of the objective, as the outlines of the convex sets on which it is at least as good as a level.
import { lowerExact } from "../../conic/lower.js";
import { ConesmithError } from "../../exact/errors.js";
import type { ExactProgram } from "../../exact/program.js";
import { fromDecimal } from "../../exact/rational.js";
import type { Model } from "../../model/model.js";
import type { Data } from "../../model/values.js";
import { affine, inDoubles, restrict, valueAt, within } from "./optimise.js";
import { outlineOf } from "./outline.js";
import { type Box, centreOf, cornersOf, midpoint, type Pair, scaled } from "./plane.js";

export interface Contour {
  readonly level: number;
  /** The objective improves to the left of each. */
  readonly edges: readonly (readonly [Pair, Pair])[];
}

const LEVELS = 6;

/** The objective without the constraints. The variables keep their signs only if its convexity rests on them. */
function objectiveAlone({ declarations, objective }: Model, data: Data): ExactProgram | undefined {
  const free = declarations.map((item) => (item.role === "var" ? { ...item, property: undefined } : item));
  for (const kept of [free, declarations]) {
    try {
      return lowerExact({ declarations: kept, objective, constraints: [] }, data);
    } catch (error) {
      if (!(error instanceof ConesmithError)) throw error;
    }
  }
  return undefined;
}

function optimalValue(program: ExactProgram): number {
  const values = inDoubles(program);
  return values ? valueAt(program.objective, values) : Number.NaN;
}

/** NaN outside the objective's domain. */
function objectiveAt(program: ExactProgram, [x, y]: Pair): number {
  const rows = [affine(-x, [1]), affine(-y, [0, 1])];
  return optimalValue(restrict(program, { kind: "zero", label: "point", rows }));
}

function asGoodAs(program: ExactProgram, level: number): ExactProgram {
  const { constant, terms } = program.objective;
  const sign = program.sense === "minimize" ? -1 : 1;
  const row = {
    constant: constant.sub(fromDecimal(level)).mul(sign),
    terms: terms.map(([column, value]) => [column, value.mul(sign)] as const),
  };
  return restrict(program, { kind: "nonnegative", label: "level", rows: [row] });
}

function contourAt(program: ExactProgram, window: Box, level: number, step: number): Contour {
  const vertices = outlineOf(asGoodAs(program, level), scaled(window, 1.05), inDoubles) ?? [];
  const edges = vertices.map((from, k) => [from, vertices[(k + 1) % vertices.length]] as const);
  // The other edges come from the window or from the objective's domain.
  const isLevel = (edge: readonly [Pair, Pair]) => Math.abs(objectiveAt(program, midpoint(...edge)) - level) < step / 8;
  return { level, edges: vertices.length > 2 ? edges.filter(isLevel) : [] };
}

/** Evenly spaced across the window, with one of them at the level `through`. */
export function contoursOf(model: Model, data: Data, window: Box, through = 0): Contour[] {
  const program = objectiveAlone(model, data);
  if (!program || program.objective.terms.length === 0) return [];
  const samples = [...cornersOf(window), centreOf(window)].map((point) => objectiveAt(program, point));
  const values = [optimalValue(within(program, window)), ...samples].filter(Number.isFinite);
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const step = (high - low) / LEVELS;
  if (!(step > 0)) return [];
  const first = Math.ceil((low - through) / step);
  return Array.from({ length: LEVELS }, (_, k) => contourAt(program, window, through + (first + k) * step, step));
}
