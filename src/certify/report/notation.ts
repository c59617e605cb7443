// The systems and vectors of a proof, as formulas.
import { add, call, column, divide, entry, multiply, negate, number, power, symbol } from "../../algebra/build.js";
import type { Declaration } from "../../algebra/declaration.js";
import type { Expr, Relation } from "../../algebra/expr.js";
import type { ParameterRange, Problem, ProblemCone } from "../../checker/certificate.js";
import type { Field, Scalar } from "../../checker/field.js";
import { combine, type Row, rowsOf, type System, type Vector } from "../../checker/system.js";
import type { Polynomial, RationalFunction } from "../../exact/polynomial.js";
import { formatRational, isZero, ONE, type Rational, sign, toNumber } from "../../exact/rational.js";
import type { Constraint, Model } from "../../model/model.js";
import type { Block, Formula } from "../../rewrite/document.js";

/** How to write the numbers of a field. */
export interface Numerals<T> {
  readonly field: Field<T>;
  /** A family's parameter. */
  readonly symbols: readonly Declaration[];
  expr(value: T): Expr;
  /** A few digits of a number that is too long to print. */
  approximate(value: T): string | undefined;
}

const MAX_TERMS = 400;
const MAX_ENTRIES = 12;
const MAX_DIGITS = 24;

const signed = (value: Rational): Expr => (sign(value) < 0 ? negate(number(value.neg())) : number(value));

/** coefficient · factor, with a minus sign in front. */
function term(coefficient: Expr, factor: Expr): Expr {
  return coefficient.kind === "negate" ? negate(multiply(coefficient.operand, factor)) : multiply(coefficient, factor);
}

export function rationalNumerals(field: Field<Rational>): Numerals<Rational> {
  const approximate = (value: Rational): string | undefined =>
    formatRational(value).length > MAX_DIGITS ? String(Number(toNumber(value).toPrecision(13))) : undefined;
  return { field, symbols: [], expr: signed, approximate };
}

export function functionNumerals(
  field: Field<RationalFunction>,
  { name }: ParameterRange<unknown>,
): Numerals<RationalFunction> {
  const written = (p: Polynomial): Expr =>
    add(
      p
        .flatMap((value, k) =>
          isZero(value) ? [] : k === 0 ? signed(value) : term(signed(value), power(symbol(name), number(k))),
        )
        .reverse(),
    );
  return {
    field,
    symbols: [{ role: "param", name, family: [], shape: [] }],
    expr: ({ top, bottom }) => divide(written(top), written(bottom)),
    approximate: () => undefined,
  };
}

const NAME = /^([\p{L}_][\p{L}\p{M}\p{N}_]*)(?:\[(\d{1,7}(?:, ?\d{1,7})?)\])?$/u;

/** Names such as `t`, `x[2]` and `X[1, 3]` as entries of declared variables; undefined if some name is not so. */
function declare(names: readonly string[]): { declarations: Declaration[]; entries: Expr[] } | undefined {
  const shapes = new Map<string, number[]>();
  const entries: Expr[] = [];
  for (const text of names) {
    const [, name, written] = NAME.exec(text) ?? [];
    const indices = written?.split(",").map(Number) ?? [];
    const shape = shapes.get(name) ?? indices;
    if (!name || shape.length !== indices.length) return undefined;
    shapes.set(
      name,
      shape.map((size, k) => Math.max(size, indices[k])),
    );
    entries.push(
      entry(
        symbol(name),
        indices.map((index) => number(index)),
      ),
    );
  }
  const declarations = [...shapes].map(
    ([name, shape]): Declaration => ({ role: "var", name, family: [], shape: shape.map((size) => number(size)) }),
  );
  return new Set(names).size === names.length ? { declarations, entries } : undefined;
}

