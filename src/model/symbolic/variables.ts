// Variables as columns: by declaration, then by member, then row by row.
import { ConesmithError } from "../../exact/errors.js";
import { LIMITS } from "../../exact/limits.js";
import { type Declared, nestEntries } from "../data/members.js";
import { indicesOf, type MemberKey, memberKey, memberName, type Sizes, valuesOf } from "../sizes.js";
import type { Nested } from "../values.js";

export interface Slot {
  readonly declaration: Declared;
  readonly at: readonly number[];
  readonly start: number;
  readonly rows: number;
  readonly columns: number;
}

export class Variables {
  readonly slots: Slot[] = [];
  count = 0;
  private readonly byName = new Map<string, Map<MemberKey, Slot>>();

  constructor(
    private readonly sizes: Sizes,
    declarations: readonly Declared[],
  ) {
    for (const declaration of declarations) {
      const members = new Map<MemberKey, Slot>();
      const indices = indicesOf(declaration.family);
      this.byName.set(declaration.name, members);
      sizes.nest(declaration.family, indices, () => {
        const at = valuesOf(indices);
        members.set(memberKey(at), this.allot(declaration, at, ...sizes.shape(declaration, indices)));
      });
    }
  }

  private allot(declaration: Declared, at: readonly number[], rows: number, columns: number): Slot {
    const slot = { declaration, at, start: this.count, rows, columns };
    this.count += rows * columns;
    if (this.count > LIMITS.dimension) {
      throw new ConesmithError("limit", `the problem has more than ${LIMITS.dimension} scalar variables`, {
        span: declaration.span,
        remedy: "Use smaller sizes.",
      });
    }
    this.slots.push(slot);
    return slot;
  }

  find(name: string, at: readonly number[]): Slot | undefined {
    return this.byName.get(name)?.get(memberKey(at));
  }

  /** `x`, `x[2]`, `X[1,2]` or `z[3][1]`. */
  nameOf(column: number): string {
    let low = 0;
    for (let high = this.slots.length; high - low > 1; ) {
      const middle = (low + high) >>> 1;
      if (this.slots[middle].start <= column) low = middle;
      else high = middle;
    }
    const { declaration, at, start, columns } = this.slots[low];
    const entry = [Math.floor((column - start) / columns) + 1, ((column - start) % columns) + 1];
    return memberName(memberName(declaration.name, at), entry.slice(0, declaration.shape.length));
  }

  /** A value for each column of one variable, nested as it is declared. */
  nest<T>(declaration: Declared, valueAt: (column: number) => T): Nested<T> {
    const slots = [...(this.byName.get(declaration.name)?.values() ?? [])];
    let next = 0;
    return this.sizes.nest(declaration.family, indicesOf(declaration.family), () => {
      const { start, rows, columns } = slots[next++];
      const entries = Array.from({ length: rows * columns }, (_, k) => valueAt(start + k));
      return nestEntries(entries, declaration.shape.length, rows, columns);
    }) as Nested<T>;
  }
}
