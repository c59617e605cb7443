// The forms of a QCQP that Propositions 2.1 and 2.2 of Andersen, Roos and Terlaky speak of, and the maps between them.
import { derive } from "../../../rules/index.js";
import { areEqual } from "../../algebra/normal/calculus.js";
import { within } from "../../algebra/normal/indices.js";
import {
  minus,
  negative,
  product,
  reciprocal,
  scale,
  signed,
  squared,
  squaredNorm,
  sum,
  UNIT,
} from "../../algebra/normal/poly.js";
import { TWO } from "../../exact/rational.js";
import { refuse } from "../../model/check-expression.js";
import { type Model, scopeOf } from "../../model/model.js";
import { analyse, isLinear, type Row } from "../../rewrite/analysis.js";
import { type Derivation, mapPoint } from "../../rewrite/derivation.js";
import { Draft } from "../../rewrite/draft.js";
import { type Definition, movedTo, polyOfField, rangesOf } from "../../rewrite/field.js";
import { multiplierOf, partMultipliers } from "../../rewrite/lagrangian.js";
import { formulaMap } from "../../rewrite/maps.js";
import type { PointMap } from "../../rewrite/rule.js";

/** The paper's numbers for the forms. */
export type Equation = "(8)" | "(17)" | "(18)" | "(19)" | "(9)" | "(10)" | "(20)" | "(22)";

export interface FormMap {
  readonly from: Equation;
  readonly to: Equation;
  readonly map: PointMap;
  /** Whether the value may improve, where otherwise it stays. */
  readonly improves?: boolean;
}

export interface QuadraticForms {
  readonly models: Readonly<Record<Equation, Model>>;
  readonly maps: readonly FormMap[];
}

/** A map from the feasible points of `source` to feasible points of `target` that have the same value. */
export interface DualMap {
  readonly source: Model;
  readonly target: Model;
  readonly map: PointMap;
}

const modelAt = ({ source, steps }: Derivation, position: number): Model => steps[position - 1]?.model ?? source;
const beforeDual = ({ steps }: Derivation): number => steps.findIndex(({ rule }) => rule.keeps === "bound");

function along(derivation: Derivation, from: number, to: number): PointMap {
  return (point, { data, ...precision }) => mapPoint(derivation, point, data, { from, to, ...precision });
}

/** The model as (8) has it: a linear objective, and constraints that are linear or bound one sum of squares. */
function standardQuadratic(model: Model): Model {
  const standard = derive(model, "cones").model;
  const stray = analyse(standard).rows.find((row) => !isLinear(row) && row.cone?.kind !== "quadratic");
  if (!stray) return standard;
  const span = model.constraints.find(({ label }) => label === stray.label)?.span ?? model.objective?.expr.span;
  const remedy = "Use only linear terms and sums of squares. For other models, use certify or verify-dual.";
  return refuse("not-applicable", span, "the model is not a convex quadratically constrained problem", remedy);
}

/**
 * The row is ‖(v, t)‖ ≤ u, and came from w‖v‖² ≤ u − t with u + t = 1/w. That row's multiplier y gives its parts
 * ω = y (1 + w²‖v‖²), z = −2wyv and z̄ = ω − 2y. The row may hold −t for t, or leave t out where it is zero.
 */
function coneMultipliers(row: Row, quadratic: Row | undefined, draft: Draft): Definition[] {
  const { cone } = row;
  const w = quadratic?.cone?.kind === "quadratic" ? movedTo(quadratic.cone.weight, quadratic, row) : undefined;
  if (!cone || !w) return [];
  const context = within(draft.context, rangesOf(row));
  const t = minus(reciprocal(w), cone.bounds[0]);
  const last = cone.blocks[cone.blocks.length - 1].body;
  const side = [1, -1].find((each) => areEqual(last, signed(t, each), context));
  const v = side ? cone.blocks.slice(0, -1) : cone.blocks;
  const y = polyOfField(draft.know(multiplierOf(row)));
  const omega = product(y, sum([UNIT, product(squared(w), squaredNorm(v))]));
  const z = v.map(({ body }) => negative(scale(product(w, y, body), TWO)));
  const parts = [omega, ...z, signed(minus(omega, scale(y, TWO)), side ?? 1)];
  return partMultipliers(row, cone).map((field, k) => ({ field, poly: parts[k] }));
}

