// JSON.parse rounds long decimals, keeps the last of two equal keys and gives no line; this reader does none of that.
import type { ConesmithError, ErrorCode } from "../exact/errors.js";
import { LIMITS } from "../exact/limits.js";
import type { Data, DataValue } from "../model/values.js";
import { readDecimal } from "./numbers.js";
import { faultAt, located, quote, spanAt } from "./source.js";

export const DATA_VERSION = 1;

const WORDS = new Map<string, boolean | null>([
  ["true", true],
  ["false", false],
  ["null", null],
]);
const WORD = /[^\s,:[\]{}"]+/y;
const BLANK = /(?:\s|\/\/.*|\/\*[\s\S]*?\*\/)/y;

function remedyFor(word: string): string {
  if (/^[+-]?(nan|inf(inity)?)$/i.test(word)) return "Data must be finite: give a number.";
  if (/^[+-]?[\d.]+\/[\d.]+$/.test(word)) return `Put a fraction in double quotes: "${word}".`;
  if (/^['‘“]/.test(word)) return 'Use straight double quotes: "name".';
  return 'Write a number, a string such as "1/3", or a list in [ ].';
}

class JsonReader {
  private at = 0;

  constructor(
    private readonly text: string,
    private readonly file?: string,
  ) {}

  namedValues(): Record<string, unknown> {
    if (this.peek() !== "{") throw this.expected("an object", 'Data goes from names to values: {"c": [1, 2]}.');
    return this.document() as Record<string, unknown>;
  }

  document(): unknown {
    const value = this.value(0);
    if (this.peek() !== undefined) throw this.expected("the end", "Keep all the data within one pair of brackets.");
    return value;
  }

  private fault(message: string, remedy: string, code: ErrorCode = "syntax", at = this.at): ConesmithError {
    return faultAt(spanAt(this.text, at, this.file), message, remedy, code);
  }

  private expected(what: string, remedy: string): ConesmithError {
    if (this.at < this.text.length) {
      return this.fault(`expected ${what} in this JSON, not ${quote(this.word() || this.text[this.at])}`, remedy);
    }
    if (this.text.trim() === "") return this.fault("the file is empty", remedy);
    return this.fault(`the JSON ends where ${what} is due`, "The file may be truncated: close every bracket.");
  }

  /** The next character after blanks and comments. */
  private peek(): string | undefined {
    for (;;) {
      const code = this.text.charCodeAt(this.at);
      if (code === 32 || code === 10) this.at++;
      else if (code > 32 && code < 127 && code !== 47) return this.text[this.at];
      else {
        BLANK.lastIndex = this.at;
        if (!BLANK.test(this.text)) return this.text[this.at];
        this.at = BLANK.lastIndex;
      }
    }
  }

  private word(): string {
    WORD.lastIndex = this.at;
    return WORD.test(this.text) ? this.text.slice(this.at, WORD.lastIndex) : "";
  }

  private value(depth: number): unknown {
    const next = this.peek();
    if (next === '"') return this.string();
    if (next !== "[" && next !== "{") return this.atom();
    if (depth >= LIMITS.nesting) {
      throw this.fault(`brackets are nested past the limit of ${LIMITS.nesting}`, "Flatten the data.", "limit");
    }
    return next === "[" ? this.list(depth + 1) : this.object(depth + 1);
  }

  private atom(): unknown {
    const word = this.word();
    let value: unknown;
    try {
      value = readDecimal(word) ?? readDecimal(word.replaceAll("−", "-")) ?? WORDS.get(word);
    } catch (error) {
      throw located(error, spanAt(this.text, this.at, this.file));
    }
    if (value === undefined) throw this.expected("a value", remedyFor(word));
    this.at += word.length;
    return value;
  }

  private string(): string {
    const { text, at: start } = this;
    let end = start + 1;
    while (end < text.length && text[end] !== '"') end += text[end] === "\\" ? 2 : 1;
    this.at = end + 1;
    try {
      return JSON.parse(text.slice(start, end + 1));
    } catch {
      const remedy = "Close it on the same line, and write a backslash as \\\\.";
      throw this.fault("this string is not closed, or has a bad escape", remedy, "syntax", start);
    }
  }

  /** Steps over the comma after an item. */
  private separator(closer: string): void {
    const next = this.peek();
    if (next === ",") this.at++;
    else if (next !== closer) throw this.expected(`a comma or ${closer}`, "Put a comma between items.");
  }

  private list(depth: number): unknown[] {
    const items: unknown[] = [];
    for (this.at++; this.peek() !== "]"; this.separator("]")) {
      if (items.length >= LIMITS.entries) {
        throw this.fault(`a list is past the limit of ${LIMITS.entries} entries`, "Use the sparse form.", "limit");
      }
      const start = this.at;
      const item = this.value(depth);
      if (item === null) throw this.fault("null stands in a list", "Give the missing number.", "data", start);
      items.push(item);
    }
    this.at++;
    return items;
  }

  private object(depth: number): Record<string, unknown> {
    const members = new Map<string, unknown>();
    for (this.at++; this.peek() !== "}"; this.separator("}")) {
      const start = this.at;
      if (this.peek() !== '"') throw this.expected("a name", 'Put it in straight double quotes: "name".');
      const name = this.string().normalize("NFC");
      if (members.has(name)) throw this.fault(`${quote(name)} is given twice`, "Remove one of them.", "data", start);
      if (this.peek() !== ":") throw this.expected("a colon", 'Write "name": value.');
      this.at++;
      const value = this.value(depth);
      if (depth === 1 && name === "$version" && value !== DATA_VERSION) {
        throw this.fault(`only version ${DATA_VERSION} of data files is known`, "Update conesmith.", "format", start);
      }
      members.set(name, value);
    }
    this.at++;
    return Object.fromEntries(members);
  }
}

/**
 * Reads a data file, with every decimal exactly as written. Keys that begin with `$`, as no parameter's name can, are
 * about the file: `$version`, `$comment`. Values are checked against their declarations when a model takes them.
 */
export function parseJsonData(text: string, file?: string): Data {
  const members = Object.entries(new JsonReader(text, file).namedValues());
  return Object.fromEntries(members.filter(([name]) => !name.startsWith("$"))) as Data;
}

/** Reads the value of one parameter. */
export function parseJsonValue(text: string, file?: string): DataValue {
  return new JsonReader(text, file).document() as DataValue;
}
