// A solution of the conic program, in the model's own variables and constraints.
import { shapeOf } from "../algebra/shape.js";
import type { Readout } from "../conic/constraints.js";
import type { ConicPoint } from "../conic/context.js";
import type { ConstraintDuals, Lowered } from "../conic/lower.js";
import type { Instance } from "../model/instance.js";
import { nestEntries } from "../model/members.js";
import { boundLabel, type Model, multiplierKey, partKey, variablesOf } from "../model/model.js";
import { constraintRank, rankOf } from "../model/point.js";
import { indicesOf } from "../model/sizes.js";
import type { Nested, Point } from "../model/values.js";

type Entries = [name: string, value: Nested<number>][];

function mapNested(value: Nested<number>, change: (entry: number) => number): Nested<number> {
  return typeof value === "number" ? change(value) : value.map((part) => mapNested(part, change));
}

/** Undefined if the shapes differ. */
function addNested(a: Nested<number>, b: Nested<number> | undefined): Nested<number> | undefined {
  if (typeof a === "number" || typeof b === "number")
    return typeof a === "number" && typeof b === "number" ? a + b : undefined;
  const sums = a.map((part, k) => addNested(part, b?.[k]));
  return a.length === b?.length && sums.every((sum) => sum !== undefined) ? sums : undefined;
}

export class Recovery {
  constructor(
    private readonly instance: Instance,
    private readonly lowered: Lowered,
  ) {}

  variables(x: ArrayLike<number>): Point<number> {
    const { variables } = this.lowered;
    const declarations = variablesOf(this.instance.model);
    return Object.fromEntries(declarations.map((item) => [item.name, variables.nest(item, (column) => x[column])]));
  }

  private nest(
    { constraint: { family } }: ConstraintDuals,
    rank: number,
    readouts: readonly Readout[],
    point: ConicPoint,
  ): Nested<number> {
    let next = 0;
    return this.instance.sizes.nest(family, indicesOf(family), () => {
      const { rows, columns, read } = readouts[next++];
      return nestEntries(read(point), rank, rows, columns);
    }) as Nested<number>;
  }

  /** By label, for the problem as a minimisation. */
  private multipliers(point: ConicPoint): Entries {
    const { model, scope } = this.instance;
    const { constraints, variables, bounds } = this.lowered;
    const own = constraints.map((item): Entries[number] => {
      const { constraint, members } = item;
      const value = this.nest(item, constraintRank(constraint, scope), members, point);
      return [constraint.label, constraint.relation === "==" ? value : mapNested(value, (y) => Math.max(y, 0))];
    });
    const bounded = variablesOf(model).filter(({ property }) => property);
    const read = (column: number): number => Math.max(bounds[column]?.(point) ?? 0, 0);
    return [...own, ...bounded.map((item): Entries[number] => [boundLabel(item.name), variables.nest(item, read)])];
  }

  /** The dual of an equality is a rate of the optimal value, so it changes sign with the sense. */
  duals(point: ConicPoint, sense: "minimize" | "maximize"): Point<number> {
    return dualsOf(this.instance.model, this.multipliers(point), sense);
  }

  private parts(item: ConstraintDuals, point: ConicPoint): Entries {
    const { constraint, cone, members } = item;
    const readouts = members.flatMap(({ parts }) => (parts ? [parts()] : []));
    if (!cone || readouts.length < members.length) return [];
    return [...cone.bounds, ...cone.blocks].map((part, k) => {
      const own = readouts.map((member) => member[k]);
      return [partKey(constraint.label, k), this.nest(item, rankOf(shapeOf(part, this.instance.scope)), own, point)];
    });
  }

  /** The variables with every multiplier, as rules map them. */
  point(point: ConicPoint): Point<number> {
    const multipliers = this.multipliers(point).map(([label, value]) => [multiplierKey(label), value]);
    const parts = this.lowered.constraints.flatMap((item) => this.parts(item, point));
    return { ...this.variables(point.x), ...Object.fromEntries([...multipliers, ...parts]) };
  }
}

/** The `duals` of a solution, from the multipliers of the problem as a minimisation, by label. */
export function dualsOf(model: Model, multipliers: Entries, sense = model.objective?.sense): Point<number> {
  const duals = new Map(multipliers);
  for (const { label, relation } of model.constraints) {
    const value = duals.get(label);
    if (value === undefined) continue;
    if (relation === "==" && sense === "maximize")
      duals.set(
        label,
        mapNested(value, (y) => 0 - y),
      );
    const chain = /^(.*)\.lower$/.exec(label)?.[1];
    const sum = chain === undefined || duals.has(chain) ? undefined : addNested(value, duals.get(`${chain}.upper`));
    if (chain !== undefined && sum !== undefined) duals.set(chain, sum);
  }
  return Object.fromEntries(duals);
}
