// Exact numbers that are cheap: a double wherever it prints as the decimal that was written, else the text.
import { fromDecimal, parseRational, type Rational, rational } from "../exact/rational.js";
import type { Scalar } from "../model/values.js";

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;
/** A decimal of at most 15 digits survives the trip through a normal double. */
const SAFE_DIGITS = 15;
const SMALLEST_SAFE = 1e-300;
const LONGEST_USUAL = 100;

function significantDigits(decimal: string): string {
  let [first, last] = [-1, -1];
  for (let index = 0; index < decimal.length; index++) {
    const character = decimal[index];
    if (character === "e" || character === "E") break;
    if (character < "1" || character > "9") continue;
    if (first < 0) first = index;
    last = index;
  }
  return first < 0 ? "" : decimal.slice(first, last + 1).replace(".", "");
}

/** Undefined if the text is no decimal. Throws `limit` for one such as 1e999999999. */
export function readDecimal(text: string): number | string | undefined {
  if (!DECIMAL.test(text)) return undefined;
  const value = Number(text);
  const size = Math.abs(value);
  if (size > SMALLEST_SAFE && size < Number.POSITIVE_INFINITY && text.length <= LONGEST_USUAL) {
    if (text.length <= SAFE_DIGITS) return value;
    const digits = significantDigits(text);
    return digits.length <= SAFE_DIGITS || digits === significantDigits(String(value)) ? value : text;
  }
  if (significantDigits(text) === "") return 0;
  parseRational(text);
  return text;
}

/** A decimal or a fraction as people type and paste it: `1/3`, `−2.5`. */
export function readTyped(text: string): number | string | undefined {
  const plain = text.trim().replace(/[−–]/g, "-");
  const decimal = readDecimal(plain);
  if (decimal !== undefined) return decimal;
  return parseRational(plain) && plain.replace(/\s/g, "");
}

export function exact(value: Scalar): Rational {
  if (typeof value === "number") return fromDecimal(value);
  if (typeof value === "bigint") return rational(value);
  return typeof value === "string" ? (parseRational(value) as Rational) : value;
}
