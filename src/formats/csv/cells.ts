export interface CsvRecord {
  readonly line: number;
  /** Trimmed and unquoted, without the empty cells at the end. */
  readonly cells: string[];
  /** The column in which each cell begins, those at the end included. */
  readonly columns: number[];
}

/** Stands for any run of blanks. */
export const BLANKS = " ";

function cellPattern(delimiter: string): RegExp {
  const mark = `\\u{${delimiter.codePointAt(0)?.toString(16)}}`;
  const [padding, plain, end] =
    delimiter === BLANKS
      ? ["[ \\t]*", "[^ \\t\\n]*", "[ \\t]*\\n|[ \\t]+"]
      : [`[^\\S\\n${mark}]*`, `[^\\n${mark}]*`, `[^\\S\\n${mark}]*[\\n${mark}]`];
  return new RegExp(
    `(?:${padding}"([^"]*(?:""[^"]*)*)"|${delimiter === BLANKS ? padding : ""}(${plain}))(?:${end})`,
    "uy",
  );
}

/** The records that are not empty. A cell in double quotes may hold delimiters and line ends. */
export function splitRecords(text: string, delimiter: string): CsvRecord[] {
  const pattern = cellPattern(delimiter);
  const whole = `${text}\n`;
  const records: CsvRecord[] = [];
  let record: CsvRecord = { line: 1, cells: [], columns: [] };
  let [line, lineStart] = [1, 0];
  for (let at = 0; at < whole.length; at = pattern.lastIndex) {
    const match = pattern.exec(whole) as RegExpExecArray;
    const quoted: string | undefined = match[1];
    record.cells.push((quoted ?? match[2]).trim());
    record.columns.push(at - lineStart + 1);
    if (quoted?.includes("\n")) line += quoted.split("\n").length - 1;
    if (whole[pattern.lastIndex - 1] !== "\n") continue;
    while (record.cells.at(-1) === "") record.cells.pop();
    if (record.cells.length > 0) records.push(record);
    [line, lineStart] = [line + 1, pattern.lastIndex];
    record = { line, cells: [], columns: [] };
  }
  return records;
}
