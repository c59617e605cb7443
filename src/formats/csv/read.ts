// One parameter from a table, as spreadsheets and scripts save one.
import { ConesmithError, type Span } from "../../exact/errors.js";
import type { DataValue, Scalar } from "../../model/values.js";
import { faultAt, located, quote, type Source, warnAt } from "../source.js";
import { BLANKS, type CsvRecord, splitRecords } from "./cells.js";
import { type DecimalMark, fitsMark, isLabel, isNumeral, readNumeral } from "./numerals.js";

export interface CsvOptions extends Source {
  /** What the parameter is declared as, which settles some tables that could be read in two ways. */
  readonly expected?: "scalar" | "vector" | "matrix" | "ragged";
}

const DELIMITERS = [",", ";", "\t", "|", BLANKS];
const SAMPLE_LENGTH = 2 ** 15;
const DECLARED_DELIMITER = /^"?sep=(.)"?.*/i;
const COMMENT = /^#(?![^\s,;]*[!?]|N\/A|#*[,;\t]|#*$).*/gim;

/** The delimiter that leaves the most text in numbers. On a tie, the earlier one. */
function likelyDelimiter(text: string): string {
  const sample = text.slice(0, SAMPLE_LENGTH);
  const scores = DELIMITERS.map((delimiter) => {
    const rows = splitRecords(sample, delimiter).filter(({ cells }) => cells.some(isNumeral));
    const cells = rows.flatMap((row) => row.cells).filter(isNumeral);
    const digits = cells.reduce((sum, cell) => sum + cell.replace(/\D/g, "").length, 0);
    // Blanks also stand between the words and numbers of a title.
    return delimiter === BLANKS && rows.some((row) => !row.cells.slice(1).every(isNumeral))
      ? 0
      : digits + Number(delimiter !== "," && rows.some((row) => row.cells.length > 1)) / 2;
  });
  return DELIMITERS[scores.indexOf(Math.max(...scores))];
}

const countsUp = (cells: readonly string[]): boolean =>
  [0, 1].some((first) => cells.every((cell, k) => cell === `${first + k}`));
const isHeading = ({ cells }: CsvRecord): boolean =>
  cells.every((cell) => cell === "" || isLabel(cell)) || (!cells.some(isNumeral) && cells.filter(isLabel).length > 1);

class Table {
  private readonly rows: CsvRecord[];
  private header?: CsvRecord;
  /** The first column that holds data. */
  private first = 0;

  constructor(
    text: string,
    private readonly delimiter: string,
    private readonly options: CsvOptions,
  ) {
    this.rows = splitRecords(text, delimiter);
    this.dropHeadings();
    this.dropNumberedHeader();
    this.skipLabels();
  }

  /** Rows such as `1,5` are two numbers, or one with a decimal comma. Only the expected shape can tell. */
  hasSplitDecimals(): boolean {
    const { rows, options } = this;
    const isSplit = ({ cells }: CsvRecord) => cells.length <= 2 && fitsMark(cells.join(","), ",");
    if (this.delimiter !== "," || (this.header?.cells.length ?? 1) > 1 || !rows.every(isSplit)) return false;
    const split = rows.find((row) => row.cells.length === 2);
    if (!split || !(options.expected === "scalar" || (options.expected === "vector" && rows.length > 1))) return false;
    if (rows.length > 1 && countsUp(rows.map((row) => row.cells[0]))) {
      const message = `${quote(split.cells.join(","))} is a row number and a value, or one number with a decimal comma`;
      throw faultAt(this.span(split, 0), message, "Remove the row numbers, or write decimal points.", "data");
    }
    warnAt(options, split.line, `${quote(split.cells.join(","))} is read as one number with a decimal comma.`);
    return true;
  }

  values(): Scalar[][] {
    const mark = this.decimalMark();
    const values = this.rows.map((row) =>
      row.cells.slice(this.first).map((_, k) => this.valueAt(row, this.first + k, mark)),
    );
    const [top] = this.rows;
    const uneven = this.rows.find((row) => row.cells.length !== top.cells.length);
    if (uneven && this.options.expected !== "ragged") {
      const [here, there] = [uneven, top].map((row) => row.cells.length - this.first);
      const message = `this row has ${here} numbers, and the row on line ${top.line} has ${there}`;
      throw faultAt(this.span(uneven, 0), message, "Fill every cell, and remove rows that are not data.", "data");
    }
    return values;
  }

  private span(row: CsvRecord, cell: number): Span {
    return { file: this.options.file, line: row.line, column: row.columns[cell] };
  }

  private dropHeadings(): void {
    const { rows, options } = this;
    const start = rows.findIndex((row) => !isHeading(row));
    if (start < 0) {
      throw new ConesmithError("data", "the file holds no numbers", {
        file: options.file,
        remedy: "Give rows of numbers.",
      });
    }
    this.header = rows.splice(0, start).at(-1);
    const [footer] = rows.splice(rows.findLastIndex((row) => !isHeading(row)) + 1);
    if (footer)
      warnAt(options, footer.line, `the text from ${quote(footer.cells.find(Boolean) ?? "")} on is passed over.`);
  }

