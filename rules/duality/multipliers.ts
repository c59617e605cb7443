// Gives each constraint its multipliers, the cone that they lie in, and its share of the Lagrangian.
import { rangesOfAxes, within } from "../../src/algebra/normal/indices.js";
import {
  constant,
  negative,
  product,
  reciprocal,
  scale,
  signed,
  soleBase,
  squaredNorm,
  UNIT,
} from "../../src/algebra/normal/poly.js";
import { isPositive } from "../../src/algebra/normal/sign.js";
import type { Block, Poly } from "../../src/algebra/normal/types.js";
import { HALF, TWO } from "../../src/exact/rational.js";
import { boundLabel } from "../../src/model/model.js";
import type { Header, Row, SourceRow, Variable } from "../../src/rewrite/analysis.js";
import { type ConeShape, partsOf } from "../../src/rewrite/cone-shape.js";
import type { Draft } from "../../src/rewrite/draft.js";
import { type Field, polyOfField, rangesOf } from "../../src/rewrite/field.js";
import { boundMultiplierOf, multiplierOf, partMultipliers } from "../../src/rewrite/lagrangian.js";
import type { RuleOptions } from "../../src/rewrite/rule.js";
import { conjugateOrder } from "./conjugate.js";
import { MultiplierNames, type Role } from "./names.js";

/** The Lagrangian holds −scale · ⟨variable, part⟩. */
export interface Pair {
  readonly variable: Field;
  readonly scale: Poly;
  readonly part: Poly;
  /** The primal's multiplier, which is scale · variable. */
  readonly multiplier?: Field;
  /** Without one, the variable's value at a primal solution. */
  readonly value?: Poly;
}

export interface Dualised {
  readonly header: Header;
  readonly pairs: readonly Pair[];
  /** The cone that the variables lie in, beyond their declared signs. */
  readonly dualCone?: ConeShape;
  readonly row?: Row;
}

const isResidual = (row: Row): boolean =>
  row.cone?.kind === "quadratic" && row.unlabelled === true && soleBase(row.cone.bounds[0]) !== undefined;
const vectorRole = (row: Row): Role => (isResidual(row) ? "residual" : "vector");

function rolesOf(row: Row, smooth: boolean): Role[] {
  if (smooth || !row.cone) return [row.relation === "==" ? "equality" : "inequality"];
  if (row.cone.kind === "quadratic") return [isResidual(row) ? "cone" : "inequality", vectorRole(row), "rotated"];
  return [...row.cone.bounds.map((_, k): Role => (k === 0 ? "cone" : "rotated")), "vector"];
}

/** A bound ≥ 0 that a cone already imposes needs no multiplier. The cone's part, coefficient · variable, has one. */
export interface ImpliedBound {
  readonly variable: Variable;
  readonly coefficient: Poly;
  readonly part: Field;
}

function boundedByCones(draft: Draft): Map<string, ImpliedBound> {
  const bounded = draft.source.rows.flatMap((row) =>
    (row.cone && row.cone.bounds.length > 1 ? row.cone.bounds : []).flatMap((bound, k): ImpliedBound[] => {
      const found = bound.length === 1 ? draft.source.wholeVariable(bound[0], row) : undefined;
      if (!row.cone || !found?.variable.nonnegative) return [];
      return isPositive(found.coefficient, within(draft.context, rangesOf(row)))
        ? [{ ...found, part: partMultipliers(row, row.cone)[k] }]
        : [];
    }),
  );
  return new Map(bounded.map((implied) => [implied.variable.name, implied]));
}

export class Multipliers {
  readonly dualised: Dualised[];
  readonly implied: ImpliedBound[];
  private readonly names: MultiplierNames;

  /** With `smooth`, every constraint is taken as a differentiable function with one multiplier. */
  constructor(
    private readonly draft: Draft,
    options: RuleOptions,
    smooth: boolean,
  ) {
    const { rows, variables } = draft.source;
    const bounded = smooth ? new Map<string, ImpliedBound>() : boundedByCones(draft);
    const bounds = variables.filter((variable) => variable.nonnegative && !bounded.has(variable.name));
    this.implied = [...bounded.values()];
    this.names = new MultiplierNames(draft, options, [
      ...rows.flatMap((row) => rolesOf(row, smooth)),
      ...bounds.map((): Role => "bound"),
    ]);
    const hasOnlyEqualities = rows.every((row) => row.relation === "==");
    this.dualised = [
      ...rows.map((row) =>
        smooth || !row.cone ? this.ofFunction(row, hasOnlyEqualities) : this.ofCone(row, row.cone),
      ),
      ...bounds.map((variable) => this.ofBound(variable)),
    ];
  }

