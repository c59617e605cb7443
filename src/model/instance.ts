// A model with its data: every dimension settled, and every parameter checked and ready in any arithmetic.
import type { Declaration, Scope } from "../algebra/declaration.js";
import type { Expr } from "../algebra/expr.js";
import { freeNames } from "../algebra/walk.js";
import { type Arithmetic, EXACT, FLOAT, ifRational } from "../exact/arithmetic.js";
import { ConesmithError, type Span } from "../exact/errors.js";
import { fromDecimal, type Rational, toNumber, ZERO } from "../exact/rational.js";
import { type Algebra, NumberAlgebra, UndecidedDomain } from "./algebra.js";
import { isFactor } from "./check.js";
import { dataError, type Given, type GivenMatrix, readMatrix, type Subject } from "./data/given.js";
import { inferDimensions } from "./data/infer.js";
import { type Members, readMembers } from "./data/members.js";
import { checkDefinition, checkProperty, computeFactor } from "./data/properties.js";
import { type Environment, Interpreter } from "./interpret.js";
import { type Matrix, mapStored, spread } from "./matrix.js";
import { type Model, scopeOf } from "./model.js";
import { type Index, indicesOf, memberKey, noSuchMember, Sizes, valuesOf } from "./sizes.js";
import type { Data } from "./values.js";

export const DEFAULT_PSD_TOLERANCE = 1e-9;

export interface InstanceOptions {
  readonly precision: "exact" | "float";
  /** How far from psd a matrix from data may be, relative to its largest diagonal entry. Exact precision allows 0. */
  readonly psdTolerance?: number;
}

/** Finds the value of a name that is not a parameter. */
export type LookUp<E> = (name: string, at: readonly number[], span?: Span) => Matrix<E> | undefined;

export class Instance {
  readonly scope: Scope;
  readonly sizes: Sizes;
  readonly precision: "exact" | "float";
  readonly psdTolerance: number;
  readonly warnings: string[] = [];
  /** Parameters from data, and factors. The others are computed from their definitions when they are needed. */
  readonly stored = new Map<string, Members<Given>>();
  private readonly converted = new Map<unknown, Map<string, Members<unknown>>>();
  private readonly written = new Map<string, boolean>();

  constructor(
    readonly model: Model,
    { precision, psdTolerance = DEFAULT_PSD_TOLERANCE }: InstanceOptions,
  ) {
    this.scope = scopeOf(model);
    this.sizes = new Sizes(this.scope);
    this.precision = precision;
    this.psdTolerance = psdTolerance;
  }

  warn(message: string): void {
    if (!this.warnings.includes(message)) this.warnings.push(message);
  }

  /** Whether every number in an expression is written in the model, so that none was rounded on its way here. */
  isWritten(expr: Expr): boolean {
    return [...freeNames(expr)].every((name) => {
      const declaration = this.scope.get(name);
      if (declaration?.role !== "param") return true;
      const { value } = declaration;
      const result = this.written.get(name) ?? (value !== undefined && !isFactor(value) && this.isWritten(value));
      this.written.set(name, result);
      return result;
    });
  }

  /** Every member of a parameter. */
  parameter<T>(arithmetic: Arithmetic<T>, declaration: Declaration): Members<T> {
    const cache = this.converted.get(arithmetic) ?? new Map<string, Members<unknown>>();
    const known = cache.get(declaration.name);
    if (known) return known as Members<T>;
    const members = this.convert(arithmetic, declaration);
    this.converted.set(arithmetic, cache.set(declaration.name, members));
    return members;
  }

  private convert<T>(arithmetic: Arithmetic<T>, declaration: Declaration): Members<T> {
    const { name, family, value } = declaration;
    const stored = this.stored.get(name);
    const members: Members<T> = new Map();
    if (stored) {
      for (const [key, member] of stored) {
        const isReady = member.values.every(
          (entry) => typeof entry === typeof arithmetic.zero && arithmetic.from(entry) === entry,
        );
        members.set(key, isReady ? (member as Matrix<T>) : mapStored(member, arithmetic.from));
      }
      return members;
    }
    if (!value) throw missingData([declaration]);
    const indices = indicesOf(family);
    const compute = this.constants(arithmetic).compile(value, indices);
    this.sizes.nest(family, indices, () => {
      const member = spread(computeDefinition(name, compute), ...this.sizes.shape(declaration, indices), value.span);
      members.set(memberKey(valuesOf(indices)), member);
    });
    return members;
  }

  /** An interpreter of expressions in the parameters alone. */
  constants<T>(arithmetic: Arithmetic<T>): Interpreter<T> {
    return this.interpreter(arithmetic, new NumberAlgebra(arithmetic), () => undefined);
  }

  /** An interpreter whose entries include the numbers of `arithmetic`. `scope` may declare more than the model. */
  interpreter<T extends E, E>(
    arithmetic: Arithmetic<T>,
    algebra: Algebra<E>,
    lookUp: LookUp<E>,
    scope: Scope = this.scope,
  ): Interpreter<E> {
    const environment: Environment<E> = {
      scope,
      sizes: this.sizes,
      lookUp: (name, at, span) => {
        const declaration = scope.get(name);
        const value =
          declaration?.role === "param"
            ? this.parameter(arithmetic, declaration).get(memberKey(at))
            : lookUp(name, at, span);
        if (value) return value;
        throw at.length > 0
          ? noSuchMember(name, at, span)
          : new ConesmithError("name", `${name} has no value`, { span });
      },
      compileExponent: (expr, indices) => this.compileExponent(expr, indices, arithmetic.rounding > 0),
    };
    return new Interpreter(algebra, environment);
  }

