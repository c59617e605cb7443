// The second pass of lowering: each constraint becomes cones, with a way back to its multiplier as written.
import { ConesmithError } from "../exact/errors.js";
import { sign, toNumber } from "../exact/rational.js";
import { allEntries, isScalar, keyAt, type Matrix, spread } from "../model/matrix.js";
import type { Constraint } from "../model/model.js";
import type { Term } from "../model/terms.js";
import { absoluteBound, normCone, type Parts, powerCone, productMultiplier, rotatedCone, total } from "./cones.js";
import type { Context, Reading } from "./context.js";
import type { Epigraphs } from "./epigraph.js";
import { multiplyOut, tryHyperbolic } from "./hyperbolic.js";
import { notConvex } from "./refusals.js";
import { isUnitBound, type Member, type Statement } from "./statements.js";

/** Numbers, row by row, that are read off a solution. */
export interface Readout {
  readonly rows: number;
  readonly columns: number;
  readonly read: Reading<number[]>;
}

/** The multiplier of one member of a constraint and, if it went to the solver as one cone, those of its parts. */
export interface MemberDuals extends Readout {
  readonly parts?: () => Readout[];
}

type ConeMember<T> = Exclude<Member<T>, { kind: "entries" }>;

function imposeEquality<T>(context: Context<T>, slack: Term<T>): Reading {
  const affine = slack.isAffine ? slack : multiplyOut(context, slack);
  if (affine?.isAffine) return context.addRow("zero", affine);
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
    if (entry.isAffine) return context.addRow("nonnegative", entry);
    return imposeInequality(epigraphs, context.terms.negate(entry));
  });
  return { rows: slack.rows, columns: slack.columns, read: (point) => readings.map((reading) => reading(point)) };
}

/** Deals the multipliers of a cone's arguments out to the parts that they came from. */
function splitParts<T>(values: readonly Matrix<Term<T>>[], parts: Parts): Readout[] {
  let next = 0;
  let last: { point: unknown; all: number[] } | undefined;
  return values.map((value) => {
    const { rows, columns } = value;
    const start = next;
    next += value.values.length;
    const read: Readout["read"] = (point) => {
      if (last?.point !== point) last = { point, all: parts(point) };
      const entries = new Array<number>(rows * columns).fill(0);
      for (let k = 0; k < value.values.length; k++) entries[keyAt(value, k)] = last.all[start + k];
      return entries;
    };
    return { rows, columns, read };
  });
}

function lowerAbs<T>(context: Context<T>, { bounds: [bound], blocks: [block] }: ConeMember<T>): MemberDuals {
  const { rows, columns } = block;
  const limits = allEntries(spread(bound, rows, columns), context.terms.zero);
  const pairs = allEntries(block, context.terms.zero).map((entry, k) => absoluteBound(context, limits[k], entry));
  const side = (k: number): Readout => ({ rows, columns, read: (point) => pairs.map((pair) => pair(point)[k]) });
  const summed: Readout = { rows: 1, columns: 1, read: (point) => [total(side(0).read(point))] };
  return { ...side(0), parts: () => [isScalar(bound) ? summed : side(0), side(1)] };
}

function writtenPower<T>(
  context: Context<T>,
  bounds: readonly Term<T>[],
  { weights }: ConeMember<T>,
  v: Term<T>,
): [Parts, Reading] {
  const used = [...weights.keys()].filter((k) => sign(weights[k]) > 0);
  const cone = powerCone(
    context,
    used.map((k) => bounds[k]),
    used.map((k) => weights[k]),
    v,
  );
  const parts: Parts = (point) => {
    const own = cone(point);
    return [...bounds.map((_, k) => own[used.indexOf(k)] ?? 0), own[used.length]];
  };
  // The multiplier is the height Π (z/α)^α of the dual point. Against a factor 1 it is the slope in the others.
  const alphas = used.map((k) => toNumber(weights[k]));
  const height: Reading = (point) => {
    const own = cone(point);
    return alphas.reduce((product, alpha, k) => product * (Math.max(own[k], 0) / alpha) ** alpha, 1);
  };
  const isWhole = Math.abs(total(alphas) - 1) < 1e-12;
  return [
    parts,
    isWhole
      ? height
      : productMultiplier(
          context,
          used.map((k) => bounds[k]),
          alphas,
          cone,
        ),
  ];
}

function lowerCone<T>(epigraphs: Epigraphs<T>, constraint: Constraint, member: ConeMember<T>): MemberDuals {
  const { context } = epigraphs;
  const { terms } = context;
  if (member.kind === "abs") return lowerAbs(context, member);
  const whole = (value: Matrix<Term<T>>): Matrix<Term<T>> =>
    value.keys ? { ...value, keys: undefined, values: allEntries(value, terms.zero) } : value;
  const blocks = context.isExact || member.kind === "power" ? member.blocks.map(whole) : member.blocks;
  const bounds = member.bounds.map((bound) => bound.values[0] ?? terms.zero);
  const entries = blocks.length === 1 ? blocks[0].values : blocks.flatMap((block) => block.values);
  const finish = (parts: Parts, multiplier: Reading = (point) => parts(point)[0]): MemberDuals => ({
    rows: 1,
    columns: 1,
    read: (point) => [multiplier(point)],
    parts: () => splitParts([...member.bounds.map(whole), ...blocks], parts),
  });
  if (member.kind === "norm") return finish(normCone(context, bounds[0], entries, member.p));
  if (member.kind === "power") return finish(...writtenPower(context, bounds, member, entries[0]));
  const [u, w] = bounds;
  if (isUnitBound(terms, member.bounds[1])) {
    const parts = rotatedCone(context, u, w, entries);
    return finish(parts, (point) => parts(point)[0] / context.arithmetic.toNumber(w.constant));
  }
  if (context.isNonnegative(u) && context.isNonnegative(w)) {
    const parts = rotatedCone(context, u, w, entries);
    return finish(parts, productMultiplier(context, bounds, [1, 1], parts));
  }
  const { span } = constraint.relation === "<=" ? constraint.right : constraint.left;
  const sides = [
    terms.ofAtom({ kind: "squares", entries, span }),
    terms.ofAtom({ kind: "product", left: u, right: w, span }),
  ];
  const reading = imposeInequality(epigraphs, terms.subtract(sides[0], sides[1]));
  return { rows: 1, columns: 1, read: (point) => [reading(point)] };
}

export function lowerStatement<T>(
  epigraphs: Epigraphs<T>,
  { constraint, members, restricted }: Statement<T>,
): MemberDuals[] {
  const { context } = epigraphs;
  context.label = constraint.label;
  const duals = members.map((member) => {
    context.member = member.at;
    return member.kind === "entries"
      ? lowerEntries(epigraphs, constraint, member.slack)
      : lowerCone(epigraphs, constraint, member);
  });
  context.member = [];
  for (const atom of restricted) epigraphs.enforceDomain(atom);
  return duals;
}
