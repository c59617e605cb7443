// The nonlinear part of a poly, as weighted occurrences of functions and of squared norms.
import type { Span } from "../../exact/errors.js";
import { rationalSquares } from "../../exact/psd.js";
import { exactRoot, HALF, ONE, type Rational, sign } from "../../exact/rational.js";
import { isUnit, namedSize, type Size, sizeMentions } from "../size.js";
import { powerOf } from "./functions.js";
import {
  guardsOf,
  indexOf,
  indicesOfBase,
  indicesOfPoly,
  indicesOfSize,
  substituteIndices,
  substituteRange,
} from "./indices.js";
import { polyKey } from "./key.js";
import {
  constant,
  entriesOf,
  hasDomain,
  hasVariables,
  indicator,
  isPlain,
  product,
  raised,
  scale,
  sum,
  summed,
  UNIT_TERM,
  ungrouped,
  variableFactors,
} from "./poly.js";
import { nestOf, unshifted } from "./ranges.js";
import { runsAlong } from "./runs.js";
import type { Block, Context, Entry, Factor, Guard, Poly, Range, Term } from "./types.js";

/** Σ over `ranges`, where the conditions hold, of weight · something. */
export interface Site {
  readonly ranges: readonly Range[];
  readonly conditions: readonly Guard[];
  readonly weight: Poly;
  readonly span?: Span;
}

export interface Occurrence extends Site {
  readonly factors: readonly Factor[];
}

export interface SquaredNorm extends Site {
  readonly blocks: readonly Block[];
}

export const valueAt = (site: Site, value: Poly): Poly =>
  summed(site.ranges, product(indicator(site.conditions), site.weight, value));
export const productOf = (factors: readonly Factor[]): Poly => [{ ...UNIT_TERM, factors }];

/** The ranges among `all` that the indices need: their own, and those that their bounds use. */
export function rangesNeeded(indices: Iterable<string>, all: readonly Range[]): Range[] {
  const needed = new Set(indices);
  for (const range of all.toReversed()) {
    if (needed.has(range.name)) for (const name of [range.from, range.to].flatMap(indicesOfSize)) needed.add(name);
  }
  return all.filter((range) => needed.has(range.name));
}

/** Splits a term into its factors of variables, under the sums that they need, and a weight that takes the rest. */
function occurrenceOf(given: Term, context: Context): Occurrence {
  const term = unshifted(given, (entry) => entry.family);
  const factors = variableFactors(term);
  const nest = nestOf(term.bound, term.guards, context);
  const indices = [
    ...factors.flatMap(({ base }) => [...indicesOfBase(base)]),
    ...nest.conditions.flatMap((guard) => indicesOfSize(guard.size)),
  ];
  const ranges = hasDomain(term) ? nest.ranges : rangesNeeded(indices, nest.ranges);
  const rest = [
    {
      ...UNIT_TERM,
      coefficient: term.coefficient,
      factors: term.factors.filter((factor) => !factors.includes(factor)),
    },
  ];
  const weight = summed(
    nest.ranges.filter((range) => !ranges.includes(range)),
    rest,
  );
  return { ranges, conditions: nest.conditions, weight, factors, span: term.span };
}

const renamingTo = (from: readonly Range[], names: readonly Size[]): Map<string, Size> =>
  new Map(from.map((range, k) => [range.name, names[k]]));

/** Equal for two sites whose indices correspond in order, and on which `poly` is the same. */
function siteKey({ ranges, conditions }: Site, poly: Poly): string {
  const positions = renamingTo(
    ranges,
    ranges.map((_, k) => namedSize(`%${"'".repeat(k + 1)}`)),
  );
  return `${ranges.length}${polyKey(substituteIndices(product(indicator([...guardsOf(ranges), ...conditions]), poly), positions))}`;
}

/** Terms with the same factors of variables are one occurrence, whose weight is their sum. */
export function occurrencesOf(terms: Poly, context: Context): Occurrence[] {
  const found = new Map<string, Occurrence>();
  for (const term of terms) {
    const next = occurrenceOf(term, context);
    const key = siteKey(next, productOf(next.factors));
    const same = found.get(key);
    const moved = same && substituteIndices(next.weight, renamingTo(next.ranges, same.ranges.map(indexOf)));
    found.set(key, same && moved ? { ...same, weight: sum([same.weight, moved]) } : next);
  }
  return [...found.values()];
}

export const isSquare = (factor: Factor): boolean => factor.power === 2 && factor.base.variable;

