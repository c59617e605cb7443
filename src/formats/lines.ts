import type { ConesmithError, ErrorCode, Span } from "../exact/errors.js";
import { readDecimal } from "./numbers.js";
import { faultAt, located, quote } from "./source.js";

/** Words between blanks, including the no-break spaces of pasted text. */
export const splitWords = (line: string): string[] => line.match(/\S+/g) ?? [];

/** Steps through the lines of a file, and places faults on the current one. */
export class Lines {
  text = "";
  number = 0;
  private end = -1;

  constructor(
    private readonly whole: string,
    private readonly file?: string,
  ) {}

  /** False at the end of the file. */
  advance(): boolean {
    const start = this.end + 1;
    if (start >= this.whole.length) return false;
    const newline = this.whole.indexOf("\n", start);
    this.end = newline < 0 ? this.whole.length : newline;
    this.text = this.whole.slice(start, this.end);
    this.number++;
    return true;
  }

  get isLast(): boolean {
    return this.end + 1 >= this.whole.length;
  }

  span(word = ""): Span {
    const whole = ` ${this.text} `.replace(/\s/g, " ").indexOf(` ${word} `);
    return { file: this.file, line: Math.max(this.number, 1), column: word ? Math.max(whole, 0) + 1 : 1 };
  }

  fault(message: string, remedy: string, word?: string, code?: ErrorCode): ConesmithError {
    return faultAt(this.span(word), message, remedy, code);
  }

  /** A decimal, whose exponent may be marked with Fortran's D. */
  decimal(word: string): number | string {
    let value: number | string | undefined;
    try {
      value = readDecimal(word) ?? readDecimal(word.replace(/d/i, "e").replaceAll("−", "-"));
    } catch (error) {
      throw located(error, this.span(word));
    }
    if (value !== undefined) return value;
    throw this.fault(`${quote(word)} is not a finite number`, "Write a decimal with a point, such as -1.5e3.", word);
  }
}
