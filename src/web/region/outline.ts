// The outline of a convex set in the plane, from its farthest points in chosen directions. Unlike a grid of samples,
// this finds sets with no area, and it projects away the variables that the conic form adds.
import type { ExactProgram } from "../../exact/program.js";
import { affine, inPlane, type Optimiser, within } from "./optimise.js";
import { type Box, boundsOf, distance, dot, fromUnit, minus, type Pair, pair, sizeOf, toUnit } from "./plane.js";

/** As a part of the box; under a pixel. */
const TOLERANCE = 1e-3;
const DEEPEST = 10;
const AXES: readonly Pair[] = [
  [1, 0],
  [0, 1],
  [-1, 0],
  [0, -1],
];
/** Four directions a quarter turn apart, askew so that no edge along an axis or a diagonal ties. */
const COMPASS: readonly Pair[] = [
  [7, 1],
  [-1, 7],
  [-7, -1],
  [1, -7],
];

/** The point of the set within the box that lies farthest in a direction, both in the box's unit coordinates. */
type Farthest = (direction: Pair) => Pair | undefined;

function farthestIn(program: ExactProgram, box: Box, optimise: Optimiser): Farthest {
  const [bounded, size] = [within(program, box), sizeOf(box)];
  return (direction) => {
    const objective = affine(
      0,
      pair((k) => Number(direction[k].toFixed(6)) / size[k]),
    );
    const values = optimise({ ...bounded, sense: "maximize", objective });
    return values && toUnit(box, inPlane(values));
  };
}

function extremes(farthest: Farthest, directions: readonly Pair[]): Pair[] | undefined {
  const points: Pair[] = [];
  for (const direction of directions) {
    const point = farthest(direction);
    if (!point) return undefined;
    points.push(point);
  }
  return points;
}

/** The bounds of the part of a feasible set that lies in a box. */
export function extentOf(program: ExactProgram, box: Box, optimise: Optimiser): Box | undefined {
  const points = extremes(farthestIn(program, box, optimise), AXES);
  return points && boundsOf(points.map((unit) => fromUnit(box, unit)));
}

/**
 * The vertices, anticlockwise, of the part of a feasible set that lies in a box: one for a point, two for a segment.
 * A chord is split for as long as the set reaches beyond it. Undefined if any of the optimisations fails.
 */
export function outlineOf(program: ExactProgram, box: Box, optimise: Optimiser): Pair[] | undefined {
  const farthest = farthestIn(program, box, optimise);
  const vertices: Pair[] = [];
  const trace = (from: Pair, to: Pair, depth: number): boolean => {
    const length = distance(from, to);
    if (length < TOLERANCE) return true;
    const outward: Pair = [(to[1] - from[1]) / length, (from[0] - to[0]) / length];
    const beyond = depth < DEEPEST ? farthest(outward) : from;
    if (!beyond) return false;
    if (dot(minus(beyond, from), outward) > TOLERANCE) {
      return trace(from, beyond, depth + 1) && trace(beyond, to, depth + 1);
    }
    vertices.push(from);
    return true;
  };
  const seeds = extremes(farthest, COMPASS);
  if (!seeds?.every((seed, k) => trace(seed, seeds[(k + 1) % seeds.length], 0))) return undefined;
  return (vertices.length > 0 ? vertices : [seeds[0]]).map((unit) => fromUnit(box, unit));
}