function conicMap(lagrange: Derivation, conic: Derivation): DualMap {
  const [dual, cones] = [new Draft(lagrange.model), new Draft(modelAt(conic, beforeDual(conic)))];
  // Primal variables that occur only linearly are the multipliers of the dual's rows. Any value serves for them here.
  const complete = formulaMap(dual, [() => dual.source.rows.map((row) => ({ field: multiplierOf(row), poly: [] }))]);
  const quadratics = new Map(analyse(conic.source).rows.map((row) => [row.label, row]));
  const parts = (row: Row): Definition[] => coneMultipliers(row, quadratics.get(row.label), cones);
  const split = formulaMap(cones, [() => cones.source.rows.flatMap(parts)]);
  const back = along(lagrange, lagrange.steps.length, 0);
  const primal: PointMap = (point, setting) => {
    const kept = Object.entries(point).filter(([name]) => scopeOf(lagrange.source).get(name)?.role === "var");
    return { ...back(complete(point, setting), setting), ...Object.fromEntries(kept) };
  };
  const stages = [primal, split, along(conic, beforeDual(conic), conic.steps.length)];
  const map: PointMap = (point, setting) => stages.reduce((mapped, stage) => stage(mapped, setting), point);
  return { source: lagrange.model, target: conic.model, map };
}

/**
 * The map in the proof of Proposition 2.2: from the Lagrange dual of a convex QCQP to the dual of its second-order
 * cone form. Both duals are those of the model's form `cones`, in which a quadratic objective is a constraint.
 */
export function lagrangeToConicDual(model: Model): DualMap {
  const standard = standardQuadratic(model);
  return conicMap(derive(standard, "lagrange-dual"), derive(standard, "soc-dual"));
}

function deriveForms(model: Model): QuadraticForms {
  const standard = standardQuadratic(model);
  const [hyperbolic, lifted, soc, lagrange, reduced, conic, rotated] = (
    ["hyperbolic", "lifted-soc", "soc", "lagrange-dual", "reduced-dual", "soc-dual", "rotated-dual"] as const
  ).map((form) => derive(standard, form));
  const [nine, ten] = [lagrange.steps.length, reduced.steps.length];
  const whole = (derivation: Derivation): PointMap => along(derivation, 0, derivation.steps.length);
  return {
    models: {
      "(8)": standard,
      "(17)": hyperbolic.model,
      "(18)": lifted.model,
      "(19)": soc.model,
      "(9)": lagrange.model,
      "(10)": reduced.model,
      "(20)": conic.model,
      "(22)": rotated.model,
    },
    maps: [
      { from: "(8)", to: "(17)", map: whole(hyperbolic) },
      { from: "(8)", to: "(18)", map: whole(lifted) },
      { from: "(8)", to: "(19)", map: whole(soc) },
      { from: "(19)", to: "(8)", map: along(soc, soc.steps.length, 0) },
      { from: "(10)", to: "(9)", map: along(reduced, ten, nine), improves: true },
      { from: "(9)", to: "(10)", map: along(reduced, nine, ten) },
      { from: "(9)", to: "(20)", map: conicMap(lagrange, conic).map },
      { from: "(10)", to: "(22)", map: along(rotated, ten, rotated.steps.length) },
      { from: "(22)", to: "(10)", map: along(rotated, rotated.steps.length, ten), improves: true },
    ],
  };
}

const derived = new WeakMap<Model, QuadraticForms>();

/** They need no data, so they are derived once for a model. */
export function formsOf(model: Model): QuadraticForms {
  const forms = derived.get(model) ?? deriveForms(model);
  derived.set(model, forms);
  return forms;
}
