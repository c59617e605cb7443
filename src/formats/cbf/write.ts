import type { Scalar } from "../../model/values.js";
import { isInfinite, isNought, negative, same } from "../numbers.js";
import {
  type Affine,
  type Bounded,
  type FileCone,
  type FileProblem,
  INFINITY,
  type Row,
  variable,
} from "../problem.js";
import { inDecimals, spellDecimal } from "../writing/decimals.js";
import { isColumn, oneSided } from "../writing/rows.js";
import { END_MARK, END_PROMISE } from "./read.js";

type Run = [cone: string, size: number];

function intervalOf({ lower, upper }: Omit<Bounded, "name">): string {
  if (isInfinite(lower)) return isInfinite(upper) ? "F" : "L-";
  return same(lower, upper) ? "L=" : "L+";
}

function append(runs: Run[], cone: string, size: number): void {
  const last = runs.at(-1);
  if (last?.[0] === cone && /^[FL]/.test(cone)) last[1] += size;
  else runs.push([cone, size]);
}

/** Names the cones, and lists the weights that the names of power cones refer to. */
class ConeNames {
  private readonly tables = { POW: new Map<string, number>(), "POW*": new Map<string, number>() };

  of(cone: FileCone): string {
    if (!("weights" in cone)) return cone.kind === "rotated" ? "QR" : "Q";
    const kind = cone.kind === "power" ? "POW" : "POW*";
    const [table, entry] = [this.tables[kind], [cone.weights.length, ...cone.weights.map(spellDecimal)].join("\n")];
    table.set(entry, table.get(entry) ?? table.size);
    return `@${table.get(entry)}:${kind}`;
  }

  blocks(): string[] {
    return Object.entries(this.tables).flatMap(([kind, table]) => {
      const entries = [...table.keys()];
      const total = entries.reduce((sum, entry) => sum + Number.parseInt(entry, 10), 0);
      return entries.length > 0 ? [[`${kind}CONES`, `${entries.length} ${total}`, ...entries].join("\n")] : [];
    });
  }
}

/** A cone whose parts are the next free columns can be declared with them. */
function holdsColumns({ parts }: FileCone, columns: readonly Bounded[]): boolean {
  const first = parts[0].columns[0];
  return parts.every(
    (part, k) => isColumn(part) && part.columns[0] === first + k && intervalOf(columns[first + k]) === "F",
  );
}

/** The runs of VAR. Bounds other than 0 are left to rows, and cones that do not fit to CON. */
function declareColumns(
  { columns, cones }: FileProblem,
  names: ConeNames,
): { runs: Run[]; rows: Row[]; left: Set<FileCone> } {
  const byFirstColumn = new Map(
    cones.filter((cone) => holdsColumns(cone, columns)).map((cone) => [cone.parts[0].columns[0], cone]),
  );
  const result = { runs: [] as Run[], rows: [] as Row[], left: new Set(cones) };
  for (let index = 0; index < columns.length; ) {
    const cone = byFirstColumn.get(index);
    if (cone) {
      append(result.runs, names.of(cone), cone.parts.length);
      result.left.delete(cone);
      index += cone.parts.length;
      continue;
    }
    const { name, lower, upper } = columns[index];
    const [zeroBelow, zeroAbove] = [isNought(lower), isNought(upper)];
    append(result.runs, intervalOf({ lower: zeroBelow ? 0 : -INFINITY, upper: zeroAbove ? 0 : INFINITY }), 1);
    result.rows.push({
      name,
      linear: variable(index++),
      lower: zeroBelow ? -INFINITY : lower,
      upper: zeroAbove ? INFINITY : upper,
    });
  }
  return result;
}

function runBlock(keyword: string, runs: readonly Run[]): string {
  const total = runs.reduce((sum, [, size]) => sum + size, 0);
  return [keyword, `${total} ${runs.length}`, ...runs.map((run) => run.join(" "))].join("\n");
}

const listBlock = (keyword: string, lines: readonly string[]): string[] =>
  lines.length > 0 ? [[keyword, lines.length, ...lines].join("\n")] : [];
const entries = ({ columns, values }: Affine, prefix: string): string[] =>
  columns.map((column, k) => `${prefix}${column} ${spellDecimal(values[k])}`);
const unlessZero = (value: Scalar, prefix: string): string[] =>
  isNought(value) ? [] : [`${prefix}${spellDecimal(value)}`];

/** The problem must have no quadratic terms. The version is 1, or 3 if there are power cones. */
export function writeCbf(given: FileProblem): string {
  const problem = inDecimals(given);
  const names = new ConeNames();
  const variables = declareColumns(problem, names);
  const runs: Run[] = [];
  const rows: Affine[] = [];
  for (const row of [...problem.rows, ...variables.rows].flatMap(oneSided)) {
    append(runs, intervalOf(row), 1);
    rows.push({ ...row.linear, constant: negative(isInfinite(row.lower) ? row.upper : row.lower) });
  }
  for (const cone of variables.left) {
    append(runs, names.of(cone), cone.parts.length);
    for (const part of cone.parts) rows.push(part);
  }
  const weights = names.blocks();
  return [
    END_PROMISE,
    `VER\n${weights.length > 0 ? 3 : 1}`,
    ...weights,
    `OBJSENSE\n${problem.sense === "minimize" ? "MIN" : "MAX"}`,
    runBlock("VAR", variables.runs),
    ...(runs.length > 0 ? [runBlock("CON", runs)] : []),
    ...listBlock("OBJACOORD", entries(problem.objective, "")),
    ...unlessZero(problem.objective.constant, "OBJBCOORD\n"),
    ...listBlock(
      "ACOORD",
      rows.flatMap((row, index) => entries(row, `${index} `)),
    ),
    ...listBlock(
      "BCOORD",
      rows.flatMap((row, index) => unlessZero(row.constant, `${index} `)),
    ),
    `${END_MARK}\n`,
  ].join("\n\n");
}
