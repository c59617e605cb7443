// The CPLEX LP format, with quadratic terms.
import type { Scalar } from "../../model/values.js";
import { asBound, Columns, checkBounds } from "../columns.js";
import { approximate, negative, plus } from "../numbers.js";
import {
  type Bounded,
  type FileProblem,
  INFINITY,
  type ReadSettings,
  type Row,
  requireRelaxation,
  truncated,
  unsupported,
} from "../problem.js";
import { quote, spanAt, warnAt } from "../source.js";
import { readExpression, readSigns, signed } from "./expression.js";
import { heading, type Section } from "./sections.js";
import { Tokens } from "./tokens.js";

const MIRRORED = new Map([
  ["<=", ">="],
  [">=", "<="],
  ["=", "="],
]);
const LATER_END = /[\s\S]*?^[^\S\n]*end\b/imy;
const INFINITE = /^inf(inity)?$/i;
/** Some writers put signs and blanks in labels. */
const LABEL = /([^\s:\\<>=][^\s:\\]*)[^\S\n]*:(?!:)/y;

function restrict(item: Bounded, relation: string, value: Scalar): void {
  if (relation !== "<=") item.lower = value;
  if (relation !== ">=") item.upper = value;
}

class LpReader {
  private readonly tokens: Tokens;
  private readonly columns: Columns;
  private readonly rows: Row[] = [];
  private readonly lowerGiven = new Set<Bounded>();
  private readonly binaries: Bounded[] = [];

  constructor(
    text: string,
    private readonly settings: ReadSettings,
  ) {
    this.tokens = new Tokens(text, settings.file);
    this.columns = new Columns(settings.file);
  }

  read(): FileProblem {
    const { tokens, columns, settings } = this;
    const sense = this.openSection();
    if (sense !== "minimize" && sense !== "maximize") {
      throw tokens.expected("Minimize or Maximize", "An LP file begins with its objective, and comments with \\.");
    }
    this.label();
    const { affine: objective, quadratic: hessian } = readExpression(tokens, columns, true);
    for (let section = this.openSection(); section !== "end"; section = this.openSection()) {
      if (!section) throw tokens.expected("a sign or a section such as Subject To");
      while (!heading(tokens, section === "general" || section === "binary")) this.item(section);
    }
    if (tokens.match(LATER_END)) throw tokens.expected("nothing after End", "Rename a variable that is called end.");
    if (tokens.peek().kind !== "end") warnAt(settings, tokens.peek().line, "what follows End is ignored.");
    this.settleBounds();
    const rows = withDistinctNames(this.rows);
    for (const items of [rows, columns.list]) checkBounds(items, settings.file);
    return { sense, objective, hessian, columns: columns.list, rows, cones: [] };
  }

  private openSection(): Section | undefined {
    const found = heading(this.tokens, false);
    if (found?.section === "other") throw unsupported(`sections such as ${quote(found.text)}`, this.tokens.span());
    if (found) this.tokens.skip(found.text);
    return found?.section;
  }

  private item(section: Section): void {
    const { tokens } = this;
    if (tokens.peek().kind === "end") throw truncated("End", tokens.span());
    if (section === "constraints") this.row();
    else if (section === "bounds") this.bound();
    else if (section === "semi") throw unsupported("semi-continuous variables", tokens.span());
    else if (section === "sos") throw unsupported("SOS constraints", tokens.span());
    else if (section === "general" || section === "binary") {
      requireRelaxation(this.settings, tokens.span());
      const column = this.column();
      if (section === "binary") this.binaries.push(column);
    } else throw unsupported("several objectives", tokens.span());
  }

  private label(): string {
    const match = heading(this.tokens) ? null : this.tokens.match(LABEL);
    if (match) this.tokens.skip(match[0]);
    return match?.[1] ?? "";
  }

  private column(): Bounded {
    if (this.tokens.peek().kind !== "name") throw this.tokens.expected("a variable");
    return this.columns.named(this.tokens.next().text);
  }

  private relation(): string {
    if (!MIRRORED.has(this.tokens.peek().text)) throw this.tokens.expected("a sign, <=, >= or =");
    return this.tokens.next().text;
  }