  /** Data frames number their columns, over an empty corner if they label their rows too. */
  private dropNumberedHeader(): void {
    const { rows, options } = this;
    const [top, next] = rows;
    if (!next || this.header?.cells.length === top.cells.length) return;
    const hasCorner = top.cells[0] === "" && next.cells[0] !== "";
    if (
      hasCorner &&
      (isLabel(next.cells[0]) || (countsUp(top.cells.slice(1)) && countsUp(rows.slice(1).map((row) => row.cells[0]))))
    ) {
      warnAt(options, top.line, "the numbers on this line are taken as the names of the columns.");
      this.header = rows.shift();
    } else if (top.cells.length > 2 && top.cells[0] === "0" && countsUp(top.cells)) {
      warnAt(options, top.line, "this line is read as data. If it only numbers the columns, remove it.");
    } else if (
      isLabel(top.cells[0]) &&
      top.cells.length > 2 &&
      top.cells.slice(1).every((cell) => /^(19|20)\d\d$/.test(cell))
    ) {
      warnAt(options, top.line, "this line is read as data. If its years name the columns, remove it.");
    }
  }

  private skipLabels(): void {
    const { rows, header } = this;
    const columnAt = (index: number) => rows.map((row) => row.cells[index] ?? "");
    const width = rows[0].cells.length;
    while (this.first < width - 1 && columnAt(this.first).every((cell) => cell === "" || isLabel(cell))) this.first++;
    const total = rows.find((row) => this.first > 0 && /^(grand )?(totals?|sum):?$/i.test(row.cells[this.first - 1]));
    if (total) {
      const message = `the row ${quote(total.cells[this.first - 1])} may be data or a summary`;
      throw faultAt(this.span(total, 0), message, "Remove the row, or give it another label.", "data");
    }
    if (!header || this.first > 0 || width < 2 || !countsUp(columnAt(0))) return;
    const unnamed =
      header.cells.length === width
        ? /^(|#|id|index|no\.?|row)$/i.test(header.cells[0])
        : header.cells.length === width - 1 && width > 2;
    if (!unnamed) return;
    warnAt(this.options, rows[0].line, "the first column is taken as numbering the rows.");
    this.first = 1;
  }

  /** One mark holds for the whole file. A cell such as 1,234 fits both, and needs another cell to settle it. */
  private decimalMark(): DecimalMark {
    let doubtful: [CsvRecord, number] | undefined;
    for (const row of this.rows) {
      for (let k = this.first; k < row.cells.length; k++) {
        const cell = row.cells[k];
        if (!/[.,]/.test(cell)) continue;
        const [point, comma] = [fitsMark(cell, "."), fitsMark(cell, ",")];
        if (point !== comma) return point ? "." : ",";
        if (point && (cell.includes(",") || this.delimiter === ";")) doubtful ??= [row, k];
      }
    }
    if (!doubtful) return ".";
    const cell = doubtful[0].cells[doubtful[1]];
    const remedy = `Write ${cell.replace(/[.,]/, "")} for thousands, or ${cell.replace(/[.,]\d{3}/, "$&0")} for decimals.`;
    throw faultAt(
      this.span(...doubtful),
      `in ${quote(cell)}, the mark may group thousands or begin decimals`,
      remedy,
      "data",
    );
  }

  private valueAt(row: CsvRecord, index: number, mark: DecimalMark): Scalar {
    const cell = row.cells[index];
    if (fitsMark(cell, mark)) {
      try {
        return readNumeral(cell, mark);
      } catch (error) {
        throw located(error, this.span(row, index));
      }
    }
    const fault = (message: string, remedy: string) => faultAt(this.span(row, index), message, remedy, "data");
    if (cell === "") throw fault("this cell is empty", "Write 0 if that is meant.");
    if (isNumeral(cell))
      throw fault(`${quote(cell)} has another decimal mark than earlier cells`, `Use "${mark}" throughout.`);
    throw fault(
      `${quote(cell)} is not a finite number`,
      "Write a plain number. Text may stand above the numbers, or label every row.",
    );
  }
}

/** A table of numbers, exactly as written: a scalar, a flat list if it has one row or column, or a list of rows. */
export function parseCsvValue(written: string, options: CsvOptions = {}): DataValue {
  const declared = DECLARED_DELIMITER.exec(written)?.[1];
  const text = written.replace(DECLARED_DELIMITER, "").replace(COMMENT, "");
  const table = new Table(text, declared ?? likelyDelimiter(text), options);
  const rows = (
    !declared && table.hasSplitDecimals() ? new Table(text, ";", { ...options, warn: undefined }) : table
  ).values();
  const { expected } = options;
  if (expected === "matrix" || expected === "ragged" || (rows.length > 1 && rows[0].length > 1)) return rows;
  const entries = rows.flat();
  return entries.length === 1 && expected !== "vector" ? entries[0] : entries;
}
