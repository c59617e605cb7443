// One parameter from a table, as spreadsheets and scripts save one.
import type { ConesmithError } from "../../exact/errors.js";
import type { DataValue, Scalar } from "../../model/values.js";
import { faultAt, located, quote, type Source, warnAt } from "../source.js";
import { BLANKS, type CsvRecord, splitRecords } from "./cells.js";
import { columnOf, countsUp, type Layout, layoutOf, spanOf } from "./layout.js";
import { type DecimalMark, fitsMark, isNumeral, readNumeral } from "./numerals.js";

export interface CsvOptions extends Source {
  /** What the parameter is declared as, which settles some tables that could be read in two ways. */
  readonly expected?: "scalar" | "vector" | "matrix" | "ragged";
}

const DELIMITERS = [",", ";", "\t", "|", BLANKS];
const SAMPLE_LENGTH = 2 ** 15;
const DECLARED_DELIMITER = /^"?sep=(.)"?.*/i;
const FULL_WIDTH = /[０-９．＋－]/g;
const COMMENT = /^#(?![^\s,;]*[!?]|N\/A|#*[,;\t]|#*$).*/gim;

/** The digits that a delimiter leaves in numbers. A comma loses ties, since it may be a decimal mark. */
function scoreOf(sample: string, delimiter: string): number {
  const rows = splitRecords(sample, delimiter)
    .map((row) => row.cells)
    .filter((cells) => cells.some(isNumeral));
  // Blanks also stand between the words and numbers of a title.
  if (delimiter === BLANKS && !rows.every((cells) => cells.slice(1).every(isNumeral))) return 0;
  const digits = rows.flat().filter(isNumeral).join("").replace(/\D/g, "").length;
  return delimiter !== "," && rows.some((cells) => cells.length > 1) ? digits + 0.5 : digits;
}

function likelyDelimiter(text: string): string {
  const scores = DELIMITERS.map((delimiter) => scoreOf(text.slice(0, SAMPLE_LENGTH), delimiter));
  return DELIMITERS[scores.indexOf(Math.max(...scores))];
}

/** Rows such as `1,5` are two numbers, or one with a decimal comma. Only the expected shape can tell. */
function splitsDecimals({ header, rows }: Layout, options: CsvOptions): boolean {
  const isOneNumber = ({ cells, columns }: CsvRecord) =>
    columns[0] === 1 && cells.length <= 2 && fitsMark(cells.join(","), ",");
  const wantsOneColumn = options.expected === "scalar" || (options.expected === "vector" && rows.length > 1);
  const split = rows.find((row) => row.cells.length === 2);
  if (!split || !wantsOneColumn || (header?.cells.length ?? 1) > 1 || !rows.every(isOneNumber)) return false;
  const written = quote(split.cells.join(","));
  if (rows.length > 1 && countsUp(columnOf(rows, 0))) {
    const message = `${written} is a row number and a value, or one number with a decimal comma`;
    throw faultAt(spanOf(split, 0, options), message, "Remove the row numbers, or write decimal points.", "data");
  }
  warnAt(options, split.line, `${written} is read as one number with a decimal comma.`);
  return true;
}

/** One mark holds for the whole file. A cell such as 1,234 fits both, and needs another cell to settle it. */
function decimalMarkOf(rows: readonly CsvRecord[], delimiter: string, source: Source): DecimalMark {
  let doubt: ConesmithError | undefined;
  for (const row of rows) {
    for (const [k, cell] of row.cells.entries()) {
      if (!/[.,]/.test(cell)) continue;
      const [point, comma] = [fitsMark(cell, "."), fitsMark(cell, ",")];
      if (point !== comma) return point ? "." : ",";
      if (doubt || !point || (!cell.includes(",") && delimiter !== ";")) continue;
      const remedy = `Write ${cell.replace(/[.,]/, "")} for thousands, or ${cell.replace(/[.,]\d{3}/, "$&0")} for decimals.`;
      doubt = faultAt(
        spanOf(row, k, source),
        `in ${quote(cell)}, the mark may group thousands or begin decimals`,
        remedy,
        "data",
      );
    }
  }
  if (doubt) throw doubt;
  return ".";
}

function valueAt(row: CsvRecord, index: number, mark: DecimalMark, source: Source): Scalar {
  const cell = row.cells[index];
  try {
    if (fitsMark(cell, mark)) return readNumeral(cell, mark);
  } catch (error) {
    throw located(error, spanOf(row, index, source));
  }
  const fault = (message: string, remedy: string) => faultAt(spanOf(row, index, source), message, remedy, "data");
  if (cell === "") throw fault("this cell is empty", "Write 0 if that is meant.");
  if (isNumeral(cell))
    throw fault(`${quote(cell)} has another decimal mark than earlier cells`, `Use "${mark}" throughout.`);
  throw fault(
    `${quote(cell)} is not a finite number`,
    "Write a plain number, such as -2.5. Text needs a row or a column of its own.",
  );
}

function valuesOf({ rows }: Layout, delimiter: string, options: CsvOptions): Scalar[][] {
  const mark = decimalMarkOf(rows, delimiter, options);
  const values = rows.map((row) => row.cells.map((_, index) => valueAt(row, index, mark, options)));
  const [top] = rows;
  const uneven = rows.find((row) => row.cells.length !== top.cells.length);
  if (!uneven || options.expected === "ragged") return values;
  const message = `this row has ${uneven.cells.length} numbers, and the row on line ${top.line} has ${top.cells.length}`;
  throw faultAt(spanOf(uneven, 0, options), message, "Fill every cell, and remove rows that are not data.", "data");
}

function readRows(written: string, options: CsvOptions): Scalar[][] {
  const declared = DECLARED_DELIMITER.exec(written)?.[1];
  const text = written
    .replace(DECLARED_DELIMITER, "")
    .replace(COMMENT, "")
    .replace(FULL_WIDTH, (wide) => wide.normalize("NFKC"));
  const delimiter = declared ?? likelyDelimiter(text);
  const layout = layoutOf(splitRecords(text, delimiter), options);
  if (declared || delimiter !== "," || !splitsDecimals(layout, options)) return valuesOf(layout, delimiter, options);
  return valuesOf(layoutOf(splitRecords(text, ";"), { file: options.file }), ";", options);
}

/** A table of numbers, exactly as written: a scalar, a flat list if it has one row or column, or a list of rows. */
export function parseCsvValue(text: string, options: CsvOptions = {}): DataValue {
  const rows = readRows(text, options);
  const { expected } = options;
  if (expected === "matrix" || expected === "ragged" || (rows.length > 1 && rows[0].length > 1)) return rows;
  const entries = rows.flat();
  return entries.length === 1 && expected !== "vector" ? entries[0] : entries;
}
