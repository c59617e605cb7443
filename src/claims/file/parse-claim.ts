// The lines of one claim, up to its `expect`.
import type { Relation } from "../../algebra/expr.js";
import type { Span } from "../../exact/errors.js";
import { parseJsonData } from "../../formats/json.js";
import type { Cursor } from "../../language/cursor.js";
import type { Token } from "../../language/tokens.js";
import { refuse } from "../../model/check-expression.js";
import { type Model, scopeOf } from "../../model/model.js";
import type { DataValue } from "../../model/values.js";
import type { Exact } from "../instances/values.js";
import { VERDICTS } from "../verdict.js";
import { Cast, lookUp, readModelName } from "./models.js";
import { MapReader } from "./parse-map.js";
import { type Claim, type Fact, type ParameterInterval, type Quantity, STATES, type Statement } from "./types.js";
import { expectWords, readChoice, readNumber, readValue, readWhole } from "./words.js";

/** Reads a quoted name, and gives the file's name and text. */
export type Include = (cursor: Cursor) => Promise<{ file: string; text: string }>;

const MOST_INSTANCES = 100_000;
const NO_MODEL: Model = { declarations: [], constraints: [] };
const LINES = "A claim holds a statement, then any of given, data, at, set and for, and ends with expect.";

export class ClaimReader {
  private readonly cast: Cast;
  private readonly facts: Fact[] = [];
  private readonly given: Fact[] = [];
  private single?: Statement | MapReader;
  private readonly data = new Map<string, DataValue>();
  private readonly point = new Map<string, Exact>();
  /** The names that `data`, `at` and `for every` use, with the roles that they may have. */
  private readonly mentions: { token: Token; roles: readonly string[] }[] = [];
  private range?: Pick<Claim, "instances" | "seed" | "interval">;

  constructor(
    private readonly head: Pick<Claim, "title" | "section" | "span">,
    models: ReadonlyMap<string, Model>,
    private readonly include: Include,
  ) {
    this.cast = new Cast(models);
  }

  private quantity(cursor: Cursor): Quantity {
    if (cursor.accept("value", "of")) return { kind: "value", of: this.cast.read(cursor) };
    if (cursor.accept("gap", "of")) return { kind: "gap", of: this.cast.read(cursor) };
    if (cursor.accept("gap", "between")) {
      const of = this.cast.read(cursor);
      expectWords(cursor, "and", "gap between A and B is 0");
      return { kind: "gap", of, to: this.cast.read(cursor) };
    }
    if (cursor.accept("-", "inf")) return { kind: "constant", value: "-inf" };
    if (cursor.accept("+", "inf") || cursor.accept("inf")) return { kind: "constant", value: "+inf" };
    return { kind: "constant", value: this.cast.readConstant(cursor) };
  }

  private fact(cursor: Cursor): Fact {
    if (cursor.sees("is", 1)) {
      const of = this.cast.read(cursor);
      cursor.next();
      const negated = cursor.accept("not");
      return { kind: "state", of, negated, state: readChoice(cursor, STATES, "what the model is") };
    }
    const isQuantity =
      (cursor.sees("value") || cursor.sees("gap")) && (cursor.sees("of", 1) || cursor.sees("between", 1));
    if (!isQuantity) cursor.fail("a line of a claim", LINES);
    const left = this.quantity(cursor);
    const word = readChoice(cursor, ["is", "==", "<=", ">="], "a comparison");
    const relation: Relation = word === "is" ? "==" : word;
    return { kind: "comparison", left, relation, right: this.quantity(cursor) };
  }

  private pairing(cursor: Cursor): Statement {
    const claimed = lookUp(this.cast.models, readModelName(cursor));
    const kind = cursor.accept("is", "the") ? "dual" : "equivalent";
    expectWords(
      cursor,
      kind === "dual" ? "dual of" : "is equivalent to",
      "B is the dual of A, or B is equivalent to A",
    );
    return { kind, claimed, source: this.cast.read(cursor).model };
  }

  private pointStatement(cursor: Cursor): Statement {
    const of = this.cast.read(cursor);
    expectWords(cursor, "is", "point of A is feasible with value 1");
    const feasible = readChoice(cursor, ["feasible", "infeasible"], "what the point is") === "feasible";
    const value = feasible && cursor.accept("with", "value") ? this.cast.readConstant(cursor) : undefined;
    return { kind: "point", of, feasible, value };
  }

  /** A statement that stands alone in its claim, if one comes next. */
  private async singleStatement(cursor: Cursor): Promise<Statement | MapReader | undefined> {
    if (cursor.sees("is", 1))
      return cursor.sees("the", 2) || cursor.sees("equivalent", 2) ? this.pairing(cursor) : undefined;
    if (cursor.accept("point", "of")) return this.pointStatement(cursor);
    if (cursor.accept("barrier")) {
      const file = await this.include(cursor);
      expectWords(cursor, "is self - concordant", 'barrier "FILE" is self-concordant');
      return { kind: "barrier", ...file };
    }
    if (!cursor.accept("map", "from")) return undefined;
    const from = this.cast.read(cursor);
    expectWords(cursor, "to", "map from A to B");
    return new MapReader(from, this.cast.read(cursor));
  }

