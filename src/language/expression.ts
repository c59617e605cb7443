// The grammar of expressions, from the loosest rule to the tightest:
//   sum     = term {("+" | "-") term}
//   term    = ("-" | "+") term | factor {("*" | "/" | ".*" | "./") signed}
//   signed  = ("-" | "+") signed | factor
//   factor  = primary {"'" | "[" subscripts "]" | ("^" | ".^") exponent}
import type { Scope } from "../algebra/declaration.js";
import type { Expr, ExprOf, FunctionName, IndexRange, Relation, Subscript } from "../algebra/expr.js";
import type { Span } from "../exact/errors.js";
import { LIMITS } from "../exact/limits.js";
import { isInteger, isZero, parseRational } from "../exact/rational.js";
import { refuse, refuseNesting } from "../model/check-expression.js";
import { ARITY, nearestName } from "../model/names.js";
import type { Cursor } from "./cursor.js";
import type { Token } from "./tokens.js";

export interface Reading {
  /** The families, whose first bracket picks a member and not an entry. */
  readonly scope: Scope;
  /** Receives each `^` and `/` written without a dot, to be checked once shapes are known. */
  readonly undotted: Expr[];
  /** Further functions, each with the one whose shape it has. A call to one carries its name as `alias`. */
  readonly aliases?: ReadonlyMap<string, FunctionName>;
}

const RELATIONS: readonly Relation[] = ["<=", ">=", "=="];
const PRODUCTS = new Map<string, "multiply" | "hadamard" | "divide">([
  ["*", "multiply"],
  [".*", "hadamard"],
  ["/", "divide"],
  ["./", "divide"],
]);
const RANGE_REMEDY = "Write a range as i in 1:m.";

const isFunctionName = (name: string): name is FunctionName => Object.hasOwn(ARITY, name);
const isWhole = (expr: Expr): expr is ExprOf<"number"> => expr.kind === "number" && isInteger(expr.value);

function literal(text: string, span: Span): Expr {
  const value = parseRational(text, span) ?? refuse("syntax", span, `${text} is no number`, "Write it as 1.5e-3.");
  return { kind: "number", value, span };
}

export class ExpressionReader {
  private depth = 0;

  constructor(
    private readonly cursor: Cursor,
    private readonly reading: Reading,
  ) {}

  expression(): Expr {
    const { cursor } = this;
    const first = cursor.peek();
    const terms = [this.term()];
    while (cursor.sees("+") || cursor.sees("-")) terms.push(this.term());
    return terms.length === 1 ? terms[0] : { kind: "add", terms, span: cursor.spanFrom(first) };
  }

  relation(): Relation | undefined {
    return RELATIONS.find((relation) => this.cursor.accept(relation));
  }

  seesRange(ahead = 0): boolean {
    const { cursor } = this;
    return cursor.peek(ahead).kind === "name" && (cursor.sees("in", ahead + 1) || cursor.sees("∈", ahead + 1));
  }

  range(): IndexRange {
    const { cursor } = this;
    const name = cursor.name(`${RANGE_REMEDY} A shape stands in ( ).`).text;
    if (!cursor.accept("in") && !cursor.accept("∈")) {
      refuse("syntax", cursor.peek().span, `the index ${name} has no range`, `${RANGE_REMEDY} A shape stands in ( ).`);
    }
    const from = this.expression();
    cursor.expect(":", RANGE_REMEDY);
    return { name, from, to: this.expression() };
  }

  /** Bounds the rules that recur without a bracket. */
  private deeper(read: () => Expr): Expr {
    if (++this.depth > LIMITS.nesting) refuseNesting(this.cursor.peek().span);
    const expr = read();
    this.depth--;
    return expr;
  }

  private signed(read: () => Expr): Expr {
    const { cursor } = this;
    if (!cursor.sees("-") && !cursor.sees("+")) return read();
    const sign = cursor.next();
    const operand = this.deeper(() => this.signed(read));
    return sign.text === "+" ? operand : { kind: "negate", operand, span: cursor.spanFrom(sign) };
  }

