// Where F F' = P is definite, the least ‖z‖² with F z = g is g' P⁻¹ g, at z = F' P⁻¹ g.
import { call, symbol } from "../../src/algebra/build.js";
import { entryAt } from "../../src/algebra/normal/from-expr.js";
import { isEuclidean, powerOf, quadOverLin } from "../../src/algebra/normal/functions.js";
import { indexOf, renameRanges, substituteIndices } from "../../src/algebra/normal/indices.js";
import { polyKey, termKey } from "../../src/algebra/normal/key.js";
import { asSquaredNorm, occurrencesOf, valueAt } from "../../src/algebra/normal/occurrences.js";
import {
  bind,
  constant,
  entriesOf,
  grouped,
  hasVariables,
  monomial,
  product,
  scale,
  signed,
  sum,
  summed,
  variableNames,
} from "../../src/algebra/normal/poly.js";
import { isNonnegative } from "../../src/algebra/normal/sign.js";
import type { Block, Entry, Poly, Range, Term } from "../../src/algebra/normal/types.js";
import { sizeMentions, sizeOf } from "../../src/algebra/size.js";
import { HALF, type Rational } from "../../src/exact/rational.js";
import { analyse, type Row, type SourceRow, type Variable } from "../../src/rewrite/analysis.js";
import { Draft } from "../../src/rewrite/draft.js";
import { type Definition, polyOfField, rangesOf } from "../../src/rewrite/field.js";
import { finish } from "../../src/rewrite/maps.js";
import type { Rule } from "../../src/rewrite/rule.js";
import { factorEntry, type NamedMatrix, namedMatrix } from "../quadratic/factors.js";

/** The row says coefficient · F z + rest = 0, and z occurs in no other equality. */
interface Link {
  readonly variable: Variable;
  readonly factor: Entry;
  readonly matrix: NamedMatrix;
  readonly coefficient: Rational;
  readonly rest: Poly;
}

function definiteMatrixOf(entry: Entry, draft: Draft): NamedMatrix | undefined {
  const value = draft.context.scope.get(entry.name)?.value;
  const matrix = value?.kind === "call" && value.name === "factor" ? namedMatrix(value.args[0], draft) : undefined;
  return matrix?.declaration.property?.kind === "pd" && matrix.family.length === 0 ? matrix : undefined;
}

/** With several factors in one equality, none of them is fixed by it alone. */
function linkOf(row: Row, draft: Draft): Link | undefined {
  const [across, down] = row.axes;
  const isFactor = (entry: Entry): boolean => definiteMatrixOf(entry, draft) !== undefined;
  const [term, another] =
    across && !down && row.family.length === 0 && row.relation === "=="
      ? row.poly.filter((one) => entriesOf([one]).some(isFactor))
      : [];
  const factor = term && !another ? entriesOf([term]).find(isFactor) : undefined;
  const matrix = factor && definiteMatrixOf(factor, draft);
  const variable = factor && draft.source.variables.find(({ name }) => variableNames([term]).has(name));
  const [along] = variable?.axes ?? [];
  if (!across || !factor || !matrix || !variable || !along || variable.nonnegative || variable.family.length > 0)
    return undefined;
  const entry: Entry = { ...factor, at: [indexOf(across), indexOf(along)] };
  const [expected] = summed([along], product(monomial(entry), polyOfField(variable)));
  const rest = row.poly.filter((other) => other !== term);
  const isWhole = across.to.key === sizeOf(matrix.declaration.shape[0], draft.context.scope).key;
  const fits = isWhole && termKey(expected) === termKey(term) && !variableNames(rest).has(variable.name);
  return fits ? { variable, factor: entry, matrix, coefficient: term.coefficient, rest } : undefined;
}

/** Such an equality keeps its slack, since as an inequality it could not be solved for z. */
export const holdsDefiniteFactor = (row: Row, draft: Draft): boolean => linkOf(row, draft) !== undefined;

function inverseEntry({ declaration, inverse }: NamedMatrix, row: Range, column: Range, draft: Draft): Poly {
  const named = symbol(declaration.name);
  return entryAt(inverse ? named : call("inv", named), [indexOf(row), indexOf(column)], {
    scope: draft.context.scope,
    indices: new Map(),
  });
}

/** A term h'F z, with F z replaced by its value. */
function withoutProduct(
  term: Term,
  { variable, factor, coefficient, rest }: Link,
  axis: Range,
  draft: Draft,
): Poly | undefined {
  const [ofMatrix, ofVector] = [factor.name, variable.name].map((name) =>
    term.factors.find(({ base, power }) => base.kind === "entry" && base.name === name && power === 1),
  );
  if (ofMatrix?.base.kind !== "entry" || ofVector?.base.kind !== "entry") return undefined;
  const [row, inner] = ofMatrix.base.at;
  const others = term.factors.filter((other) => other !== ofMatrix && other !== ofVector);
  const guards = term.guards.filter((guard) => !sizeMentions(guard.size, inner.key));
  const remainder = { ...term, bound: [], guards: [], factors: others };
  const times = (vector: Poly): Poly =>
    bind(
      term.bound.filter((name) => name !== inner.key),
      guards,
      product([remainder], substituteIndices(vector, new Map([[axis.name, row]]))),
    );
  const [whole] = times(summed(rangesOf(variable), product(monomial(factor), polyOfField(variable))));
  return termKey(whole) === termKey(term) ? draft.tidy(scale(times(rest), coefficient.inverse().neg()), []) : undefined;
}

