// A problem that falls into independent parts after a change of variables. The change leaves the dual's feasible set
// as it is, and each side is then the product of the parts' sides.
import { reduceRows, sparseRow } from "../exact/linear.js";
import { type Rational, ZERO } from "../exact/rational.js";
import { type Facts, gapBetween, type PairFacts } from "./facts.js";
import { demand, type Extended, isFiniteValue, RATIONALS } from "./field.js";
import { type Cone, combine, type Row, type System, type Vector } from "./system.js";

type Basis = readonly Vector<Rational>[];

/** Checking that a basis is one takes cubic time. */
export const MAX_SPLIT_VARIABLES = 150;

/** The parts, in their own variables. Constant constraints and the objective's constant go to the first. */
export function splitSystem(system: System<Rational>, bases: readonly Basis[]): System<Rational>[] {
  const basis = bases.flat();
  demand(system.size <= MAX_SPLIT_VARIABLES, `a problem in parts has at most ${MAX_SPLIT_VARIABLES} variables`);
  demand(
    basis.length === system.size &&
      basis.every((vector) => vector.length === system.size) &&
      reduceRows(basis.map(sparseRow)).size === system.size,
    "the parts' bases do not make up a basis of the variables",
  );
  const owners = bases.flatMap((vectors, part) => vectors.map((_, local) => ({ part, local })));
  const variables = basis.map((_, j) => ({ constant: ZERO, terms: [...sparseRow(basis.map((vector) => vector[j]))] }));
  const substitute = ({ constant, terms }: Row<Rational>): Row<Rational> => ({
    constant,
    terms: combine(
      RATIONALS,
      terms.map(([, value]) => value),
      terms.map(([column]) => variables[column]),
    ).terms,
  });
  const within = (part: number, { constant, terms }: Row<Rational>): Row<Rational> => ({
    constant,
    terms: terms.filter(([j]) => owners[j].part === part).map(([j, value]) => [owners[j].local, value]),
  });
  const objective = substitute(system.objective);
  const parts = bases.map((vectors, part) => ({
    field: RATIONALS,
    size: vectors.length,
    objective: within(part, part === 0 ? objective : { ...objective, constant: ZERO }),
    equations: [] as Row<Rational>[],
    cones: [] as Cone<Rational>[],
  }));
  const assign = (given: readonly Row<Rational>[]) => {
    const rows = given.map(substitute);
    const [part = 0, ...others] = new Set(rows.flatMap((row) => row.terms.map(([j]) => owners[j].part)));
    demand(others.length === 0, "a constraint joins two parts");
    return { part: parts[part], rows: rows.map((row) => within(part, row)) };
  };
  for (const equation of system.equations) {
    const { part, rows } = assign([equation]);
    part.equations.push(rows[0]);
  }
  for (const cone of system.cones) {
    const { part, rows } = assign(cone.rows);
    part.cones.push({ label: cone.label, rows });
  }
  return parts;
}

/** An infeasible part makes the whole infeasible, whatever the other parts do. */
function total(values: readonly Extended<Rational>[]): Extended<Rational> {
  if (values.includes("+inf")) return "+inf";
  return values.every(isFiniteValue) ? values.reduce((sum, value) => sum.add(value), ZERO) : "-inf";
}

function productFacts(sides: readonly Facts<Rational>[]): Facts<Rational> {
  const all = (key: "feasible" | "strictlyFeasible" | "nearlyFeasible" | "attained"): boolean | undefined => {
    if (sides.some((side) => side[key] === false)) return false;
    return sides.every((side) => side[key]) ? true : undefined;
  };
  return {
    feasible: all("feasible"),
    strictlyFeasible: all("strictlyFeasible"),
    nearlyFeasible: all("nearlyFeasible"),
    attained: all("attained"),
    lower: total(sides.map((side) => side.lower)),
    upper: total(sides.map((side) => side.upper)),
  };
}

export function joinFacts(parts: readonly PairFacts<Rational>[]): PairFacts<Rational> {
  const primal = productFacts(parts.map((part) => part.primal));
  const dual = productFacts(parts.map((part) => part.dual));
  const gaps = parts.flatMap((part) => part.gap ?? []);
  const finite = isFiniteValue(primal.upper) && isFiniteValue(dual.upper) && gaps.length === parts.length;
  return { primal, dual, gap: finite ? total(gaps) : gapBetween(RATIONALS, primal, dual) };
}
