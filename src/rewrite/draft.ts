// The model that a rule is building.
import type { Declaration, Property } from "../algebra/declaration.js";
import type { Expr } from "../algebra/expr.js";
import { NO_AXES, within } from "../algebra/normal/indices.js";
import { isIndexLetter } from "../algebra/normal/naming.js";
import { hasVariables, minus, product, signed, UNIT } from "../algebra/normal/poly.js";
import { simplify } from "../algebra/normal/simplify.js";
import type { Axes, Context, Poly, Range } from "../algebra/normal/types.js";
import { children, freeNames } from "../algebra/walk.js";
import { ZERO } from "../exact/rational.js";
import { isFactor } from "../model/check.js";
import { GREEK } from "../model/greek.js";
import type { Constraint, Model, Objective } from "../model/model.js";
import { type Analysis, analyse, type Header, type Row } from "./analysis.js";
import { type ConeShape, mapParts, meanAsBound, violationOf } from "./cone-shape.js";
import { type Field, layoutOver, quantityOf, rangesOf } from "./field.js";
import { arrangeInequality, type Sides, writeComparison, writeConeConstraint, writeObjective } from "./write.js";

export const NONNEGATIVE: Property = { kind: "lower", bound: ZERO, strict: false };

function namesInUse(model: Model): Set<string> {
  const names = new Set(
    [...model.declarations, ...model.constraints].flatMap(({ family }) => family.map((range) => range.name)),
  );
  const visit = (expr: Expr): void => {
    if (expr.kind === "sum" || expr.kind === "collect") names.add(expr.range.name);
    children(expr).forEach(visit);
  };
  // Beside μ, a new mu would be typeset the same.
  for (const { name } of model.declarations) names.add(GREEK.get(name) ?? name);
  for (const { left, right } of model.constraints) [left, right].forEach(visit);
  for (const expr of [model.objective?.expr, ...model.declarations.map((declaration) => declaration.value)])
    if (expr) visit(expr);
  return names;
}

export class Draft {
  readonly source: Analysis;
  /** Knows the symbols of both models. */
  readonly context: Context;
  readonly constraints: Constraint[] = [];
  objective: Objective | undefined;
  private readonly scope: Map<string, Declaration>;
  private readonly declared: Map<string, Declaration>;
  private readonly labels: Set<string>;
  private readonly counters = new Map<string, number>();
  private reserved?: Set<string>;

  /** It starts with the model's declarations and objective, and no constraints. */
  constructor(model: Model) {
    this.source = analyse(model);
    this.scope = new Map(this.source.context.scope);
    this.declared = new Map(this.scope);
    this.context = { ...this.source.context, scope: this.scope };
    this.labels = new Set(model.constraints.flatMap(({ label }) => [label, label.split(".")[0]]));
    this.objective = model.objective;
  }

  private reservedNames(): Set<string> {
    this.reserved ??= namesInUse(this.source.model);
    return this.reserved;
  }

  isFree(name: string): boolean {
    return !this.scope.has(name) && !isIndexLetter(name) && !this.reservedNames().has(name);
  }

  /** Keeps a name from being handed out. */
  reserve(name: string): void {
    this.reservedNames().add(name);
  }

  /** stem1, stem2, …: the next that is free. */
  numbered(stem: string, isFree = (name: string): boolean => this.isFree(name)): string {
    let count = this.counters.get(stem) ?? 0;
    do count++;
    while (!isFree(`${stem}${count}`));
    this.counters.set(stem, count);
    return `${stem}${count}`;
  }

  freshName(candidates: readonly string[]): string {
    return candidates.find((name) => this.isFree(name)) ?? this.numbered(candidates[0]);
  }

  /** Adds a declaration, or replaces the one of that name in its place. */
  declare(declaration: Declaration): void {
    this.scope.set(declaration.name, declaration);
    this.declared.set(declaration.name, declaration);
  }

  remove(name: string): void {
    this.declared.delete(name);
  }

