// Expressions written from TypeScript. They make the same trees as the parser.
import * as build from "../algebra/build.js";
import type { Expr, FunctionName, IndexRange, Relation, Subscript } from "../algebra/expr.js";
import { fromDecimal, isRational, parseRational, type Rational, sign } from "../exact/rational.js";
import { refuse } from "./check-expression.js";
import type { Scalar } from "./values.js";

/** A number, such as 0.1 or "1/3", or an expression. */
export type Entry = Term | Scalar;
/** A flat list is a column, and a list of lists is a matrix by rows. Their items may be blocks. */
export type Operand = Entry | readonly Entry[] | readonly (readonly Entry[])[];
/** One place, the places `{ from, to }`, or all. */
export type Selector = Entry | { readonly from: Entry; readonly to: Entry } | ":";

export function exactValue(value: Scalar): Rational {
  if (isRational(value)) return value;
  const parsed = typeof value === "number" ? fromDecimal(value) : parseRational(`${value}`);
  return parsed ?? refuse("syntax", undefined, `"${value}" is no number`, 'Write a number as 0.5 or "1/2".');
}

const isList = (value: unknown): value is readonly unknown[] => Array.isArray(value);

export function exprOf(operand: Operand): Expr {
  if (operand instanceof Term) return operand.expr;
  if (isList(operand)) {
    const rows = operand.map((row) => (isList(row) ? row.map(exprOf) : [exprOf(row)]));
    if (rows.length > 0 && rows.every((row) => row.length > 0)) return { kind: "stack", rows };
    return refuse("shape", undefined, "a list is empty", "Give it entries, or use zeros(0).");
  }
  const value = exactValue(operand);
  return sign(value) < 0 ? build.negate(build.number(value.neg())) : build.number(value);
}

function subscriptOf(selector: Selector): Subscript {
  if (selector === ":") return { kind: "all" };
  if (typeof selector !== "object" || !("from" in selector)) return { kind: "at", index: exprOf(selector) };
  return { kind: "slice", from: exprOf(selector.from), to: exprOf(selector.to) };
}

/** One comparison, or a chain of them. */
export class Condition {
  constructor(
    readonly sides: readonly Expr[],
    readonly relations: readonly Relation[],
  ) {}

  le(other: Operand): Condition {
    return this.extend("<=", other);
  }

  ge(other: Operand): Condition {
    return this.extend(">=", other);
  }

  eq(other: Operand): Condition {
    return this.extend("==", other);
  }

  private extend(relation: Relation, other: Operand): Condition {
    return new Condition([...this.sides, exprOf(other)], [...this.relations, relation]);
  }
}

/** An immutable expression. Its shapes are checked when the model is built. */
export class Term {
  constructor(readonly expr: Expr) {}

  /** The transpose. */
  get T(): Term {
    return new Term({ kind: "transpose", operand: this.expr });
  }

  neg(): Term {
    return new Term(build.negate(this.expr));
  }

  plus(other: Operand): Term {
    const { expr } = this;
    return new Term({ kind: "add", terms: [...(expr.kind === "add" ? expr.terms : [expr]), exprOf(other)] });
  }

  minus(other: Operand): Term {
    return this.plus(new Term(exprOf(other)).neg());
  }

  /** The matrix product, or scaling. */
  times(other: Operand): Term {
    return this.product("multiply", other);
  }

  /** `.*` */
  timesEntrywise(other: Operand): Term {
    return this.product("hadamard", other);
  }

  /** Entry by entry. */
  over(other: Operand): Term {
    return this.product("divide", other);
  }

  /** Entry by entry. */
  pow(exponent: Entry): Term {
    return new Term({ kind: "power", base: this.expr, exponent: exprOf(exponent) });
  }

  /** Entries, counted from 1: `x.at(i)`, `A.at(i, ":")`, `x.at({ from: 2, to: n })`. */
  at(...selectors: [Selector] | [Selector, Selector]): Term {
    return new Term({ kind: "select", base: this.expr, subscripts: selectors.map(subscriptOf) });
  }

  le(other: Operand): Condition {
    return new Condition([this.expr], []).le(other);
  }

  ge(other: Operand): Condition {
    return new Condition([this.expr], []).ge(other);
  }

  eq(other: Operand): Condition {
    return new Condition([this.expr], []).eq(other);
  }

  /** A leading sign goes outside, as in `-2 * x`. */
  private product(kind: "multiply" | "hadamard" | "divide", other: Operand): Term {
    const { expr } = this;
    const product = new Term({ kind, left: expr.kind === "negate" ? expr.operand : expr, right: exprOf(other) });
    return expr.kind === "negate" ? product.neg() : product;
  }
}

/** An index with its range. Families and sums run over it, and in them it is a number. */
export class Index extends Term {
  constructor(readonly range: IndexRange) {
    super(build.symbol(range.name));
  }
}

const call = (name: FunctionName, ...args: Operand[]): Term => new Term({ kind: "call", name, args: args.map(exprOf) });

function norm(vector: Operand, p?: Entry | "inf" | "fro"): Term {
  if (p === undefined || p === "fro") return call(p ? "frobenius" : "norm", vector);
  return call("norm", vector, p === "inf" || p === Number.POSITIVE_INFINITY ? new Term({ kind: "infinity" }) : p);
}

function when({ sides: [left, right], relations }: Condition, body: Operand): Term {
  if (relations.length > 1) refuse("syntax", undefined, "when takes one comparison", "Nest two calls of when.");
  return new Term({ kind: "when", left, relation: relations[0], right, body: exprOf(body) });
}

/** The functions of the model language, and the forms that it writes with brackets. */
export const terms = {
  /** A number, a column or a matrix. */
  of: (operand: Operand): Term => new Term(exprOf(operand)),
  /** `i in from:to`. */
  index: (name: string, from: Entry, to: Entry): Index => new Index({ name, from: exprOf(from), to: exprOf(to) }),
  /** The sum of a list, in time linear in its length. */
  add: (list: readonly Operand[]): Term => new Term(build.add(list.map(exprOf))),
  /** `sum(i in 1:m, body)`. */
  sumOver: (indices: Index | readonly Index[], body: Operand): Term =>
    new Term(
      build.sumOver(
        [indices].flat().map(({ range }) => range),
        exprOf(body),
      ),
    ),
  /** `[body for i in 1:m]`. */
  collect: ({ range }: Index, body: Operand): Term => new Term({ kind: "collect", range, body: exprOf(body) }),
  when,
  norm,
  quadOverLin: (top: Operand, bottom: Entry): Term => call("quad_over_lin", top, bottom),
  abs: (value: Operand): Term => call("abs", value),
  pos: (value: Operand): Term => call("pos", value),
  sqrt: (value: Operand): Term => call("sqrt", value),
  max: (first: Operand, ...others: Operand[]): Term => call("max", first, ...others),
  min: (first: Operand, ...others: Operand[]): Term => call("min", first, ...others),
  sum: (value: Operand): Term => call("sum", value),
  trace: (matrix: Operand): Term => call("trace", matrix),
  diag: (value: Operand): Term => call("diag", value),
  ones: (...sizes: [Entry] | [Entry, Entry]): Term => call("ones", ...sizes),
  zeros: (...sizes: [Entry] | [Entry, Entry]): Term => call("zeros", ...sizes),
  eye: (size: Entry): Term => call("eye", size),
  inv: (matrix: Operand): Term => call("inv", matrix),
  factor: (matrix: Operand): Term => call("factor", matrix),
} as const;
