// From the normal form back to a tidy expression in matrix notation. Indices keep their internal names.
import { isInteger, type Rational, rational, sign } from "../../exact/rational.js";
import { add, call, divide, multiply, negate, number, sumOver, transpose } from "../build.js";
import type { Expr, IndexRange } from "../expr.js";
import {
  addSizes,
  fixedSize,
  type Size,
  scaleSize,
  shiftSize,
  sizeBetween,
  sizeMentions,
  sizeToExpr,
  subtractSizes,
} from "../size.js";
import {
  assuming,
  indexOf,
  indicesOfBase,
  indicesOfPoly,
  indicesOfSize,
  NO_AXES,
  rangesOfAxes,
  substituteIndices,
  within,
} from "./indices.js";
import { assemble, chainFactors, contract, type Piece } from "./network.js";
import { pieceOf } from "./pieces.js";
import { scale } from "./poly.js";
import { isSafeLength, provesAtMost } from "./prove.js";
import { nestOf, tightestBound, unshifted } from "./ranges.js";
import { baseRuns, crowdedIndex, termRuns } from "./runs.js";
import { simplify } from "./simplify.js";
import type { Axes, Context, Guard, Poly, Range, Term } from "./types.js";

export const writeRange = ({ name, from, to }: Range): IndexRange => ({
  name,
  from: sizeToExpr(from),
  to: sizeToExpr(to),
});

function writeCondition({ size, equal }: Guard, body: Expr): Expr {
  const positive = size.terms
    .filter((term) => term.coefficient > 0)
    .map((term) => ({ ...size, constant: 0, terms: [term] }));
  const [first] = positive;
  const left = first ? positive.reduce(addSizes, fixedSize(0)) : subtractSizes(fixedSize(size.constant), size);
  const right = first ? subtractSizes(left, size) : fixedSize(size.constant);
  return {
    kind: "when",
    left: sizeToExpr(left),
    relation: equal ? "==" : first ? ">=" : "<=",
    right: sizeToExpr(right),
    body,
  };
}

/** coefficient · scalars / divisors · the vector or matrix. */
function writeProduct(coefficient: Rational, pieces: readonly Piece[], tail: readonly Expr[]): Expr {
  const scalars = pieces.filter((piece) => piece.indices.length === 0);
  const factorsOf = (chosen: Piece[]): Expr[] =>
    chosen.flatMap((piece, k) =>
      k === chosen.length - 1 && tail.length === 0
        ? chainFactors(piece.chain)
        : [multiply(...chainFactors(piece.chain))],
    );
  const byLength = (a: Piece, b: Piece): number =>
    Number(a.variable) - Number(b.variable) || a.chain.length - b.chain.length;
  const multipliers = scalars.filter((piece) => !piece.divides).sort(byLength);
  const divisors = factorsOf(scalars.filter((piece) => piece.divides));
  if (divisors.length === 0) return multiply(number(coefficient), ...factorsOf(multipliers), ...tail);
  const top = multiply(number(rational(coefficient.n)), ...factorsOf(multipliers.filter((piece) => !piece.variable)));
  const fraction = divide(top, multiply(number(rational(coefficient.d)), ...divisors));
  return multiply(fraction, ...factorsOf(multipliers.filter((piece) => piece.variable)), ...tail);
}

/** A term with a positive coefficient, whose guards leave the axes alone. With `identity`, it is a diagonal matrix. */
function writeTerm(given: Term, axes: Axes, context: Context, identity: boolean): Expr {
  const term = unshifted(given, (entry) => [...entry.family, ...entry.at]);
  const { ranges, conditions } = nestOf(term.bound, term.guards, context);
  const inside = assuming(context, term.guards);
  const named = new Set(
    [...ranges.flatMap((range) => [range.from, range.to]), ...conditions.map((guard) => guard.size)].flatMap(
      indicesOfSize,
    ),
  );
  ranges.forEach((range, k) => {
    const runs = term.factors.every(({ base }) => baseRuns(base, range.name));
    const used = term.factors.some(({ base }) => indicesOfBase(base).has(range.name));
    if (!runs || !used || !isSafeLength(sizeBetween(range.from, range.to), within(context, ranges.slice(0, k))))
      named.add(range.name);
  });
  for (;;) {
    const hidden = ranges.filter((range) => !named.has(range.name));
    const running = [...hidden, ...rangesOfAxes(axes)];
    const names = running.map((range) => range.name);
    const crowded = term.factors.map(({ base }) => crowdedIndex(base, names)).find(Boolean);
    const pieces =
      crowded ??
      contract(
        term.factors.map((factor) => pieceOf(factor, running, inside, toExpr)),
        hidden,
      );
    if (typeof pieces === "string") {
      if (!term.bound.includes(pieces)) return byEntries([{ ...given }], axes, context);
      named.add(pieces);
      continue;
    }
    const tail = axes[0] ? assemble(pieces, axes[0], axes[1], identity) : [];
    const body = conditions.reduceRight(
      (inner, guard) => writeCondition(guard, inner),
      writeProduct(term.coefficient, pieces, tail),
    );
    return sumOver(ranges.filter((range) => named.has(range.name)).map(writeRange), body);
  }
}

