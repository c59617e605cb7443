import { append, invert, NONE, newLinks } from "./arrays.js";
import type { Layout } from "./layout.js";
import { type Pattern, permuteTriangle } from "./pattern.js";
import { freeSince, heapMark, type Ints, type int, newInts } from "./platform.js";
import { type EliminationTree, SHORT } from "./tree.js";

/** Finds the rows of L in rising order: row i is in each panel on the tree's paths from the matrix's row i up to i. */
class RowTracer {
  private readonly layout: Layout;
  private readonly panelOf: Ints;
  private readonly parentPanel: Ints;
  private readonly cursor: Ints;
  private readonly lastRow: Ints;
  /** Each short column's cursor in the layout's `shortTargets`; NONE for other panels. */
  private readonly targetCursor: Ints;
  /** The short columns that hold the row in hand. */
  private readonly shortPanels: Ints;
  private updates: int = 0;

  constructor(layout: Layout, parent: Ints) {
    this.layout = layout;
    this.panelOf = newInts(layout.size);
    this.parentPanel = newInts(layout.panelCount);
    this.cursor = newInts(layout.panelCount);
    this.lastRow = newLinks(layout.panelCount);
    this.targetCursor = newInts(layout.panelCount);
    this.shortPanels = newInts(layout.panelCount);
    for (let s = layout.panelCount - 1; s >= 0; s--) {
      const end = layout.first[s + 1];
      for (let column = layout.first[s]; column < end; column++) this.panelOf[column] = s;
      this.parentPanel[s] = parent[end - 1] === NONE ? NONE : this.panelOf[parent[end - 1]];
      this.cursor[s] = layout.rowAt[layout.first[s]];
    }
    for (let s = 0, targets = 0; s < layout.panelCount; s++) {
      const below = layout.below[layout.first[s]];
      this.targetCursor[s] = below <= SHORT ? targets : NONE;
      if (below <= SHORT) targets += (below * (below + 1)) >> 1;
    }
  }

  trace(upper: Pattern, origin: Ints, row: int): void {
    const layout = this.layout;
    const lastRow = this.lastRow;
    const target = this.panelOf[row];
    let shortCount = 0;
    append(layout.rows, this.cursor, target, row);
    lastRow[target] = row;
    for (let p = upper.start[row], end = upper.start[row + 1]; p < end; p++) {
      const column = upper.index[p];
      for (let s = this.panelOf[column]; lastRow[s] !== row; s = this.parentPanel[s]) {
        const place = append(layout.rows, this.cursor, s, row);
        if (this.targetCursor[s] !== NONE) this.shortPanels[shortCount++] = s;
        else if (lastRow[s] < layout.first[target]) {
          layout.updateSource[this.updates] = s;
          layout.updateRowAt[this.updates++] = place;
        }
        lastRow[s] = row;
      }
      layout.entryAt[origin[p]] = this.lastPlaceIn(column);
    }
    layout.updateStart[target + 1] = this.updates;
    for (let k = 0; k < shortCount; k++) {
      const s = this.shortPanels[k];
      for (let p = layout.rowAt[layout.first[s]] + 1, end = this.cursor[s]; p < end; p++) {
        append(layout.shortTargets, this.targetCursor, s, this.lastPlaceIn(layout.rows[p]));
      }
    }
  }

  /** The place in L of the row that a column received last. */
  private lastPlaceIn(column: int): int {
    return this.layout.diagonalAt[column] + (this.cursor[this.panelOf[column]] - 1 - this.layout.rowAt[column]);
  }
}

/** Fills in a layout's rows, its updates, and the places of the matrix's entries. */
export function traceRows(layout: Layout, triangle: Pattern, tree: EliminationTree): void {
  const scratch = heapMark();
  const origin = newInts(triangle.start[triangle.size]);
  const upper = permuteTriangle(triangle, invert(triangle.size, tree.order), origin);
  const tracer = new RowTracer(layout, tree.parent);
  for (let row = 0; row < triangle.size; row++) tracer.trace(upper, origin, row);
  freeSince(scratch);
}
