// Constraints in canonical form, and when some of them evidently imply another.
import { indexOf, substituteIndices, substituteRange, within } from "../../algebra/normal/indices.js";
import { polyKey } from "../../algebra/normal/key.js";
import {
  constantFactors,
  isAtom,
  isPlain,
  minus,
  negative,
  product,
  reciprocal,
  restrictsDomain,
  signed,
  sum,
  variableFactors,
  variableNames,
} from "../../algebra/normal/poly.js";
import { isNonpositive, isPositive } from "../../algebra/normal/sign.js";
import type { Block, Context, Poly, Range, Term } from "../../algebra/normal/types.js";
import { addSizes, namedSize, SIZE_ONE, type Size, shiftSize, sizeBetween, sizeMentions } from "../../algebra/size.js";
import { sign } from "../../exact/rational.js";
import { canonical, splitTerm } from "./canonical.js";

/** poly ≤ 0 or poly = 0, for each index of the ranges. `label` names the constraint that it is a part of. */
export interface Condition {
  readonly label: string;
  readonly ranges: readonly Range[];
  readonly relation: "<=" | "==";
  readonly poly: Poly;
}

/** The same condition over indices that start at 1 and are named by their position. */
function positional(condition: Condition, context: Context): Condition {
  const renaming = new Map<string, Size>();
  const ranges = condition.ranges.map((written, k): Range => {
    const { from, to } = substituteRange(written, renaming);
    const name = `%${"'".repeat(k + 1)}`;
    renaming.set(written.name, shiftSize(addSizes(namedSize(name), from), -1));
    return { name, from: SIZE_ONE, to: sizeBetween(from, to) };
  });
  return {
    ...condition,
    ranges,
    poly: canonical(substituteIndices(condition.poly, renaming), within(context, ranges)),
  };
}

const withNegatives = (blocks: readonly Block[]): Block[] =>
  blocks.flatMap((block) => [block, { ...block, body: negative(block.body) }]);

/** The values of which a term is the largest: |v|, ‖v‖∞, max(v) or −min(v), with a positive weight. */
function branchesOf(term: Term, rest: Poly, context: Context): Block[] | undefined {
  const [factor, other] = variableFactors(term);
  if (!factor || other || factor.power !== 1 || !isPlain(term)) return undefined;
  const { base } = factor;
  const weight = [{ ...term, factors: constantFactors(term) }];
  let blocks: readonly Block[] | undefined;
  if (isAtom(base, "abs")) blocks = withNegatives([{ ranges: [], body: base.scalars[0] }]);
  if (isAtom(base, "max") || isAtom(base, "min")) blocks = base.blocks;
  // The norm of no entries is 0, and then the rest alone must hold.
  if (isAtom(base, "norm") && base.scalars.length === 0 && isNonpositive(rest, context))
    blocks = withNegatives(base.blocks);
  if (!isPositive(signed(weight, isAtom(base, "min") ? -1 : 1), context)) return undefined;
  return blocks?.map(({ ranges, body }) => ({ ranges, body: product(weight, body) }));
}

/** Canonical conditions that together say the same. A bound on a largest value becomes a bound on each. */
export function spellOut(given: Condition, context: Context): Condition[] {
  const condition = positional(given, context);
  const { relation, poly, ranges } = condition;
  const splits = (relation === "<=" ? poly : []).flatMap((term) => {
    const rest = poly.filter((other) => other !== term);
    const branches = branchesOf(term, rest, within(context, ranges));
    return branches ? [{ branches, rest }] : [];
  });
  if (splits.length !== 1) return [condition];
  const [{ branches, rest }] = splits;
  return branches.map((branch) =>
    positional({ ...condition, ranges: [...ranges, ...branch.ranges], poly: sum([branch.body, rest]) }, context),
  );
}

const rangesKey = (ranges: readonly Range[]): string => ranges.map(({ to }) => to.key).join(";");

/** The ways to read a condition over the given ranges: as it is, and with its last two indices exchanged. */
export function readingsOver(ranges: readonly Range[], condition: Condition): Poly[] {
  const own = condition.ranges;
  const direct = rangesKey(own) === rangesKey(ranges) ? [condition.poly] : [];
  const [row, column] = own.slice(-2);
  if (!column || sizeMentions(column.to, row.name)) return direct;
  if (rangesKey([...own.slice(0, -2), column, row]) !== rangesKey(ranges)) return direct;
  const exchange = new Map([
    [row.name, indexOf(column)],
    [column.name, indexOf(row)],
  ]);
  return [...direct, substituteIndices(condition.poly, exchange)];
}

/** For each term of `from` that `to` has a multiple of, that multiple. It is one term, and never zero. */
export function termRatios(from: Poly, to: Poly, context: Context): { term: Term; ratio: Poly }[] {
  const targets = new Map(to.map((term) => splitTerm(term, context)).map(({ shape, scalar }) => [shape, scalar]));
  return from.flatMap((term) => {
    const { shape, scalar } = splitTerm(term, context);
    const target = targets.get(shape);
    return target ? [{ term, ratio: product([target], reciprocal([scalar])) }] : [];
  });
}

export const distinct = (polys: readonly Poly[]): Poly[] => [
  ...new Map(polys.map((poly) => [polyKey(poly), poly])).values(),
];

/** The variables that a root or a quotient in the poly confines to its domain. */
export function confinedVariables(poly: Poly): string[] {
  const atoms = poly.flatMap(({ factors }) => factors.flatMap(({ base }) => (base.kind === "atom" ? [base] : [])));
  return atoms.flatMap((each) => [
    ...(restrictsDomain(each) ? variableNames(each.scalars[0]) : []),
    ...[...each.scalars, ...each.blocks.map(({ body }) => body)].flatMap(confinedVariables),
  ]);
}

export const hasDomain = (poly: Poly): boolean => confinedVariables(poly).length > 0;

/** The goal is a multiple of one premise, or of none, plus something that is evidently not positive. */
export function follows(goal: Condition, premises: readonly Condition[], outer: Context): boolean {
  const context = within(outer, goal.ranges);
  const isSlack = (rest: Poly): boolean =>
    rest.length === 0 || (goal.relation === "<=" && !hasDomain(rest) && isNonpositive(rest, context));
  const followsFrom = (premise: Condition, poly: Poly): boolean =>
    distinct(termRatios(poly, goal.poly, context).map(({ ratio }) => ratio))
      .filter(([ratio]) => premise.relation === "==" || (goal.relation === "<=" && sign(ratio.coefficient) > 0))
      .some((ratio) => isSlack(minus(goal.poly, product(ratio, poly))));
  return (
    isSlack(goal.poly) ||
    premises.some((premise) => readingsOver(goal.ranges, premise).some((poly) => followsFrom(premise, poly)))
  );
}
