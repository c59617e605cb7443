import type { ConesmithError, Span } from "../../exact/errors.js";
import { readDecimal } from "../numbers.js";
import { faultAt, located, quote } from "../source.js";

export interface Token {
  readonly kind: "number" | "name" | "symbol" | "end";
  /** Relations are `<=`, `>=` or `=`, however they were written. */
  readonly text: string;
  readonly line: number;
  readonly column: number;
  readonly startsLine: boolean;
  /** Offset in the file. */
  readonly start: number;
}

const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?/y;
const SYMBOL = /<=|=<|>=|=>|==|<->|->|::|[<>=+\-*^:[\]/−≤≥]/y;
/** Brackets within a name, as in x[1,2], are part of it if they hold no blank or operator of a quadratic term. */
const NAME = /[^\s<>=+\-*^:[\]\\−≤≥](?:[^\s<>=+\-*^:[\]\\−≤≥]|\[[^\s[\]^*\\]*\])*/y;
const SPELLINGS = new Map([
  ...["<", "=<", "≤"].map((text) => [text, "<="] as const),
  ...[">", "=>", "≥"].map((text) => [text, ">="] as const),
  ["==", "="],
  ["−", "-"],
]);
const PATTERNS = [
  ["number", NUMBER],
  ["symbol", SYMBOL],
  ["name", NAME],
] as const;

/** The tokens of an LP file, read as they are needed. */
export class Tokens {
  private readonly ahead: Token[] = [];
  private at = 0;
  private line = 1;
  private lineStart = 0;
  private lastLine = 0;

  constructor(
    private readonly text: string,
    private readonly file?: string,
  ) {}

  peek(distance = 0): Token {
    while (this.ahead.length <= distance) this.ahead.push(this.scan());
    return this.ahead[distance];
  }

  next(): Token {
    return this.ahead.shift() ?? this.scan();
  }

  accept(symbol: string): boolean {
    const found = this.peek().text === symbol;
    if (found) this.next();
    return found;
  }

  /** Matches a sticky pattern against the text from the next token on. */
  match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.peek().start;
    return pattern.exec(this.text);
  }

  /** Steps over text on this line, which `match` found. */
  skip(text: string): void {
    const first = this.peek();
    this.ahead.length = 0;
    [this.at, this.line, this.lastLine] = [first.start + text.length, first.line, first.line];
    this.lineStart = first.start - first.column + 1;
  }

  number(): number | string {
    const token = this.peek();
    if (token.kind !== "number") throw this.expected("a number");
    try {
      return readDecimal(this.next().text) as number | string;
    } catch (error) {
      throw located(error, this.span(token));
    }
  }

  span({ line, column }: Token = this.peek()): Span {
    return { file: this.file, line, column };
  }

  expected(what: string, remedy = "Write terms as 2 x, and quadratic ones as [ x ^ 2 + 3 x * y ]."): ConesmithError {
    const token = this.peek();
    return faultAt(
      this.span(),
      `expected ${what}, not ${token.kind === "end" ? "the end" : quote(token.text)}`,
      remedy,
    );
  }

  private moveTo(end: number): void {
    for (; this.at < end; this.at++) {
      if (this.text[this.at] === "\n") [this.line, this.lineStart] = [this.line + 1, this.at + 1];
    }
  }

  /** A comment runs from \ to the end of the line. GLPK's \* … *\ is such a line too. */
  private skipBlanks(): void {
    const { text } = this;
    while (this.at < text.length) {
      const character = text[this.at];
      if (character === "\\") this.moveTo(text.indexOf("\n", this.at) + 1 || text.length);
      else if (character === " " || character.trim() === "") this.moveTo(this.at + 1);
      else return;
    }
  }

  private scan(): Token {
    this.skipBlanks();
    const { at: start, line } = this;
    const [column, startsLine] = [start - this.lineStart + 1, line > this.lastLine];
    this.lastLine = line;
    for (const [kind, pattern] of PATTERNS) {
      pattern.lastIndex = start;
      if (!pattern.test(this.text)) continue;
      this.at = pattern.lastIndex;
      const text = this.text.slice(start, this.at);
      return { kind, text: kind === "symbol" ? (SPELLINGS.get(text) ?? text) : text, line, column, startsLine, start };
    }
    return { kind: "end", text: "", line, column, startsLine, start };
  }
}
