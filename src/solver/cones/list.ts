import { type Ints, type int, newInts, newReals, type Reals, type real } from "../sparse/portable/platform.js";

/** The kinds of `ConeBlock`. The first four are those that the method itself handles. */
export enum ConeKind {
  Zero,
  Nonnegative,
  SecondOrder,
  Power,
  Rotated,
  POrder,
}

export function isLinear(kind: ConeKind): boolean {
  return kind === ConeKind.Zero || kind === ConeKind.Nonnegative;
}

/** The cones of a problem in the order of its rows. Cone c has the rows from start[c] up to start[c + 1]. */
export class ConeList {
  count: int = 0;
  /** The cones from this one on are eliminated before the factorisation. */
  firstCondensed: int;
  readonly kind: Ints;
  readonly start: Ints;
  /** α for a power cone, and p for a p-order cone. */
  readonly parameter: Reals;

  constructor(capacity: int) {
    this.firstCondensed = capacity;
    this.kind = newInts(capacity);
    this.start = newInts(capacity + 1);
    this.parameter = newReals(capacity);
  }

  size(cone: int): int {
    return this.start[cone + 1] - this.start[cone];
  }

  add(kind: ConeKind, size: int, parameter: real = 0): void {
    if (size === 0) return;
    const cone = this.count++;
    this.kind[cone] = kind;
    this.start[cone + 1] = this.start[cone] + size;
    this.parameter[cone] = parameter;
  }

  addFrom(source: ConeList, cone: int): void {
    this.add(source.kind[cone], source.size(cone), source.parameter[cone]);
  }

  /** Appends one equality or inequality, as a part of the last cone if that is of its kind. */
  addLinearRow(kind: ConeKind): void {
    const count = this.count;
    if (count > 0 && count !== this.firstCondensed && this.kind[count - 1] === kind) this.start[count] += 1;
    else this.add(kind, 1);
  }

  isPolyhedral(): boolean {
    for (let c = 0; c < this.count; c++) if (!isLinear(this.kind[c])) return false;
    return true;
  }
}
