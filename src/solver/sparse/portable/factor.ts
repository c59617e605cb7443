// Supernodal LDL'. A short column sends its updates ahead; each panel gathers those of its long descendants.
import { lesser } from "./arrays.js";
import { scale, subtractMultiple } from "./kernels.js";
import type { Layout } from "./layout.js";
import { clearReals, type int, newReals, type Reals, type real } from "./platform.js";
import { SHORT } from "./tree.js";
import { Updates } from "./updates.js";

export class Factor {
  /** L, with the reciprocals of the pivots in place of its unit diagonal. */
  readonly values: Reals;
  shift: real = 0;
  threshold: real = 0;
  replacement: real = 0;
  replaced: int = 0;
  private readonly layout: Layout;
  /** The expected sign of each pivot, as ±1. */
  private readonly signs: Reals;
  /** D, for the long columns only. */
  private readonly pivots: Reals;
  private readonly updates: Updates;
  private broken: boolean = false;
  /** The next of the layout's `shortTargets`. */
  private nextTarget: int = 0;

  constructor(layout: Layout, signs: Reals) {
    const values = newReals(layout.entries);
    const pivots = newReals(layout.size);
    this.layout = layout;
    this.values = values;
    this.signs = signs;
    this.pivots = pivots;
    this.updates = new Updates(layout, values, pivots);
  }

  /** False if a pivot is not finite. */
  compute(matrix: Reals, count: int): boolean {
    const layout = this.layout;
    const values = this.values;
    const entryAt = layout.entryAt;
    clearReals(values, layout.entries);
    for (let p = 0; p < count; p++) values[entryAt[p]] += matrix[p];
    this.replaced = 0;
    this.broken = false;
    this.nextTarget = 0;
    for (let panel = 0; panel < layout.panelCount && !this.broken; ) {
      const first = layout.first[panel];
      if (layout.updateStart[panel] < layout.updateStart[panel + 1]) this.updates.gather(panel);
      if (layout.below[first] <= SHORT) panel = this.eliminateShortColumns(panel);
      else this.finishPanel(first, layout.first[++panel] - first);
    }
    return !this.broken;
  }

  /** Eliminates this short column and those after it that have nothing to gather. Returns the next panel. */
  private eliminateShortColumns(from: int): int {
    const layout = this.layout;
    const values = this.values;
    const targets = layout.shortTargets;
    const gathered = layout.updateStart[from + 1];
    let next = this.nextTarget;
    let panel = from;
    let column = layout.first[from];
    let at = layout.diagonalAt[column];
    do {
      const end = at + layout.below[column];
      let pivot = values[at] + this.signs[column] * this.shift;
      if (!this.isSound(pivot, column)) pivot = this.mend(pivot, column);
      const reciprocal = 1 / pivot;
      values[at] = reciprocal;
      for (let q = at + 1; q <= end; q++) {
        const entry = values[q];
        const scaled = entry * reciprocal;
        for (let p = at + 1; p < q; p++) {
          const target = targets[next++];
          values[target] -= entry * values[p];
        }
        const diagonal = targets[next++];
        values[diagonal] -= entry * scaled;
        values[q] = scaled;
      }
      at = end + 1;
      column++;
      panel++;
    } while (column < layout.size && layout.below[column] <= SHORT && layout.updateStart[panel + 1] === gathered);
    this.nextTarget = next;
    return panel;
  }

  /** Four columns at a time: a dense update by the panel's earlier columns, then plain elimination among the four. */
  private finishPanel(first: int, width: int): void {
    const layout = this.layout;
    for (let c = 0; c < width; c += 4) {
      const block = first + c;
      const columns = lesser(4, width - c);
      if (c > 0) this.updates.withinPanel(first, c, columns);
      for (let j = block; j < block + columns; j++) {
        for (let k = block; k < j; k++) {
          const from = layout.diagonalAt[k] + j - k;
          const multiple = this.values[from] * this.pivots[k];
          if (multiple !== 0) subtractMultiple(this.values, layout.diagonalAt[j], from, layout.below[j] + 1, multiple);
        }
        this.finishColumn(j);
      }
    }
  }

  private finishColumn(column: int): void {
    const at = this.layout.diagonalAt[column];
    let pivot = this.values[at] + this.signs[column] * this.shift;
    if (!this.isSound(pivot, column)) pivot = this.mend(pivot, column);
    const reciprocal = 1 / pivot;
    this.pivots[column] = pivot;
    this.values[at] = reciprocal;
    scale(this.values, at + 1, this.layout.below[column], reciprocal);
  }

  private isSound(pivot: real, column: int): boolean {
    const signed = this.signs[column] * pivot;
    return signed >= this.threshold && signed <= Number.MAX_VALUE && signed !== 0;
  }

  private mend(pivot: real, column: int): real {
    if (!(Math.abs(pivot) <= Number.MAX_VALUE) || this.replacement === 0) this.broken = true;
    this.replaced++;
    return this.signs[column] * this.replacement;
  }
}
