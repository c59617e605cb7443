// The values of dimensions, and of the sizes and index ranges that are built from them.
import type { Declaration, Scope } from "../algebra/declaration.js";
import type { Expr, IndexRange } from "../algebra/expr.js";
import { type Size, type SizeAtom, sizeMentions, sizeOf } from "../algebra/size.js";
import { ConesmithError, type Span } from "../exact/errors.js";
import { LIMITS } from "../exact/limits.js";
import type { Nested, Quantity } from "./values.js";

/** An index and the value that it has now. Compiled expressions read it as a loop runs. */
export interface Index {
  readonly name: string;
  value: number;
  /** The length of its range. */
  count?: number;
}

export type MemberKey = number | string;
export const memberKey = (at: readonly number[]): MemberKey => (at.length === 1 ? at[0] : at.join());
export const memberName = (name: string, at: readonly number[]): string => (at.length ? `${name}[${at}]` : name);
export const valuesOf = (indices: readonly Index[]): number[] => indices.map((index) => index.value);
export const indicesOf = (family: readonly IndexRange[], at: readonly number[] = []): Index[] =>
  family.map(({ name }, k) => ({ name, value: at[k] ?? 0 }));

export function noSuchMember(name: string, at: readonly number[], span?: Span): ConesmithError {
  return new ConesmithError("shape", `${memberName(name, at)} is out of range: the family ${name} has no such member`, {
    span,
    remedy: "Keep the indices within the ranges that the family is declared with.",
  });
}

interface Dimension {
  readonly value: number;
  /** The parameter whose data settled it. */
  readonly source: string;
}

/** A dimension that has no value yet. */
export interface Unknown {
  readonly name: string;
  readonly at: readonly number[];
}

export class Sizes {
  private readonly known = new Map<string, Map<MemberKey, Dimension>>();
  private readonly read = new WeakMap<Expr, Size>();

  constructor(readonly scope: Scope) {}

  sizeOf(expr: Expr): Size {
    if (expr.kind === "number") return sizeOf(expr, this.scope);
    const size = this.read.get(expr) ?? sizeOf(expr, this.scope);
    this.read.set(expr, size);
    return size;
  }

  set({ name, at }: Unknown, value: number, source: string): void {
    const members = this.known.get(name) ?? new Map<MemberKey, Dimension>();
    this.known.set(name, members.set(memberKey(at), { value, source }));
  }

  lookUp({ name, at }: Unknown): Dimension | undefined {
    return this.known.get(name)?.get(memberKey(at));
  }

  /** The value of a size. `unknown` supplies the value of a dimension that is not settled. */
  compute(size: Size, indices: readonly Index[], unknown: (dimension: Unknown) => number): number {
    let total = size.constant;
    for (const { coefficient, atoms } of size.terms) {
      let product = coefficient;
      for (const atom of atoms) product *= this.atomValue(atom, indices, unknown);
      total += product;
    }
    return total;
  }

  private atomValue(atom: SizeAtom, indices: readonly Index[], unknown: (dimension: Unknown) => number): number {
    for (let k = indices.length - 1; k >= 0; k--) if (indices[k].name === atom.name) return indices[k].value;
    const dimension = { name: atom.name, at: atom.indices.map((index) => this.compute(index, indices, unknown)) };
    const declaration = this.scope.get(atom.name);
    if (declaration?.value && this.isMember(declaration, dimension.at)) {
      const own = indicesOf(declaration.family, dimension.at);
      return this.compute(this.sizeOf(this.definition(declaration.value, own)), own, unknown);
    }
    return this.lookUp(dimension)?.value ?? unknown(dimension);
  }

