// Numbers as spreadsheets show them: decimal commas, grouped thousands, percentages, the Unicode minus.
import { rational } from "../../exact/rational.js";
import type { Scalar } from "../../model/values.js";
import { readTyped, times } from "../numbers.js";

export type DecimalMark = "." | ",";

const TAIL = String.raw`(?:[eE][+\-−–]?\d+)?\s?%?`;

function numeral(mark: string, group: string): RegExp {
  const whole = String.raw`(?:\d+|[1-9]\d{0,2}(?:[${group}'’\u00a0\u202f\u2009]\d{3})+)`;
  return new RegExp(String.raw`^[+\-−–]?(?:${whole}(?:[${mark}]\d*)?|[${mark}]\d+)${TAIL}$`);
}

const NUMERALS = { ".": numeral(".", ","), ",": numeral(",", ".") };
const FRACTION = /^[+\-−–]?\d+\/0*[1-9]\d*$/;
const MISSING = /^([+\-−]?(nan|inf|infinity|∞)|n\/?a|n\.a\.|null|none|true|false|#\S+[!?]|#n\/a|#+|[-–—?.]+)$/i;
const DATE_OR_TIME = /^(\d{1,4}([-/.])\d{1,2}\2\d{2,4}|\d{4}-(\d\d|Q\d)|\d{4}Q\d|\d\d?:\d\d)($|[ T:])/;
const HUNDREDTH = rational(1, 100);

export const fitsMark = (cell: string, mark: DecimalMark): boolean => NUMERALS[mark].test(cell) || FRACTION.test(cell);
export const isNumeral = (cell: string): boolean => fitsMark(cell, ".") || fitsMark(cell, ",");

/** Text that is no missing or mistyped number, and so may be passed over as a heading or a label. */
export function isLabel(cell: string): boolean {
  if (cell === "" || isNumeral(cell) || MISSING.test(cell)) return false;
  return /^["'‘“(]*\p{L}|\p{L}{3}/u.test(cell) || DATE_OR_TIME.test(cell) || !/\p{N}/u.test(cell);
}

/** The cell must fit the mark. */
export function readNumeral(cell: string, mark: DecimalMark): Scalar {
  if (mark === "." && /^[\d.eE+-]+$/.test(cell)) return readTyped(cell) as Scalar;
  const ungrouped = cell.replace(mark === "." ? /[,'’\s%]/g : /[.'’\s%]/g, "");
  const value = readTyped(ungrouped.replace(",", ".")) as Scalar;
  return cell.endsWith("%") ? times(value, HUNDREDTH) : value;
}
