// Left-looking supernodal LDL': each panel gathers the updates of its descendants, and is then factorised in place.
import { lesser, newIdentity } from "./arrays.js";
import { scale, subtractMultiple, subtractProduct } from "./kernels.js";
import type { Layout } from "./layout.js";
import { clearReals, type Ints, type int, newInts, newReals, type Reals, type real } from "./platform.js";
import { MAX_WIDTH } from "./supernodes.js";
import { SHORT } from "./tree.js";

/** An update of fewer multiplications than this is not worth preparing for the dense kernel. */
const DENSE_WORK: int = 32;

export class Factor {
  readonly layout: Layout;
  /** L, with the reciprocals of the pivots in place of its unit diagonal. */
  readonly values: Reals;
  /** The expected sign of each pivot, as ±1. */
  readonly signs: Reals;
  shift: real = 0;
  threshold: real = 0;
  replacement: real = 0;
  replaced: int = 0;
  private broken: boolean = false;
  private nextTarget: int = 0;
  private readonly pivots: Reals;
  /** For each row of the panel in hand, its place within the panel. */
  private readonly localRow: Ints;
  private readonly targetRows: Ints;
  private readonly identity: Ints;
  private readonly scaled: Reals;

  constructor(layout: Layout, signs: Reals) {
    this.layout = layout;
    this.values = newReals(layout.entries);
    this.signs = signs;
    this.pivots = newReals(layout.size);
    this.localRow = newInts(layout.size);
    this.targetRows = newInts(layout.size);
    this.identity = newIdentity(layout.size);
    const width = lesser(MAX_WIDTH, layout.size);
    this.scaled = newReals(width * (width + 3));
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
      if (layout.updateStart[panel] < layout.updateStart[panel + 1]) this.gatherUpdates(panel);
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

  private gatherUpdates(panel: int): void {
    const layout = this.layout;
    const rows = layout.rows;
    const values = this.values;
    const localRow = this.localRow;
    const first = layout.first[panel];
    const end = layout.first[panel + 1];
    const height = layout.below[first] + 1;
    const target = layout.diagonalAt[first];
    for (let i = 0, rowAt = layout.rowAt[first]; i < height; i++) localRow[rows[rowAt + i]] = i;
    for (let u = layout.updateStart[panel], last = layout.updateStart[panel + 1]; u < last; u++) {
      const source = layout.first[layout.updateSource[u]];
      const sourceEnd = layout.first[layout.updateSource[u] + 1];
      const from = layout.updateRowAt[u];
      const to = layout.rowAt[source] + layout.below[source] + 1;
      if (sourceEnd - source > 1 && this.updateDensely(source, sourceEnd - source, from, to, panel)) continue;
      for (let k = source; k < sourceEnd; k++) {
        const offset = layout.diagonalAt[k] - layout.rowAt[k];
        const pivot = this.pivots[k];
        for (let p = from; p < to && rows[p] < end; p++) {
          const multiple = values[offset + p] * pivot;
          const column = target + (rows[p] - first) * height;
          for (let q = p; q < to; q++) {
            const at = column + localRow[rows[q]];
            values[at] -= multiple * values[offset + q];
          }
        }
      }
    }
  }

  /** Applies the update by the source's rows `from` up to `to`, unless it is too small for the dense kernel. */
  private updateDensely(source: int, width: int, from: int, to: int, panel: int): boolean {
    const layout = this.layout;
    const rows = layout.rows;
    const end = layout.first[panel + 1];
    let columns = 1;
    while (from + columns < to && rows[from + columns] < end) columns++;
    if (width * columns * lesser(to - from, DENSE_WORK) < DENSE_WORK) return false;
    const targetRows = this.targetRows;
    const localRow = this.localRow;
    for (let p = from; p < to; p++) targetRows[p - from] = localRow[rows[p]];
    const target = layout.first[panel];
    const skipped = from - layout.rowAt[source];
    this.subtractOuter(
      source,
      width,
      skipped,
      columns,
      layout.diagonalAt[target],
      layout.below[target] + 1,
      targetRows,
    );
    return true;
  }

  /**
   * With S the `width` columns from `source`, less their top `skipped` rows, and T the top `columns` rows of S:
   * subtracts S D T' from the block whose corner is at `target` and whose columns are `stride` apart.
   */
  private subtractOuter(
    source: int,
    width: int,
    skipped: int,
    columns: int,
    target: int,
    stride: int,
    targetRows: Ints,
  ): void {
    const layout = this.layout;
    const values = this.values;
    const scaled = this.scaled;
    const height = layout.below[source] + 1;
    const corner = layout.diagonalAt[source] + skipped;
    let allPadding = true;
    for (let k = 0; k < width; k++) {
      const pivot = this.pivots[source + k];
      const column = corner + k * height;
      for (let j = 0; j < columns; j++) {
        const entry = values[column + j];
        if (entry !== 0) allPadding = false;
        scaled[(j & ~3) * width + 4 * k + (j & 3)] = entry * pivot;
      }
    }
    if (allPadding) return;
    subtractProduct(values, corner, height, height - skipped, width, scaled, columns, target, stride, targetRows);
  }

  /** Four columns at a time: a dense update by the panel's earlier columns, then plain elimination among the four. */
  private finishPanel(first: int, width: int): void {
    const layout = this.layout;
    for (let c = 0; c < width; c += 4) {
      const block = first + c;
      const columns = lesser(4, width - c);
      if (c > 0)
        this.subtractOuter(first, c, c, columns, layout.diagonalAt[block], layout.below[first] + 1, this.identity);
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
