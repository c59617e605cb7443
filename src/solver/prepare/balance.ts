/*
 * A rotated or power cone s₀^α s₁^(1−α) ≥ … keeps its shape if s₀ and s₁ are scaled in opposite ways. Its tilt is the
 * ratio s₀/s₁ at the solution. The method is accurate only if tilts are moderate, so each cone is scaled onto itself
 * by its expected tilt: ‖x‖² ≤ 10¹² · 1 becomes ‖x‖² ≤ 10⁶ · 10⁶.
 */
import { ConeKind, type ConeList } from "../cones/list.js";
import { largestInRow, withValues } from "../matrix.js";
import { type Point, type Problem, Reduction, type Stage } from "../problem.js";
import {
  type Ints,
  type int,
  newInts,
  newReals,
  type Reals,
  type real,
  shortened,
} from "../sparse/portable/platform.js";
import { assign, copyOf, setProduct } from "../vectors.js";

/** Scaling by less than this is not worth a pass. */
const SLIGHT: real = 4;

/** The cones that have a tilt. Presolve changes neither their number nor their order. */
function tiltedCones(cones: ConeList): Ints {
  const tilted = newInts(cones.count);
  let count = 0;
  for (let c = 0; c < cones.count; c++) {
    if (cones.size(c) > 2 && (cones.kind[c] === ConeKind.Power || cones.kind[c] === ConeKind.Rotated))
      tilted[count++] = c;
  }
  return shortened(tilted, count);
}

function usable(tilt: real): real {
  return tilt > 1e-100 && tilt < 1e100 ? tilt : 1;
}

function sizeOfRow(problem: Problem, row: int): real {
  return Math.max(Math.abs(problem.b[row]), largestInRow(problem.A, row));
}

/** The tilts that the data suggests, for variables of size 1. */
export function guessTilts(problem: Problem): Reals {
  const tilted = tiltedCones(problem.cones);
  const tilts = newReals(tilted.length);
  for (let k = 0; k < tilts.length; k++) {
    const row = problem.cones.start[tilted[k]];
    tilts[k] = usable(sizeOfRow(problem, row) / sizeOfRow(problem, row + 1));
  }
  return tilts;
}

/** The tilts of an iterate. Near the central path, s₀/s₁ and z₁/z₀ agree. */
export function observeTilts(cones: ConeList, point: Point): Reals {
  const tilted = tiltedCones(cones);
  const tilts = newReals(tilted.length);
  for (let k = 0; k < tilts.length; k++) {
    const row = cones.start[tilted[k]];
    tilts[k] = usable(Math.sqrt((point.s[row] / point.s[row + 1]) * (point.z[row + 1] / point.z[row])));
  }
  return tilts;
}

/** The largest factor by which two lists of tilts differ. */
export function mismatch(tilts: Reals, others: Reals): real {
  let largest: real = 1;
  for (let k = 0; k < tilts.length; k++)
    largest = Math.max(largest, Math.max(tilts[k] / others[k], others[k] / tilts[k]));
  return largest;
}

export function balance(stage: Stage, tilts: Reals): Stage {
  if (mismatch(tilts, newReals(tilts.length).fill(1)) < SLIGHT) return stage;
  const problem = stage.problem;
  const A = problem.A;
  const cones = problem.cones;
  const tilted = tiltedCones(cones);
  const scales = newReals(A.rows).fill(1);
  for (let k = 0; k < tilts.length; k++) {
    const cone = tilted[k];
    const alpha: real = cones.kind[cone] === ConeKind.Power ? cones.parameter[cone] : 0.5;
    const second = Math.exp(alpha * Math.log(tilts[k]));
    scales[cones.start[cone]] = second / tilts[k];
    scales[cones.start[cone] + 1] = second;
  }
  const b = newReals(A.rows);
  setProduct(b, 1, scales, problem.b);
  const values = copyOf(A.values);
  for (let i = 0; i < A.rows; i++) for (let k = A.start[i]; k < A.start[i + 1]; k++) values[k] *= scales[i];
  return new Balance(stage, problem.withRows(withValues(A, values), b, cones), scales);
}

class Balance extends Reduction {
  private readonly scales: Reals;

  constructor(before: Stage, problem: Problem, scales: Reals) {
    super(before, problem);
    this.scales = scales;
  }

  protected undo(point: Point, original: Point): void {
    assign(original.x, point.x);
    setProduct(original.z, 1, this.scales, point.z);
    for (let i = 0; i < this.scales.length; i++) original.s[i] = point.s[i] / this.scales[i];
  }
}
