// Free MPS. Where names and numbers are short enough, the lines are valid in the fixed format too.
import type { Scalar } from "../../model/values.js";
import { asBound } from "../columns.js";
import { approximate, isInfinite, isNought, negative, plus, same } from "../numbers.js";
import { type Bounded, type FileProblem, forEachEntry, type Linear, type Row } from "../problem.js";
import { spellDecimal } from "../writing/decimals.js";
import { legalNames } from "../writing/names.js";
import { asRows, oneSided } from "../writing/rows.js";

const legalise = (name: string): string => name.replace(/[\s'\p{C}]/gu, "_").replace(/^[$*]/, "_$&");

function line(type: string, name: string, other: string, value?: Scalar): string {
  return ` ${type.padEnd(2)} ${name.padEnd(8)}  ${other.padEnd(8)}  ${value === undefined ? "" : spellDecimal(value)}`.trimEnd();
}

/** The entry of RANGES for a row between two bounds, if it can have one. */
function rangeOf({ lower, upper, quadratic }: Row): Scalar | undefined {
  if (quadratic || isInfinite(lower) || isInfinite(upper)) return undefined;
  const width = asBound(plus(upper, negative(lower)));
  return approximate(width) > 0 && !isInfinite(width) ? width : undefined;
}

function typeOf({ lower, upper }: Row): string {
  if (same(lower, upper)) return "E";
  return isInfinite(lower) ? "L" : "G";
}

function boundLines({ lower, upper }: Bounded, name: string): string[] {
  const bound = (type: string, value?: Scalar) => line(type, "BOUND", name, value);
  if (same(lower, upper)) return [bound("FX", lower)];
  if (isInfinite(lower) && isInfinite(upper)) return [bound("FR")];
  const below = isInfinite(lower) ? bound("MI") : bound("LO", lower);
  return [
    ...(isNought(lower) && approximate(upper) > 0 ? [] : [below]),
    ...(isInfinite(upper) ? [] : [bound("UP", upper)]),
  ];
}

function columnLines(columns: readonly string[], rowNames: readonly string[], rows: readonly Linear[]): string[] {
  const byColumn = columns.map((): string[] => []);
  for (const [row, linear] of rows.entries()) {
    for (const [k, column] of linear.columns.entries())
      byColumn[column].push(line("", columns[column], rowNames[row], linear.values[k]));
  }
  return byColumn.flatMap((lines, column) => (lines.length > 0 ? lines : [line("", columns[column], rowNames[0], 0)]));
}

const section = (heading: string, lines: readonly string[]): string[] => (lines.length > 0 ? [heading, ...lines] : []);

export function writeMps(given: FileProblem): string {
  const { sense, objective, hessian, ...problem } = asRows(given);
  const rows = problem.rows.flatMap((row) => (rangeOf(row) === undefined ? oneSided(row) : [row]));
  const names = legalNames([...rows.map((row) => row.name), "obj"], legalise);
  const objectiveName = names.pop() as string;
  const columns = legalNames(
    problem.columns.map((column) => column.name),
    legalise,
  );
  const valueLines = (set: string, name: string, value: Scalar = 0) =>
    isNought(value) ? [] : [line("", set, name, value)];
  const quadraticRows = rows.flatMap(({ quadratic }, row) => {
    const lines: string[] = [];
    if (quadratic) forEachEntry(quadratic, (i, j, value) => lines.push(line("", columns[i], columns[j], value)));
    return section(`QCMATRIX      ${names[row]}`, lines);
  });
  return [
    "NAME          PROBLEM",
    ...(sense === "maximize" ? ["OBJSENSE", "    MAX"] : []),
    "ROWS",
    line("N", objectiveName, ""),
    ...rows.map((row, k) => line(typeOf(row), names[k], "")),
    "COLUMNS",
    ...columnLines(columns, [objectiveName, ...names], [objective, ...rows.map((row) => row.linear)]),
    "RHS",
    ...valueLines("RHS", objectiveName, negative(objective.constant)),
    ...rows.flatMap((row, k) => valueLines("RHS", names[k], isInfinite(row.lower) ? row.upper : row.lower)),
    ...section(
      "RANGES",
      rows.flatMap((row, k) => valueLines("RANGE", names[k], rangeOf(row))),
    ),
    ...section(
      "BOUNDS",
      problem.columns.flatMap((column, k) => boundLines(column, columns[k])),
    ),
    ...section(
      "QUADOBJ",
      hessian?.values.map((value, k) => line("", columns[hessian.j[k]], columns[hessian.i[k]], value)) ?? [],
    ),
    ...quadraticRows,
    "ENDATA\n",
  ].join("\n");
}
