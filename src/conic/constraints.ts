// Each constraint becomes cones, with a way back to its multiplier as written.
import { ConesmithError } from "../exact/errors.js";
import { isOne, type Rational, sign, toNumber, ZERO } from "../exact/rational.js";
import { allEntries, isScalar, type Matrix, matrix, spread } from "../model/matrix.js";
import type { Constraint } from "../model/model.js";
import type { Term } from "../model/symbolic/terms.js";
import {
  absoluteBound,
  firstOf,
  normCone,
  type Parts,
  powerCone,
  productMultiplier,
  rotatedCone,
  total,
} from "./cones.js";
import type { Context } from "./context.js";
import type { Epigraphs } from "./epigraph.js";
import { multiplyOut, tryHyperbolic } from "./hyperbolic.js";
import { notConvex } from "./refusals.js";
import type { Reading } from "./rows.js";
import type { Member } from "./statements.js";

/** Where the numbers of a matrix stand: all of them row by row, or only those at `keys`. */
export type Layout = Pick<Matrix<unknown>, "rows" | "columns" | "keys">;

/** The multipliers of one member of a constraint and, if it went to the solver as one cone, those of its parts. */
export interface MemberDuals {
  readonly rows: number;
  readonly columns: number;
  readonly multipliers: readonly Reading[];
  /** `read` gives the numbers of each layout in turn. */
  readonly parts?: { readonly layouts: readonly Layout[]; readonly read: Parts };
}

const SCALAR: Layout = { rows: 1, columns: 1 };
const layoutOf = ({ rows, columns, keys }: Layout): Layout =>
  rows * columns === 1 && !keys ? SCALAR : { rows, columns, keys };

type ConeMember<T> = Exclude<Member<T>, { kind: "entries" }>;

function imposeEquality<T>(context: Context<T>, slack: Term<T>): Reading {
  const affine = slack.isAffine ? slack : multiplyOut(context, slack);
  if (affine?.isAffine) return context.rows.addRow("zero", affine);
  throw notConvex(
    "an equality is convex only if both sides are affine, and this part is not",
    "If the objective presses against one side, write <= or >= instead.",
    slack.atoms[0].atom.span,
  );
}

/** term ≤ 0 */
function imposeInequality<T>(epigraphs: Epigraphs<T>, term: Term<T>): Reading {
  try {
    return tryHyperbolic(epigraphs, term) ?? epigraphs.atMostZero(term);
  } catch (error) {
    const expanded = error instanceof ConesmithError && error.direction && multiplyOut(epigraphs.context, term);
    const reading = expanded && tryHyperbolic(epigraphs, expanded);
    if (reading) return reading;
    throw error;
  }
}

function lowerEntries<T>(epigraphs: Epigraphs<T>, { relation }: Constraint, slack: Matrix<Term<T>>): MemberDuals {
  const { context } = epigraphs;
  const readings = slack.values.map((entry) => {
    if (relation === "==") return imposeEquality(context, entry);
    if (entry.isAffine) return context.rows.addRow("nonnegative", entry);
    return imposeInequality(epigraphs, context.terms.negate(entry));
  });
  return { rows: slack.rows, columns: slack.columns, multipliers: readings };
}

function lowerAbs<T>(context: Context<T>, { bounds: [bound], blocks: [block] }: ConeMember<T>): MemberDuals {
  const { rows, columns } = block;
  const isShared = isScalar(bound);
  const limits = allEntries(spread(bound, rows, columns), context.terms.zero);
  const pairs = allEntries(block, context.terms.zero).map((entry, k) => absoluteBound(context, limits[k], entry));
  const read: Parts = (point) => {
    const [own, entries] = [0, 1].map((side) => pairs.map((pair) => pair(point)[side]));
    return [...(isShared ? [total(own)] : own), ...entries];
  };
  const layouts = [isShared ? SCALAR : { rows, columns }, { rows, columns }];
  return { rows, columns, multipliers: pairs.map((pair) => firstOf(pair)), parts: { layouts, read } };
}