/** `[row for i in 1:m]`: the way to write what matrix notation cannot. */
function byEntries(poly: Poly, [row, across]: Axes, context: Context): Expr {
  if (!row) return toExpr(poly, NO_AXES, context);
  return { kind: "collect", range: writeRange(row), body: toExpr(poly, [undefined, across], context) };
}

interface Band {
  readonly range: Range;
  readonly terms: Term[];
}

/** The rows on which a term is not zero, if its guards say so plainly. */
function bandOf(term: Term, row: Range, across: Range | undefined, context: Context): Band | undefined {
  const own = term.guards.filter((guard) => sizeMentions(guard.size, row.name));
  if (!termRuns(term, row.name) || own.some((guard) => across && sizeMentions(guard.size, across.name)))
    return undefined;
  const [lower, upper] = [tightestBound(row.name, 1, own, context), tightestBound(row.name, -1, own, context)];
  if (!own.every((guard) => lower?.implied.includes(guard) || upper?.implied.includes(guard))) return undefined;
  if (own.length > 1 && own.some((guard) => guard.equal)) return undefined;
  const range = { name: row.name, from: lower?.bound ?? row.from, to: upper?.bound ?? row.to };
  const lengths = [
    subtractSizes(range.from, row.from),
    sizeBetween(range.from, range.to),
    subtractSizes(row.to, range.to),
  ];
  const outside = { ...context, facts: context.facts.filter((fact) => !sizeMentions(fact, row.name)) };
  if (own.length > 0 && !lengths.every((length) => isSafeLength(length, outside))) return undefined;
  return { range, terms: [{ ...term, guards: term.guards.filter((guard) => !own.includes(guard)) }] };
}

/** Bands that follow one another, as one stack with zeros in the gaps. */
function writeStack(bands: readonly Band[], row: Range, across: Range | undefined, context: Context): Expr {
  const zeros = (length: Size): Expr[] => {
    if (length.key === "0") return [];
    if (across) return [call("zeros", sizeToExpr(length), sizeToExpr(sizeBetween(across.from, across.to)))];
    const few = length.terms.length === 0 && length.constant > 0 && length.constant <= 3;
    return few ? Array.from({ length: length.constant }, () => number(0)) : [call("zeros", sizeToExpr(length))];
  };
  const isLone = bands.length === 1 && bands[0].terms.every((term) => sign(term.coefficient) < 0);
  let next = row.from;
  const blocks = bands.flatMap(({ range, terms }) => {
    const gap = zeros(subtractSizes(range.from, next));
    next = shiftSize(range.to, 1);
    const poly = isLone ? scale(terms, rational(-1)) : terms;
    if (range.from.key !== range.to.key) return [...gap, toExpr(poly, [range, across], context)];
    const single = simplify(substituteIndices(poly, new Map([[row.name, range.from]])), context);
    return [...gap, toExpr(single, [undefined, across], context)];
  });
  const stack: Expr = { kind: "stack", rows: [...blocks, ...zeros(sizeBetween(next, row.to))].map((block) => [block]) };
  return isLone ? negate(stack) : stack;
}

function writeBands(bands: readonly Band[], row: Range, across: Range | undefined, context: Context): Expr[] {
  const merged = new Map<string, Band>();
  for (const band of bands) {
    const key = `${band.range.from.key}:${band.range.to.key}`;
    const same = merged.get(key);
    if (same) same.terms.push(...band.terms);
    else merged.set(key, band);
  }
  const outside = { ...context, facts: context.facts.filter((fact) => !sizeMentions(fact, row.name)) };
  const before = (a: Band, b: Band): boolean => provesAtMost(shiftSize(a.range.to, 1), b.range.from, outside);
  const stacks: Band[][] = [];
  for (const band of [...merged.values()].sort((a, b) => Number(before(b, a)) - Number(before(a, b)))) {
    const stack = stacks.find((candidate) => before(candidate[candidate.length - 1], band));
    if (stack) stack.push(band);
    else stacks.push([band]);
  }
  return stacks.map((stack) => writeStack(stack, row, across, context));
}

