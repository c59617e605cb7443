// The conic form of a model whose affine expressions are polynomials in one parameter, exact for all its values.
//
// An expression e(α, x), affine in x and of degree at most d in α, is Σ Lₖ(α) e(k, x) over k = 0, …, d, with Lagrange's
// polynomials Lₖ. In new variables wₖ = Lₖ(α) and xₖ = Lₖ(α) x that is Σ e(k, xₖ) + (wₖ − 1) e(k, 0), which is free of
// α. So the model is lowered once, and the polynomials are put back into its rows.
import { add, multiply, number, subtract, symbol } from "../../algebra/build.js";
import type { Declaration, Scope } from "../../algebra/declaration.js";
import type { Expr } from "../../algebra/expr.js";
import { children, freeNames, mapChildren } from "../../algebra/walk.js";
import type { Problem } from "../../checker/certificate.js";
import type { Field } from "../../checker/field.js";
import { combine, type Row, variableRow } from "../../checker/system.js";
import { lowerExact } from "../../conic/lower.js";
import { ConesmithError } from "../../exact/errors.js";
import { interpolate, RationalFunction } from "../../exact/polynomial.js";
import type { ExactAffine, ExactProgram } from "../../exact/program.js";
import { isInteger, ONE, rational, sign, toNumber, ZERO } from "../../exact/rational.js";
import { isAffine } from "../../model/cones.js";
import { type Model, scopeOf, variablesOf } from "../../model/model.js";
import type { Data } from "../../model/values.js";

const MAX_MODEL_DEGREE = 8;

/** No name in a model has a `#`. */
const copyName = (name: string, copy: number | "zero"): string => `${name}#${copy}`;

function renamed(expr: Expr, names: ReadonlyMap<string, string>): Expr {
  const inner = mapChildren(expr, (child) => renamed(child, names));
  return inner.kind === "symbol" || inner.kind === "member"
    ? { ...inner, name: names.get(inner.name) ?? inner.name }
    : inner;
}

class Lifting {
  /** The parameter, and those that are defined from it. */
  readonly dependent: Map<string, Declaration>;
  private readonly scope: Scope;
  private readonly variables: readonly Declaration[];
  /** The largest degree met by `lift`. */
  degree = 0;

  constructor(
    model: Model,
    private readonly parameter: Declaration,
    private readonly nonnegative: boolean,
  ) {
    this.scope = scopeOf(model);
    this.variables = variablesOf(model);
    this.dependent = new Map([[parameter.name, parameter]]);
    for (const item of model.declarations)
      if (item.value && this.depends(item.value)) this.dependent.set(item.name, item);
  }

  refusal(cause: string, span: Expr["span"]): ConesmithError {
    const { name } = this.parameter;
    return new ConesmithError("unsupported", `a proof for every ${name} is not possible: ${cause}`, {
      span,
      remedy: `Keep ${name} inside affine expressions, as a polynomial of degree at most ${MAX_MODEL_DEGREE}.`,
    });
  }

  /** The expression with each largest affine part that depends on the parameter written at `count` values of it. */
  lift(expr: Expr, count: number): Expr {
    if (!this.depends(expr)) return expr;
    if (isAffine(expr, this.scope)) {
      this.degree = Math.max(this.degree, this.degreeOf(expr));
      if (this.degree > MAX_MODEL_DEGREE) throw this.refusal("the degree is too high", expr.span);
      const terms = Array.from({ length: count }, (_, k) => [
        renamed(expr, this.names(k, k)),
        multiply(subtract(symbol(copyName("", k)), number(1)), renamed(expr, this.names(k, "zero"))),
      ]);
      return add(terms.flat());
    }
    const scaled = this.intoNorm(expr);
    if (scaled) return this.lift(scaled, count);
    const exponent =
      expr.kind === "power" ? expr.exponent : expr.kind === "call" && expr.name === "norm" && expr.args[1];
    if (exponent && this.depends(exponent)) throw this.refusal("an exponent depends on it", expr.span);
    return mapChildren(expr, (child) => this.lift(child, count));
  }

  /** The declarations of the weight wₖ, the variables xₖ and the parameters at α = k. */
  copies(k: number): Declaration[] {
    const names = this.names(k, k);
    const copy = ({ property: _, ...item }: Declaration): Declaration => ({ ...item, name: copyName(item.name, k) });
    const parameters = [...this.dependent.values()].map((item) => ({
      ...copy(item),
      value: item === this.parameter || !item.value ? number(k) : renamed(item.value, names),
    }));
    return [{ role: "var", name: copyName("", k), family: [], shape: [] }, ...this.variables.map(copy), ...parameters];
  }

  zeros(): Declaration[] {
    return this.variables.map(({ name, family, shape }) => ({
      role: "param",
      name: copyName(name, "zero"),
      family,
      shape,
      value: number(0),
    }));
  }

  private depends(expr: Expr): boolean {
    return [...freeNames(expr)].some((name) => this.dependent.has(name));
  }

  private names(k: number, variables: number | "zero"): Map<string, string> {
    return new Map([
      ...[...this.dependent.keys()].map((name): [string, string] => [name, copyName(name, k)]),
      ...this.variables.map(({ name }): [string, string] => [name, copyName(name, variables)]),
    ]);
  }