  private async statement(cursor: Cursor): Promise<void> {
    const { span } = cursor.peek();
    const isFirst = !this.single && this.facts.length + this.given.length === 0;
    const isGiven = !cursor.sees("is", 1) && cursor.accept("given");
    const single = isGiven ? undefined : await this.singleStatement(cursor);
    if (!single) (isGiven ? this.given : this.facts).push(this.fact(cursor));
    if (this.single || (single && !isFirst))
      refuse("syntax", span, "this statement cannot share a claim with the one before", "Give it a claim of its own.");
    this.single = single;
  }

  private values(cursor: Cursor, into: Map<string, DataValue> | Map<string, Exact>, roles: readonly string[]): void {
    cursor.list(() => {
      const token = cursor.name("Write NAME = VALUE, with commas between them.");
      if (into.has(token.text)) refuse("name", token.span, `${token.text} is given twice`, "Keep one value.");
      cursor.expect("=", "Write NAME = VALUE, with commas between them.");
      into.set(token.text, readValue(cursor));
      this.mentions.push({ token, roles });
    });
  }

  private async dataLine(cursor: Cursor): Promise<void> {
    if (cursor.sees("=", 1) || !cursor.accept("from")) return this.values(cursor, this.data, ["dim", "param"]);
    const { file, text } = await this.include(cursor);
    for (const [name, value] of Object.entries(parseJsonData(text, file)))
      if (!this.data.has(name)) this.data.set(name, value);
  }

  private interval(cursor: Cursor): ParameterInterval {
    const token = cursor.name("Write for every alpha > 0, or for every alpha between 0 and 1.");
    this.mentions.push({ token, roles: ["param"] });
    if (cursor.accept(">")) return { parameter: token.text, above: readNumber(cursor) };
    expectWords(cursor, "between", "for every alpha > 0, or for every alpha between 0 and 1");
    const above = readNumber(cursor);
    expectWords(cursor, "and", "for every alpha between 0 and 1");
    const below = readNumber(cursor);
    if (below.lte(above)) refuse("syntax", token.span, "this interval is empty", "Give the lower end first.");
    return { parameter: token.text, above, below };
  }

  private rangeLine(cursor: Cursor): ClaimReader["range"] {
    if (this.range) cursor.fail("one for line in a claim", "Keep only one.");
    if (cursor.accept("every")) return { interval: this.interval(cursor) };
    const instances = readWhole(cursor, 1, MOST_INSTANCES);
    readChoice(cursor, ["instances", "points"], "what is counted");
    return { instances, seed: cursor.accept("with", "seed") ? readWhole(cursor, 0, 2 ** 31) : undefined };
  }

  private checkNames(host: Model): void {
    for (const { token, roles } of this.single && "text" in this.single ? [] : this.mentions) {
      if (roles.includes(scopeOf(host).get(token.text)?.role ?? "")) continue;
      const cause = `${token.text} is no ${roles.join(" or ")} of the model that the claim is about`;
      refuse("name", token.span, cause, "Give parameters with data, and variables with at.");
    }
  }

  private checkLines({ kind }: Statement, span: Span): void {
    const hasPoint = this.point.size > 0;
    if (kind === "point" ? !hasPoint : hasPoint && kind !== "map")
      refuse(
        "syntax",
        span,
        `this claim ${hasPoint ? "takes no" : "needs a"} point`,
        "An at line belongs to a point or a map.",
      );
    if (this.range && (this.range.interval ? kind !== "facts" : hasPoint))
      refuse("syntax", span, "this claim cannot range as its for line says", "Remove that line.");
  }

  private finish(cursor: Cursor): Claim {
    const { single, facts, given, head } = this;
    const expected = readChoice(cursor, VERDICTS, "a verdict");
    if (!single && facts.length === 0) refuse("syntax", head.span, "this claim states nothing", LINES);
    const statement =
      single instanceof MapReader ? single.finish(head.span) : (single ?? { kind: "facts", facts, given });
    const host = this.cast.host ?? NO_MODEL;
    this.checkNames(host);
    this.checkLines(statement, head.span);
    const point = this.point.size > 0 ? Object.fromEntries(this.point) : undefined;
    return { ...head, ...this.range, host, statement, data: Object.fromEntries(this.data), point, expected };
  }

  /** Gives the claim after its last line. */
  async read(cursor: Cursor): Promise<Claim | undefined> {
    const starts = (keyword: string): boolean => !cursor.sees("is", 1) && cursor.accept(keyword);
    if (starts("expect")) return this.finish(cursor);
    if (starts("data")) await this.dataLine(cursor);
    else if (starts("at")) this.values(cursor, this.point, ["var"]);
    else if (starts("for")) this.range = this.rangeLine(cursor);
    else if (this.single instanceof MapReader && starts("set")) this.single.read(cursor);
    else await this.statement(cursor);
    return undefined;
  }
}
