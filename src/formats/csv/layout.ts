// Finds the numbers in a table, among its titles, headers, labels and notes. No number is passed over in silence.
import { ConesmithError, type Span } from "../../exact/errors.js";
import { faultAt, quote, type Source, warnAt } from "../source.js";
import type { CsvRecord } from "./cells.js";
import { isLabel, isNumeral } from "./numerals.js";

export interface Layout {
  readonly header?: CsvRecord;
  /** With only the cells that should be numbers. */
  readonly rows: readonly CsvRecord[];
}

const INDEX_HEADING = /^(|#|id|index|no\.?|row)$/i;
const SUMMARY_LABEL = /^(grand )?(totals?|sum):?$/i;
const NUMBER_WITH_UNIT = /^[+-]?\d+\s|(^|\s)[+-]?\d+[.,]\d+(\s|$)/;
const YEAR = /^(19|20)\d\d$/;

export const countsUp = (cells: readonly string[]): boolean =>
  [0, 1].some((first) => cells.every((cell, k) => cell === `${first + k}`));
export const columnOf = (rows: readonly CsvRecord[], index: number): string[] =>
  rows.map((row) => row.cells[index] ?? "");
export const spanOf = ({ line, columns }: CsvRecord, cell: number, { file }: Source): Span => ({
  file,
  line,
  column: columns[cell] ?? 1,
});

function isText({ cells }: CsvRecord): boolean {
  return (
    !cells.some(isNumeral) && (cells.every((cell) => cell === "" || isLabel(cell)) || cells.filter(isLabel).length > 1)
  );
}

function withoutTextRows(records: readonly CsvRecord[], source: Source): Layout {
  const [start, end] = [records.findIndex((row) => !isText(row)), records.findLastIndex((row) => !isText(row)) + 1];
  if (start < 0) {
    throw new ConesmithError("data", "the file holds no numbers", {
      file: source.file,
      remedy: "Give rows of numbers.",
    });
  }
  const footer = records.at(end);
  if (footer)
    warnAt(source, footer.line, `the text from ${quote(footer.cells.find(Boolean) ?? "")} on is passed over.`);
  return { header: records[start - 1], rows: records.slice(start, end) };
}

/** Data frames number their columns, over an empty corner if they label their rows too. */
function withNumberedHeader(layout: Layout, source: Source): Layout {
  const [top, ...rows] = layout.rows;
  if (rows.length === 0 || layout.header?.cells.length === top.cells.length) return layout;
  const [corner, ...names] = top.cells;
  if (corner === "" && (isLabel(rows[0].cells[0]) || (countsUp(names) && countsUp(columnOf(rows, 0))))) {
    warnAt(source, top.line, "the numbers on this line are taken as the names of the columns.");
    return { header: top, rows };
  }
  const mayBeNames = corner === "0" ? countsUp(top.cells) : isLabel(corner) && names.every((name) => YEAR.test(name));
  if (mayBeNames && names.length > 1)
    warnAt(source, top.line, "this line is read as data. If it names the columns, remove it.");
  return layout;
}

function numbersRows({ header, rows }: Layout): boolean {
  const width = rows[0].cells.length;
  if (!header || !rows[0].cells.slice(1).some(isNumeral) || !countsUp(columnOf(rows, 0))) return false;
  return header.cells.length === width
    ? INDEX_HEADING.test(header.cells[0])
    : header.cells.length === width - 1 && width > 2;
}

function checkLabels({ rows }: Layout, index: number, source: Source): void {
  const summary = rows.find((row) => SUMMARY_LABEL.test(row.cells[index] ?? ""));
  if (summary) {
    const message = `the row ${quote(summary.cells[index])} may be data or a summary`;
    throw faultAt(spanOf(summary, index, source), message, "Remove the row, or give it another label.", "data");
  }
  const doubtful = rows.find(
    ({ cells }) => cells[index] && (NUMBER_WITH_UNIT.test(cells[index]) || cells.slice(0, index).some(isNumeral)),
  );
  if (doubtful)
    warnAt(source, doubtful.line, `the column with ${quote(doubtful.cells[index])} is text, and is passed over.`);
}

function holdsData(layout: Layout, index: number, source: Source): boolean {
  const { header, rows } = layout;
  if (index === 0 && numbersRows(layout)) {
    warnAt(source, rows[0].line, "the first column is taken as numbering the rows.");
    return false;
  }
  if (rows.some((row) => isNumeral(row.cells[index] ?? ""))) return true;
  const cells = columnOf(rows, index);
  if (cells.some(isLabel)) checkLabels(layout, index, source);
  else if (cells.some(Boolean)) return true;
  else if (header?.cells[index] && header.cells.filter(Boolean).length > 1 && index < rows[0].columns.length) {
    const message = `the column ${quote(header.cells[index])} has no values`;
    throw faultAt(spanOf(rows[0], index, source), message, "Fill it, or remove it.", "data");
  }
  return false;
}

/** In a single column, an empty row and a missing number look alike. */
function warnOfGaps({ header, rows }: Layout, source: Source): void {
  if (rows.some((row) => row.cells.length > 1)) return;
  const after = rows.find((row, k) => row.line > ((rows[k - 1] ?? header)?.line ?? row.line) + 1);
  if (after) warnAt(source, after.line - 1, "this line has no number, and is passed over.");
}

export function layoutOf(records: readonly CsvRecord[], source: Source): Layout {
  const layout = withNumberedHeader(withoutTextRows(records, source), source);
  const { header, rows } = layout;
  warnOfGaps(layout, source);
  const width = rows.reduce((most, row) => Math.max(most, row.cells.length), header?.cells.length ?? 0);
  const kept = Array.from({ length: width }, (_, index) => holdsData(layout, index, source));
  if (!kept.includes(true)) return layout;
  const isKept = (_: unknown, index: number) => kept[index];
  const trimmed = ({ line, cells, columns }: CsvRecord) => ({
    line,
    cells: cells.filter(isKept),
    columns: columns.filter(isKept),
  });
  return kept.includes(false) ? { header, rows: rows.map(trimmed) } : layout;
}
