// Finds independent parts of a problem, whatever change of variables hides them.
import { MAX_SPLIT_VARIABLES } from "../../checker/parts.js";
import type { Row, System, Vector } from "../../checker/system.js";
import { kernel, reduceRows, type SparseRow } from "../../exact/linear.js";
import type { Rational } from "../../exact/rational.js";
import { type Budget, checkTime } from "../budget.js";
import { Equations } from "../rounding/equations.js";
import { wholeNumbers } from "../rounding/faces.js";

/** Each part needs a few solves of its own, and a section of the report. */
const MAX_PARTS = 12;

/**
 * Groups of constraints whose linear parts span independent subspaces. In the echelon form of the matrix whose
 * columns are the constraints' rows, each row links the constraints that take part in one dependence.
 */
function independentGroups(blocks: readonly (readonly Row<Rational>[])[], size: number, onRow: () => void) {
  const owners = blocks.flatMap((rows, k) => rows.map(() => k));
  const transposed = Array.from({ length: size }, () => new Map<number, Rational>());
  blocks.flat().forEach((row, i) => {
    for (const [column, value] of row.terms) transposed[column].set(i, value);
  });
  let groups: Set<number>[] = [];
  for (const row of reduceRows(transposed, onRow).values()) {
    const linked = [...row.keys()].map((i) => owners[i]);
    const met = groups.filter((group) => linked.some((k) => group.has(k)));
    groups = [
      ...groups.filter((group) => !met.includes(group)),
      new Set([...linked, ...met.flatMap((group) => [...group])]),
    ];
  }
  return groups.map((group) => [...group].sort((a, b) => a - b)).sort((a, b) => a[0] - b[0]);
}

/** A basis for each part, or undefined if there are not two parts with cones. */
export function findParts(system: System<Rational>, budget: Budget): Vector<Rational>[][] | undefined {
  const { size, cones, equations } = system;
  if (cones.length < 2 || size > MAX_SPLIT_VARIABLES) return undefined;
  const onRow = (): void => checkTime(budget);
  const blocks = [...cones.map((cone) => cone.rows), ...equations.map((row) => [row])];
  const found = independentGroups(blocks, size, onRow);
  const count = Math.min(found.filter((group) => group[0] < cones.length).length, MAX_PARTS);
  if (count < 2) return undefined;
  const groups = Array.from({ length: count }, (_, part) => found.filter((_, k) => k % count === part).flat());
  // A part's directions leave the other parts' rows alone. Those that move no row at all go to the first part.
  const used = new Set(new Equations(blocks.flat(), size, budget).basis.columns);
  const pinned = Array.from({ length: size }, (_, j) => j).filter((j) => !used.has(j));
  return groups.map((_, part) => {
    const others = groups.filter((_, k) => k !== part).flatMap((group) => group.flatMap((k) => blocks[k]));
    const rows: SparseRow[] = others.map((row) => new Map(row.terms));
    if (part > 0) for (const j of pinned) rows.push(new Map([[j, system.field.one]]));
    return kernel(rows, size, onRow).map(wholeNumbers);
  });
}
