// Models and expressions as `.cone` text, which parses back to the same tree.
import type { Declaration, Property, Scope } from "../algebra/declaration.js";
import type { Expr, ExprOf, IndexRange, Subscript } from "../algebra/expr.js";
import { isScalarShape, isVectorShape, type Shape } from "../algebra/shape.js";
import { type Model, scopeOf } from "../model/model.js";
import { isName, isObjectiveKeyword } from "../model/names.js";
import { type Chain, chainsOf, shapeForDisplay, spellNumber, withSignOutside } from "./spelling.js";

/** How tightly a form binds. */
const [SUM, SIGNED, PRODUCT, POWER, ATOM] = [0, 1, 2, 3, 4];

type Printed = readonly [text: string, binding: number];

/** Without a scope shapes are unknown, and `^` and `/` get no dot. */
class Printer {
  constructor(private readonly scope?: Scope) {}

  /** The text, in brackets if it binds less tightly than its place asks. */
  text(expr: Expr, place = SUM): string {
    const [text, binding] = this.form(withSignOutside(expr));
    return binding < place ? `(${text})` : text;
  }

  list(items: readonly Expr[]): string {
    return items.map((item) => this.text(item)).join(", ");
  }

  ranges(ranges: readonly IndexRange[]): string {
    return ranges.map(({ name, from, to }) => `${name} in ${this.tight(from)}:${this.tight(to)}`).join(", ");
  }

  family(ranges: readonly IndexRange[]): string {
    return ranges.length === 0 ? "" : `[${this.ranges(ranges)}]`;
  }

  private has(expr: Expr, test: (shape: Shape) => boolean): boolean {
    return test(shapeForDisplay(expr, this.scope));
  }

  private tight(size: Expr): string {
    return this.text(size).replace(/ ([-+*]) /g, "$1");
  }

  private subscript(subscript: Subscript): string {
    if (subscript.kind === "all") return ":";
    return subscript.kind === "at"
      ? this.tight(subscript.index)
      : `${this.tight(subscript.from)}:${this.tight(subscript.to)}`;
  }

  private laterTerm(written: Expr): string {
    const term = withSignOutside(written);
    return term.kind === "negate" ? ` - ${this.text(term.operand, PRODUCT)}` : ` + ${this.text(term, PRODUCT)}`;
  }

  private product({ kind, left, right }: ExprOf<"multiply" | "hadamard" | "divide">): string {
    const dotted = kind === "divide" && !this.has(right, isScalarShape);
    const operator = { multiply: "*", hadamard: ".*", divide: dotted ? "./" : "/" }[kind];
    return `${this.text(left, PRODUCT)} ${operator} ${this.text(right, POWER)}`;
  }

  private sum(expr: ExprOf<"sum">): string {
    const ranges: IndexRange[] = [];
    let body: Expr = expr;
    for (; body.kind === "sum"; body = body.body) ranges.push(body.range);
    return `sum(${this.ranges(ranges)}, ${this.text(body)})`;
  }

  private form(expr: Expr): Printed {
    const { scope } = this;
    switch (expr.kind) {
      case "number": {
        const text = spellNumber(expr.value);
        return [text, text.includes("/") ? PRODUCT : ATOM];
      }
      case "infinity":
        return [scope?.has("inf") ? "∞" : "inf", ATOM];
      case "symbol":
        return [expr.name, ATOM];
      case "member":
        return [`${expr.name}[${expr.indices.map((index) => this.tight(index)).join(", ")}]`, ATOM];
      case "select":
        return [`${this.text(expr.base, ATOM)}[${expr.subscripts.map((s) => this.subscript(s)).join(", ")}]`, ATOM];
      case "add":
        return [expr.terms.map((term, k) => (k === 0 ? this.text(term, SIGNED) : this.laterTerm(term))).join(""), SUM];
      case "negate":
        return [`-${this.text(expr.operand, PRODUCT)}`, SIGNED];
      case "transpose":
        return [`${this.text(expr.operand, ATOM)}'`, ATOM];
      case "multiply":
      case "hadamard":
      case "divide":
        return [this.product(expr), PRODUCT];
      case "power": {
        const operator = this.has(expr.base, isVectorShape) ? "^" : ".^";
        const exponent = this.text(expr.exponent, expr.exponent.kind === "transpose" ? ATOM + 1 : ATOM);
        return [`${this.text(expr.base, ATOM)}${operator}${exponent}`, POWER];
      }
      case "stack":
        return [`[${expr.rows.map((row) => this.list(row)).join("; ")}]`, ATOM];
      case "sum":
        return [this.sum(expr), ATOM];
      case "collect":
        return [`[${this.text(expr.body)} for ${this.ranges([expr.range])}]`, ATOM];
      case "when":
        return [`when(${this.text(expr.left)} ${expr.relation} ${this.list([expr.right, expr.body])})`, ATOM];
      case "call":
        if (expr.name === "frobenius" && !scope?.has("fro")) return [`norm(${this.list(expr.args)}, fro)`, ATOM];
        return [`${expr.alias ?? expr.name}(${this.list(expr.args)})`, ATOM];
    }
  }
}

