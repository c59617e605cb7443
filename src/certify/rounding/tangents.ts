// Rays by algebra alone. If the values that a cone's rows can take form a subspace on which s₀² − ‖s₁…‖² is degenerate,
// the subspace is tangent to the cone, and meets it only along the kernel of that form. Where such rays follow from
// one another in a chain of length k, the central path nears them only like μ^(1/2^k).
import { RATIONALS } from "../../checker/field.js";
import { alongRay, isCurved, type Row, reflect, type System, type Vector } from "../../checker/system.js";
import { kernel, reduceRows, sparseDot, sparseRow } from "../../exact/linear.js";
import { type Rational, ZERO } from "../../exact/rational.js";
import { type Budget, checkTime } from "../budget.js";

/** `space` spans the solutions of the equations so far. */
function tangentRay(rows: readonly Row<Rational>[], space: readonly Vector<Rational>[]): Vector<Rational> | undefined {
  const images = space.map((x) => sparseRow(rows.map((row) => sparseDot(row.terms, x))));
  const basis = [...reduceRows(images).values()];
  if (basis.length === rows.length) return undefined;
  const dense = basis.map((s) => rows.map((_, i) => s.get(i) ?? ZERO));
  const form = basis.map((s) => sparseRow(dense.map((other) => sparseDot([...s], reflect(other)))));
  const [weights] = kernel(form, basis.length);
  return weights && rows.map((_, i) => dense.reduce((sum, s, k) => sum.add(weights[k].mul(s[i])), ZERO));
}

/** The ray to which each cone of a homogeneous system is confined, given the further equations. */
export function forcedRays(system: System<Rational>, further: readonly Row<Rational>[], budget: Budget) {
  const equations = [...system.equations, ...further];
  const rays = new Map<number, Vector<Rational>>();
  for (let known = -1; known < rays.size; ) {
    known = rays.size;
    const space = kernel(
      equations.map(({ terms }) => new Map(terms)),
      system.size,
      () => checkTime(budget),
    );
    for (const [k, cone] of system.cones.entries()) {
      const ray = isCurved(cone) && !rays.has(k) && tangentRay(cone.rows, space);
      if (!ray) continue;
      rays.set(k, ray);
      equations.push(...alongRay(RATIONALS, cone.rows, ray));
    }
  }
  return rays;
}
