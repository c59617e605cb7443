// What every dual shares: the Lagrangian, its stationarity conditions, and the exchange of variables and multipliers.
import { symbol } from "../../src/algebra/build.js";
import { expand } from "../../src/algebra/normal/calculus.js";
import {
  atom,
  indicator,
  isAffinePoly,
  monomial,
  negative,
  product,
  reciprocal,
  signed,
  sum,
  summed,
  variableNames,
} from "../../src/algebra/normal/poly.js";
import type { Poly } from "../../src/algebra/normal/types.js";
import { sign } from "../../src/exact/rational.js";
import type { Constraint } from "../../src/model/model.js";
import type { Row } from "../../src/rewrite/analysis.js";
import type { Block, Formula } from "../../src/rewrite/document.js";
import type { Draft } from "../../src/rewrite/draft.js";
import { type Definition, type Field, movedTo, polyOfField, rangesOf } from "../../src/rewrite/field.js";
import {
  boundMultiplierOf,
  gradients,
  multiplierOf,
  pairing,
  writtenMultiplier,
} from "../../src/rewrite/lagrangian.js";
import type { Stage } from "../../src/rewrite/maps.js";
import type { RuleOptions } from "../../src/rewrite/rule.js";
import { arrangeEquality, writeComparison, writeConeConstraint, writeScalar } from "../../src/rewrite/write.js";
import { type Case, casesOf } from "./cases.js";
import { Multipliers, type Pair } from "./multipliers.js";

/** A sum in a bracket, so that it is shown as one factor. */
export function bracket(poly: Poly): Poly {
  if (poly.length < 2) return poly;
  const side = poly.every((term) => sign(term.coefficient) < 0) ? -1 : 1;
  return signed(monomial(atom("group", [signed(poly, side)])), side);
}

function introduced(lead: string, constraints: readonly Constraint[]): Block[] {
  const formulas = constraints.map(
    ({ family, left, relation, right }): Formula => ({ first: left, rest: [{ relation, expr: right }], family }),
  );
  return formulas.length === 0
    ? []
    : [
        { kind: "paragraph", prose: [lead] },
        { kind: "formulas", formulas },
      ];
}

const upright = (poly: Poly): Poly => (poly.every((term) => sign(term.coefficient) < 0) ? negative(poly) : poly);

export class Saddle {
  readonly multipliers: Multipliers;
  readonly pairs: readonly Pair[];
  /** Of the problem as a minimisation. */
  readonly lagrangian: Poly;
  /** Its gradient by each primal variable. */
  readonly slopes: readonly Poly[];
  private readonly conditions: { row: Row; sign: number; case: Case }[][] = [];

  constructor(
    private readonly draft: Draft,
    options: RuleOptions,
    smooth: boolean,
  ) {
    this.multipliers = new Multipliers(draft, options, smooth);
    this.pairs = this.multipliers.dualised.flatMap(({ pairs }) => pairs);
    const shares = this.pairs.map(({ variable, scale, part }) => negative(pairing(variable, product(scale, part))));
    this.lagrangian = draft.tidy([draft.source.objective, ...shares].flat(), []);
    this.slopes = gradients(this.lagrangian, draft.source.variables, draft.context);
  }

  /** The terms of the Lagrangian that hold no primal variable. */
  get remainder(): Poly {
    const primal = new Set(this.draft.source.variables.map(({ name }) => name));
    return this.lagrangian.filter((term) => ![...variableNames([term])].some((name) => primal.has(name)));
  }

  /** Adds the constraints that the gradient is zero. With `split`, the ends of a range get their own. */
  addStationarity(split: boolean): void {
    const { draft } = this;
    draft.source.variables.forEach((variable, k) => {
      const poly = draft.tidy(expand(this.slopes[k]), rangesOf(variable));
      const cases = split
        ? casesOf(variable, poly, draft)
        : [{ family: variable.family, axes: variable.axes, poly, guards: [] }];
      const rows = cases
        .filter((one) => one.poly.length > 0)
        .map((one) => {
          const sides = arrangeEquality(one.poly);
          return { row: draft.compare(draft.header(one.family, one.axes), sides), sign: sides.sign, case: one };
        });
      this.conditions.push(rows);
    });
  }

  addDualCones(): void {
    for (const { header, dualCone } of this.multipliers.dualised) {
      if (dualCone) this.draft.cone(this.draft.header(header.family, header.axes), dualCone);
    }
  }