/** The poly with ‖z‖ replaced, if it depends on z through that alone, and grows with it. */
function withoutVector(given: Poly, link: Link, axis: Range, draft: Draft): Poly | undefined {
  const poly = given.flatMap((term) => withoutProduct(term, link, axis, draft) ?? [term]);
  const { variable, matrix, coefficient } = link;
  const isTouched = (one: Poly): boolean => variableNames(one).has(variable.name);
  const isWhole = ([block, another]: readonly Block[]): boolean =>
    !another &&
    polyKey(summed(block.ranges, block.body)) === polyKey(summed(rangesOf(variable), polyOfField(variable)));
  const g = signed(link.rest, link.rest.every((term) => term.coefficient.s < 0n) ? -1 : 1);
  const {
    ranges: [mirror],
    map,
  } = renameRanges([axis]);
  const bracket = monomial(grouped(g));
  const form = summed(
    [axis, mirror],
    product(bracket, inverseEntry(matrix, axis, mirror, draft), substituteIndices(bracket, map)),
  );
  const shrink = coefficient.abs().inverse();
  const replaced = occurrencesOf(
    poly.filter((term) => isTouched([term])),
    draft.context,
  ).map((site): Poly | undefined => {
    const squares = asSquaredNorm(site);
    if (
      squares &&
      squares.ranges.length === 0 &&
      isWhole(squares.blocks) &&
      !hasVariables(squares.weight) &&
      isNonnegative(squares.weight, draft.context)
    ) {
      return valueAt(squares, scale(form, shrink.mul(shrink)));
    }
    const [{ base, power }, another] = site.factors;
    if (
      another ||
      power !== 1 ||
      base.kind !== "atom" ||
      site.ranges.length > 0 ||
      !isNonnegative(site.weight, draft.context)
    )
      return undefined;
    if (base.fn === "norm" && isEuclidean(base.scalars[0]) && isWhole(base.blocks))
      return valueAt(site, scale(powerOf(form, constant(HALF)), shrink));
    if (base.fn !== "quad_over_lin" || !isWhole(base.blocks) || isTouched(base.scalars[0])) return undefined;
    const { range, poly: root } = factorEntry({ ...matrix, inverse: !matrix.inverse }, indexOf(axis), draft);
    return valueAt(
      site,
      scale(
        quadOverLin([{ ranges: [range], body: summed([axis], product(root, g)) }], base.scalars[0]),
        shrink.mul(shrink),
      ),
    );
  });
  return replaced.every((one) => one !== undefined)
    ? sum([poly.filter((term) => !isTouched([term])), ...replaced])
    : undefined;
}

function invert(row: SourceRow, draft: Draft): Definition | undefined {
  const link = linkOf(row, draft);
  const [axis] = row.axes;
  if (!link || !axis) return undefined;
  const others = draft.source.rowsUsing(link.variable.name).filter((other) => other !== row);
  if (others.some((other) => other.relation === "==" || rangesOf(other).length > 0)) return undefined;
  const [objective, ...polys] = [draft.source.objective, ...others.map((other) => other.poly)].map((poly) =>
    withoutVector(poly, link, axis, draft),
  );
  if (!objective || !polys.every((poly) => poly !== undefined)) return undefined;
  draft.minimise(objective);
  for (const other of draft.source.rows.filter((candidate) => candidate !== row)) {
    if (others.includes(other)) draft.atMostZero(other, polys[others.indexOf(other)]);
    else draft.constraints.push(other.constraint);
  }
  draft.remove(link.variable.name);
  const {
    ranges: [mirror],
    map,
  } = renameRanges([axis]);
  const solved = summed(
    [axis, mirror],
    product(monomial(link.factor), inverseEntry(link.matrix, axis, mirror, draft), substituteIndices(link.rest, map)),
  );
  return { field: link.variable, poly: scale(solved, link.coefficient.inverse().neg()) };
}

export const invertFactor: Rule = {
  name: "invert-factor",
  guard:
    "a vector occurs in one equality, times a factor of a `pd` matrix, and otherwise only in that product or through its norm.",
  reason:
    "The matrix is positive definite, so the equality has a solution of least norm, and the square of that norm is a quadratic form in the inverse.",
  keeps: "value",
  hidesCones: true,
  example: `dim r
param P(2, 2) pd = [25, 15; 15, 25], F(2, r) = factor(P), c(2)
var z(r), y >= 0
maximize -y - 1/2 * norm(z)^2
subject to
  F * z + c == y * ones(2)`,
  rewrite(model) {
    if (!model.declarations.some(({ property }) => property?.kind === "pd")) return undefined;
    for (const row of analyse(model).rows.filter(({ relation, axes }) => relation === "==" && axes[0])) {
      const draft = new Draft(model);
      const definition = invert(row, draft);
      if (!definition) continue;
      draft.removeUnusedFactors();
      return finish(draft, { backward: [() => [definition]] });
    }
    return undefined;
  },
};
