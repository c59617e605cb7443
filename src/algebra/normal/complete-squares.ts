// Writes a quadratic with numbers for coefficients as a sum of squares, by an exact LDL'.
import { decomposeQuadratic } from "../../exact/psd.js";
import { ONE, type Rational } from "../../exact/rational.js";
import { isFixed, namedSize, type Size, subtractSizes } from "../size.js";
import { expand, inlineValues, unroll } from "./calculus.js";
import { assuming, freshIndex, substituteInside } from "./indices.js";
import { baseKey, termKey } from "./key.js";
import {
  bind,
  constantFactors,
  isAffineTerm,
  monomial,
  product,
  scale,
  squared,
  sum,
  UNIT_TERM,
  variableFactors,
} from "./poly.js";
import { isNonnegative, isNonpositive } from "./sign.js";
import { simplify } from "./simplify.js";
import type { Context, Entry, Poly, Term } from "./types.js";

/** Monomials under the same sums and symbolic factors. */
interface Form {
  readonly frame: Term;
  readonly entries: Map<string, { position: number; entry: Entry }>;
  readonly coefficients: [number, number, Rational][];
}

export type Completion =
  | { readonly squares: Poly }
  /** Values of entries, the others being 0, at which the quadratic part is negative; absent if that is not proved. */
  | { readonly squares?: undefined; readonly direction?: readonly (readonly [Entry, Rational])[] };

function formsOf(monomials: Poly): Form[] {
  const forms = new Map<string, Form>();
  const positions: string[] = [];
  for (const given of monomials) {
    while (positions.length < given.bound.length) positions.push(freshIndex(given.bound[positions.length]));
    const bound = positions.slice(0, given.bound.length);
    const term = substituteInside(
      given,
      new Map(given.bound.map((name, k): [string, Size] => [name, namedSize(bound[k])])),
    );
    const frame = { ...UNIT_TERM, guards: term.guards, factors: constantFactors(term) };
    const key = `${bound.length}${termKey(frame)}`;
    const form: Form = forms.get(key) ?? { frame: { ...frame, bound }, entries: new Map(), coefficients: [] };
    forms.set(key, form);
    const [i, j = i] = variableFactors(term).map(({ base }) => {
      const known = form.entries.get(baseKey(base)) ?? { position: form.entries.size, entry: base as Entry };
      form.entries.set(baseKey(base), known);
      return known.position;
    });
    form.coefficients.push([i, j, term.coefficient]);
  }
  return [...forms.values()];
}

/** No two of the entries can be the same one, whatever the sizes. */
function areDistinct(entries: readonly Entry[]): boolean {
  const subscripts = (entry: Entry): Size[] => [...entry.family, ...entry.at];
  const first = new Map(entries.toReversed().map((entry) => [entry.name, subscripts(entry)]));
  return entries.every((entry) =>
    subscripts(entry).every((size, k) => isFixed(subtractSizes(size, first.get(entry.name)?.[k] ?? size))),
  );
}

const writtenOut = (poly: Poly, context: Context): Poly =>
  unroll(inlineValues(simplify(expand(poly), context), context), context);

/** `terms` are products of at most two affine factors. */
export function completeSquares(terms: Poly, context: Context): Completion {
  const expanded = writtenOut(terms, context);
  const forms = formsOf(expanded.filter((term) => !isAffineTerm(term)));
  const parts: Poly[] = [];
  for (const { frame, entries, coefficients } of forms) {
    const weight = [{ ...UNIT_TERM, factors: frame.factors }];
    const inside = assuming(context, frame.guards);
    const side = isNonnegative(weight, inside) ? ONE : isNonpositive(weight, inside) ? ONE.neg() : undefined;
    if (!side) return {};
    const listed = [...entries.values()].map(({ entry }) => entry);
    const result = decomposeQuadratic(
      listed.length,
      coefficients.map(([i, j, value]) => [i, j, value.mul(side)] as const),
    );
    if (!result.psd) {
      const isWhole =
        forms.length === 1 && frame.factors.length === 0 && frame.guards.length === 0 && areDistinct(listed);
      return isWhole ? { direction: result.direction.map(([k, value]) => [listed[k], value]) } : {};
    }
    for (const square of result.squares) {
      const ordered = square.terms.toSorted(([a], [b]) => a - b);
      const line = ordered.flatMap(([k, value]) => scale(monomial(listed[k]), value));
      parts.push(bind(frame.bound, frame.guards, scale(product(weight, squared(line)), square.weight.mul(side))));
    }
  }
  return { squares: sum([...parts, expanded.filter(isAffineTerm)]) };
}