  private declare(header: Header, role: Role, nonnegative: boolean): Field {
    return this.draft.variable(this.names.next(header, role), header.family, rangesOfAxes(header.axes), nonnegative);
  }

  private ofFunction(row: SourceRow, hasOnlyEqualities: boolean): Dualised {
    const isEquality = row.relation === "==";
    const variable = this.declare(row, isEquality && !hasOnlyEqualities ? "equality" : "inequality", !isEquality);
    // An equality's multiplier is the rate at which the value rises with the right side, in either sense.
    const scale = signed(UNIT, isEquality ? this.draft.source.sense : 1);
    return { header: row, row, pairs: [{ variable, scale, part: negative(row.poly), multiplier: multiplierOf(row) }] };
  }

  private ofBound(primal: Variable): Dualised {
    const header = { label: boundLabel(primal.name), family: primal.family, axes: primal.axes };
    const variable = this.declare(header, "bound", true);
    return {
      header,
      pairs: [{ variable, scale: UNIT, part: polyOfField(primal), multiplier: boundMultiplierOf(primal) }],
    };
  }

  private blockVariables(row: SourceRow, cone: ConeShape): Field[] {
    if (cone.kind === "abs") return [this.declare(row, "vector", false)];
    const areNumbers =
      cone.blocks.length > 1 && rangesOf(row).length === 0 && cone.blocks.every((block) => block.ranges.length === 0);
    let first: string | undefined;
    return cone.blocks.map((block, k) => {
      const name = this.names.piece(row, vectorRole(row), first, k, areNumbers);
      first ??= name;
      return this.draft.variable(name, rangesOf(row), block.ranges);
    });
  }

  private ofCone(row: SourceRow, cone: ConeShape): Dualised {
    const roles = rolesOf(row, false);
    const hasProduct = cone.kind === "quadratic" || cone.bounds.length > 1;
    const boundFields = cone.bounds.map((_, k) => this.declare(row, roles[k], hasProduct));
    const blockFields = this.blockVariables(row, cone);
    const blocks = cone.blocks.map(({ ranges }, k): Block => ({ ranges, body: polyOfField(blockFields[k]) }));
    const bounds = boundFields.map(polyOfField);
    const multipliers = partMultipliers(row, cone);
    const paired = (scales: readonly Poly[] = []): Pair[] =>
      partsOf(cone).map(({ body }, k) => ({
        variable: [...boundFields, ...blockFields][k],
        scale: scales[k] ?? UNIT,
        part: body,
        multiplier: multipliers[k],
      }));
    const dual = (pairs: Pair[], dualCone: ConeShape): Dualised => ({ header: row, row, pairs, dualCone });
    switch (cone.kind) {
      case "abs":
        return dual(paired(), { kind: "abs", bounds, blocks });
      case "norm":
        return dual(paired(), { kind: "norm", p: conjugateOrder(cone.p, row, this.draft), bounds, blocks });
      case "rotated":
        // a u / 2 + b w + z'v ≥ 0 on ‖v‖² ≤ u w exactly when ‖z‖² ≤ 2 a b.
        return dual(paired([constant(HALF)]), { kind: "rotated", bounds: [scale(bounds[0], TWO), bounds[1]], blocks });
      case "power":
        // By the weighted mean inequality, Σ αₖ aₖ uₖ + z v ≥ 0 on the cone exactly when |z| ≤ Π aₖ^αₖ.
        return dual(paired(cone.weights), {
          kind: "power",
          bounds: bounds.toReversed(),
          weights: cone.weights.toReversed(),
          blocks,
        });
      case "quadratic": {
        // y s + z'v + t / (2w) ≥ 0 on w ‖v‖² ≤ s exactly when ‖z‖² ≤ 2 y t.
        const t = this.declare(row, "rotated", true);
        const [ofBound, ...ofBlocks] = paired();
        const pull = scale(product(cone.weight, polyOfField(this.draft.know(multipliers[0]))), TWO);
        const pairs: Pair[] = [
          ofBound,
          ...ofBlocks.map((pair) => ({ ...pair, multiplier: undefined, value: negative(product(pull, pair.part)) })),
          {
            variable: t,
            scale: scale(reciprocal(cone.weight), HALF),
            part: UNIT,
            value: product(cone.weight, pull, squaredNorm(cone.blocks)),
          },
        ];
        return dual(pairs, { kind: "rotated", bounds: [scale(bounds[0], TWO), polyOfField(t)], blocks });
      }
    }
  }
}
