// a z + g = 0 fixes z = −g / a. The equality's multiplier follows from the Lagrangian being stationary in z.
import { within } from "../../src/algebra/normal/indices.js";
import { isVariableTerm, negative, product, reciprocal, variableNames } from "../../src/algebra/normal/poly.js";
import { isNonnegative } from "../../src/algebra/normal/sign.js";
import { sign } from "../../src/exact/rational.js";
import { isLinear, type SourceRow } from "../../src/rewrite/analysis.js";
import { Draft } from "../../src/rewrite/draft.js";
import { movedTo, rangesOf } from "../../src/rewrite/field.js";
import { boundMultiplierOf, gradients, multiplierOf, sourceLagrangian } from "../../src/rewrite/lagrangian.js";
import { finish, showSubstitution } from "../../src/rewrite/maps.js";
import type { Rule } from "../../src/rewrite/rule.js";
import { type Isolated, isolate } from "./isolate.js";
import { substituteInModel } from "./substitute.js";

type Part = "bound" | "square" | "block";

function partsInCones(rows: readonly SourceRow[]): Map<string, Part> {
  const parts = new Map<string, Part>();
  for (const { cone } of rows) {
    const isSquared = cone?.kind === "quadratic" || cone?.kind === "rotated";
    for (const name of variableNames(cone?.bounds.flat() ?? [])) parts.set(name, "bound");
    for (const name of variableNames(cone?.blocks.flatMap((block) => block.body) ?? []))
      parts.set(name, isSquared ? "square" : "block");
  }
  return parts;
}

/** A longer value is not put into other equalities, where along a chain it would double with each round. */
const MOST_SPREAD = 3;

/** Lower goes first. A variable outside the cones goes only for a single term, or a dual would be unrecognisable. */
function priority({ value }: Isolated, part: Part | undefined, equalities: number): number {
  const isSimple = value.length < 2 || !value.some(isVariableTerm);
  if (equalities > 1 && value.length > MOST_SPREAD) return Number.POSITIVE_INFINITY;
  if (!part) return isSimple ? 4 : Number.POSITIVE_INFINITY;
  const isUpright = value.every((term) => !isVariableTerm(term) || sign(term.coefficient) > 0);
  return { bound: isSimple && isUpright ? 0 : 3, square: 1, block: 2 }[part] + (equalities > 1 && !isSimple ? 0.5 : 0);
}

export const eliminate: Rule = {
  name: "eliminate",
  guard: "an equality gives a variable of a cone in terms of the others, or sets a variable to a single term.",
  reason: "A variable that an equality fixes is replaced by its value.",
  keeps: "points",
  example: `dim m, n
param A(m, n), b(m)
var x(n), r(m), t
minimize t + sum(x)
subject to
  residual: r == A * x - b
  cone: norm([r; x]) <= t / 9`,
  rewrite(model, { keep }) {
    const draft = new Draft(model);
    const parts = partsInCones(draft.source.rows);
    // The equality itself would show any sign, so only declarations count.
    const declared = { ...draft.context, signs: undefined };
    const chosen: Isolated[] = [];
    const [gone, needed] = [new Set<string>(), new Set<string>()];
    const rows = draft.source.rows.filter((row) => row.relation === "==" && isLinear(row));
    const equalities = new Map<string, number>();
    for (const name of rows.flatMap((row) => [...variableNames(row.poly)]))
      equalities.set(name, (equalities.get(name) ?? 0) + 1);
    for (const row of rows) {
      const names = [...variableNames(row.poly)];
      if (names.some((name) => gone.has(name))) continue;
      const rank = (option: Isolated): number =>
        priority(option, parts.get(option.variable.name), equalities.get(option.variable.name) ?? 0);
      const isWanted = (name: string): boolean =>
        !keep?.has(name) && !needed.has(name) && (parts.has(name) || names.length <= 2);
      const [best] = isolate(row, draft, isWanted)
        .filter((option) => Number.isFinite(rank(option)))
        .filter(
          ({ variable, value }) => !variable.nonnegative || isNonnegative(value, within(declared, rangesOf(variable))),
        )
        .sort((a, b) => rank(a) - rank(b));
      if (!best) continue;
      chosen.push(best);
      gone.add(best.variable.name);
      for (const name of names) needed.add(name);
    }
    if (chosen.length === 0) return undefined;
    const dropped = new Set(chosen.map(({ row }) => row));
    const fields = chosen.map(({ variable }) => variable);
    const definitions = chosen.map(({ variable, value }) => ({ field: variable, poly: value }));
    const stages = substituteInModel(draft, definitions, dropped);
    return finish(draft, {
      working: () => showSubstitution(definitions, draft),
      backward: [
        ...stages,
        () =>
          fields
            .filter((variable) => variable.nonnegative)
            .map((variable) => ({ field: boundMultiplierOf(variable), poly: [] })),
        () =>
          gradients(sourceLagrangian(draft, dropped), fields, draft.context).map((slope, k) => {
            const { row, variable, coefficient } = chosen[k];
            return {
              field: multiplierOf(row),
              poly: negative(product(reciprocal(coefficient), movedTo(slope, variable, row) ?? [])),
            };
          }),
      ],
    });
  },
};
