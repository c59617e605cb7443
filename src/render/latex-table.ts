// Tables that fit the page: cells wrap, and a table with too many columns continues in another.
import { escapeText, glyphsOf, runsWithin, widthOf } from "./characters.js";

type Cells = readonly (readonly string[])[];

interface Column {
  readonly position: number;
  /** The width, in ems and with the padding, below which words would have to break. */
  readonly width: number;
  /** The width at which no cell wraps. */
  readonly natural: number;
}

const PADDING = 1.4;
const WIDEST_UNBROKEN = 9;
/** The size of `\small`. */
const FONT_SCALE = 0.93;

function measure(cells: Cells, position: number): Column {
  const texts = cells.map((row) => row[position] ?? "");
  const widest = (list: readonly string[]): number =>
    list.reduce((most, text) => Math.max(most, widthOf(glyphsOf(text)) + (text.startsWith("-") ? 0.4 : 0)), 1);
  const word = Math.min(WIDEST_UNBROKEN, widest(texts.flatMap((text) => text.split(/\s+/))));
  return { position, width: word + PADDING, natural: widest(texts) + PADDING };
}

/** Shares the spare room among the columns that wrap, the narrow ones first. */
function allot(columns: readonly Column[], room: number): Column[] {
  const need = ({ natural, width }: Column): number => natural - width;
  let spare = room - widthOf(columns);
  const widened = columns
    .toSorted((a, b) => need(a) - need(b))
    .map((column, k) => {
      const extra = Math.min(need(column), spare / (columns.length - k));
      spare -= extra;
      return { ...column, width: column.width + extra };
    });
  return widened.sort((a, b) => a.position - b.position);
}

function cellTex(text: string, { width }: Column): string {
  const isNegative = /^-(?:\d|inf)/.test(text);
  const tex = escapeText(isNegative ? text.slice(1) : text, width - PADDING - (isNegative ? 0.78 : 0) + 1e-6);
  return isNegative ? `$-$${tex}` : tex;
}

function oneTable([header, ...rows]: Cells, columns: readonly Column[]): string {
  const format = columns.map(({ width, natural }) =>
    width > natural - 1e-6 ? "l" : `>{\\raggedright\\arraybackslash}p{${(width - PADDING + 0.05).toFixed(2)}em}`,
  );
  const line = (row: readonly string[]): string =>
    `${columns.map((column) => cellTex(row[column.position] ?? "", column)).join(" & ")} \\\\`;
  const body = ["\\toprule", line(header), "\\midrule", "\\endhead", ...rows.map(line), "\\bottomrule"];
  return `{\\small\n\\begin{longtable}{${format.join("")}}\n${body.join("\n")}\n\\end{longtable}}`;
}

/** `width` is that of the text, in ems. Each further table repeats the first column. */
export function latexTable(header: readonly string[], rows: Cells, width: number): string {
  if (header.length === 0) return "";
  const [cells, room] = [[header, ...rows], width / FONT_SCALE];
  const [first, ...others] = header.map((_, position) => measure(cells, position));
  const groups = others.length > 0 ? runsWithin(others, room - first.width) : [[]];
  return groups.map((group) => oneTable(cells, allot([first, ...group], room))).join("\n\n");
}
