import { column, negate, number } from "../../algebra/build.js";
import type { Declaration } from "../../algebra/declaration.js";
import type { Expr } from "../../algebra/expr.js";
import { EXACT } from "../../exact/arithmetic.js";
import { type Rational, sign, ZERO } from "../../exact/rational.js";
import { isFactor } from "../../model/check.js";
import { type Instance, instantiate } from "../../model/instance.js";
import { allEntries } from "../../model/matrix.js";
import type { Model } from "../../model/model.js";
import type { Data } from "../../model/values.js";

/** More entries than this are better kept in a data file, which can be sparse. */
const MOST_ENTRIES = 10_000;

const literal = (value: Rational): Expr => (sign(value) < 0 ? negate(number(value.neg())) : number(value));

/** Undefined for a value that has no literal: a family, or a matrix that is empty or large. */
function writtenValue(instance: Instance, declaration: Declaration): Expr | undefined {
  if (declaration.family.length > 0) return undefined;
  const { name, role, shape } = declaration;
  if (role === "dim") return number(instance.sizes.length({ kind: "symbol", name }, []));
  const [value] = instance.parameter(EXACT, declaration).values();
  const { rows, columns } = value;
  if (rows * columns === 0 || rows * columns > MOST_ENTRIES) return undefined;
  const entries = Array.from(allEntries(value, ZERO), literal);
  if (shape.length < 2 || entries.length === 1) return column(entries);
  return {
    kind: "stack",
    rows: Array.from({ length: rows }, (_, row) => entries.slice(row * columns, (row + 1) * columns)),
  };
}

/** Whether the value comes from the data. The width of a factor comes from the factor. */
function isFromData({ sizes, scope, stored }: Instance, { role, name, family, value }: Declaration): boolean {
  if (value || role === "var") return false;
  if (role === "param") return stored.has(name);
  const source = sizes.lookUp({ name, at: [] })?.source;
  const definition = scope.get(source ?? "")?.value;
  return family.length > 0 || (source !== undefined && !(definition && isFactor(definition)));
}

/** The model with its data written into its declarations; undefined if some of the data has no literal. */
export function withDataInline(model: Model, data: Data): Model | undefined {
  const instance = instantiate(model, data, { precision: "exact" });
  const declarations: Declaration[] = [];
  for (const declaration of model.declarations) {
    const isGiven = isFromData(instance, declaration);
    const value = isGiven ? writtenValue(instance, declaration) : declaration.value;
    if (isGiven && !value) return undefined;
    declarations.push({ ...declaration, value });
  }
  return { ...model, declarations };
}
