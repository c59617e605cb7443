// The one door to fraction.js. Its own conversions round doubles and overflow, so all go through BigInt here.
import Fraction from "fraction.js";
import { ConesmithError, type Span } from "./errors.js";
import { LIMITS } from "./limits.js";

/** Pass only Rationals, bigints and safe integers to its methods. */
export type Rational = Fraction;

export function rational(numerator: bigint | number, denominator: bigint | number = 1n): Rational {
  return new Fraction(BigInt(numerator), BigInt(denominator));
}

export const ZERO: Rational = rational(0);
export const ONE: Rational = rational(1);
export const TWO: Rational = rational(2);
export const HALF: Rational = rational(1, 2);

export const isRational = (value: unknown): value is Rational => value instanceof Fraction;
export const isZero = (value: Rational): boolean => value.n === 0n;
export const isOne = (value: Rational): boolean => value.n === 1n && value.d === 1n && value.s > 0n;
export const isInteger = (value: Rational): boolean => value.d === 1n;
export const numerator = (value: Rational): bigint => value.s * value.n;

export function sign(value: Rational): -1 | 0 | 1 {
  if (value.n === 0n) return 0;
  return value.s < 0n ? -1 : 1;
}

/** "-3/7", or "5". */
export function formatRational(value: Rational): string {
  return value.d === 1n ? `${numerator(value)}` : `${numerator(value)}/${value.d}`;
}

const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?$/;

function parseDecimal(text: string, span?: Span): Rational | undefined {
  const match = DECIMAL.exec(text.trim());
  if (!match) return undefined;
  const [, minus, whole, decimals = "", written = "0"] = match;
  if (Math.abs(Number(written)) > LIMITS.exponent || text.length > LIMITS.digits) {
    throw new ConesmithError("limit", `the number ${text.slice(0, 40)} is past the limit`, {
      span,
      remedy: `Keep exponents within ±${LIMITS.exponent} and numbers within ${LIMITS.digits} digits.`,
    });
  }
  const digits = BigInt(`${minus === "-" ? "-" : ""}${whole}${decimals}`);
  const exponent = Number(written) - decimals.length;
  const scale = 10n ** BigInt(Math.abs(exponent));
  return exponent < 0 ? rational(digits, scale) : rational(digits * scale);
}

/** Reads "0.1", "1e-30" or "1/3" exactly; undefined if the text is no number. */
export function parseRational(text: string, span?: Span): Rational | undefined {
  const parts = text.split("/");
  if (parts.length > 2) return undefined;
  const [top, bottom] = parts.map((part) => parseDecimal(part, span));
  if (parts.length === 1) return top;
  return top && bottom && !isZero(bottom) ? top.div(bottom) : undefined;
}

/** The decimal that a double prints as: 0.1 is 1/10. This is how users' numbers are read. */
export function fromDecimal(value: number): Rational {
  if (!Number.isFinite(value)) {
    throw new ConesmithError("data", `${value} is not a finite number`, { remedy: "Give a finite value." });
  }
  return Number.isSafeInteger(value) ? rational(value) : (parseDecimal(String(value)) as Rational);
}

export function bitLength(value: bigint): number {
  if (value === 0n) return 0;
  const hex = (value < 0n ? -value : value).toString(16);
  return 4 * hex.length - Math.clz32(Number.parseInt(hex[0], 16)) + 28;
}

const SAFE = 2n ** 53n;

/** The nearest double, to within one unit in the last place, however long the terms are. */
export function toNumber(value: Rational): number {
  if (value.n <= SAFE && value.d <= SAFE) return Number(numerator(value)) / Number(value.d);
  const shift = bitLength(value.n) - bitLength(value.d) - 64;
  const quotient = shift < 0 ? (value.n << BigInt(-shift)) / value.d : value.n / (value.d << BigInt(shift));
  const half = Math.trunc(shift / 2);
  return Number(value.s * quotient) * 2 ** half * 2 ** (shift - half);
}

/** The floor of the k-th root of a nonnegative integer, by Newton's method from above. */
export function integerRoot(value: bigint, degree: number): bigint {
  if (value < 2n || degree === 1) return value;
  const k = BigInt(degree);
  const dropped = Math.max(0, bitLength(value) - 53);
  const logarithm = (Math.log2(Number(value >> BigInt(dropped))) + dropped) / degree;
  const shift = Math.max(0, Math.floor(logarithm) - 40);
  let root = BigInt(Math.ceil(2 ** (logarithm - shift) * (1 + 1e-7)) + 1) << BigInt(shift);
  for (;;) {
    const next = ((k - 1n) * root + value / root ** (k - 1n)) / k;
    if (next >= root) return root;
    root = next;
  }
}

/** The k-th root of a nonnegative rational, if it is rational. */
export function exactRoot(value: Rational, degree = 2): Rational | undefined {
  if (sign(value) < 0) return undefined;
  const [top, bottom] = [integerRoot(value.n, degree), integerRoot(value.d, degree)];
  const k = BigInt(degree);
  return top ** k === value.n && bottom ** k === value.d ? rational(top, bottom) : undefined;
}

/** An integer power, refused if its digits would pass the limit. */
export function integerPower(base: Rational, exponent: number, span?: Span): Rational {
  if ((Math.max(bitLength(base.n), bitLength(base.d)) - 1) * Math.abs(exponent) > LIMITS.digits * Math.log2(10)) {
    throw new ConesmithError("limit", `this power has more than ${LIMITS.digits} digits`, {
      span,
      remedy: "Use a smaller exponent.",
    });
  }
  const k = BigInt(Math.abs(exponent));
  const [top, bottom] = [numerator(base) ** k, base.d ** k];
  return exponent < 0 ? rational(bottom, top) : rational(top, bottom);
}