  /** α ‖v‖ is ‖α v‖ where α ≥ 0. */
  private intoNorm(expr: Expr): Expr | undefined {
    if (expr.kind !== "multiply" || !this.nonnegative) return undefined;
    const [factor, norm] = expr.left.kind === "call" ? [expr.right, expr.left] : [expr.left, expr.right];
    if (factor.kind !== "symbol" || factor.name !== this.parameter.name) return undefined;
    if (norm.kind !== "call" || (norm.name !== "norm" && norm.name !== "abs")) return undefined;
    return { ...norm, args: [multiply(factor, norm.args[0]), ...norm.args.slice(1)] };
  }

  /** An upper bound on the degree in the parameter, read off the syntax. */
  private degreeOf(expr: Expr): number {
    if (!this.depends(expr)) return 0;
    const parts = children(expr);
    const only = (operand: Expr): number | undefined =>
      parts.every((part) => part === operand || !this.depends(part)) ? this.degreeOf(operand) : undefined;
    const largest = (): number => parts.reduce((most, part) => Math.max(most, this.degreeOf(part)), 0);
    const rule = (): number | undefined => {
      switch (expr.kind) {
        case "symbol":
        case "member": {
          const value = this.dependent.get(expr.name)?.value;
          if (parts.some((index) => this.depends(index))) return undefined;
          return expr.name === this.parameter.name ? 1 : value && this.degreeOf(value);
        }
        case "add":
        case "negate":
        case "transpose":
        case "stack":
          return largest();
        case "multiply":
        case "hadamard":
          return this.degreeOf(expr.left) + this.degreeOf(expr.right);
        case "divide":
          return this.depends(expr.right) ? undefined : this.degreeOf(expr.left);
        case "select":
          return only(expr.base);
        case "sum":
        case "collect":
        case "when":
          return only(expr.body);
        case "power": {
          const power = expr.exponent.kind === "number" ? expr.exponent.value : undefined;
          return power && isInteger(power) && sign(power) >= 0 ? toNumber(power) * this.degreeOf(expr.base) : undefined;
        }
        default:
          return expr.kind === "call" && ["sum", "trace", "diag"].includes(expr.name) ? largest() : undefined;
      }
    };
    const degree = rule();
    if (degree === undefined) throw this.refusal("this is not a polynomial in it", expr.span);
    return degree;
  }
}

function liftedModel(model: Model, lifting: Lifting, count: number): Model {
  const lift = (expr: Expr): Expr => lifting.lift(expr, count);
  return {
    declarations: [
      ...model.declarations.filter(({ name }) => !lifting.dependent.has(name)),
      ...lifting.zeros(),
      ...Array.from({ length: count }, (_, k) => lifting.copies(k)).flat(),
    ],
    objective: model.objective && { ...model.objective, expr: lift(model.objective.expr) },
    constraints: model.constraints.map((item) => ({ ...item, left: lift(item.left), right: lift(item.right) })),
  };
}

/** The columns are x, then wₖ and xₖ for each k, then those that lowering added. */
function withPolynomials(
  program: ExactProgram,
  count: number,
  field: Field<RationalFunction>,
): Problem<RationalFunction> {
  const size = program.variables.indexOf(copyName("", 0));
  const lifted = count * (size + 1);
  const nodes = Array.from({ length: count }, (_, k) => rational(k));
  const lagrange = nodes.map((node) =>
    RationalFunction.of(
      interpolate(
        nodes,
        nodes.map((other) => (other === node ? ONE : ZERO)),
      ),
    ),
  );
  const meaning = (column: number): Row<RationalFunction> => {
    if (column < size || column >= size + lifted) return variableRow(field, column < size ? column : column - lifted);
    const [weight, place] = [lagrange[Math.floor((column - size) / (size + 1))], (column - size) % (size + 1)];
    return place === 0 ? { constant: weight, terms: [] } : { constant: field.zero, terms: [[place - 1, weight]] };
  };
  const row = ({ constant, terms }: ExactAffine): Row<RationalFunction> =>
    combine(field, [constant, ...terms.map(([, value]) => value)].map(field.of), [
      { constant: field.one, terms: [] },
      ...terms.map(([column]) => meaning(column)),
    ]);
  return {
    sense: program.sense,
    variables: program.variables.toSpliced(size, lifted),
    objective: row(program.objective),
    cones: program.cones.map((cone) => ({ ...cone, rows: cone.rows.map(row) })),
  };
}

export function familyProblem(
  model: Model,
  data: Data,
  parameter: Declaration,
  field: Field<RationalFunction>,
  nonnegative: boolean,
): Problem<RationalFunction> {
  const lifting = new Lifting(model, parameter, nonnegative);
  // A first pass finds the degree, and so how many values of the parameter are needed.
  liftedModel(model, lifting, 1);
  const count = lifting.degree + 1;
  try {
    return withPolynomials(lowerExact(liftedModel(model, lifting, count), data), count, field);
  } catch (error) {
    if (!(error instanceof ConesmithError) || error.code !== "not-convex") throw error;
    throw lifting.refusal("this part is not seen to be convex for all its values", error.span);
  }
}
