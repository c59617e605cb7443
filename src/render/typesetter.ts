// Expressions in the notation of a paper.
import { call, multiply, transpose } from "../algebra/build.js";
import type { Scope } from "../algebra/declaration.js";
import type { Expr, ExprOf, IndexRange, Subscript } from "../algebra/expr.js";
import { isScalarShape, isVectorShape, vectorLength } from "../algebra/shape.js";
import { isUnit, sizeToExpr } from "../algebra/size.js";
import { isInteger, isOne, sign } from "../exact/rational.js";
import { shapeForDisplay } from "../language/spelling.js";
import { literalValue } from "../model/check-expression.js";
import type { Formula } from "../rewrite/document.js";
import {
  ATOM,
  atom,
  attach,
  ENTRYWISE,
  type Form,
  FRACTION,
  fraction,
  matrix,
  numberForm,
  OPEN,
  PRODUCT,
  type Setting,
  SIGNED,
  SUM,
  spaced,
  squareRoot,
  subscripted,
  superscripted,
  within,
} from "./forms.js";
import {
  CLAUSE,
  COMMA,
  fenced,
  joined,
  MINUS,
  nested,
  operator,
  type Pieces,
  piece,
  relationSign,
  TALL,
  times,
} from "./pieces.js";
import { notationOf } from "./symbols.js";

const RELATIONS = { "<=": "\\le", ">=": "\\ge", "==": "=", "<": "<", ">": ">", ":=": ":=" } as const;
const TRANSPOSE = [piece("T", 0.75)];
const TWO = [piece("2", 0.5)];
const ONES = piece("\\mathbf{1}", 0.6);
const COLON = piece(":", 0.3);

const isUnitFactor = (expr: Expr): boolean => expr.kind === "number" && isOne(expr.value);

/** Takes every sign out of a product. */
function splitSign(expr: Expr): readonly [negative: boolean, magnitude: Expr] {
  if (expr.kind === "number" && sign(expr.value) < 0) return [true, { kind: "number", value: expr.value.neg() }];
  if (expr.kind === "negate") {
    const [negative, magnitude] = splitSign(expr.operand);
    return [!negative, magnitude];
  }
  if (expr.kind !== "multiply" && expr.kind !== "divide") return [false, expr];
  const [[a, left], [b, right]] = [splitSign(expr.left), splitSign(expr.right)];
  if (isUnitFactor(right)) return [a !== b, left];
  if (isUnitFactor(left) && expr.kind === "multiply") return [a !== b, right];
  return [a !== b, left === expr.left && right === expr.right ? expr : { ...expr, left, right }];
}

