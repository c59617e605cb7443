// Checks values against what their declarations promise, and computes factors.
import { symbol } from "../../algebra/build.js";
import type { Declaration, Property } from "../../algebra/declaration.js";
import type { Expr } from "../../algebra/expr.js";
import { type Arithmetic, EXACT, FLOAT, ifRational } from "../../exact/arithmetic.js";
import { ConesmithError } from "../../exact/errors.js";
import type { Decomposition } from "../../exact/psd.js";
import { formatRational, type Rational, toNumber } from "../../exact/rational.js";
import type { Instance } from "../instance.js";
import { allEntries, type Matrix, mapStored, stack, zeros } from "../matrix.js";
import { type Index, indicesOf, memberKey, valuesOf } from "../sizes.js";
import {
  checkedSemidefinite,
  decomposeMatrix,
  EXACT_FIELD,
  type Field,
  factorFrom,
  findAsymmetry,
  floatField,
  showDirection,
} from "./definite.js";
import { dataError, type Given, type Subject } from "./given.js";
import { type Members, subjectOf } from "./members.js";

/** A constant in both precisions. Each is computed only if it is asked for. */
interface Constant {
  /** Of the whole family, and of this member. */
  readonly name: string;
  readonly subject: Subject;
  readonly isWritten: boolean;
  exact(): Matrix<Rational>;
  float(): Matrix<number>;
}

function forEachMember(
  instance: Instance,
  declaration: Declaration,
  expr: Expr | undefined,
  visit: (constant: Constant, indices: readonly Index[]) => void,
): void {
  const { name, family } = declaration;
  const indices = indicesOf(family);
  const value =
    expr ??
    symbol(
      name,
      family.map((range) => symbol(range.name)),
    );
  const [exact, float] = [
    instance.constants(EXACT).compile(value, indices),
    instance.constants(FLOAT).compile(value, indices),
  ];
  const isWritten = instance.isWritten(value);
  instance.sizes.nest(family, indices, () =>
    visit({ name, subject: subjectOf(declaration, valuesOf(indices)), isWritten, exact, float }, indices),
  );
}

const show = (value: Given): string => (typeof value === "number" ? `${value}` : formatRational(value).slice(0, 60));

function checkBound(
  { keys, values }: Matrix<Given>,
  subject: Subject,
  { bound, strict }: Property & { kind: "lower" },
): void {
  const limit = toNumber(bound);
  const fails = (value: Given): boolean => {
    const side = typeof value === "number" ? value - limit : value.compare(bound);
    return side < 0 || (strict && side === 0);
  };
  const found = keys && fails(0) ? 0 : values.find(fails);
  if (found === undefined) return;
  const fault = `is declared ${strict ? ">" : ">="} ${formatRational(bound)}, but holds ${show(found)}`;
  throw dataError(subject, fault, "Change the data or the declaration.");
}

function requireSemidefinite<T extends Given>(
  field: Field<T>,
  value: Matrix<T>,
  { name, span }: Subject,
): Decomposition<T> & { psd: true } {
  const place = findAsymmetry(field, value);
  if (place) {
    const fault = `must be positive semidefinite, but it is not symmetric: entries (${place.join(", ")}) and (${place.toReversed().join(", ")}) differ`;
    throw dataError({ name, span }, fault, "Give the whole symmetric matrix, and not one triangle.");
  }
  const result = decomposeMatrix(field, value);
  if (result.psd) return result;
  const { direction, text } = showDirection(result.direction, (row) => `v[${row + 1}]`);
  const cause = `${name} is not positive semidefinite (psd), so its quadratic form is not convex: it is negative at ${text}`;
  const remedy = "Correct the matrix. If it comes from rounded data, solve has --psd-tolerance.";
  throw new ConesmithError("data", cause, { span, remedy, direction });
}

/** Doubles decide what is clear. Rationals decide the rest of what is written in the model. */
function semidefiniteInFloat(instance: Instance, constant: Constant): Decomposition<number> & { psd: true } {
  const { subject, isWritten } = constant;
  const field = floatField(instance.psdTolerance);
  const value = constant.float();
  const verdict = decomposeMatrix(field, value);
  if (isWritten && (!verdict.psd || verdict.doubtful || findAsymmetry({ ...field, asymmetry: 0 }, value))) {
    ifRational(() => requireSemidefinite(EXACT_FIELD, constant.exact(), subject));
  }
  const result = requireSemidefinite(field, value, subject);
  checkedSemidefinite.add(value);
  if (result.perturbed && !isWritten) {
    instance.warn(`${constant.name} is positive semidefinite only to a relative ${instance.psdTolerance}`);
  }
  return result;
}

