// A model in normal form: what every rule reads.
import { subtract } from "../algebra/build.js";
import type { Scope } from "../algebra/declaration.js";
import type { Expr } from "../algebra/expr.js";
import { areEqual, inlineValues } from "../algebra/normal/calculus.js";
import { axesOf, blockOf, type Environment, normalize, openRanges, orderOf } from "../algebra/normal/from-expr.js";
import { isEuclidean } from "../algebra/normal/functions.js";
import { NO_AXES, within } from "../algebra/normal/indices.js";
import { polyKey } from "../algebra/normal/key.js";
import { asSquaredNorm, mergeSquares, occurrencesOf, productOf } from "../algebra/normal/occurrences.js";
import {
  constantFactors,
  hasVariables,
  isAffinePoly,
  isAffineTerm,
  isAtom,
  isPlain,
  negative,
  product,
  signed,
  soleBase,
  sum,
  UNIT,
  variableFactors,
  variableNames,
} from "../algebra/normal/poly.js";
import { isNonnegative, isPositive } from "../algebra/normal/sign.js";
import { simplify } from "../algebra/normal/simplify.js";
import type { Block, Context, Poly, SignFact, Term } from "../algebra/normal/types.js";
import { isScalarShape, shapeOf } from "../algebra/shape.js";
import { coneOf } from "../model/cones.js";
import { type Constraint, type Model, scopeOf, variablesOf } from "../model/model.js";
import { type ConeShape, scalarBlock } from "./cone-shape.js";
import { requireDomainsKept, sizeFacts } from "./domains.js";
import { type Field, fieldOf, type Layout, movedTo, polyOfField, rangesOf } from "./field.js";

export interface Header extends Layout {
  readonly label: string;
  readonly unlabelled?: boolean;
}

/** poly ≤ 0 or poly = 0, with the sign that makes the Lagrangian hold multiplier · poly. */
export interface Row extends Header {
  readonly relation: "<=" | "==";
  readonly poly: Poly;
  readonly cone?: ConeShape;
}

export interface SourceRow extends Row {
  readonly constraint: Constraint;
}

export interface Variable extends Field {
  readonly nonnegative: boolean;
}

export interface Analysis {
  readonly model: Model;
  readonly context: Context;
  /** 1 to minimise, −1 to maximise. */
  readonly sense: 1 | -1;
  /** To be minimised, whatever the sense. */
  readonly objective: Poly;
  readonly rows: readonly SourceRow[];
  readonly variables: readonly Variable[];
  /** The rows whose normal form holds a variable. */
  readonly rowsUsing: (name: string) => readonly SourceRow[];
  /** Reads a term as a constant times a variable whose entries are the layout's own, one for one. */
  readonly wholeVariable: (term: Term, layout: Layout) => { variable: Variable; coefficient: Poly } | undefined;
}

export const isLinear = (row: Row): boolean => !row.cone && isAffinePoly(row.poly);

export function readRow(constraint: Constraint, context: Context): SourceRow & { env: Environment } {
  const { label, unlabelled, left, right, relation } = constraint;
  const { ranges: family, env } = openRanges(constraint.family, { scope: context.scope, indices: new Map() });
  const difference = relation === "<=" ? subtract(left, right) : subtract(right, left);
  const axes = axesOf(difference, env);
  const poly = normalize(difference, axes, within(context, family), env.indices);
  requireDomainsKept(difference, poly, within(context, family));
  return { constraint, label, unlabelled, family, axes, relation: relation === "==" ? "==" : "<=", poly, env };
}

/** weight · ‖v‖² ≤ t, however it is spelt. */
export function quadraticOf(poly: Poly, context: Context): ConeShape | undefined {
  const all = occurrencesOf(
    poly.filter((term) => !isAffineTerm(term)),
    context,
  ).map(asSquaredNorm);
  if (!all.every((squares) => squares !== undefined)) return undefined;
  const [only, another] = mergeSquares(all);
  if (!only || another || only.ranges.length > 0 || only.conditions.length > 0) return undefined;
  const { weight, blocks } = only;
  if (hasVariables(weight) || !isPositive(weight, context) || !blocks.every((block) => isAffinePoly(block.body)))
    return undefined;
  return { kind: "quadratic", weight, blocks, bounds: [negative(poly.filter(isAffineTerm))] };
}