/** Σ ±½ aₖ as ½ (Σ ±aₖ), with a positive term first where there is one. */
function writeSum(terms: Poly, write: (term: Term) => Expr): Expr[] {
  const bySize = new Map<string, Term[]>();
  terms.forEach((term, k) => {
    const key =
      isInteger(term.coefficient) ||
      term.factors.length === 0 ||
      term.factors.some(({ base, power }) => power !== 1 || base.kind === "atom")
        ? `#${k}`
        : term.coefficient.abs().toFraction();
    bySize.set(key, [...(bySize.get(key) ?? []), term]);
  });
  return [...bySize.values()].map((alike) => {
    const { coefficient } = alike[0];
    const body =
      alike.length === 1
        ? write({ ...alike[0], coefficient: coefficient.abs() })
        : multiply(number(coefficient.abs()), add(writeSum(scale(alike, coefficient.inverse()), write)));
    return sign(coefficient) < 0 ? negate(body) : body;
  });
}

function addPositiveFirst(terms: readonly Expr[]): Expr {
  const first = terms.findIndex((term) => term.kind !== "negate");
  return add(first > 0 ? [terms[first], ...terms.filter((_, k) => k !== first)] : terms);
}

/** The transpose, carried inside stacks and sums. */
function turned(expr: Expr): Expr {
  if (expr.kind === "negate") return negate(turned(expr.operand));
  if (expr.kind === "add") return add(expr.terms.map(turned));
  if (expr.kind === "number") return expr;
  if (expr.kind === "call" && expr.name === "zeros") return call("zeros", expr.args[1] ?? number(1), expr.args[0]);
  const isColumn = expr.kind === "stack" && expr.rows.every((row) => row.length === 1);
  return isColumn ? { kind: "stack", rows: [expr.rows.map(([cell]) => turned(cell))] } : transpose(expr);
}

function isDiagonal(term: Term, row: Range, across: Range): boolean {
  const delta = subtractSizes(indexOf(row), indexOf(across));
  const own = term.guards.filter(
    (guard) => sizeMentions(guard.size, row.name) || sizeMentions(guard.size, across.name),
  );
  const isDelta = own.length === 1 && own[0].equal && [delta.key, scaleSize(delta, -1).key].includes(own[0].size.key);
  return isDelta && row.from.key === across.from.key && row.to.key === across.to.key;
}

function writeMatrixTerm(term: Term, row: Range, across: Range, context: Context): Expr | undefined {
  if (isDiagonal(term, row, across)) {
    const guards = term.guards.filter((guard) => !sizeMentions(guard.size, row.name));
    const [diagonal] = substituteIndices([{ ...term, guards }], new Map([[across.name, indexOf(row)]]));
    if (termRuns(diagonal, row.name))
      return add(writeSum([diagonal], (one) => writeTerm(one, [row, undefined], context, true)));
  }
  const acrossIsPlain =
    termRuns(term, across.name) && !term.guards.some((guard) => sizeMentions(guard.size, across.name));
  const downIsPlain = termRuns(term, row.name) && !term.guards.some((guard) => sizeMentions(guard.size, row.name));
  return downIsPlain && !acrossIsPlain ? turned(toExpr([term], [across, row], context)) : undefined;
}

/** With `spread`, a poly that is the same in every entry is written as one scalar. */
export function toExpr(poly: Poly, axes: Axes, outer: Context, spread = false): Expr {
  const [row, across] = axes;
  const used = new Set(indicesOfPoly(poly));
  if ((!row && !across) || (spread && !rangesOfAxes(axes).some((range) => used.has(range.name)))) {
    return addPositiveFirst(writeSum(poly, (term) => writeTerm(term, NO_AXES, outer, false)));
  }
  if (!row) return turned(toExpr(poly, [across, undefined], outer));
  if (poly.length === 0)
    return call("zeros", ...rangesOfAxes(axes).map((range) => sizeToExpr(sizeBetween(range.from, range.to))));
  const context = within(outer, rangesOfAxes(axes));
  const whole: Term[] = [];
  const bands: Band[] = [];
  const stubborn: Term[] = [];
  const special: Expr[] = [];
  for (const term of poly) {
    const written = across && writeMatrixTerm(term, row, across, context);
    const band = written ? undefined : bandOf(term, row, across, context);
    if (written) special.push(written);
    else if (!band) stubborn.push(term);
    else if (band.terms[0].guards.length === term.guards.length) whole.push(term);
    else bands.push(band);
  }
  return addPositiveFirst([
    ...writeSum(whole, (term) => writeTerm(term, axes, context, false)),
    ...special,
    ...writeBands(bands, row, across, context),
    ...(stubborn.length > 0 ? [byEntries(stubborn, axes, context)] : []),
  ]);
}
