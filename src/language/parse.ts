// The statements of a `.cone` file.
import type { Declaration, Property, Scope } from "../algebra/declaration.js";
import type { Expr, IndexRange, Relation } from "../algebra/expr.js";
import { isVectorShape, shapeOf } from "../algebra/shape.js";
import { assembleModel, type Comparison } from "../model/assemble.js";
import { checkExpression, literalValue, refuse } from "../model/check-expression.js";
import { type Model, type Objective, scopeOf } from "../model/model.js";
import { isObjectiveKeyword, nearestName } from "../model/names.js";
import { Cursor } from "./cursor.js";
import { ExpressionReader, type Reading } from "./expression.js";
import { splitStatements, type Token } from "./tokens.js";

const ROLES = ["dim", "param", "var"] as const;
const KEYWORDS = [...ROLES, "minimize", "maximize", "subject"];
const LONG_KEYWORDS = /^(?:dim|param|var|min|max)/i;

class StatementReader {
  private readonly cursor: Cursor;
  private readonly reader: ExpressionReader;

  constructor(tokens: readonly Token[], reading: Reading) {
    this.cursor = new Cursor(tokens);
    this.reader = new ExpressionReader(this.cursor, reading);
  }

  /** A name may follow a keyword at once, but never another name; so `var` can also name a variance. */
  role(): Declaration["role"] | undefined {
    const { kind } = this.cursor.peek(1);
    return kind === "name" || kind === "end" ? ROLES.find((role) => this.cursor.accept(role)) : undefined;
  }

  declarations(role: Declaration["role"], declare: (declaration: Declaration) => void): void {
    this.cursor.list(() => declare(this.declaration(role)));
    this.end(`Write ${role} name[family](shape) property = value, with commas between names.`);
  }

  private declaration(role: Declaration["role"]): Declaration {
    const { cursor, reader } = this;
    const first = cursor.name(`List the names after ${role}, with commas between them.`);
    const family = this.family();
    let shape: Expr[] = [];
    if (cursor.accept("(")) {
      shape = cursor.list(() => reader.expression());
      cursor.expect(")", "Write a shape as (n) or (m, n).");
    }
    const property = this.property();
    const value = cursor.accept("=") ? reader.expression() : undefined;
    const span = cursor.spanFrom(first);
    return { role, name: first.text, family, shape, ...(property && { property }), ...(value && { value }), span };
  }

  private family(): IndexRange[] {
    if (!this.cursor.accept("[")) return [];
    const ranges = this.cursor.list(() => this.reader.range());
    this.cursor.expect("]", "Write a family as [i in 1:m] or [i in 1:m, j in 1:n].");
    return ranges;
  }

  private property(): Property | undefined {
    const { cursor } = this;
    if (cursor.accept("psd")) return { kind: "psd" };
    if (cursor.accept("pd")) return { kind: "pd" };
    const { span } = cursor.peek();
    if (cursor.sees("<=") || cursor.sees("<")) {
      refuse("syntax", span, "a declaration takes no upper bound", "Bound a variable with a constraint.");
    }
    if (cursor.sees("integer") || cursor.sees("binary")) {
      refuse("unsupported", span, "integer variables are not supported", "Remove the word to solve the relaxation.");
    }
    const strict = cursor.accept(">");
    if (!strict && !cursor.accept(">=")) return undefined;
    const bound = literalValue(this.reader.expression());
    if (bound) return { kind: "lower", bound, strict };
    return refuse("syntax", span, "the bound in a declaration must be a number", "Write other bounds as constraints.");
  }

  objective(): Objective | undefined {
    const { cursor } = this;
    if (!isObjectiveKeyword(cursor.peek().text)) return undefined;
    const sense = /^min/i.test(cursor.next().text) ? "minimize" : "maximize";
    cursor.accept(":");
    const expr = this.reader.expression();
    this.end("The objective is one expression. Each constraint has a line of its own.");
    return { sense, expr };
  }

  /** Undefined for a line that only says "subject to". */
  comparison(): Comparison | undefined {
    const { cursor, reader } = this;
    if (cursor.accept("subject", "to") || cursor.accept("s", ".", "t", ".")) cursor.accept(":");
    const first = cursor.peek();
    if (first.kind === "end") return undefined;
    this.refuseMisspeltKeyword();
    const head = this.hasHead() ? this.head() : { family: [] };
    const sides = [reader.expression()];
    const relations: Relation[] = [];
    for (let relation = reader.relation(); relation; relation = reader.relation()) {
      relations.push(relation);
      sides.push(reader.expression());
    }
    if (relations.length === 0) {
      cursor.fail("<=, >= or ==", "A constraint compares two sides. A line goes on only if it ends in an operator.");
    }
    const span = cursor.spanFrom(first);
    this.end("Put each constraint on a line of its own, and any family first: [i in 1:m]: x[i] <= 1.");
    return { ...head, sides, relations, span };
  }

