import { HALF, ONE, type Rational } from "../../exact/rational.js";
import type { Scalar } from "../../model/values.js";
import type { Columns } from "../columns.js";
import { exact, isNought, negative, plus, times } from "../numbers.js";
import { type Affine, addEntry, addTerm, emptyAffine, emptySymmetric, type Symmetric } from "../problem.js";
import { faultAt } from "../source.js";
import { heading } from "./sections.js";
import type { Tokens } from "./tokens.js";

interface LpExpression {
  readonly affine: Affine;
  /** Q of ½ x'Qx in an objective, and of x'Qx in a row. */
  quadratic?: Symmetric;
}

/** Any number of signs; undefined if there is none. */
export function readSigns(tokens: Tokens): 1 | -1 | undefined {
  let sign: 1 | -1 | undefined;
  for (;;) {
    if (tokens.accept("+")) sign ??= 1;
    else if (tokens.accept("-")) sign = sign === -1 ? 1 : -1;
    else return sign;
  }
}

export const signed = (sign: number | undefined, value: Scalar): Scalar => (sign === -1 ? negative(value) : value);

/** A name that opens no section and labels no row. */
function atVariable(tokens: Tokens): boolean {
  return tokens.peek().kind === "name" && !heading(tokens) && tokens.peek(1).text !== ":";
}

function readColumn(tokens: Tokens, columns: Columns): number {
  if (tokens.peek().kind !== "name") throw tokens.expected("a variable");
  return columns.indexOf(tokens.next().text);
}

function readCoefficient(tokens: Tokens): Scalar {
  if (tokens.peek().kind !== "number") return 1;
  const value = tokens.number();
  tokens.accept("*");
  return value;
}

/** What follows `[`, up to `]`, as the coefficients of products x_i x_j. */
function readProducts(tokens: Tokens, columns: Columns): Symmetric {
  const products = emptySymmetric();
  while (!tokens.accept("]")) {
    const sign = readSigns(tokens);
    if (!sign && products.values.length > 0) throw tokens.expected("+, - or ]");
    const value = signed(sign, readCoefficient(tokens));
    const first = readColumn(tokens, columns);
    if (tokens.accept("*")) addEntry(products, first, readColumn(tokens, columns), value);
    else if (!tokens.accept("^")) throw tokens.expected("^ 2 or * and a variable");
    else if (Number(tokens.peek().text) !== 2) throw tokens.expected("the exponent 2");
    else {
      tokens.next();
      addEntry(products, first, first, value);
    }
  }
  return products;
}

/** The factor that turns a bracket into the form x'Qx. The format halves the objective's bracket, and says so. */
function readScale(tokens: Tokens, isObjective: boolean): Rational {
  const span = tokens.span();
  if (!tokens.accept("/")) {
    if (!isObjective) return ONE;
    const remedy = "Write [ ... ] / 2, and double the coefficients if no halving is meant.";
    throw faultAt(span, "the objective's quadratic part lacks / 2, and solvers differ on what that means", remedy);
  }
  const divisor = tokens.number();
  if (isNought(divisor)) throw faultAt(span, "this divides by zero", "Write [ ... ] / 2.");
  return exact(divisor)
    .mul(isObjective ? HALF : ONE)
    .inverse();
}

function readBracket(tokens: Tokens, columns: Columns, target: Symmetric, sign: number, isObjective: boolean): void {
  const { i, j, values } = readProducts(tokens, columns);
  const scale = readScale(tokens, isObjective);
  const shared = scale.mul(HALF);
  values.forEach((value, k) => {
    addEntry(target, i[k], j[k], signed(sign, times(value, i[k] === j[k] ? scale : shared)));
  });
}

/** A sum of terms, which may be empty. It ends where a term is followed by no sign. */
export function readExpression(tokens: Tokens, columns: Columns, isObjective: boolean): LpExpression {
  const expression: LpExpression = { affine: emptyAffine() };
  const { affine } = expression;
  for (let first = true; ; first = false) {
    const sign = readSigns(tokens);
    if (!sign && !first && tokens.peek().text !== "[") return expression;
    if (tokens.accept("[")) {
      expression.quadratic ??= emptySymmetric();
      readBracket(tokens, columns, expression.quadratic, sign ?? 1, isObjective);
    } else if (tokens.peek().kind === "number") {
      const value = signed(sign, tokens.number());
      if (tokens.accept("*") || atVariable(tokens)) addTerm(affine, readColumn(tokens, columns), value);
      else affine.constant = plus(affine.constant, value);
    } else if (sign || atVariable(tokens)) addTerm(affine, readColumn(tokens, columns), sign ?? 1);
    else return expression;
  }
}