  /** A family of dimensions may take its values from a written list, `[2; 3; 1][i]`. */
  private definition(value: Expr, indices: readonly Index[]): Expr {
    if (value.kind !== "select" || value.base.kind !== "stack" || value.subscripts[0].kind !== "at") return value;
    const { rows } = value.base;
    const position = this.value(this.sizeOf(value.subscripts[0].index), indices, value.span);
    const entry = rows.length === 1 ? rows[0][position - 1] : rows[position - 1]?.[0];
    if (entry) return entry;
    throw new ConesmithError("shape", `this list has no entry ${position}`, {
      span: value.base.span,
      remedy: "Give one size for each member of the family.",
    });
  }

  /** False only if the indices are certainly outside the family. */
  private isMember({ family }: Declaration, at: readonly number[]): boolean {
    const indices = indicesOf(family, at);
    const bound = (expr: Expr): number => this.compute(this.sizeOf(expr), indices, () => Number.NaN);
    return family.every(({ from, to }, k) => !(at[k] < bound(from) || at[k] > bound(to)));
  }

  value(size: Size, indices: readonly Index[], span?: Span): number {
    if (size.terms.length === 0) return size.constant;
    return this.compute(size, indices, ({ name, at }) => {
      const declaration = this.scope.get(name);
      if (declaration && !this.isMember(declaration, at)) throw noSuchMember(name, at, span);
      throw new ConesmithError("data", `the data does not settle the dimension ${memberName(name, at)}`, {
        span: declaration?.span ?? span,
        remedy: `Give ${name} in the data, or with --set ${name}=VALUE.`,
      });
    });
  }

  /** A number of rows or columns. */
  length(expr: Expr, indices: readonly Index[]): number {
    return requireLength(this.value(this.sizeOf(expr), indices, expr.span), expr.span);
  }

  shape({ shape }: Pick<Quantity, "shape">, indices: readonly Index[]): [rows: number, columns: number] {
    return [shape[0] ? this.length(shape[0], indices) : 1, shape[1] ? this.length(shape[1], indices) : 1];
  }

  /** The first index of a range, and how many there are. With the loops around it, it may take `limit` steps. */
  range(
    range: IndexRange,
    indices: readonly Index[],
    limit: number = LIMITS.dimension,
  ): [first: number, count: number] {
    const [from, to] = [this.sizeOf(range.from), this.sizeOf(range.to)];
    const { span } = range.to;
    const first = this.value(from, indices, range.from.span);
    const count = requireLength(Math.max(0, this.value(to, indices, span) - first + 1), span);
    const repeats = ({ name, count: steps = 1 }: Index): number =>
      sizeMentions(from, name) || sizeMentions(to, name) ? 1 : steps;
    const steps = indices.reduce((product, index) => product * repeats(index), count);
    if (steps <= limit) return [first, count];
    throw new ConesmithError("limit", `these ranges take ${steps} steps together, and the limit is ${limit}`, {
      span,
      remedy: "Use shorter ranges, or products of sparse matrices in place of nested sums.",
    });
  }

  /** Runs `indices` through a family, and nests the results one level for each range. */
  nest<R>(family: readonly IndexRange[], indices: readonly Index[], visit: () => R): Nested<R> {
    let visits = 0;
    const descend = (depth: number): Nested<R> => {
      if (depth === family.length) return visit();
      const [first, count] = this.range(family[depth], indices.slice(0, depth));
      visits += depth === family.length - 1 ? count : 0;
      requireLength(visits, family[depth].to.span);
      indices[depth].count = count;
      const results: Nested<R>[] = [];
      for (let k = 0; k < count; k++) {
        indices[depth].value = first + k;
        results.push(descend(depth + 1));
      }
      return results;
    };
    return descend(0);
  }
}

export function requireLength(value: number, span?: Span): number {
  if (value < 0) {
    throw new ConesmithError("shape", `this size is ${value}, and a size cannot be negative`, {
      span,
      remedy: "Check the dimensions that it is computed from.",
    });
  }
  if (value > LIMITS.dimension) {
    throw new ConesmithError("limit", `the size ${value} is past the limit of ${LIMITS.dimension}`, {
      span,
      remedy: "Use a smaller problem.",
    });
  }
  return value;
}
