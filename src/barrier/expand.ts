// From a parsed barrier file and its data to scalar formulas.
import { subtract, symbol } from "../algebra/build.js";
import type { Declaration } from "../algebra/declaration.js";
import type { Expr, IndexRange } from "../algebra/expr.js";
import { EXACT } from "../exact/arithmetic.js";
import type { Span } from "../exact/errors.js";
import { sign } from "../exact/rational.js";
import { refuse } from "../model/check-expression.js";
import { type Instance, instantiate } from "../model/instance.js";
import { type Compiled, Interpreter } from "../model/interpret.js";
import { allEntries, type Matrix, mapStored, matrix } from "../model/matrix.js";
import { variablesOf } from "../model/model.js";
import { type Index, indicesOf, memberName, noSuchMember, valuesOf } from "../model/sizes.js";
import type { Data } from "../model/values.js";
import { SCALARS } from "./algebra.js";
import { type BarrierModel, CLAIMED, logarithmOperand } from "./file.js";
import type { BarrierProblem } from "./problem.js";
import { constant, logarithm, type Scalar } from "./scalar.js";

const MOST_VARIABLES = 50;
const MOST_OPERATIONS = 20_000;

function refuseSize(span: Span | undefined, limit: string): never {
  return refuse("limit", span, `a barrier file may have at most ${limit}`, "Check the barrier at a smaller size.");
}

/** The models' interpreter, with logarithms and a bound on the size of what it builds. */
class Expander extends Interpreter<Scalar> {
  private operations = 0;

  override compile(expr: Expr, indices: readonly Index[] = []): Compiled<Scalar> {
    const operand = logarithmOperand(expr);
    const compute = operand ? this.compile(operand, indices) : super.compile(expr, indices);
    return () => {
      const value = compute();
      this.operations += Math.max(1, value.rows * value.columns);
      if (this.operations > MOST_OPERATIONS) refuseSize(expr.span, `${MOST_OPERATIONS} scalar operations`);
      return operand ? matrix(value.rows, value.columns, allEntries(value, SCALARS.zero).map(logarithm)) : value;
    };
  }

  /** Every entry, for each index of the family. */
  entries(expr: Expr, family: readonly IndexRange[] = []): Scalar[] {
    const indices = indicesOf(family);
    const compute = this.compile(expr, indices);
    const found: Scalar[] = [];
    this.environment.sizes.nest(family, indices, () => found.push(...allEntries(compute(), SCALARS.zero)));
    return found;
  }
}

/** The scalar variables, numbered in the order of their declarations. */
class Variables {
  readonly names: string[] = [];
  readonly members = new Map<string, Matrix<Scalar>>();
  readonly nonnegative: Scalar[] = [];

  declare(declaration: Declaration, { sizes }: Instance): void {
    const indices = indicesOf(declaration.family);
    sizes.nest(declaration.family, indices, () => {
      const name = memberName(declaration.name, valuesOf(indices));
      const [rows, columns] = sizes.shape(declaration, indices);
      if (this.names.length + rows * columns > MOST_VARIABLES) {
        refuseSize(declaration.span, `${MOST_VARIABLES} scalar variables`);
      }
      const entries = Array.from({ length: rows * columns }, (_, key): Scalar => {
        const at = [Math.floor(key / columns) + 1, (key % columns) + 1].slice(0, declaration.shape.length);
        return { kind: "variable", index: this.names.push(memberName(name, at)) - 1 };
      });
      this.members.set(name, matrix(rows, columns, entries));
      if (declaration.property) this.nonnegative.push(...entries);
    });
  }
}

/** Drops the values that the data replaces. A stray name is refused, or a verdict would be about the wrong function. */
function openTo(data: Data, model: BarrierModel): BarrierModel {
  const constants = model.declarations.filter(({ role }) => role !== "var").map(({ name }) => name);
  const stray = Object.keys(data).find((name) => !constants.includes(name));
  if (stray !== undefined) {
    refuse("data", undefined, `the barrier file has no dim or param ${stray}`, `It has ${constants.join(", ")}.`);
  }
  const declarations = model.declarations.map((declaration) =>
    Object.hasOwn(data, declaration.name) ? { ...declaration, value: undefined } : declaration,
  );
  return { ...model, declarations };
}

function expanderOf(instance: Instance, variables: Variables): Expander {
  const { environment } = instance.constants(EXACT);
  const lookUp = (name: string, at: readonly number[], span?: Span): Matrix<Scalar> => {
    if (instance.scope.get(name)?.role !== "var") return mapStored(environment.lookUp(name, at, span), constant);
    const member = variables.members.get(memberName(name, at));
    if (!member) throw noSuchMember(name, at, span);
    return member;
  };
  return new Expander(SCALARS, { ...environment, lookUp });
}

export function expandBarrier(model: BarrierModel, data: Data = {}): BarrierProblem {
  const instance = instantiate(openTo(data, model), data, { precision: "exact" });
  const variables = new Variables();
  for (const declaration of variablesOf(model)) variables.declare(declaration, instance);
  if (variables.names.length === 0) {
    refuse("name", model.objective.expr.span, "the barrier has no variables", "Declare them with var.");
  }
  const expander = expanderOf(instance, variables);
  const [parameter, extra] = expander.entries(symbol(CLAIMED));
  if (extra || parameter?.kind !== "constant" || sign(parameter.value) <= 0) {
    const { span } = instance.scope.get(CLAIMED) ?? {};
    refuse("domain", span, "the parameter of a barrier is one positive number", "No barrier has one below 1.");
  }
  const slacks = model.constraints
    .flatMap(({ left, relation, right, family }) =>
      expander.entries(relation === "<=" ? subtract(right, left) : subtract(left, right), family),
    )
    .filter((slack) => slack.kind !== "constant" || sign(slack.value) < 0);
  const [barrier] = expander.entries(model.objective.expr);
  return {
    variables: variables.names,
    barrier,
    slacks: [...variables.nonnegative, ...slacks],
    parameter: parameter.value,
  };
}
