// Maps of points that are given by formulas. The formulas are worked out when a map is first used.
import { within } from "../algebra/normal/indices.js";
import { nameIndices } from "../algebra/normal/naming.js";
import { variableNames } from "../algebra/normal/poly.js";
import { toExpr } from "../algebra/normal/to-expr.js";
import { ConesmithError } from "../exact/errors.js";
import { assign } from "../model/evaluate.js";
import { type Instance, instantiate } from "../model/instance.js";
import { boundLabel, type Model, multiplierKey, variablesOf } from "../model/model.js";
import type { Assignment, Point, Quantity } from "../model/values.js";
import type { Block, Formula } from "./document.js";
import type { Draft } from "./draft.js";
import { type Definition, polyOfField, quantityOf, rangesOf } from "./field.js";
import type { MapSetting, PointMap, Rewrite } from "./rule.js";
import { writableLayout } from "./write.js";

/** Definitions that are evaluated together, each from the values before any of them. */
export type Stage = () => readonly Definition[];

interface Compiled {
  readonly assignment: Assignment;
  readonly inputs: readonly Quantity[];
}

function compile({ field, poly }: Definition, draft: Draft): Compiled {
  const { scope } = draft.context;
  const tidy = draft.tidy(poly, rangesOf(field));
  const value = toExpr(tidy, field.axes, within(draft.context, field.family));
  const assignment = { ...quantityOf(field, scope), value: nameIndices(field.family, scope).named(value) };
  return { assignment, inputs: [...variableNames(tidy)].flatMap((name) => scope.get(name) ?? []) };
}

export function parametersOf(draft: Draft, setting: MapSetting): Instance {
  return instantiate({ declarations: draft.parameters(), constraints: [] }, setting.data, setting);
}

const PENDING = "→";

function runStage(compiled: readonly Compiled[], point: Point, instance: Instance): Point {
  const ready = compiled.filter(({ inputs }) => inputs.every(({ name }) => Object.hasOwn(point, name)));
  const known = new Map(ready.flatMap(({ inputs }) => inputs).map((input) => [input.name, input]));
  const assignments = ready.map(({ assignment }) => ({ ...assignment, name: PENDING + assignment.name }));
  const values = assign(instance, point, assignments, [...known.values()]);
  const defined = new Set(compiled.map(({ assignment }) => assignment.name));
  return Object.fromEntries([
    ...Object.entries(point).filter(([name]) => !defined.has(name)),
    ...ready.map(({ assignment }) => [assignment.name, values[PENDING + assignment.name]]),
  ]);
}

/** The entries of a point that belong to a model. Every variable must be there. */
function restrictTo(model: Model, point: Point, withMultipliers: boolean): Point {
  const variables = variablesOf(model).map(({ name }) => name);
  const missing = variables.find((name) => !Object.hasOwn(point, name));
  if (missing) {
    throw new ConesmithError("data", `the point does not determine ${missing}`, {
      remedy: "Give every variable; to pass between a problem and its dual, give the multipliers too, as solve does.",
    });
  }
  const labels = withMultipliers ? [...model.constraints.map(({ label }) => label), ...variables.map(boundLabel)] : [];
  const owners = new Set([...variables, ...labels.map(multiplierKey)]);
  return Object.fromEntries(Object.entries(point).filter(([name]) => owners.has(name.replace(/#\d+$/, "#"))));
}

/** Runs the stages in order. */
export function formulaMap(draft: Draft, stages: readonly Stage[]): PointMap {
  let compiled: Compiled[][] | undefined;
  return (point, setting) => {
    compiled ??= stages.map((stage) => stage().map((definition) => compile(definition, draft)));
    if (compiled.every((stage) => stage.length === 0)) return point;
    const instance = parametersOf(draft, setting);
    return compiled.reduce((values, stage) => runStage(stage, values, instance), point);
  };
}

export interface Ending {
  /** The new variables, from the old. */
  readonly forward?: readonly Stage[];
  /** The variables that are gone, and the multipliers that do not simply keep their label. */
  readonly backward?: readonly Stage[];
  readonly working?: Rewrite["working"];
}

export function finish(draft: Draft, { forward = [], backward = [], working }: Ending = {}): Rewrite {
  const model = draft.model();
  const [there, back] = [formulaMap(draft, forward), formulaMap(draft, backward)];
  return {
    model,
    working,
    forward: (point, setting) => restrictTo(model, there(point, setting), false),
    backward: (point, setting) => restrictTo(draft.source.model, back(point, setting), true),
  };
}

/** `z[i] = …`, to be shown. */
function showDefinition({ field, poly }: Definition, draft: Draft): Formula {
  const tidy = draft.tidy(poly, rangesOf(field));
  const { family, axes } = writableLayout(field, [tidy]);
  const names = nameIndices(family, draft.context.scope);
  const [first, expr] = [polyOfField(field), tidy].map((side) =>
    names.named(toExpr(side, axes, within(draft.context, family))),
  );
  return { first, rest: [{ relation: "==", expr }], family: names.family };
}

/** Longer lists of definitions would bury the step, and are not shown. */
const MOST_SHOWN = 12;

export function showSubstitution(definitions: readonly Definition[], draft: Draft): Block[] {
  if (definitions.length === 0 || definitions.length > MOST_SHOWN) return [];
  return [
    { kind: "paragraph", prose: ["Substituting"] },
    { kind: "formulas", formulas: definitions.map((definition) => showDefinition(definition, draft)) },
    { kind: "paragraph", prose: ["gives"] },
  ];
}