/** With the scope, a power of a matrix is written `.^` and an entrywise division `./`. */
export function printExpr(expr: Expr, scope?: Scope): string {
  return new Printer(scope).text(expr);
}

/** `i in 1:m, j in 1:n`. */
export function printRanges(ranges: readonly IndexRange[]): string {
  return new Printer().ranges(ranges);
}

function printProperty(property: Property): string {
  if (property.kind !== "lower") return property.kind;
  return `${property.strict ? ">" : ">="} ${printExpr({ kind: "number", value: property.bound })}`;
}

function printDeclaration({ name, family, shape, property, value }: Declaration, printer: Printer): string {
  const head = `${name}${printer.family(family)}${shape.length > 0 ? `(${printer.list(shape)})` : ""}`;
  return `${head}${property ? ` ${printProperty(property)}` : ""}${value ? ` = ${printer.text(value)}` : ""}`;
}

const LINE_WIDTH = 120;

/** Neighbours of one role share a line. Definitions, and families of dimensions and parameters, are kept apart. */
function declarationLines(declarations: readonly Declaration[], printer: Printer): string[] {
  const group = ({ role, name, family, value }: Declaration): string =>
    value && value.kind !== "number" ? name : `${role} ${role !== "var" && family.length > 0} ${!value}`;
  const lines: string[] = [];
  for (const [k, declaration] of declarations.entries()) {
    const text = printDeclaration(declaration, printer);
    const joins = k > 0 && group(declaration) === group(declarations[k - 1]);
    if (joins && lines[lines.length - 1].length + text.length + 2 <= LINE_WIDTH) lines[lines.length - 1] += `, ${text}`;
    else lines.push(`${declaration.role} ${text}`);
  }
  return lines;
}

function printLabel(label: string): string {
  const parts = label.split(".");
  const isPlain = parts.every(isName) && !isObjectiveKeyword(parts[0]) && !/^s\.t\./i.test(label);
  return isPlain ? label : `"${label.replace(/["\\]/g, "\\$&").replace(/[\n\r\u2028\u2029]/g, " ")}"`;
}

function chainLine({ label, unlabelled, family, left, relation, right, third }: Chain, printer: Printer): string {
  const head = `${unlabelled ? "" : printLabel(label)}${printer.family(family)}`;
  const sides = [left, right, ...(third ? [third] : [])].map((side) => printer.text(side));
  return `  ${head && `${head}: `}${sides.join(` ${relation} `)}`;
}

/** Breaks a long statement after operators, where the parser reads on. Looser operators are preferred. */
export function wrapStatement(line: string): string {
  if (line.length <= LINE_WIDTH) return line;
  const pieces = line.split(/(?<=; | [-+] | [<>=]= )/);
  const lines = [""];
  for (const piece of pieces.flatMap((long) => (long.length > LINE_WIDTH / 2 ? long.split(/(?<=[,*/] )/) : long))) {
    const last = lines[lines.length - 1];
    if (last.trim() === "" || last.length + piece.trimEnd().length <= LINE_WIDTH) lines[lines.length - 1] += piece;
    else lines.push(`    ${piece}`);
  }
  return lines.map((text) => text.trimEnd()).join("\n");
}

/** Ends in a line break. */
export function printModel(model: Model): string {
  const printer = new Printer(scopeOf(model));
  const { declarations, objective, constraints } = model;
  const lines = [
    ...declarationLines(declarations, printer),
    ...(objective ? [`${objective.sense} ${printer.text(objective.expr)}`] : []),
    ...(constraints.length > 0 ? ["subject to"] : []),
    ...chainsOf(constraints).map((chain) => chainLine(chain, printer)),
  ];
  // A break inside a quoted label would change it.
  return lines.map((line) => `${line.includes('"') ? line : wrapStatement(line)}\n`).join("");
}
