// CBF has no quadratic terms. Each becomes a sum of squares, bounded by a rotated cone.
import { ConesmithError } from "../../exact/errors.js";
import { decomposeExactly, decomposeInFloat, rationalSquares } from "../../exact/psd.js";
import { toNumber } from "../../exact/rational.js";
import type { Scalar } from "../../model/values.js";
import type { ConeSettings } from "../model/quadratic-rows.js";
import {
  type Affine,
  addEntry,
  addTerm,
  type Bounded,
  emptyAffine,
  emptySymmetric,
  type FileCone,
  type FileProblem,
  formOf,
  INFINITY,
  merged,
  mergedSymmetric,
  negated,
  type Row,
  type Symmetric,
  scaled,
  variable,
} from "../problem.js";
import { quote, warnAt } from "../source.js";
import { defineColumn, isDecimal } from "../writing/decimals.js";

/** The digits of an exact factor grow with the size of its block, soon past what other programs can read. */
const LARGEST_EXACT_BLOCK = 40;

/** The blocks of columns that no entry links. */
function blocksOf({ i, j, values }: Symmetric): Symmetric[] {
  const parents = new Map<number, number>();
  const rootOf = (column: number): number => {
    let root = column;
    for (let parent = parents.get(root); parent !== undefined; parent = parents.get(root)) root = parent;
    if (root !== column) parents.set(column, root);
    return root;
  };
  for (const [k, row] of i.entries()) if (rootOf(row) !== rootOf(j[k])) parents.set(rootOf(row), rootOf(j[k]));
  const blocks = new Map<number, Symmetric>();
  for (const [k, value] of values.entries()) {
    const block = blocks.get(rootOf(i[k])) ?? emptySymmetric();
    blocks.set(rootOf(i[k]), block);
    addEntry(block, i[k], j[k], value);
  }
  return [...blocks.values()];
}

/** Functions whose squares add up to x'Mx; undefined if that is not convex. */
function rootsOf(matrix: Symmetric, tolerance: number): { roots: Affine[]; rounded: boolean } | undefined {
  const form = formOf(matrix);
  const exactly = new Set([...form.i, ...form.j]).size <= LARGEST_EXACT_BLOCK ? decomposeExactly(form) : undefined;
  if (exactly?.psd) {
    const roots = exactly.squares.flatMap(({ weight, columns, coefficients }) =>
      rationalSquares(weight).map((root) =>
        scaled({ columns: [...columns], values: [...coefficients], constant: 0 }, root),
      ),
    );
    return { roots, rounded: false };
  }
  const nearly = decomposeInFloat({ ...form, values: form.values.map(toNumber) }, tolerance);
  if (!nearly.psd) return undefined;
  const roots = nearly.squares.map(({ weight, columns, coefficients }) => ({
    columns: [...columns],
    values: coefficients.map((value) => value * Math.sqrt(weight)),
    constant: 0,
  }));
  return { roots, rounded: true };
}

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
