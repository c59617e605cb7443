// CBF has no quadratic terms. Each becomes a sum of squares, bounded by a rotated cone.
import { ConesmithError } from "../../exact/errors.js";
import type { Scalar } from "../../model/values.js";
import type { ConeSettings } from "../model/quadratic-rows.js";
import { blocksOf, rootsOf } from "../model/roots.js";
import {
  type Affine,
  addTerm,
  type Bounded,
  emptyAffine,
  type FileCone,
  type FileProblem,
  INFINITY,
  merged,
  mergedSymmetric,
  negated,
  type Row,
  type Symmetric,
  variable,
} from "../problem.js";
import { quote, warnAt } from "../source.js";
import { defineColumn, isDecimal } from "../writing/decimals.js";

class Linearisation {
  readonly columns: Bounded[];
  readonly definitions: Row[] = [];
  readonly cones: FileCone[];
  /** The places whose matrices were factored in floating point. */
  readonly rounded = new Set<string>();

  constructor(
    problem: FileProblem,
    private readonly settings: ConeSettings,
  ) {
    this.columns = [...problem.columns];
    this.cones = [...problem.cones];
  }

  /** Adds the cone x'Mx ≤ 2 · bound · half. */
  addCone(place: string, matrix: Symmetric, bound: Affine, half: Scalar): void {
    const roots = blocksOf(matrix).flatMap((block) => this.roots(place, block));
    this.cones.push({ name: place, kind: "rotated", parts: [bound, { ...emptyAffine(), constant: half }, ...roots] });
  }

  /** A root with fractions gets a row of its own, which can be scaled to decimals by itself. */
  private roots(place: string, block: Symmetric): Affine[] {
    const { psdTolerance = 0, file } = this.settings;
    const found = rootsOf(block, psdTolerance);
    if (!found) {
      const remedy = "CBF holds only convex problems. If this is rounding, give a larger --psd-tolerance.";
      throw new ConesmithError("not-convex", `${place} is not convex`, { file, remedy });
    }
    if (found.rounded) this.rounded.add(place);
    return found.roots.map((root) =>
      root.values.every(isDecimal) ? root : variable(defineColumn(this.columns, this.definitions, place, root)),
    );
  }
}

/** A problem with the same optimal value and no quadratic terms. Its quadratic rows must be bounded above only. */
export function withoutQuadratics(problem: FileProblem, settings: ConeSettings): FileProblem {
  const { sense } = problem;
  const result = new Linearisation(problem, settings);
  const objective = { ...merged(problem.objective), constant: problem.objective.constant };
  const hessian = mergedSymmetric(problem.hessian);
  if (hessian) {
    const bound = result.columns.push({ name: "quadratic", lower: -INFINITY, upper: INFINITY }) - 1;
    result.addCone("the objective", sense === "minimize" ? hessian : negated(hessian), variable(bound), 1);
    addTerm(objective, bound, sense === "minimize" ? 1 : -1);
  }
  for (const { name, quadratic, linear, upper } of problem.rows) {
    if (quadratic) result.addCone(`the row ${quote(name)}`, quadratic, { ...negated(linear), constant: upper }, 0.5);
  }
  const [first, ...others] = result.rounded;
  if (first) {
    const places = others.length > 0 ? `${first} and ${others.length} more rows` : first;
    warnAt(
      settings,
      undefined,
      `the matrix of ${places} is factored in floating point, so it is kept only to rounding.`,
    );
  }
  const rows = [...problem.rows.filter((row) => !row.quadratic), ...result.definitions];
  return { sense, objective, columns: result.columns, rows, cones: result.cones };
}