/** Factors stand side by side, with a dot before a number and a little space round a word. */
function betweenFactors(left: Pieces, right: Pieces): Pieces {
  const [before, after] = [left[left.length - 1].tex, right[0].tex];
  const joinsDigits = /^\d/.test(before) && /^\\mathbf\{\d/.test(after);
  if (joinsDigits || /^(?:\d|\\frac\{\d)/.test(after)) return [times(" \\cdot ", 0.73)];
  const isWord = (tex: string): boolean => /^\\(?:mathrm|mathtt|text)/.test(tex);
  return [isWord(before) || isWord(after) ? times(" \\, ", 0.17) : times(" ", 0.05)];
}

export class Typesetter {
  constructor(
    private readonly scope: Scope,
    readonly setting: Setting,
  ) {}

  /** The expression, in brackets if it binds less tightly than its place asks. */
  pieces(expr: Expr, binding = SUM): Pieces {
    return within(this.form(expr), binding, this.setting);
  }

  script(expr: Expr, binding = SUM): Pieces {
    return new Typesetter(this.scope, { ...this.setting, place: "script" }).pieces(expr, binding);
  }

  formula({ first, rest = [], family = [] }: Formula): Pieces {
    const links = rest.flatMap(({ relation, expr }) => [relationSign(RELATIONS[relation]), ...this.pieces(expr)]);
    return [...this.pieces(first), ...links, ...(family.length > 0 ? [...CLAUSE, ...this.ranges(family)] : [])];
  }

  ranges(family: readonly IndexRange[]): Pieces {
    const each = family.map(({ name, from, to }) => {
      const [first, last] = [from, to].map(literalValue);
      const gap = first && last && isInteger(first) ? last.sub(first) : undefined;
      const middle = gap?.equals(1) ? [] : [[piece("\\dots", 1.35)]];
      const values = gap?.equals(0) ? [this.pieces(from)] : [this.pieces(from), ...middle, this.pieces(to)];
      return nested([...this.pieces({ kind: "symbol", name }), relationSign("="), ...joined(values, COMMA)]);
    });
    return joined(each, CLAUSE);
  }

  private isScalar(expr: Expr): boolean {
    return isScalarShape(shapeForDisplay(expr, this.scope));
  }

  private fence(body: Pieces, kind: Parameters<typeof fenced>[1]): Pieces {
    return fenced(body, kind, this.setting.room - 3);
  }

  private list(items: readonly Expr[]): Pieces {
    return joined(
      items.map((item) => this.pieces(item)),
      COMMA,
    );
  }

  /** `ij` and `i:` need no comma, but `1,2` and `i,j+1` do. */
  private subscripts(subscripts: readonly Subscript[]): Pieces {
    const each = subscripts.map((subscript): Pieces => {
      if (subscript.kind === "slice") return [...this.script(subscript.from), COLON, ...this.script(subscript.to)];
      return subscript.kind === "at" ? this.script(subscript.index) : [COLON];
    });
    const isLetters = each.every((item) => item.length === 1 && /^(?:[A-Za-z:]|\\[A-Za-z]+)$/.test(item[0].tex));
    return spaced(joined(each, isLetters ? [] : COMMA.slice(0, 1)));
  }

  /** The index of a vector or matrix in a family goes above. All other indices go below, after the name's own. */
  private symbol(expr: ExprOf<"symbol" | "member">, entry: readonly Subscript[] = []): Form {
    const { setting } = this;
    const { base, subscript } = notationOf(expr.name, this.scope, setting.browser);
    const member = expr.kind === "member" ? expr.indices.map((index): Subscript => ({ kind: "at", index })) : [];
    const isAbove = member.length > 0 && (this.scope.get(expr.name)?.shape.length ?? 0) > 0;
    const below = [subscript, this.subscripts(isAbove ? entry : [...member, ...entry])].filter(
      ({ length }) => length > 0,
    );
    const form = below.length > 0 ? subscripted(atom(base), joined(below, COMMA.slice(0, 1)), setting) : atom(base);
    if (!isAbove) return form;
    // A number above would be read as a power, and t or T as a transpose.
    const isIndex =
      expr.kind === "member" && expr.indices.every((index) => index.kind === "symbol" && !/^t$/i.test(index.name));
    const above = isIndex ? this.subscripts(member) : this.fence(this.subscripts(member), "round");
    return superscripted(form, above, setting);
  }

  /** A scalar such as c'x, which needs brackets where it scales a vector. */
  private isInnerProduct(expr: Expr): boolean {
    if (expr.kind === "call") return expr.name === "sum";
    if (expr.kind !== "multiply" || !this.isScalar(expr)) return false;
    return !this.isScalar(expr.left) || this.isInnerProduct(expr.left) || this.isInnerProduct(expr.right);
  }

  private juxtapose(left: Pieces, right: Form): Form {
    const isOpen = right.binding === OPEN && right.pieces[0].tex.startsWith("\\sum");
    const second = within(right, isOpen ? OPEN : PRODUCT, this.setting);
    return { pieces: [...left, ...betweenFactors(left, second), ...second], binding: isOpen ? OPEN : PRODUCT };
  }

  private product({ left, right }: ExprOf<"multiply" | "hadamard">): Form {
    const needsBrackets = (factor: Expr, other: Expr): boolean => !this.isScalar(other) && this.isInnerProduct(factor);
    const first = this.pieces(left, needsBrackets(left, right) ? ATOM : PRODUCT);
    return this.juxtapose(first, needsBrackets(right, left) ? atom(this.pieces(right, ATOM)) : this.form(right));
  }

  private entrywise(left: Expr, tex: string, right: Expr): Form {
    const between = { ...times(` ${tex} `, 1.23), leading: undefined };
    return { pieces: [...this.pieces(left, FRACTION), between, ...this.pieces(right, FRACTION)], binding: ENTRYWISE };
  }

  /** A scalar that spreads in a sum is shown with its ones, since A + 2 is often read as A + 2I. */
  private spreadTerms(expr: ExprOf<"add">): readonly Expr[] {
    const shape = shapeForDisplay(expr, this.scope);
    if (isScalarShape(shape)) return expr.terms;
    const sizes = isVectorShape(shape) ? [vectorLength(shape)] : [shape.rows, shape.columns];
    const ones = call("ones", ...sizes.map(sizeToExpr));
    const filler = isUnit(shape.rows) ? transpose(ones) : ones;
    return expr.terms.map((term) => (this.isScalar(term) ? multiply(term, filler) : term));
  }

  private sumOfTerms(terms: readonly Expr[]): Form {
    const pieces = terms.flatMap((term, k) => {
      const [negative, magnitude] = splitSign(term);
      const lead = k > 0 ? [operator(negative ? "-" : "+")] : negative ? [MINUS] : [];
      return [...lead, ...this.pieces(magnitude, OPEN)];
    });
    return { pieces, binding: terms.length > 1 ? SUM : SIGNED };
  }

  private withLimits(base: Pieces, { name, from, to }: IndexRange): Pieces {
    const lower = [...this.script({ kind: "symbol", name }), piece("=", 0.8), ...this.script(from)];
    return attach(attach(base, "_", lower, this.setting), "^", this.script(to), this.setting);
  }

  private when({ left, relation, right, body }: ExprOf<"when">): Form {
    const bracket = this.fence(this.formula({ first: left, rest: [{ relation, expr: right }] }), "square");
    return isUnitFactor(body) ? atom(bracket) : this.juxtapose(bracket, this.form(body));
  }

  private norm(vector: Expr, order: Pieces): Form {
    return subscripted(atom(this.fence(this.pieces(vector), "norm")), order, this.setting);
  }

  private named(tex: string, width: number, args: readonly Expr[], kind: "round" | "curly" = "round"): Form {
    return atom([piece(tex, width), ...this.fence(this.list(args), kind)]);
  }

  private sumOfEntries(expr: Expr): Form {
    const { rows, columns } = shapeForDisplay(expr, this.scope);
    const isRow = isUnit(rows) && !isUnit(columns);
    const start = isRow ? [] : [...attach([ONES], "^", TRANSPOSE, this.setting), times(" ", 0.05)];
    const end = isUnit(columns) ? [] : [times(" ", 0.05), ONES];
    return { pieces: [...start, ...this.pieces(expr, PRODUCT), ...end], binding: PRODUCT };
  }

  private squaredNorm(expr: Expr): Form {
    const isVector = isVectorShape(shapeForDisplay(expr, this.scope));
    const size = this.isScalar(expr) ? this.form(expr) : this.norm(expr, isVector ? TWO : [piece("F", 0.8)]);
    return superscripted(size, TWO, this.setting);
  }

  private call({ name, alias, args }: ExprOf<"call">): Form {
    const { setting } = this;
    const [first, second] = args;
    if (alias) return this.named(`\\operatorname{${alias}}`, 0.6 * alias.length, args);
    switch (name) {
      case "norm":
        return this.norm(first, second ? this.script(second) : TWO);
      case "frobenius":
        return this.norm(first, [piece("F", 0.8)]);
      case "quad_over_lin":
        return fraction(this.squaredNorm(first), this.form(second), setting);
      case "abs":
        return atom(this.fence(this.pieces(first), "abs"));
      case "pos":
        return subscripted(atom(this.fence(this.pieces(first), "round")), [piece("+", 0.8)], setting);
      case "sqrt":
        return squareRoot(this.form(first), setting);
      case "max":
      case "min":
        return this.named(`\\${name}`, 2.2, args, second ? "curly" : "round");
      case "sum":
        return this.sumOfEntries(first);
      case "ones":
      case "zeros": {
        const constant = atom([name === "ones" ? ONES : piece("\\mathbf{0}", 0.6)]);
        if (!second) return constant;
        return subscripted(constant, [...this.script(first), operator("\\times"), ...this.script(second)], setting);
      }
      case "eye":
        return atom([piece(this.scope.has("I") ? "\\mathbf{I}" : "I", 0.55)]);
      case "inv":
        return superscripted(this.form(first), [piece("-1", 1.3)], setting);
      case "trace":
        return this.named("\\operatorname{tr}", 1.1, args);
      case "diag":
      case "factor":
        return this.named(`\\operatorname{${name}}`, 2.9, args);
    }
  }

  private form(signed: Expr): Form {
    const { setting } = this;
    const [negative, expr] = splitSign(signed);
    if (negative) return this.sumOfTerms([signed]);
    switch (expr.kind) {
      case "number":
        return numberForm(expr.value, setting);
      case "infinity":
        return atom([piece("\\infty", 1)]);
      case "symbol":
      case "member":
        return this.symbol(expr);
      case "select":
        if (expr.base.kind === "symbol" || expr.base.kind === "member") return this.symbol(expr.base, expr.subscripts);
        return subscripted(this.form(expr.base), this.subscripts(expr.subscripts), setting);
      case "add":
        return this.sumOfTerms(this.spreadTerms(expr));
      case "negate":
      case "transpose":
        return superscripted(this.form(expr.operand), TRANSPOSE, setting);
      case "multiply":
        return this.product(expr);
      case "hadamard":
        return this.entrywise(expr.left, "\\circ", expr.right);
      case "divide":
        if (!this.isScalar(expr.right)) return this.entrywise(expr.left, "\\oslash", expr.right);
        return fraction(this.form(expr.left), this.form(expr.right), setting);
      case "power": {
        const mark = this.isScalar(expr.base) ? [] : [piece("\\circ ", 0.6)];
        return superscripted(this.form(expr.base), [...mark, ...this.script(expr.exponent)], setting);
      }
      case "stack": {
        if (expr.rows.length === 1 && expr.rows[0].length === 1) return this.form(expr.rows[0][0]);
        const cells = expr.rows.map((row) => row.map((cell) => this.pieces(cell)));
        return matrix(cells, expr.rows.flat().every(literalValue), setting);
      }
      case "sum": {
        const symbol = this.withLimits([piece("\\sum", 1.3, setting.place === "display" ? TALL : 1)], expr.range);
        return { pieces: [...symbol, piece(" ", 0.2), ...this.pieces(expr.body, OPEN)], binding: OPEN };
      }
      case "collect":
        return {
          ...atom(this.withLimits(this.fence(this.pieces(expr.body), "square"), expr.range)),
          hasSuperscript: true,
        };
      case "when":
        return this.when(expr);
      case "call":
        return this.call(expr);
    }
  }
}
