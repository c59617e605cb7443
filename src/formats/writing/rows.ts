// What the MPS and LP writers share: these formats have only rows and bounds.
import { ConesmithError } from "../../exact/errors.js";
import { asBound } from "../columns.js";
import { withPlainCones } from "../model/plain-cones.js";
import { approximate, isInfinite, isNought, same } from "../numbers.js";
import {
  type Affine,
  addEntry,
  emptyAffine,
  emptySymmetric,
  type FileProblem,
  INFINITE_BOUND,
  INFINITY,
  type Row,
} from "../problem.js";
import { quote } from "../source.js";
import { defineColumn, inDecimals } from "./decimals.js";

const USE_CBF = "Write a .cbf or .cone file instead.";

export const isColumn = ({ columns, values, constant }: Affine): boolean =>
  columns.length === 1 && same(values[0], 1) && isNought(constant);

/** Each cone becomes Σ z² − t² ≤ 0 or Σ z² − 2uw ≤ 0, over columns of its own, with t, u, w ≥ 0. */
function conesAsRows(problem: FileProblem): FileProblem {
  const [columns, rows] = [[...problem.columns], [...problem.rows]];
  for (const { name, kind, parts } of problem.cones) {
    if (kind !== "second-order" && kind !== "rotated") {
      const remedy = `${USE_CBF} Or first rewrite the model with derive --to soc.`;
      throw new ConesmithError("unsupported", `MPS and LP files cannot hold power cones, such as ${quote(name)}`, {
        remedy,
      });
    }
    const used = new Set<number>();
    for (const [k, part] of parts.entries()) {
      const isFresh = isColumn(part) && !used.has(part.columns[0]);
      used.add(isFresh ? part.columns[0] : defineColumn(columns, rows, `${name}_${k + 1}`, part));
    }
    const members = [...used];
    const bounds = members.splice(0, kind === "rotated" ? 2 : 1);
    for (const bound of bounds)
      if (approximate(columns[bound].lower) <= 0) columns[bound] = { ...columns[bound], lower: 0 };
    const quadratic = emptySymmetric();
    addEntry(quadratic, bounds[0], bounds[bounds.length - 1], -1);
    for (const member of members) addEntry(quadratic, member, member, 1);
    rows.push({ name, linear: emptyAffine(), quadratic, lower: -INFINITY, upper: 0 });
  }
  return { ...problem, columns, rows, cones: [] };
}

/** A row with two different bounds as two rows; a row with none as none. */
export function oneSided(row: Row): Row[] {
  if (isInfinite(row.lower) && isInfinite(row.upper)) return [];
  if (isInfinite(row.lower) || isInfinite(row.upper) || same(row.lower, row.upper)) return [row];
  return [
    { ...row, name: `${row.name}.lower`, upper: INFINITY },
    { ...row, name: `${row.name}.upper`, lower: -INFINITY },
  ];
}

/** The same problem in decimals and without cones. */
export function asRows(problem: FileProblem): FileProblem {
  const result = inDecimals(conesAsRows(withPlainCones(problem)));
  const huge = [...result.columns, ...result.rows].find(({ lower, upper }) =>
    [lower, upper].some((bound) => asBound(bound) !== bound),
  );
  if (!huge) return result;
  const message = `MPS and LP files cannot hold the bound on ${quote(huge.name)}: from ${INFINITE_BOUND.toExponential()} they mean infinity`;
  throw new ConesmithError("unsupported", message, { remedy: USE_CBF });
}