/** Σ_r w v_r² is w ‖v‖² along the innermost ranges on which nothing else depends. */
export function asSquaredNorm(occurrence: Occurrence): SquaredNorm | undefined {
  const [square, second] = occurrence.factors.filter(isSquare);
  if (!square || second) return undefined;
  const weight = product(occurrence.weight, productOf(occurrence.factors.filter((factor) => factor !== square)));
  const body = ungrouped(square.base);
  const pinned = new Set(indicesOfPoly(product(indicator(occurrence.conditions), weight)));
  const inner: Range[] = [];
  for (const range of occurrence.ranges.toReversed()) {
    const bounds = occurrence.ranges.some(
      (other) => sizeMentions(other.from, range.name) || sizeMentions(other.to, range.name),
    );
    const runs = isUnit(range.from) && !pinned.has(range.name) && !bounds && runsAlong(body, range.name);
    if (runs && inner.length < 2) inner.unshift(range);
  }
  const isAcross = (entry: Entry): boolean => inner.length === 2 && sizeMentions(entry.at[1], inner[0].name);
  if (entriesOf(body).some((entry) => entry.variable && isAcross(entry))) inner.reverse();
  const ranges = occurrence.ranges.filter((range) => !inner.includes(range));
  return {
    ranges,
    conditions: occurrence.conditions,
    weight,
    blocks: [{ ranges: inner, body }],
    span: occurrence.span,
  };
}

/** Rationals whose ratio is a square mostly share this key. */
function squareClass(value: Rational): string {
  let rest = value.n * value.d;
  for (let prime = 2n; prime < 50n; prime++) while (rest % (prime * prime) === 0n) rest /= prime * prime;
  return `${sign(value)}:${exactRoot(ONE.mul(rest)) ? 1 : rest}`;
}

const scaleBlocks = (blocks: readonly Block[], factor: Poly): Block[] =>
  blocks.map(({ ranges, body }) => ({ ranges, body: product(factor, body) }));

/** w ‖u‖² + 4w ‖v‖² is w ‖(u, 2v)‖². Other ratios would need a square root, and stay apart; so do matrices. */
export function mergeSquares(all: readonly SquaredNorm[]): SquaredNorm[] {
  const merged = new Map<string, SquaredNorm & { blocks: Block[] }>();
  for (const [position, next] of all.entries()) {
    const lead = next.weight[0].coefficient;
    const isMatrix = next.blocks[0].ranges.length === 2;
    const key = isMatrix ? `${position}` : `${squareClass(lead)}${siteKey(next, scale(next.weight, lead.inverse()))}`;
    const same = merged.get(key);
    const root = same && exactRoot(lead.div(same.weight[0].coefficient));
    if (!same || !root) {
      merged.set(same ? `${position}` : key, { ...next, blocks: [...next.blocks] });
      continue;
    }
    const renaming = renamingTo(next.ranges, same.ranges.map(indexOf));
    const moved = next.blocks.map((block) => ({
      ranges: block.ranges.map((range) => substituteRange(range, renaming)),
      body: substituteIndices(block.body, renaming),
    }));
    same.blocks.push(...scaleBlocks(moved, constant(root)));
  }
  return [...merged.values()];
}

/** Polys whose squares add up to a nonnegative weight. */
function rootsOf(weight: Poly): Poly[] {
  const [term, another] = weight;
  if (another || !isPlain(term) || term.factors.some(({ power }) => power % 2 !== 0))
    return [powerOf(weight, constant(HALF))];
  const half = product(...term.factors.map(({ base, power }) => raised(ungrouped(base), power / 2)));
  return rationalSquares(term.coefficient).map((root) => scale(half, root));
}

/** Blocks whose squared norm is weight · ‖blocks‖². A rational weight gives rational coefficients. */
export function absorbWeight(weight: Poly, blocks: readonly Block[]): Block[] {
  return weight.length === 0 ? [] : rootsOf(weight).flatMap((root) => scaleBlocks(blocks, root));
}

/** One vector with the squared norm of a whole site, whose weight is nonnegative; undefined if it is ragged. */
export function flattenSquares({ ranges, conditions, weight, blocks }: SquaredNorm): Block[] | undefined {
  if (hasVariables(weight)) return undefined;
  const flat = absorbWeight(weight, blocks).map((block) => ({
    ranges: [...ranges, ...block.ranges],
    body: product(indicator(conditions), block.body),
  }));
  const isRectangle = ({ ranges: all }: Block): boolean =>
    all.length <= 2 &&
    all.every((range) => isUnit(range.from) && !all.some((other) => sizeMentions(range.to, other.name)));
  return flat.every(isRectangle) ? flat : undefined;
}
