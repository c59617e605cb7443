// A solution of the conic program, in the model's own variables and constraints.

import { shapeOf } from "../algebra/shape.js";
import type { Layout } from "../conic/constraints.js";
import type { ConstraintDuals, Lowered } from "../conic/lower.js";
import type { ConicPoint } from "../conic/rows.js";
import { nestEntries } from "../model/data/members.js";
import type { Instance } from "../model/instance.js";
import { allEntries, type Matrix, matrix } from "../model/matrix.js";
import { boundLabel, type Constraint, type Model, multiplierKey, partKey, variablesOf } from "../model/model.js";
import { constraintRank, rankOf } from "../model/point.js";
import { indicesOf } from "../model/sizes.js";
import type { Nested, Point } from "../model/values.js";
import { mapNested } from "../model/values.js";

type Entries = [name: string, value: Nested<number>][];

/** Undefined if the shapes differ. */
function addNested(a: Nested<number>, b: Nested<number> | undefined): Nested<number> | undefined {
  if (typeof a === "number" || typeof b === "number")
    return typeof a === "number" && typeof b === "number" ? a + b : undefined;
  const sums = a.map((part, k) => addNested(part, b?.[k]));
  return a.length === b?.length && sums.every((sum) => sum !== undefined) ? sums : undefined;
}

function dealOut(numbers: readonly number[], layouts: readonly Layout[]): Matrix<number>[] {
  let end = 0;
  return layouts.map(({ rows, columns, keys }) => {
    const start = end;
    end += keys?.length ?? rows * columns;
    return matrix(rows, columns, numbers.slice(start, end), keys);
  });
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

  /** `entries` has the numbers of each member, row by row. */
  private nest(
    { family }: Constraint,
    rank: number,
    layouts: readonly Layout[],
    entries: (member: number) => number[],
  ): Nested<number> {
    let member = 0;
    return this.instance.sizes.nest(family, indicesOf(family), () => {
      const { rows, columns } = layouts[member];
      return nestEntries(entries(member++), rank, rows, columns);
    }) as Nested<number>;
  }

  /** By label, for the problem as a minimisation. */
  private multipliers(point: ConicPoint): Entries {
    const { model, scope } = this.instance;
    const { constraints, variables, boundRows } = this.lowered;
    const own = constraints.map(({ constraint, members }): Entries[number] => {
      const entries = (member: number): number[] => members[member].multipliers.map((read) => read(point));
      const value = this.nest(constraint, constraintRank(constraint, scope), members, entries);
      return [constraint.label, constraint.relation === "==" ? value : mapNested(value, (y) => Math.max(y, 0))];
    });
    const bounded = variablesOf(model).filter(({ property }) => property);
    const read = (column: number): number => Math.max(point.z[boundRows[column]], 0);
    return [...own, ...bounded.map((item): Entries[number] => [boundLabel(item.name), variables.nest(item, read)])];
  }

  /** The dual of an equality is a rate of the optimal value, so it changes sign with the sense. */
  duals(point: ConicPoint, sense: "minimize" | "maximize"): Point<number> {
    return dualsOf(this.instance.model, this.multipliers(point), sense);
  }

  private parts({ constraint, cone, members }: ConstraintDuals, point: ConicPoint): Entries {
    const split = members.flatMap(({ parts }) => (parts ? [dealOut(parts.read(point), parts.layouts)] : []));
    if (!cone || split.length < members.length) return [];
    return [...cone.bounds, ...cone.blocks].map((part, k) => {
      const own = split.map((member) => member[k]);
      const rank = rankOf(shapeOf(part, this.instance.scope));
      return [
        partKey(constraint.label, k),
        this.nest(constraint, rank, own, (member) => [...allEntries(own[member], 0)]),
      ];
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