/** A letter for new variables that none of the names begins with. */
export function freshLetter(letter: string, taken: readonly string[]): string {
  const stems = new Set(taken.map((name) => name.split("[")[0]));
  let name = letter;
  while (stems.has(name)) name += letter;
  return name;
}

export const numbered = (letter: string, count: number): string[] =>
  Array.from({ length: count }, (_, k) => (count === 1 ? letter : `${letter}[${k + 1}]`));

/** Writes a side in its own sense: the objective of a system that stands for a maximisation is negated back. */
export class Notation<T extends Scalar<T>> {
  readonly symbols: readonly Declaration[];
  /** Whether the variables go by other names than those given, which are not those of a model. */
  readonly renamed: boolean;
  private readonly entries: readonly Expr[];

  constructor(
    private readonly numerals: Numerals<T>,
    names: readonly string[],
    readonly sense: "minimize" | "maximize",
  ) {
    const parameters = numerals.symbols.map(({ name }) => name);
    const own = names.some((name) => parameters.includes(name.split("[")[0])) ? undefined : declare(names);
    const { declarations = [], entries = [] } =
      own ?? declare(numbered(freshLetter("x", parameters), names.length)) ?? {};
    this.symbols = [...numerals.symbols, ...declarations];
    this.renamed = !own;
    this.entries = entries;
  }

  number(value: T): string | Formula {
    const rough = this.numerals.approximate(value);
    return rough ? `about ${rough}` : { first: this.numerals.expr(value) };
  }

  /** A value of a system's objective. */
  value(value: T): string | Formula {
    return this.number(this.sense === "minimize" ? value : value.neg());
  }

  /** "(1, -1, 0)" in running text. */
  tuple(vector: Vector<T>): (string | Formula)[] {
    if (vector.length > MAX_ENTRIES) return [`(${vector.length} entries, in the certificate)`];
    const rough = vector.map((value) => this.numerals.approximate(value));
    const parts = vector.flatMap((value, k) => [
      k === 0 ? "(" : ", ",
      rough[k] ?? { first: this.numerals.expr(value) },
    ]);
    return [rough.some(Boolean) ? "near " : "", ...(vector.length === 0 ? ["("] : parts), ")"];
  }

  point(point: Vector<T>): (string | Formula)[] {
    if (point.length > MAX_ENTRIES + 1) return this.tuple(point.slice(0, -1));
    return this.tuple(point.slice(0, -1).map((value) => value.div(point[point.length - 1])));
  }

  /** The sum of a system's rows, each times its multiplier, and what it comes to for all values of the variables. */
  weightedSum(system: System<T>, multipliers: Vector<T>, denominator = system.field.one): Block[] {
    const { field } = system;
    const rows = rowsOf(system);
    if (!this.isReadable(rows) || rows.length > 3 * MAX_ENTRIES) return [];
    const weights = rows.map((_, k) => multipliers[k].div(denominator));
    if (weights.some((weight) => this.numerals.approximate(weight))) return [];
    const products = rows.flatMap((row, k): Expr[] => {
      if (field.isZero(weights[k])) return [];
      const weight = this.numerals.expr(weights[k]);
      const product: Expr = {
        kind: "multiply",
        left: weight.kind === "negate" ? weight.operand : weight,
        right: this.row(row),
      };
      return [weight.kind === "negate" ? negate(product) : product];
    });
    const rest = [{ relation: "==" as const, expr: this.row(combine(field, weights, rows)) }];
    return products.length === 0 ? [] : [{ kind: "formulas", formulas: [{ first: add(products), rest }] }];
  }

  /** The system as a model, or nothing if it or its numbers are too long to read. */
  system(system: System<T>, withObjective = true): Block[] {
    const { field, objective, equations, cones } = system;
    if (!this.isReadable(rowsOf(system))) return [];
    const kept = equations.filter((row) => row.terms.length > 0 || !field.isZero(row.constant));
    const all: ProblemCone<T>[] = [
      { kind: "zero", label: "", rows: kept },
      ...cones.map(({ label, rows }) => ({ kind: "second-order" as const, label, rows })),
    ];
    const own = combine(field, [this.sense === "minimize" ? field.one : field.one.neg()], [objective]);
    return this.problem({ objective: withObjective ? own : undefined, cones: all });
  }

