// The smallest parts of a claims file. Its tokens are those of the model language.
import { isInteger, parseRational, type Rational, toNumber } from "../../exact/rational.js";
import type { Cursor } from "../../language/cursor.js";
import { refuse } from "../../model/check-expression.js";
import type { Exact } from "../instances/values.js";

export function endLine(cursor: Cursor): void {
  if (cursor.peek().kind !== "end") cursor.fail("the end of the line", "Put each statement on a line of its own.");
}

export function expectWords(cursor: Cursor, words: string, example: string): void {
  for (const word of words.split(" ")) cursor.expect(word, `Write it as in: ${example}`);
}

export function readQuoted(cursor: Cursor, what: string): string {
  if (cursor.peek().kind !== "quoted") cursor.fail(what, 'Put it in "quotes".');
  return cursor
    .next()
    .text.slice(1, -1)
    .replace(/\\(["\\])/g, "$1");
}

/** One of the words, which may hold hyphens. */
export function readChoice<Word extends string>(cursor: Cursor, words: readonly Word[], what: string): Word {
  const longestFirst = words.toSorted((a, b) => b.length - a.length);
  return (
    longestFirst.find((word) => cursor.accept(...word.split(/(-)/))) ??
    cursor.fail(what, `Use one of ${words.join(", ")}.`)
  );
}

export function readNumber(cursor: Cursor): Rational {
  const first = cursor.peek();
  const digits = (): string =>
    cursor.peek().kind === "number" ? cursor.next().text : cursor.fail("a number", "Write it as 2, -0.5 or 1/3.");
  const text = `${cursor.accept("-") ? "-" : ""}${digits()}${cursor.accept("/") ? `/${digits()}` : ""}`;
  return (
    parseRational(text, first.span) ??
    refuse("syntax", first.span, `${text} is no number`, "Write it as 2, -0.5 or 1/3.")
  );
}

export function readWhole(cursor: Cursor, least: number, most: number): number {
  const { span } = cursor.peek();
  const value = readNumber(cursor);
  if (isInteger(value) && value.gte(least) && value.lte(most)) return toNumber(value);
  return refuse("syntax", span, "this number is out of range", `Give a whole number from ${least} to ${most}.`);
}

/** A number, or a list as in a data file: a flat list for a vector, and a list of rows for a matrix. */
export function readValue(cursor: Cursor): Exact {
  if (!cursor.accept("[")) return readNumber(cursor);
  const items = cursor.sees("]") ? [] : cursor.list(() => readValue(cursor));
  cursor.expect("]", "Write a vector as [1, 2], and a matrix as [[1, 2], [3, 4]].");
  return items;
}
