import { LIMITS } from "../../exact/limits.js";
import { Lines, splitWords } from "../lines.js";
import { truncated } from "../problem.js";
import { quote } from "../source.js";

/** The lines of a CBF file that are neither blank nor comments, each with a known number of fields. */
export class CbfLines extends Lines {
  /** The keyword whose block is being read. */
  keyword = "";

  nextWords(): string[] | undefined {
    while (this.advance()) {
      const comment = this.text.indexOf("#");
      const words = splitWords(comment < 0 ? this.text : this.text.slice(0, comment));
      if (words.length > 0) return words;
    }
    return undefined;
  }

  fields(count: number): string[] {
    const words = this.nextWords();
    if (words?.length === count) return words;
    if (!words || (this.isLast && words.length < count)) throw truncated(`${this.keyword} is complete`, this.span());
    const message = `this line of ${this.keyword} needs ${count} field${count > 1 ? "s" : ""}, and has ${words.length}`;
    throw this.fault(message, `Check the line, and the count at the top of ${this.keyword}.`);
  }

  count(word: string, limit: number = LIMITS.dimension): number {
    if (!/^\+?\d+$/.test(word)) {
      throw this.fault(`${quote(word)} is not a whole number`, `Check the counts in ${this.keyword}.`, word);
    }
    if (Number(word) <= limit) return Number(word);
    throw this.fault(`${quote(word)} is past the limit of ${limit}`, "Use a smaller problem.", word, "limit");
  }

  index(word: string, size: number, what: string): number {
    const index = this.count(word, Number.POSITIVE_INFINITY);
    if (index < size) return index;
    const remedy = `The file has declared ${size} of them up to here, and indices start at 0.`;
    throw this.fault(`there is no ${what} ${quote(word)}`, remedy, word);
  }

  /** Reads a count, then that many lines. */
  entries(fields: number, take: (words: string[]) => void): void {
    for (let left = this.count(this.fields(1)[0], LIMITS.entries); left > 0; left--) take(this.fields(fields));
  }
}