export function coneOfRow(row: SourceRow & { env: Environment }, outer: Context): ConeShape | undefined {
  const { scope } = outer;
  const context = within(outer, rangesOf(row));
  const written = coneOf(row.constraint, scope, (expr) => isScalarShape(shapeOf(expr, scope)));
  const entries = (expr: Expr): Poly => normalize(expr, row.axes, context, row.env.indices);
  const bounds = written?.bounds.map(entries) ?? [];
  const isQuadratic = written?.kind === "rotated" && !bounds.every(hasVariables);
  if (!written || isQuadratic) {
    if (row.relation === "==" || isAffinePoly(row.poly)) return undefined;
    const merged = quadraticOf(row.poly, context);
    if (merged || !written) return merged;
  }
  if (written.kind === "abs")
    return isAffinePoly(row.poly)
      ? undefined
      : { kind: "abs", bounds, blocks: [scalarBlock(entries(written.blocks[0]))] };
  const blocks = written.blocks.map((expr): Block => {
    const { ranges, body } = blockOf(expr, row.env);
    return { ranges, body: simplify(body, within(context, ranges)) };
  });
  if (isQuadratic) return { kind: "quadratic", weight: UNIT, blocks, bounds: [product(...bounds)] };
  if (written.kind === "norm") {
    const p = orderOf(written.p, row.env);
    return { kind: "norm", p: p && inlineOrder(p, context), bounds, blocks };
  }
  if (!bounds.every((bound) => isNonnegative(bound, context))) return undefined;
  if (written.kind === "rotated") return { kind: "rotated", bounds, blocks };
  const weights = written.weights.map((weight) => inlineOrder(entries(weight), context));
  const isMean = weights.every((weight) => isPositive(weight, context)) && areEqual(sum(weights), UNIT, context);
  return isMean ? { kind: "power", weights, bounds, blocks } : undefined;
}

/** An exponent as a number, if the model defines it as one. */
export function inlineOrder(p: Poly, context: Context): Poly {
  const value = inlineValues(p, context);
  return value.every((term) => term.factors.length === 0) ? value : p;
}

/** Finds rows by a variable in them, with an index that is built on first use. */
function byVariable<Item extends Row>(rows: readonly Item[]): (name: string) => readonly Item[] {
  let index: Map<string, Item[]> | undefined;
  const build = (): Map<string, Item[]> => {
    const found = new Map<string, Item[]>();
    for (const row of rows) {
      for (const name of variableNames(row.poly)) {
        if (!found.has(name)) found.set(name, []);
        found.get(name)?.push(row);
      }
    }
    return found;
  };
  return (name) => {
    index ??= build();
    return index.get(name) ?? [];
  };
}

/** Only so many constraints are tried for the sign of one variable, the shortest first. */
const MOST_SIGN_FACTS = 16;

/** ‖v‖₂ ≤ t says t ≥ 0. Rules may split other norms into rows that no longer show it. */
function withoutNorm(row: Row): Row {
  const [term, another] = row.poly.filter((one) => !isAffineTerm(one));
  const base = term && !another ? soleBase([term]) : undefined;
  const isCone = row.relation === "<=" && base && isAtom(base, "norm") && isEuclidean(base.scalars[0]);
  return isCone ? { ...row, poly: row.poly.filter(isAffineTerm) } : row;
}

function signFacts(rows: readonly Row[]): (variable: string) => readonly SignFact[] {
  const using = byVariable(rows.filter(({ poly }) => isAffinePoly(poly)).sort((a, b) => a.poly.length - b.poly.length));
  return (variable) =>
    using(variable)
      .slice(0, MOST_SIGN_FACTS)
      .flatMap((row) =>
        [negative(row.poly), ...(row.relation === "==" ? [row.poly] : [])].map((poly) => ({
          ranges: rangesOf(row),
          poly,
        })),
      );
}

function variablesIn(model: Model, scope: Scope): Variable[] {
  return variablesOf(model).map((declaration) => ({
    ...fieldOf(declaration, scope),
    nonnegative: declaration.property !== undefined,
  }));
}

function wholeVariableIn(variables: readonly Variable[]): Analysis["wholeVariable"] {
  const byName = new Map(variables.map((variable) => [variable.name, variable]));
  return (term, layout) => {
    const variable = isPlain(term) && isAffineTerm(term) ? byName.get([...variableNames([term])][0]) : undefined;
    const whole = variable && movedTo(polyOfField(variable), variable, layout);
    if (!variable || !whole || polyKey(whole) !== polyKey(productOf(variableFactors(term)))) return undefined;
    return { variable, coefficient: [{ ...term, factors: constantFactors(term) }] };
  };
}

const analyses = new WeakMap<Model, Analysis>();

export function analyse(model: Model): Analysis {
  const cached = analyses.get(model);
  if (cached) return cached;
  const scope = scopeOf(model);
  const plain: Context = { scope, facts: sizeFacts(model) };
  const read = model.constraints.map((constraint) => readRow(constraint, plain));
  const context = { ...plain, signs: signFacts(read.map(withoutNorm)) };
  const sense = model.objective?.sense === "maximize" ? -1 : 1;
  const written = model.objective ? normalize(model.objective.expr, NO_AXES, plain) : [];
  if (model.objective) requireDomainsKept(model.objective.expr, written, plain);
  const rows = read.map((row) => ({ ...row, cone: coneOfRow(row, context) }));
  const variables = variablesIn(model, scope);
  const objective = signed(written, sense);
  const analysis: Analysis = {
    model,
    context,
    sense,
    objective,
    rows,
    variables,
    rowsUsing: byVariable(rows),
    wholeVariable: wholeVariableIn(variables),
  };
  analyses.set(model, analysis);
  return analysis;
}
