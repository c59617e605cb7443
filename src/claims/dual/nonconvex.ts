// Convex problems whose values bound that of a problem which is not convex.
import { factorEntry, semidefiniteMatrix } from "../../../rules/quadratic/factors.js";
import { replaceEntries } from "../../algebra/normal/calculus.js";
import { quadOverLin } from "../../algebra/normal/functions.js";
import { gramForms, withSquare } from "../../algebra/normal/gram.js";
import { NO_AXES, renameRanges } from "../../algebra/normal/indices.js";
import {
  bind,
  constantFactors,
  entriesOf,
  monomial,
  product,
  squared,
  sum,
  summed,
  ungrouped,
  variableFactors,
} from "../../algebra/normal/poly.js";
import type { Entry, Factor, Poly, Term } from "../../algebra/normal/types.js";
import { SIZE_ONE, type Size } from "../../algebra/size.js";
import type { Model } from "../../model/model.js";
import { allConstraints } from "../../model/point.js";
import type { Variable } from "../../rewrite/analysis.js";
import { Draft } from "../../rewrite/draft.js";
import { quantityOf, rangesOf } from "../../rewrite/field.js";
import { arrangeEquality } from "../../rewrite/write.js";

/** The model with some variables turned into parameters. Its feasible points are points of the model. */
export function withFixed(model: Model, names: ReadonlySet<string>): Model {
  const fixed = model.declarations.filter(({ name }) => names.has(name));
  return {
    ...model,
    declarations: model.declarations.map((each) =>
      names.has(each.name) ? { ...each, role: "param", property: undefined } : each,
    ),
    constraints: allConstraints({ declarations: fixed, constraints: model.constraints }),
  };
}

/** Gives each product y·x a variable of its own, where y ≥ 0. Then y v² is (y v)² / y, which is convex. */
class Products {
  private readonly names = new Map<string, string>();
  private readonly variables: ReadonlyMap<string, Variable>;

  constructor(private readonly draft: Draft) {
    this.variables = new Map(draft.source.variables.map((variable) => [variable.name, variable]));
  }

  get count(): number {
    return this.names.size;
  }

  private productOf(pair: readonly Entry[]): Poly {
    const fields = pair.flatMap(({ name }) => this.variables.get(name) ?? []);
    const key = pair.map(({ name }) => name).join("*");
    const name = this.names.get(key) ?? this.draft.numbered("product");
    if (!this.names.has(key)) {
      const family = fields.flatMap((field) => renameRanges(rangesOf(field)).ranges);
      this.draft.declare({ role: "var", ...quantityOf({ name, family, axes: NO_AXES }, this.draft.context.scope) });
      this.names.set(key, name);
    }
    const family = pair.flatMap((entry, k): Size[] => [
      ...entry.family,
      ...entry.at.filter((_, a) => fields[k].axes[a]),
    ]);
    return monomial({ kind: "entry", name, family, at: [SIZE_ONE, SIZE_ONE], variable: true, symmetric: false });
  }

  private isMultiplier({ base, power }: Factor): boolean {
    return power === 1 && base.kind === "entry" && this.variables.get(base.name)?.nonnegative === true;
  }

  /** y x'Px is y ‖F'x‖². While the square is sought, y passes for a constant. */
  private liftForm(term: Term, multiplier: Factor): Poly {
    const { base } = multiplier;
    if (base.kind !== "entry") return [term];
    const factors = term.factors.map((factor) =>
      factor === multiplier ? { ...factor, base: { ...base, variable: false } } : factor,
    );
    const [gram] = gramForms({ ...term, factors });
    const matrix = gram?.middle && semidefiniteMatrix(gram.middle.entry, this.draft);
    if (!gram?.middle || !matrix || entriesOf(gram.half).some(({ name }) => name === base.name)) return [term];
    const { entry, index, guards } = gram.middle;
    const { range, poly } = factorEntry(matrix, entry.at[0], this.draft);
    const square = withSquare(gram, summed([range], squared(bind([index], guards, product(poly, gram.half)))));
    const restore = (each: Entry): Poly | undefined =>
      each.name === base.name ? monomial({ ...each, variable: true }) : undefined;
    return replaceEntries(square, restore).flatMap((each) => this.liftTerm(each));
  }

  private liftTerm(term: Term): Poly {
    const factors = variableFactors(term);
    const multiplier = factors.find((factor) => this.isMultiplier(factor));
    if (multiplier && factors.length === 3) return this.liftForm(term, multiplier);
    const other = factors.find((factor) => factor !== multiplier);
    if (factors.length !== 2 || multiplier?.base.kind !== "entry" || !other) return [term];
    const y = monomial(multiplier.base);
    let value: Poly | undefined;
    if (other.power === 1 && other.base.kind === "entry") value = this.productOf([multiplier.base, other.base]);
    if (other.power === 2) value = quadOverLin([{ ranges: [], body: this.lift(product(y, ungrouped(other.base))) }], y);
    const weight = [{ ...term, bound: [], guards: [], factors: constantFactors(term) }];
    return value ? bind(term.bound, term.guards, product(weight, value)) : [term];
  }

  lift(poly: Poly): Poly {
    const opened = poly.flatMap((term) => {
      const group = term.factors.find(({ base, power }) => power === 1 && base.variable && ungrouped(base).length > 1);
      const rest = { ...term, bound: [], guards: [], factors: term.factors.filter((factor) => factor !== group) };
      return group
        ? this.lift(bind(term.bound, term.guards, product([rest], ungrouped(group.base))))
        : this.liftTerm(term);
    });
    return sum([opened]);
  }
}

/** A model that has, for each feasible point of this one, a feasible point of the same value. It may be convex. */
export function relaxProducts(model: Model): Model | undefined {
  const draft = new Draft(model);
  const products = new Products(draft);
  for (const row of draft.source.rows) {
    if (row.relation === "==") draft.compare(row, arrangeEquality(products.lift(row.poly)));
    else if (row.cone) draft.constraints.push(row.constraint);
    else draft.atMostZero(row, products.lift(row.poly));
  }
  draft.minimise(products.lift(draft.source.objective));
  return products.count > 0 ? draft.model() : undefined;
}