  private compileExponent(expr: Expr, indices: readonly Index[], mayRound: boolean): () => Rational {
    const exact = this.constants(EXACT).compile(expr, indices);
    const rounded = (): Matrix<number> => this.constants(FLOAT).compile(expr, indices)();
    const exactly = (): Rational => exact().values[0] ?? ZERO;
    return () => {
      const value = mayRound ? (ifRational(exactly) ?? fromDecimal(rounded().values[0] ?? 0)) : exactly();
      if (Math.abs(toNumber(value)) <= Number.MAX_SAFE_INTEGER) return value;
      const remedy = "Use a smaller one. For a norm, inf is the limit of large p.";
      throw new ConesmithError("limit", "this exponent is too large", { span: expr.span, remedy });
    };
  }
}

/** A definition that leaves a function's domain is a fault of the data, whatever the variables are. */
function computeDefinition<T>(name: string, compute: () => Matrix<T>): Matrix<T> {
  try {
    return compute();
  } catch (error) {
    if (!(error instanceof ConesmithError) || error.code !== "domain" || error instanceof UndecidedDomain) throw error;
    throw new ConesmithError("data", `${name} has no value with this data: ${error.message}`, error);
  }
}

function missingData(declarations: readonly Declaration[]): ConesmithError {
  const names = declarations.map(({ name }) => name);
  return new ConesmithError(
    "data",
    `there is no data for the parameter${names.length > 1 ? "s" : ""} ${names.join(", ")}`,
    {
      span: declarations[0].span,
      remedy: `Give it with --data FILE.json or --set ${names[0]}=VALUE, or define it in the model.`,
    },
  );
}

function usedNames({ declarations, objective, constraints }: Model): Set<string> {
  const expressions = [
    ...declarations.flatMap(({ value }) => (value ? [value] : [])),
    ...(objective ? [objective.expr] : []),
    ...constraints.flatMap(({ left, right }) => [left, right]),
  ];
  return new Set(expressions.flatMap((expr) => [...freeNames(expr)]));
}

/** A parameter with no entries, such as a family over an empty range, needs no data. */
function emptyValue(sizes: Sizes, declaration: Declaration): Members<Given> | undefined {
  try {
    return readMembers(sizes, declaration, []);
  } catch (error) {
    if (error instanceof ConesmithError) return undefined;
    throw error;
  }
}

function requireData(instance: Instance): void {
  const { model, sizes, stored } = instance;
  const absent = model.declarations.filter(({ role, name, value }) => role === "param" && !value && !stored.has(name));
  if (absent.length === 0) return;
  for (const declaration of absent) {
    const empty = emptyValue(sizes, declaration);
    if (empty) stored.set(declaration.name, empty);
  }
  const used = usedNames(model);
  const missing = absent.filter(({ name }) => used.has(name) && !stored.has(name));
  if (missing.length > 0) throw missingData(missing);
}

function pickData(instance: Instance, data: Data): Map<Declaration, unknown> {
  if (typeof data !== "object" || data === null || Array.isArray(data)) {
    throw dataError({ name: "the data" }, "is not an object", 'Give values by name, as in {"b": [1, 2]}.');
  }
  for (const name of Object.keys(data)) {
    const role = instance.scope.get(name)?.role;
    if (role === undefined) instance.warn(`the data has ${name}, which the model does not use`);
    if (role === "var") instance.warn(`the data has ${name}, which is a variable, so its value is not used`);
  }
  const given = instance.model.declarations.filter(
    ({ role, name }) => role !== "var" && Object.hasOwn(data, name) && data[name] !== undefined,
  );
  return new Map(given.map((declaration) => [declaration, data[declaration.name]]));
}

/** Inference and the check of shapes both read each matrix, and the second reading is free. */
function readingOnce(): typeof readMatrix {
  const seen = new Map<unknown, GivenMatrix>();
  return (value: unknown, subject: Subject) => {
    if (typeof value !== "object") return readMatrix(value, subject);
    const result = seen.get(value) ?? readMatrix(value, subject);
    seen.set(value, result);
    return result;
  };
}

/** Settles the dimensions from the data, and checks every shape and declared property. */
export function instantiate(model: Model, data: Data, options: InstanceOptions): Instance {
  const instance = new Instance(model, options);
  const { sizes, stored } = instance;
  const given = pickData(instance, data);
  const read = readingOnce();
  inferDimensions(sizes, given, read);
  for (const [declaration, value] of given) {
    if (declaration.role === "dim" || declaration.value) continue;
    stored.set(declaration.name, readMembers(sizes, declaration, value, read));
  }
  requireData(instance);
  for (const declaration of model.declarations) {
    const { role, name, value } = declaration;
    if (value && isFactor(value)) stored.set(name, computeFactor(instance, declaration, value.args[0]));
    if (given.has(declaration) && (role === "dim" || value)) {
      checkDefinition(instance, declaration, readMembers(sizes, declaration, given.get(declaration), read));
    }
    if (role === "dim" || value || stored.has(name)) checkProperty(instance, declaration);
  }
  return instance;
}