/** A factor with a weight of zero is 1, and takes no part in the cone. */
function writtenPower<T>(
  context: Context<T>,
  all: readonly Term<T>[],
  allWeights: readonly Rational[],
  v: Term<T>,
): [Parts, Reading] {
  const used = [...allWeights.keys()].filter((k) => sign(allWeights[k]) > 0);
  const bounds = used.map((k) => all[k]);
  const weights = used.map((k) => allWeights[k]);
  const cone = powerCone(context, bounds, weights, v);
  const parts: Parts = (point) => {
    const own = cone(point);
    return [...allWeights.map((_, k) => own[used.indexOf(k)] ?? 0), own[used.length]];
  };
  // The multiplier is the height Π (z/α)^α of the dual point, which needs no division by a bound that may be zero.
  const alphas = weights.map(toNumber);
  const height: Reading = (point) => {
    const own = cone(point);
    return alphas.reduce((product, alpha, k) => product * (Math.max(own[k], 0) / alpha) ** alpha, 1);
  };
  const isWhole = isOne(weights.reduce((sum, weight) => sum.add(weight), ZERO));
  return [parts, isWhole ? height : productMultiplier(context, bounds, alphas, cone)];
}

/** Undefined if the signs of u and w are needed and not known. Against a positive number, the other side has its sign. */
function writtenRotated<T>(
  context: Context<T>,
  [u, w]: readonly Term<T>[],
  v: readonly Term<T>[],
): [Parts, Reading] | undefined {
  const { arithmetic } = context;
  const isLinear = w.isConstant && arithmetic.sign(w.constant) > 0;
  if (!isLinear && !(context.isNonnegative(u) && context.isNonnegative(w))) return undefined;
  const parts = rotatedCone(context, u, w, v);
  return [
    parts,
    isLinear ? firstOf(parts, 1 / arithmetic.toNumber(w.constant)) : productMultiplier(context, [u, w], [1, 1], parts),
  ];
}

function writtenCone<T>(
  context: Context<T>,
  member: ConeMember<T>,
  bounds: readonly Term<T>[],
  v: readonly Term<T>[],
): [Parts, Reading] | undefined {
  if (member.kind === "power") return writtenPower(context, bounds, member.weights, v[0]);
  if (member.kind === "rotated") return writtenRotated(context, bounds, v);
  const parts = normCone(context, bounds[0], v, member.p);
  return [parts, firstOf(parts)];
}

function lowerCone<T>(epigraphs: Epigraphs<T>, constraint: Constraint, member: ConeMember<T>): MemberDuals {
  const { context } = epigraphs;
  const { terms } = context;
  if (member.kind === "abs") return lowerAbs(context, member);
  // The solver is spared the zeros of a sparse block. A certificate speaks of the cone as it is written.
  const isWhole = context.isExact || member.kind === "power";
  const blocks = member.blocks.map((block) =>
    isWhole ? matrix(block.rows, block.columns, allEntries(block, terms.zero)) : block,
  );
  const bounds = member.bounds.map((bound) => bound.values[0] ?? terms.zero);
  const entries = blocks.length === 1 ? blocks[0].values : blocks.flatMap((block) => block.values);
  const cone = writtenCone(context, member, bounds, entries);
  if (cone) {
    const layouts = bounds.map(() => SCALAR).concat(blocks.map(layoutOf));
    return { rows: 1, columns: 1, multipliers: [cone[1]], parts: { layouts, read: cone[0] } };
  }
  const { span } = constraint.relation === "<=" ? constraint.right : constraint.left;
  const squares = terms.ofAtom({ kind: "squares", entries, span });
  const product = terms.ofAtom({ kind: "product", left: bounds[0], right: bounds[1], span });
  return { rows: 1, columns: 1, multipliers: [imposeInequality(epigraphs, terms.subtract(squares, product))] };
}

export function lowerMember<T>(epigraphs: Epigraphs<T>, constraint: Constraint, member: Member<T>): MemberDuals {
  epigraphs.context.rows.member = member.at;
  return member.kind === "entries"
    ? lowerEntries(epigraphs, constraint, member.slack)
    : lowerCone(epigraphs, constraint, member);
}