  /** Leaves out the factors of matrices, with their widths, that the new model no longer uses. */
  removeUnusedFactors(): void {
    const written = [
      ...this.constraints.flatMap(({ left, right }) => [left, right]),
      ...[...this.declared.values()].flatMap(({ value, shape }) =>
        value && isFactor(value) ? [value] : [...shape, ...(value ? [value] : [])],
      ),
      ...(this.objective ? [this.objective.expr] : []),
    ];
    const used = new Set(written.flatMap((expr) => [...freeNames(expr)]));
    for (const { name, value, shape } of this.declared.values()) {
      const own = value && isFactor(value) ? [name, ...freeNames(shape[1])] : [];
      if (!own.some((part) => used.has(part))) for (const part of own) this.remove(part);
    }
  }

  /** Both models' dimensions and parameters, which the maps of points may use. */
  parameters(): Declaration[] {
    return [...this.scope.values()].filter(({ role }) => role !== "var");
  }

  /** A new variable with one entry for each index of the ranges; see `layoutOver`. */
  variable(name: string, outer: readonly Range[], inner: readonly Range[] = [], nonnegative = false): Field {
    const field = { name, ...layoutOver(outer, inner, this.context) };
    this.declare({ role: "var", ...quantityOf(field, this.scope), property: nonnegative ? NONNEGATIVE : undefined });
    return field;
  }

  /** Lets formulas use a quantity that the new model does not declare, such as a multiplier. */
  know(field: Field): Field {
    this.scope.set(field.name, { role: "var", ...quantityOf(field, this.scope) });
    return field;
  }

  /** The header of a new constraint, which has no label to print. */
  header(family: readonly Range[], axes: Axes = NO_AXES): Header {
    const label = this.numbered("c", (candidate) => !this.labels.has(candidate));
    return { label, unlabelled: true, family, axes };
  }

  /** The header of a new constraint on each index of the ranges, written as a vector where it can be. */
  headerOver(outer: readonly Range[], inner: readonly Range[] = []): Header {
    const { family, axes } = layoutOver(outer, inner, this.context);
    return this.header(family, axes);
  }

  tidy(poly: Poly, ranges: readonly Range[]): Poly {
    return simplify(poly, within(this.context, ranges));
  }

  private push(header: Header, constraint: Constraint, rest: Omit<Row, keyof Header>): Row {
    this.constraints.push(constraint);
    return { label: header.label, unlabelled: header.unlabelled, family: header.family, axes: header.axes, ...rest };
  }

  compare(header: Header, sides: Sides): Row {
    const [left, right] = [sides.left, sides.right].map((side) => this.tidy(side, rangesOf(header)));
    const { relation } = sides;
    const poly = relation === "<=" ? minus(left, right) : minus(right, left);
    const constraint = writeComparison(header, { left, relation, right }, this.context);
    return this.push(header, constraint, { relation: relation === "==" ? "==" : "<=", poly });
  }

  atMostZero(header: Header, poly: Poly): Row {
    return this.compare(header, arrangeInequality(this.tidy(poly, rangesOf(header))));
  }

  /** A rotated cone with a constant bound is read back as a quadratic, and a power cone with no other as |v| ≤ c. */
  cone(header: Header, given: ConeShape): Row {
    let cone = mapParts(given, (part, ranges) => this.tidy(part, [...rangesOf(header), ...ranges]));
    if (cone.kind === "rotated" && !cone.bounds.every(hasVariables)) {
      cone = { kind: "quadratic", weight: UNIT, blocks: cone.blocks, bounds: [product(...cone.bounds)] };
    }
    if (cone.kind === "power" && !cone.bounds.some(hasVariables)) cone = meanAsBound(cone);
    return this.push(header, writeConeConstraint(header, cone, this.context), {
      relation: "<=",
      poly: violationOf(cone),
      cone,
    });
  }

  /** Sets the objective from a poly that is to be minimised. With sense −1 its negative is maximised. */
  minimise(poly: Poly, sense: 1 | -1 = this.source.sense): void {
    const expr = writeObjective(this.tidy(signed(poly, sense), []), this.context);
    this.objective = { sense: sense > 0 ? "minimize" : "maximize", expr };
  }

  model(): Model {
    const all = [...this.declared.values()];
    const declarations = [...all.filter(({ role }) => role !== "var"), ...all.filter(({ role }) => role === "var")];
    return { declarations, objective: this.objective, constraints: this.constraints };
  }
}