  private value(): Scalar {
    const { tokens } = this;
    const sign = readSigns(tokens);
    if (!INFINITE.test(tokens.peek().text)) return asBound(signed(sign, tokens.number()));
    tokens.next();
    return signed(sign, INFINITY);
  }

  /** The `2 <=` before an expression or a variable, as the relation and value that would follow it. */
  private leadingSide(): [relation: string, value: Scalar][] {
    const { tokens } = this;
    const at = /^[+-]$/.test(tokens.peek().text) ? 1 : 0;
    const isValue = tokens.peek(at).kind === "number" || INFINITE.test(tokens.peek(at).text);
    if (!isValue || !MIRRORED.has(tokens.peek(at + 1).text)) return [];
    const value = this.value();
    return [[MIRRORED.get(this.relation()) as string, value]];
  }

  /** The `<= 5` after it, which may be left out if there was a side before. */
  private addTrailingSide(sides: [relation: string, value: Scalar][]): void {
    const { tokens } = this;
    if (sides.length > 0 && !MIRRORED.has(tokens.peek().text)) return;
    if (sides.length > 0 && (sides[0][0] === "=" || MIRRORED.get(sides[0][0]) !== tokens.peek().text)) {
      throw tokens.expected("the same inequality twice", "Write a range as 1 <= x <= 2.");
    }
    sides.push([this.relation(), this.value()]);
  }

  private row(): void {
    const { tokens } = this;
    const span = tokens.span();
    const name = this.label();
    if (tokens.peek(1).text === "::") throw unsupported("SOS constraints", span);
    const sides = this.leadingSide();
    const { affine, quadratic } = readExpression(tokens, this.columns, false);
    this.addTrailingSide(sides);
    const next = tokens.peek();
    if (next.text === "->" || next.text === "<->") throw unsupported("indicator constraints", span);
    if (!next.startsLine && next.kind !== "end" && !tokens.match(LABEL) && !heading(tokens, false)) {
      throw tokens.expected("the end of the row", "Keep variables on the left, and one number on the right.");
    }
    const row: Row = { name, linear: affine, quadratic, span, lower: -INFINITY, upper: INFINITY };
    for (const [relation, value] of sides) restrict(row, relation, plus(value, negative(affine.constant)));
    this.rows.push(row);
  }

  private bound(): void {
    const sides = this.leadingSide();
    const column = this.column();
    if (sides.length === 0 && /^free$/i.test(this.tokens.peek().text)) {
      this.tokens.next();
      sides.push([">=", -INFINITY], ["<=", INFINITY]);
    } else this.addTrailingSide(sides);
    for (const [relation, value] of sides) {
      restrict(column, relation, value);
      if (relation !== "<=") this.lowerGiven.add(column);
    }
  }

  private settleBounds(): void {
    for (const column of this.binaries) {
      if (approximate(column.lower) < 0) column.lower = 0;
      if (approximate(column.upper) > 1) column.upper = 1;
    }
    const crossed = this.columns.list.find((column) => approximate(column.upper) < 0 && !this.lowerGiven.has(column));
    if (!crossed) return;
    const message = `${quote(crossed.name)} has a negative upper bound, and keeps the lower bound 0 that LP files imply.`;
    warnAt(this.settings, undefined, message);
  }
}

/** A row without a label is c1, c2, … by its place; a label that is taken gets a suffix. */
function withDistinctNames(rows: readonly Row[]): Row[] {
  const labels = new Set(rows.map((row) => row.name));
  const taken = new Set<string>();
  return rows.map((row, index) => {
    let name = row.name || `c${index + 1}`;
    while (taken.has(name) || (name !== row.name && labels.has(name))) name += `_${index + 1}`;
    taken.add(name);
    return name === row.name ? row : { ...row, name };
  });
}

export function readLp(text: string, settings: ReadSettings): FileProblem {
  if (!/(^|\s)end\b/i.test(text)) throw truncated("End", spanAt(text, text.trimEnd().length, settings.file));
  return new LpReader(text, settings).read();
}
