// Exact numbers that are cheap: a double wherever it prints as the decimal that was written, else the text.
import {
  fromDecimal,
  isInteger,
  isOne,
  isZero,
  parseRational,
  type Rational,
  rational,
  toNumber,
} from "../exact/rational.js";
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

/** The nearest double. */
export function approximate(value: Scalar): number {
  return typeof value === "number" ? value : toNumber(exact(value));
}

export const isInfinite = (value: Scalar): boolean => typeof value === "number" && !Number.isFinite(value);
export const isNought = (value: Scalar): boolean => (typeof value === "number" ? value === 0 : isZero(exact(value)));

export function same(a: Scalar, b: Scalar): boolean {
  if (a === b) return true;
  if ((typeof a === "number" && typeof b === "number") || isInfinite(a) || isInfinite(b)) return false;
  return exact(a).equals(exact(b));
}

/** A rational as a double, if it is an integer that a double holds. */
export const compact = (value: Rational): Scalar =>
  isInteger(value) && value.n <= Number.MAX_SAFE_INTEGER ? toNumber(value) : value;

export function negative(value: Scalar): Scalar {
  if (typeof value === "number") return 0 - value;
  if (typeof value !== "string") return exact(value).neg();
  return value.startsWith("-") ? value.slice(1) : `-${value.replace(/^\+/, "")}`;
}

export function plus(a: Scalar, b: Scalar): Scalar {
  if (a === 0 || isInfinite(b)) return b;
  return b === 0 || isInfinite(a) ? a : compact(exact(a).add(exact(b)));
}

/** An infinite value takes only a positive factor. */
export function times(value: Scalar, factor: Rational): Scalar {
  return isOne(factor) || isInfinite(value) ? value : compact(exact(value).mul(factor));
}
