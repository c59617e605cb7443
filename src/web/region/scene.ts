// What to draw for a model in two variables, and through which window.
import type { Certification } from "../../certify/certify.js";
import { lowerExact } from "../../conic/lower.js";
import type { ExactProgram } from "../../exact/program.js";
import { parseRational, toNumber } from "../../exact/rational.js";
import type { Model } from "../../model/model.js";
import type { Data } from "../../model/values.js";
import { type Contour, contoursOf } from "./contours.js";
import { bestPoint, inDoubles, inPlane, nearestToOrigin, type Optimiser, withProof } from "./optimise.js";
import { extentOf, outlineOf } from "./outline.js";
import { ASPECT, type Box, boxAround, centreOf, contains, cornersOf, type Pair, scaled, sizeOf } from "./plane.js";

export interface Drawing {
  readonly kind: "drawn";
  readonly axes: readonly string[];
  readonly window: Box;
  /** Anticlockwise. Where the set leaves the window, this goes on a little beyond it. */
  readonly outline: readonly Pair[];
  readonly contours: readonly Contour[];
  /** The optimal value, if it is known and finite. */
  readonly value?: number;
  /** Present if the value is proved to be attained. */
  readonly optimum?: Pair;
  readonly attained: boolean | null;
}

export type Scene = Drawing | { readonly kind: "empty" | "unknown" };

/** Both axes have one scale, unless the set is more slender than this. */
const MOST_SLENDER = 12;
/** A set that reaches this many times farther than its anchor is shown in part. */
const FAR = 256;
/** A width below this part of the coordinates is drawn as none. */
const NEGLIGIBLE = 1e-6;

const square = (centre: Pair, radius: number): Box => boxAround(centre, [radius, radius]);

/** The bounds of the whole set if it is near, and otherwise of its part around the anchor. */
function interestingPart(program: ExactProgram, anchor: Pair, optimise: Optimiser): Box | undefined {
  const reach = Math.max(1, ...anchor.map(Math.abs));
  const far = square(anchor, FAR * reach);
  const rough = extentOf(program, far, optimise);
  const isNear = rough && cornersOf(rough).every((corner) => contains(scaled(far, 0.99), corner));
  // Bounds are good to a part of their box, so a small set needs a closer look.
  const radius = isNear ? 2 * Math.max(...sizeOf(rough), reach / FAR) : 3 * reach;
  return extentOf(program, square(anchor, radius), optimise);
}

function windowAround(bounds: Box): Box {
  const centre = centreOf(bounds);
  const reach = Math.max(1, ...centre.map(Math.abs));
  const noise = NEGLIGIBLE * Math.max(reach, ...sizeOf(bounds));
  const [width, height] = sizeOf(bounds).map((size) => (size > noise ? size : 0));
  if (width > 0 && height > 0 && Math.max(width / height, height / width) > MOST_SLENDER) return scaled(bounds, 1.4);
  const radius = 0.7 * Math.max(width / ASPECT, height) || reach;
  return boxAround(centre, [ASPECT * radius, radius]);
}

/** Undefined unless the model has two scalar variables. */
export function sceneOf(model: Model, data: Data, certification: Certification): Scene | undefined {
  const axes = certification.certificate.problem.variables.filter((name) => !name.startsWith("#"));
  if (axes.length !== 2) return undefined;
  const { feasibility, attained, value: exact, lower } = certification.primal;
  if (feasibility?.endsWith("infeasible")) return { kind: "empty" };
  const program = lowerExact(model, data);
  const optimise: Optimiser =
    feasibility === "strongly-feasible" ? (varied) => inDoubles(varied) ?? withProof(varied) : withProof;
  const isSettled = exact !== null || !certification.undecided;
  const best = attained && isSettled ? bestPoint(certification) : undefined;
  const start = best ?? optimise(nearestToOrigin(program));
  const part = start && interestingPart(program, inPlane(start), optimise);
  const window = part && windowAround(part);
  const outline = window && outlineOf(program, scaled(window, 1.1), optimise);
  if (!window || !outline) return { kind: "unknown" };
  const known = isSettled ? parseRational(exact ?? lower ?? "") : undefined;
  const value = known && toNumber(known);
  const contours = contoursOf(model, data, window, value);
  return { kind: "drawn", axes, window, outline, contours, value, optimum: best && inPlane(best), attained };
}
