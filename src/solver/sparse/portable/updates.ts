import { lesser, newIdentity } from "./arrays.js";
import { subtractProduct } from "./kernels.js";
import type { Layout } from "./layout.js";
import { type Ints, type int, newInts, newReals, type Reals } from "./platform.js";
import { MAX_WIDTH } from "./supernodes.js";

/** An update of fewer multiplications than this is not worth preparing for the dense kernel. */
const DENSE_WORK: int = 32;

/** Subtracts from unfinished columns of L the products L D L' of finished ones. */
export class Updates {
  private readonly layout: Layout;
  private readonly values: Reals;
  private readonly pivots: Reals;
  /** For each row of the panel in hand, its place within the panel. */
  private readonly localRow: Ints;
  private readonly targetRows: Ints;
  private readonly identity: Ints;
  private readonly strips: Reals;

  constructor(layout: Layout, values: Reals, pivots: Reals) {
    const width = lesser(MAX_WIDTH, layout.size);
    this.layout = layout;
    this.values = values;
    this.pivots = pivots;
    this.localRow = newInts(layout.size);
    this.targetRows = newInts(layout.size);
    this.identity = newIdentity(layout.size);
    this.strips = newReals(width * (width + 3));
  }

  /** Applies to a panel all that its long descendants owe it. */
  gather(panel: int): void {
    const layout = this.layout;
    const rows = layout.rows;
    const localRow = this.localRow;
    const target = layout.first[panel];
    const at = layout.diagonalAt[target];
    const stride = layout.below[target] + 1;
    for (let i = 0, rowAt = layout.rowAt[target]; i < stride; i++) localRow[rows[rowAt + i]] = i;
    for (let u = layout.updateStart[panel], last = layout.updateStart[panel + 1]; u < last; u++) {
      const source = layout.first[layout.updateSource[u]];
      const width = layout.first[layout.updateSource[u] + 1] - source;
      const from = layout.updateRowAt[u];
      const skipped = from - layout.rowAt[source];
      const height = layout.below[source] + 1 - skipped;
      const columns = this.mapRows(from, height, layout.first[panel + 1] - target);
      if (width > 1 && width * columns * lesser(height, DENSE_WORK) >= DENSE_WORK) {
        this.subtractBlock(source, width, skipped, columns, at, stride, this.targetRows);
      } else for (let k = 0; k < width; k++) this.subtractColumn(source + k, skipped - k, columns, at, stride);
    }
  }

  /** Applies the first `done` columns of the panel that starts at `first` to its next `columns`. */
  withinPanel(first: int, done: int, columns: int): void {
    const at = this.layout.diagonalAt[first + done];
    this.subtractBlock(first, done, done, columns, at, this.layout.below[first] + 1, this.identity);
  }

  /** Finds a source's rows in the target, and returns how many of them are columns of the target too. */
  private mapRows(from: int, count: int, targetWidth: int): int {
    const rows = this.layout.rows;
    const localRow = this.localRow;
    const targetRows = this.targetRows;
    for (let i = 0; i < count; i++) targetRows[i] = localRow[rows[from + i]];
    let columns = 1;
    while (columns < count && targetRows[columns] < targetWidth) columns++;
    return columns;
  }

  /** `subtractBlock` for one column, with rows counted from its diagonal. */
  private subtractColumn(source: int, skipped: int, columns: int, at: int, stride: int): void {
    const layout = this.layout;
    const values = this.values;
    const targetRows = this.targetRows;
    const top = layout.diagonalAt[source] + skipped;
    const height = layout.below[source] + 1 - skipped;
    for (let j = 0; j < columns; j++) {
      const multiple = values[top + j] * this.pivots[source];
      const column = at + targetRows[j] * stride;
      for (let i = j; i < height; i++) {
        const place = column + targetRows[i];
        values[place] -= multiple * values[top + i];
      }
    }
  }

  /**
   * Let S be the `width` columns from `source` without their top `skipped` rows, and T the top `columns` rows of S.
   * Subtracts S D T' from the block that starts at `at`, whose columns are `stride` apart.
   */
  private subtractBlock(source: int, width: int, skipped: int, columns: int, at: int, stride: int, rows: Ints): void {
    const values = this.values;
    const strips = this.strips;
    const height = this.layout.below[source] + 1;
    const corner = this.layout.diagonalAt[source] + skipped;
    let allPadding = true;
    for (let k = 0; k < width; k++) {
      const pivot = this.pivots[source + k];
      const column = corner + k * height;
      for (let j = 0; j < columns; j++) {
        const entry = values[column + j];
        if (entry !== 0) allPadding = false;
        strips[(j & ~3) * width + 4 * k + (j & 3)] = entry * pivot;
      }
    }
    if (!allPadding)
      subtractProduct(values, corner, height, height - skipped, width, strips, columns, at, stride, rows);
  }
}
