import { type Rational, ZERO } from "../../exact/rational.js";
import { type FileCone, type FileProblem, INFINITY, nonnegativeRow, scaledAffine, variable } from "../problem.js";

export function boundCount(cone: FileCone): number {
  if ("weights" in cone) return cone.weights.length;
  return cone.kind === "rotated" ? 2 : 1;
}

function normalised(weights: readonly Rational[]): Rational[] {
  const sum = weights.reduce((total, weight) => total.add(weight), ZERO);
  return weights.map((weight) => weight.div(sum));
}

/**
 * The same problem with only the cones that a model can spell. Each has something to bound; a power cone is not
 * dual, has two or more weights that add up to 1, and bounds one entry. That takes a new column t in ‖z‖ ≤ t ≤ Π.
 */
export function withPlainCones(problem: FileProblem): FileProblem {
  const [columns, rows] = [[...problem.columns], [...problem.rows]];
  const cones: FileCone[] = [];
  const shared = new Map<readonly Rational[], Rational[]>();
  for (const cone of problem.cones) {
    const { name, parts } = cone;
    const count = boundCount(cone);
    if (parts.length === count) {
      for (const [k, part] of parts.entries()) rows.push(nonnegativeRow(count > 1 ? `${name}.${k + 1}` : name, part));
    } else if (!("weights" in cone)) cones.push(cone);
    else if (count === 1) cones.push({ name, parts, kind: "second-order" });
    else {
      const weights = shared.get(cone.weights) ?? normalised(cone.weights);
      shared.set(cone.weights, weights);
      const bounds = weights.map((weight, k) =>
        cone.kind === "power" ? parts[k] : scaledAffine(parts[k], weight.inverse()),
      );
      let bounded = parts[count];
      if (parts.length > count + 1) {
        bounded = variable(columns.push({ name: `${name}.norm`, lower: -INFINITY, upper: INFINITY }) - 1);
        cones.push({ name: `${name}.norm`, kind: "second-order", parts: [bounded, ...parts.slice(count)] });
      }
      cones.push({ name, kind: "power", weights, parts: [...bounds, bounded] });
    }
  }
  return { ...problem, columns, rows, cones };
}
