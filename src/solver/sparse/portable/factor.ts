// Left-looking supernodal LDL': each panel gathers the updates of its descendants, and is then factorised in place.
import { lesser, newIdentity } from "./arrays.js";
import { scale, subtractMultiple, subtractProduct } from "./kernels.js";
import type { Layout } from "./layout.js";
import { clearReals, type Ints, type int, newInts, newReals, type Reals, type real } from "./platform.js";
import { MAX_WIDTH } from "./supernodes.js";

/** An update of fewer multiplications than this is not worth preparing for the dense kernel. */
const DENSE_WORK: int = 64;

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

  load(matrix: Reals, count: int): void {
    const values = this.values;
    const entryAt = this.layout.entryAt;
    clearReals(values, this.layout.entries);
    for (let p = 0; p < count; p++) values[entryAt[p]] += matrix[p];
    this.replaced = 0;
  }

  /** False if a pivot is not finite. */
  eliminatePanel(panel: int): boolean {
    const layout = this.layout;
    const first = layout.first[panel];
    const width = layout.first[panel + 1] - first;
    if (layout.updateStart[panel] < layout.updateStart[panel + 1]) this.gatherUpdates(panel);
    return width === 1 ? this.finishColumn(first) : this.finishPanel(first, width);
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
    for (let k = 0; k < width; k++) {
      const pivot = this.pivots[source + k];
      const column = corner + k * height;
      for (let j = 0; j < columns; j++) scaled[(j & ~3) * width + 4 * k + (j & 3)] = values[column + j] * pivot;
    }
    subtractProduct(values, corner, height, height - skipped, width, scaled, columns, target, stride, targetRows);
  }

  /** Four columns at a time: a dense update by the panel's earlier columns, then plain elimination among the four. */
  private finishPanel(first: int, width: int): boolean {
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
          subtractMultiple(this.values, layout.diagonalAt[j], from, layout.below[j] + 1, multiple);
        }
        if (!this.finishColumn(j)) return false;
      }
    }
    return true;
  }

  private finishColumn(column: int): boolean {
    const at = this.layout.diagonalAt[column];
    const sign = this.signs[column];
    let pivot = this.values[at] + sign * this.shift;
    if (!(Math.abs(pivot) <= Number.MAX_VALUE)) return false;
    if (sign * pivot < this.threshold) {
      pivot = sign * this.replacement;
      this.replaced++;
    }
    if (pivot === 0) return false;
    const reciprocal = 1 / pivot;
    this.pivots[column] = pivot;
    this.values[at] = reciprocal;
    scale(this.values, at + 1, this.layout.below[column], reciprocal);
    return true;
  }
}