/** Up to this size, exact arithmetic settles whether data that looks singular is so. */
const EXACT_RANK_SIZE = 40;

function checkDefinite(instance: Instance, constant: Constant, kind: "psd" | "pd"): void {
  const { subject, isWritten } = constant;
  const exact = instance.precision === "exact" ? ifRational(constant.exact) : undefined;
  const result = exact ? requireSemidefinite(EXACT_FIELD, exact, subject) : semidefiniteInFloat(instance, constant);
  if (kind === "psd") return;
  const size = (exact ?? constant.float()).rows;
  const second = result.doubtful && (isWritten || size <= EXACT_RANK_SIZE) ? ifRational(constant.exact) : undefined;
  const verdict = second ? decomposeMatrix(EXACT_FIELD, second) : result;
  if (verdict.psd && !verdict.perturbed && verdict.squares.length === size) return;
  const fault = "is declared pd (positive definite), but it is singular";
  throw dataError(subject, fault, "Declare it psd, or correct the data.");
}

export function checkProperty(instance: Instance, declaration: Declaration): void {
  const { role, name, property } = declaration;
  if (!property || role === "var") return;
  if (
    role === "dim" &&
    declaration.family.length === 0 &&
    !declaration.value &&
    !instance.sizes.lookUp({ name, at: [] })
  )
    return;
  forEachMember(instance, declaration, undefined, (constant, indices) => {
    if (property.kind !== "lower") return checkDefinite(instance, constant, property.kind);
    const stored = instance.stored.get(name)?.get(memberKey(valuesOf(indices)));
    const isExact = constant.isWritten || instance.precision === "exact";
    return checkBound(
      stored ?? (isExact ? ifRational(constant.exact) : undefined) ?? constant.float(),
      constant.subject,
      property,
    );
  });
}

function areEqual<T>(arithmetic: Arithmetic<T>, own: Matrix<T>, given: Matrix<Given>): boolean {
  const [left, right] = [own, mapStored(given, arithmetic.from)].map((value) => allEntries(value, arithmetic.zero));
  return left.every((entry, k) => arithmetic.isZero(arithmetic.add(entry, arithmetic.negate(right[k]))));
}

/** Data may repeat a definition, but not replace it. */
export function checkDefinition(instance: Instance, declaration: Declaration, given: Members<Given>): void {
  forEachMember(instance, declaration, undefined, ({ subject, exact, float }, indices) => {
    const member = given.get(memberKey(valuesOf(indices)));
    if (member && (ifRational(() => areEqual(EXACT, exact(), member)) ?? areEqual(FLOAT, float(), member))) return;
    const remedy = `Remove ${declaration.name} from the data, or remove its "= value" from the model.`;
    throw dataError(subject, "is defined in the model, and the data gives it another value", remedy);
  });
}

/** The members of `param F(n, r) = factor(P)`. They settle r; if data has settled it, zero columns fill the rest. */
export function computeFactor(instance: Instance, declaration: Declaration, argument: Expr): Members<Given> {
  const { sizes } = instance;
  const members: Members<Given> = new Map();
  const width = declaration.shape[1];
  const factors: { at: number[]; factor: Matrix<Given> }[] = [];
  forEachMember(instance, declaration, argument, (own, indices) => {
    const subject = { name: describeFactored(argument, own.subject.name), span: argument.span };
    const constant = { ...own, name: describeFactored(argument, own.name), subject };
    factors.push({ at: valuesOf(indices), factor: factorOf(instance, constant) });
  });
  // Members that share one width get the largest.
  for (const { at, factor } of factors.sort((a, b) => b.factor.columns - a.factor.columns)) {
    const columns = sizes.compute(sizes.sizeOf(width), indicesOf(declaration.family, at), (unknown) => {
      sizes.set(unknown, factor.columns, declaration.name);
      return factor.columns;
    });
    if (columns < factor.columns) {
      const fault = `needs ${factor.columns} columns, but the data allows it ${columns}`;
      throw dataError(subjectOf(declaration, at), fault, "Leave the width of a factor out of the data.");
    }
    members.set(memberKey(at), stack([[factor, zeros<Given>(factor.rows, columns - factor.columns)]]));
  }
  return members;
}

const describeFactored = (argument: Expr, factor: string): string =>
  argument.kind === "symbol" ? argument.name : `the matrix that ${factor} factors`;

function factorOf(instance: Instance, constant: Constant): Matrix<Given> {
  if (instance.precision === "float") {
    return factorFrom(
      floatField(instance.psdTolerance),
      constant.float().rows,
      semidefiniteInFloat(instance, constant),
    );
  }
  const value = constant.exact();
  return factorFrom(EXACT_FIELD, value.rows, requireSemidefinite(EXACT_FIELD, value, constant.subject));
}