  private refuseMisspeltKeyword(): void {
    const { kind, text, span } = this.cursor.peek();
    if (kind !== "name" || this.cursor.peek(1).kind !== "name") return;
    const start = LONG_KEYWORDS.exec(text)?.[0].toLowerCase();
    const meant = nearestName(text, KEYWORDS) ?? KEYWORDS.find((keyword) => start && keyword.startsWith(start));
    if (!meant) return;
    const remedy = ROLES.some((role) => this.cursor.sees(role))
      ? "Put the declaration on a line of its own."
      : `Did you mean ${meant === "subject" ? "subject to" : meant}?`;
    refuse("syntax", span, `a statement cannot start with "${text} ${this.cursor.peek(1).text}"`, remedy);
  }

  /** Whether a colon stands outside all brackets, ahead of any comparison. */
  private hasHead(): boolean {
    for (let [ahead, depth] = [0, 0]; ; ahead++) {
      const { kind, text } = this.cursor.peek(ahead);
      if (text === "(" || text === "[") depth++;
      else if (text === ")" || text === "]") depth--;
      else if (depth === 0 && (kind === "end" || /^[:<>=]/.test(text))) return text === ":";
    }
  }

  private head(): Pick<Comparison, "label" | "family"> {
    const label = this.cursor.sees("[") ? undefined : this.label();
    const family = this.family();
    this.cursor.expect(":", 'A label is a name, as in budget: or row[i in 1:m]:, or any text in "quotes".');
    return { label, family };
  }

  private label(): string {
    const { cursor } = this;
    const remedy = 'A label is a name, or any text in "quotes".';
    if (cursor.peek().kind === "quoted") return cursor.next().text.slice(1, -1).replace(/\\(.)/gu, "$1");
    const parts = [cursor.name(remedy).text];
    while (cursor.accept(".")) parts.push(cursor.name(remedy).text);
    return parts.join(".");
  }

  expression(): Expr {
    const expr = this.reader.expression();
    this.end("Give one expression.");
    return expr;
  }

  private end(remedy: string): void {
    this.cursor.accept(";");
    if (this.cursor.peek().kind !== "end") this.cursor.fail("the end of the line", remedy);
  }
}

/** Elsewhere `A^2` is `A * A` and `B / A` is `B * inv(A)`, so on a matrix the dot is required. */
export function requireDots(undotted: readonly Expr[], scope: Scope): void {
  for (const expr of undotted) {
    if (expr.kind === "power" && !isVectorShape(shapeOf(expr.base, scope))) {
      refuse("shape", expr.span, "^ on a matrix is ambiguous", "Write A.^2 entry by entry, or A * A, or inv(A).");
    }
    if (expr.kind === "divide" && !isVectorShape(shapeOf(expr.right, scope))) {
      refuse("shape", expr.span, "/ by a matrix is ambiguous", "Write B ./ A entry by entry, or B * inv(A).");
    }
  }
}

/** Reads and checks a model. `file` is named in spans and errors. */
export function parseModel(text: string, file?: string): Model {
  return parseStatements(splitStatements(text, file), file);
}

export function parseStatements(
  statements: readonly (readonly Token[])[],
  file?: string,
  aliases?: Reading["aliases"],
): Model {
  const scope = new Map<string, Declaration>();
  const reading: Reading = { scope, undotted: [], aliases };
  const declarations: Declaration[] = [];
  const others: StatementReader[] = [];
  // Declarations are read first, since the meaning of `z[i]` depends on whether z is a family.
  for (const tokens of statements) {
    const statement = new StatementReader(tokens, reading);
    const role = statement.role();
    if (!role) others.push(statement);
    else {
      statement.declarations(role, (declaration) => {
        declarations.push(declaration);
        scope.set(declaration.name, declaration);
      });
    }
  }
  let objective: Objective | undefined;
  const comparisons: Comparison[] = [];
  for (const statement of others) {
    const found = statement.objective();
    if (found && objective) refuse("syntax", found.expr.span, "this is a second objective", "Keep only one.");
    objective ??= found;
    const comparison = found ? undefined : statement.comparison();
    if (comparison) comparisons.push(comparison);
  }
  if (declarations.length === 0 && !objective && comparisons.length === 0) {
    refuse("syntax", { file, line: 1, column: 1 }, "the model is empty", "Start with a declaration such as var x.");
  }
  const model = assembleModel(declarations, objective, comparisons);
  requireDots(reading.undotted, scopeOf(model));
  return model;
}

/** Reads and checks one expression in the symbols of `scope` and the given free indices. */
export function parseExpression(text: string, scope: Scope, file?: string, indices: readonly string[] = []): Expr {
  const [tokens, extra] = splitStatements(text, file);
  if (!tokens) refuse("syntax", { file, line: 1, column: 1 }, "the expression is empty", "Give one expression.");
  if (extra)
    refuse("syntax", extra[0].span, "the expression has ended", "A line goes on only if it ends in an operator.");
  const reading: Reading = { scope, undotted: [] };
  const expr = new StatementReader(tokens, reading).expression();
  checkExpression(expr, { scope, indices });
  requireDots(reading.undotted, scope);
  return expr;
}
