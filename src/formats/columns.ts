import { ConesmithError } from "../exact/errors.js";
import { LIMITS } from "../exact/limits.js";
import type { Scalar } from "../model/values.js";
import { approximate } from "./numbers.js";
import { type Bounded, INFINITE_BOUND, INFINITY } from "./problem.js";
import { quote } from "./source.js";

/** The columns of an MPS or LP file by name. They start out nonnegative. */
export class Columns {
  readonly list: Bounded[] = [];
  private readonly indices = new Map<string, number>();

  constructor(private readonly file?: string) {}

  has(name: string): boolean {
    return this.indices.has(name);
  }

  /** The column's index; a new name makes a new column. */
  indexOf(name: string): number {
    const known = this.indices.get(name);
    if (known !== undefined) return known;
    if (this.list.length >= LIMITS.dimension) {
      const remedy = "Use a smaller problem.";
      throw new ConesmithError("limit", `there are more than ${LIMITS.dimension} columns`, { file: this.file, remedy });
    }
    this.indices.set(name, this.list.length);
    return this.list.push({ name, lower: 0, upper: INFINITY }) - 1;
  }

  named(name: string): Bounded {
    return this.list[this.indexOf(name)];
  }
}

/** A bound as MPS and LP files mean it: 1e30, and anything from 1e20, is infinite. */
export function asBound(value: Scalar): Scalar {
  const size = approximate(value);
  return Math.abs(size) >= INFINITE_BOUND ? Math.sign(size) * INFINITY : value;
}

export function checkBounds(items: readonly Bounded[], file?: string): void {
  const empty = items.find(({ lower, upper }) => lower === INFINITY || upper === -INFINITY);
  if (!empty) return;
  const bound = empty.lower === INFINITY ? "at least +infinity" : "at most -infinity";
  throw new ConesmithError("format", `${quote(empty.name)} is required to be ${bound}`, {
    file,
    remedy: `Bounds of size ${INFINITE_BOUND.toExponential()} or more are infinite: correct the bound, or scale the problem.`,
  });
}