  private term(): Expr {
    return this.signed(() => this.product());
  }

  private product(): Expr {
    const { cursor } = this;
    const first = cursor.peek();
    let left = this.factor();
    for (let kind = PRODUCTS.get(cursor.peek().text); kind; kind = PRODUCTS.get(cursor.peek().text)) {
      const operator = cursor.next().text;
      const right = this.signed(() => this.factor());
      const span = cursor.spanFrom(first);
      if (kind === "divide" && isWhole(left) && isWhole(right) && !isZero(right.value)) {
        left = { kind: "number", value: left.value.div(right.value), span };
      } else {
        left = { kind, left, right, span };
        if (operator === "/") this.reading.undotted.push(left);
      }
    }
    this.refuseJuxtaposition();
    return left;
  }

  private refuseJuxtaposition(): void {
    const { cursor } = this;
    const { kind, text, span } = cursor.peek();
    if ((kind !== "name" && kind !== "number" && text !== "(") || (cursor.sees("for") && this.seesRange(1))) {
      if (!cursor.sees("subject") || !cursor.sees("to", 1)) return;
    }
    const remedy = /^(?:for|forall|subject|s)$/i.test(text)
      ? 'Start "subject to" on a new line, and write a family as label[i in 1:m]: x[i] <= 1.'
      : "Write * in a product, as in 2 * x, and commas between entries, as in [1, 2; 3, 4].";
    refuse("syntax", span, `an operator is missing before "${text.slice(0, 40)}"`, remedy);
  }

  /** In an exponent a transpose is left for the power as a whole: `x^2'` is `(x^2)'`. */
  private factor(inExponent = false): Expr {
    const { cursor } = this;
    const first = cursor.peek();
    let expr = this.primary();
    for (;;) {
      if (!inExponent && cursor.accept("'")) {
        expr = { kind: "transpose", operand: expr, span: cursor.spanFrom(first) };
      } else if (cursor.accept("[")) {
        const subscripts = cursor.list(() => this.subscript());
        cursor.expect("]", "Write subscripts as x[i], x[2:n] or A[i, :].");
        expr = { kind: "select", base: expr, subscripts, span: cursor.spanFrom(first) };
      } else if (cursor.sees("^") || cursor.sees(".^") || cursor.peek().kind === "superscript") {
        const operator = cursor.next();
        expr = { kind: "power", base: expr, exponent: this.exponent(operator), span: cursor.spanFrom(first) };
        if (operator.text !== ".^") this.reading.undotted.push(expr);
      } else return expr;
    }
  }

  private exponent({ kind, text, span }: Token): Expr {
    if (kind !== "superscript") return this.deeper(() => this.signed(() => this.factor(true)));
    return text.startsWith("-") ? { kind: "negate", operand: literal(text.slice(1), span), span } : literal(text, span);
  }

  private subscript(): Subscript {
    if (this.cursor.accept(":")) return { kind: "all" };
    const from = this.expression();
    return this.cursor.accept(":") ? { kind: "slice", from, to: this.expression() } : { kind: "at", index: from };
  }

  private primary(): Expr {
    const { cursor } = this;
    const token = cursor.peek();
    if (token.kind === "number") return literal(cursor.next().text, token.span);
    if (token.kind === "name") return cursor.sees("(", 1) ? this.call(cursor.next()) : this.symbol(cursor.next());
    if (cursor.accept("∞")) return { kind: "infinity", span: token.span };
    if (cursor.accept("[")) return this.matrix(token);
    if (!cursor.accept("(")) cursor.fail("a value", "Write a number, a name or a bracket here.");
    const inner = this.expression();
    cursor.expect(")", "Write a vector as [a; b].");
    return inner;
  }

