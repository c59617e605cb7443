import type { Span } from "../exact/errors.js";
import { refuse } from "../model/check-expression.js";
import type { Token } from "./tokens.js";

const REMEDIES = new Map([
  ["=", "Write == for an equality, and <= or >= for an inequality."],
  ["<", "Write <=. A strict inequality has no closed feasible set."],
  [">", "Write >=. A strict inequality has no closed feasible set."],
  ["!=", "Only <=, >= and == can be constraints."],
  ["**", "Write ^ for a power."],
  [".", "Write A' to transpose, and 1:n for a range."],
]);

const SHOWN_LENGTH = 40;

/** A place in the tokens of one statement. */
export class Cursor {
  private position = 0;

  constructor(readonly tokens: readonly Token[]) {}

  peek(ahead = 0): Token {
    return this.tokens[Math.min(this.position + ahead, this.tokens.length - 1)];
  }

  next(): Token {
    const token = this.peek();
    if (token.kind !== "end") this.position++;
    return token;
  }

  /** Whether a token is this operator, or this keyword in any case. */
  sees(text: string, ahead = 0): boolean {
    const token = this.peek(ahead);
    if (token.kind === "operator") return token.text === text;
    return token.kind === "name" && token.text.length === text.length && token.text.toLowerCase() === text;
  }

  /** Passes over these operators or keywords if they all come next. */
  accept(...texts: string[]): boolean {
    const found = texts.every((text, ahead) => this.sees(text, ahead));
    if (found) this.position += texts.length;
    return found;
  }

  expect(text: string, remedy: string): void {
    if (!this.accept(text)) this.fail(`"${text}"`, remedy);
  }

  name(remedy: string): Token {
    return this.peek().kind === "name" ? this.next() : this.fail("a name", remedy);
  }

  /** Reads one or more items with commas between them. */
  list<Item>(read: () => Item): Item[] {
    const items = [read()];
    while (this.accept(",")) items.push(read());
    return items;
  }

  /** From the start of a token to the end of the last one read. */
  spanFrom({ span }: Token): Span {
    const { end } = this.tokens[this.position - 1].span;
    return { file: span.file, line: span.line, column: span.column, start: span.start, end };
  }

  fail(expected: string, remedy: string): never {
    const { kind, text, span } = this.peek();
    const found = kind === "end" ? "the end of the line" : `"${text.slice(0, SHOWN_LENGTH)}"`;
    return refuse("syntax", span, `expected ${expected}, but found ${found}`, REMEDIES.get(text) ?? remedy);
  }
}