  problem({ objective, cones }: Pick<Problem<T>, "cones"> & { objective?: Row<T> }): Block[] {
    if (!this.fits([...(objective ? [objective] : []), ...cones.flatMap((cone) => cone.rows)])) return [];
    const stated = cones.flatMap((cone) =>
      this.constraints(cone).map((constraint) => ({ ...constraint, label: cone.label })),
    );
    const constraints = stated.map(({ label, ...sides }, k): Constraint => {
      const named =
        /^[\p{L}_][\p{L}\p{N}_]*$/u.test(label) && stated.filter((other) => other.label === label).length === 1;
      return { ...sides, family: [], label: named ? label : `#${k}`, unlabelled: !named };
    });
    const model: Model = {
      declarations: this.symbols,
      objective: objective && { sense: this.sense, expr: this.row(objective) },
      constraints,
    };
    return [{ kind: "model", model }];
  }

  row({ constant, terms }: Row<T>): Expr {
    const { expr } = this.numerals;
    return add([...terms.map(([j, value]) => term(expr(value), this.entries[j])), expr(constant)]);
  }

  /** 2uv, multiplied out if a factor is constant. */
  private doubleProduct([u, v]: readonly Row<T>[]): Expr {
    const [fixed, other] = u.terms.length === 0 ? [u, v] : [v, u];
    if (fixed.terms.length > 0) return multiply(number(2), this.row(u), this.row(v));
    return this.row(combine(this.numerals.field, [fixed.constant.add(fixed.constant)], [other]));
  }

  private isReadable(rows: readonly Row<T>[]): boolean {
    const isShort = (value: T): boolean => this.numerals.approximate(value) === undefined;
    return (
      this.fits(rows) &&
      rows.every(({ constant, terms }) => isShort(constant) && terms.every(([, value]) => isShort(value)))
    );
  }

  private fits(rows: readonly Row<T>[]): boolean {
    return rows.reduce((count, row) => count + row.terms.length + 1, this.entries.length) <= MAX_TERMS;
  }

  private constraints(cone: ProblemCone<T>): { left: Expr; relation: Relation; right: Expr }[] {
    const rows = cone.rows.map((row) => this.row(row));
    const atMost = (left: Expr, right: Expr) => ({ left, relation: "<=" as const, right });
    const versus = (relation: Relation) => (left: Expr) => ({ left, relation, right: number(0) });
    const norm = (from: number, ...p: Expr[]): Expr =>
      rows.length === from + 1 ? call("abs", rows[from]) : call("norm", column(rows.slice(from)), ...p);
    const signs = (): ReturnType<ReturnType<typeof versus>>[] =>
      rows
        .slice(0, 2)
        .filter((row) => row.kind !== "number")
        .map(versus(">="));
    switch (cone.kind) {
      case "zero":
        return rows.map(versus("=="));
      case "nonnegative":
        return rows.map(versus(">="));
      case "second-order":
      case "p-order":
        if (rows.length === 1) return rows.map(versus(">="));
        return [atMost(norm(1, ...(cone.kind === "p-order" ? [number(cone.p)] : [])), rows[0])];
      case "rotated":
        if (rows.length === 2) return rows.map(versus(">="));
        return [
          atMost(power(rows.length === 3 ? rows[2] : norm(2), number(2)), this.doubleProduct(cone.rows)),
          ...signs(),
        ];
      case "power": {
        const mean = multiply(power(rows[0], number(cone.alpha)), power(rows[1], number(ONE.sub(cone.alpha))));
        return [atMost(norm(2), mean), ...signs()];
      }
    }
  }
}