  private symbol(token: Token): Expr {
    const { cursor } = this;
    const name = token.text;
    const family = this.reading.scope.get(name)?.family ?? [];
    if (family.length === 0 || !cursor.accept("[")) return { kind: "symbol", name, span: token.span };
    const indices = cursor
      .list(() => this.subscript())
      .map((subscript) => {
        if (subscript.kind === "at") return subscript.index;
        const remedy = `Pick one member first, as in ${name}[i][2:n], or list members with [${name}[i] for i in 1:m].`;
        return refuse("shape", token.span, `${name} is a family, which cannot be sliced`, remedy);
      });
    cursor.expect("]", `Write a member as ${name}[i].`);
    return { kind: "member", name, indices, span: cursor.spanFrom(token) };
  }

  private matrix(opener: Token): Expr {
    const { cursor } = this;
    const row = (): Expr[] => cursor.list(() => this.expression());
    const rows = [row()];
    if (rows[0].length === 1 && cursor.accept("for")) {
      const range = this.range();
      cursor.expect("]", "A list has one range. For a matrix write [[a for j in 1:n]' for i in 1:m].");
      return { kind: "collect", range, body: rows[0][0], span: cursor.spanFrom(opener) };
    }
    while (cursor.accept(";") && !cursor.sees("]")) rows.push(row());
    cursor.expect("]", "Write a matrix as [1, 2; 3, 4].");
    return { kind: "stack", rows, span: cursor.spanFrom(opener) };
  }

  private call(token: Token): Expr {
    const { cursor } = this;
    const written = token.text.toLowerCase();
    const name = this.reading.aliases?.get(written) ?? written;
    cursor.next();
    if (name === "when") return this.when(token);
    if (name === "sum" && this.seesRange()) return this.sum(token);
    if (!isFunctionName(name)) this.refuseFunction(token);
    const args = cursor.list(() => this.expression());
    cursor.expect(")", name === "sum" ? "Write sum(v), or sum(i in 1:m, x[i])." : "Put commas between arguments.");
    const span = cursor.spanFrom(token);
    const order = name === "norm" && args.length === 2 ? args[1] : undefined;
    const word = order?.kind === "symbol" && !this.reading.scope.has(order.name) ? order.name.toLowerCase() : "";
    if (word === "fro") return { kind: "call", name: "frobenius", args: [args[0]], span };
    if (word === "inf" || word === "infinity") args[1] = { kind: "infinity", span: order?.span };
    return { kind: "call", name, args, span, ...(name !== written && { alias: written }) };
  }

  private refuseFunction({ text, span }: Token): never {
    if (this.reading.scope.has(text)) {
      refuse(
        "syntax",
        span,
        `${text} is not a function`,
        `Write ${text}[i] for an entry, or ${text} * (...) to multiply.`,
      );
    }
    const known = Object.keys(ARITY);
    const nearest = nearestName(text, known);
    const list = `The functions are ${known.join(", ")} and when.`;
    return refuse("name", span, `there is no function ${text}`, nearest ? `Did you mean ${nearest}? ${list}` : list);
  }

  private sum(first: Token): Expr {
    const { cursor } = this;
    const remedy = "Write sum(i in 1:m, x[i]).";
    const ranges: IndexRange[] = [];
    while (this.seesRange()) {
      ranges.push(this.range());
      cursor.expect(",", remedy);
    }
    const body = this.expression();
    cursor.expect(")", remedy);
    const span = cursor.spanFrom(first);
    return ranges.reduceRight((inner: Expr, range): Expr => ({ kind: "sum", range, body: inner, span }), body);
  }

  private when(first: Token): Expr {
    const { cursor } = this;
    const remedy = "Write when(i <= j, value).";
    const left = this.expression();
    const relation = this.relation() ?? refuse("syntax", cursor.peek().span, "expected <=, >= or ==", remedy);
    const right = this.expression();
    cursor.expect(",", remedy);
    const body = this.expression();
    cursor.expect(")", remedy);
    return { kind: "when", left, relation, right, body, span: cursor.spanFrom(first) };
  }
}