  /** The dual variables, from a primal solution with its multipliers. */
  get dualVariables(): Stage {
    const implied = new Map(this.multipliers.implied.map((bound) => [bound.part.name, bound]));
    const known = (field: Field): Poly => polyOfField(this.draft.know(field));
    // A solver may have put some of a part's multiplier on the bound that the part implies.
    const total = (multiplier: Field): Poly => {
      const bound = implied.get(multiplier.name);
      const share = bound && movedTo(known(boundMultiplierOf(bound.variable)), bound.variable, multiplier);
      return sum([known(multiplier), share ? product(reciprocal(bound.coefficient), share) : []]);
    };
    return () =>
      this.pairs.map(({ variable, scale, multiplier, value = [] }) => ({
        field: variable,
        poly: multiplier ? product(reciprocal(scale), total(multiplier)) : value,
      }));
  }

  /** The primal's multipliers from the dual variables. They need the primal variables. */
  get primalMultipliers(): Stage[] {
    const { dualised, implied } = this.multipliers;
    return [
      () => [
        ...this.pairs.flatMap(({ variable, scale, multiplier }) =>
          multiplier ? [{ field: multiplier, poly: product(scale, polyOfField(variable)) }] : [],
        ),
        ...implied.map(({ variable }) => ({ field: boundMultiplierOf(variable), poly: [] })),
      ],
      () =>
        dualised.flatMap(({ row, dualCone }) =>
          row?.cone && dualCone ? writtenMultiplier(row, row.cone, this.draft) : [],
        ),
    ];
  }

  /** A primal variable is minus the multiplier of its own stationarity condition. */
  get primalVariables(): Stage {
    return () =>
      this.draft.source.variables.map((field, k): Definition => {
        const pieces = this.conditions[k].map((one) =>
          signed(product(indicator(one.case.guards), polyOfField(this.draft.know(multiplierOf(one.row)))), -one.sign),
        );
        return { field, poly: sum(pieces) };
      });
  }

  private show(terms: Poly): Formula {
    const name = ["L", "Lambda", "Lagrangian"].find((candidate) => !this.draft.context.scope.has(candidate)) ?? "L";
    return { first: symbol(name), rest: [{ relation: "==", expr: writeScalar(terms, this.draft.context) }] };
  }

  /** The Lagrangian in the problem's own sense, with one bracket for each constraint. */
  showLagrangian(): Block[] {
    const { sense, objective } = this.draft.source;
    // A convex function reads best as it is written, and an affine one as the slack that is kept nonnegative.
    const share = (part: Poly): Poly =>
      signed(isAffinePoly(part) ? negative(bracket(part)) : bracket(negative(part)), sense);
    const shares = this.pairs.map(({ variable, scale, part }) => pairing(variable, product(scale, share(part))));
    const cones = this.multipliers.dualised.flatMap(({ header, pairs, dualCone }) => [
      ...pairs
        .filter(({ variable }) => this.draft.context.scope.get(variable.name)?.property)
        .map(({ variable }) =>
          writeComparison(
            { ...variable, label: header.label },
            { left: polyOfField(variable), relation: ">=", right: [] },
            this.draft.context,
          ),
        ),
      ...(dualCone ? [writeConeConstraint(header, dualCone, this.draft.context)] : []),
    ]);
    return [
      { kind: "paragraph", prose: ["With a multiplier for each constraint, the Lagrangian is"] },
      { kind: "formulas", formulas: [this.show([signed(objective, sense), ...shares].flat())] },
      ...introduced("where the multipliers satisfy", cones),
    ];
  }

  /** The same with one bracket for each primal variable. */
  showGrouped(): Block[] {
    const { sense, variables } = this.draft.source;
    const groups = variables.map((variable, k) =>
      summed(rangesOf(variable), product(bracket(signed(this.slopes[k], sense)), polyOfField(variable))),
    );
    return [
      { kind: "paragraph", prose: ["Grouped by primal variable, it is"] },
      { kind: "formulas", formulas: [this.show([...groups, signed(this.remainder, sense)].flat())] },
    ];
  }

  showStationarity(lead: string): Block[] {
    const { source, context } = this.draft;
    const conditions = this.conditions
      .flat()
      .map(({ row, case: { poly } }) =>
        writeComparison(row, { left: upright(signed(poly, source.sense)), relation: "==", right: [] }, context),
      );
    return introduced(lead, conditions);
  }
}
