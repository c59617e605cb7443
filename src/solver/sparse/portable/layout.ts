import { append, invert, NONE, newLinks } from "./arrays.js";
import { type Pattern, permuteTriangle } from "./pattern.js";
import { freeSince, heapMark, type Ints, type int, newInts, type real, refuseSize, toInt, toReal } from "./platform.js";
import type { Supernodes } from "./supernodes.js";
import type { EliminationTree } from "./tree.js";

/** 2 GiB of doubles. */
const MOST_ENTRIES: real = 268435456;
/** Solves take four columns of a panel at once where at least this many rows lie under the first. */
const BLOCK_HEIGHT: int = 8;

/**
 * Where everything in L is. A panel is stored by columns, so each column is also an ordinary sparse one: the `below[j]`
 * values after `diagonalAt[j]` lie in the rows that follow `rowAt[j]` in `rows`.
 */
export class Layout {
  readonly size: int;
  readonly panelCount: int;
  /** Each panel's first column, and then the size. */
  readonly first: Ints;
  readonly entries: int;
  readonly rows: Ints;
  readonly diagonalAt: Ints;
  readonly rowAt: Ints;
  readonly below: Ints;
  /** The place in L of each entry of the matrix, as the caller gives them. */
  readonly entryAt: Ints;
  /** Panel s takes the updates from `updateStart[s]` up to `updateStart[s + 1]`. */
  readonly updateStart: Ints;
  /** The panel that an update comes from, and the place in `rows` where that panel reaches the target's columns. */
  readonly updateSource: Ints;
  readonly updateRowAt: Ints;
  /** The first column of each block of four that solves take at once, and then the size. */
  readonly blocks: Ints;
  blockCount: int = 0;

  constructor(size: int, supernodes: Supernodes, matrixEntries: int) {
    let entries: real = 0;
    let rows: real = 0;
    for (let s = 0; s < supernodes.count; s++) {
      const height = toReal(supernodes.height[s]);
      entries += height * toReal(supernodes.first[s + 1] - supernodes.first[s]);
      rows += height;
    }
    if (entries > MOST_ENTRIES) refuseSize(8 * entries);
    this.size = size;
    this.panelCount = supernodes.count;
    this.first = supernodes.first;
    this.entries = toInt(entries);
    this.rows = newInts(toInt(rows));
    this.diagonalAt = newInts(size);
    this.rowAt = newInts(size);
    this.below = newInts(size);
    this.entryAt = newInts(matrixEntries);
    this.updateStart = newInts(supernodes.count + 1);
    this.updateSource = newInts(toInt(rows) - size);
    this.updateRowAt = newInts(toInt(rows) - size);
    this.blocks = newInts((size >> 2) + 1);
  }
}

function placeColumns(layout: Layout, supernodes: Supernodes): void {
  let valueAt = 0;
  let rowAt = 0;
  for (let s = 0; s < supernodes.count; s++) {
    const first = supernodes.first[s];
    const width = supernodes.first[s + 1] - first;
    const height = supernodes.height[s];
    for (let c = 0; c < width; c++) {
      layout.diagonalAt[first + c] = valueAt + c * height + c;
      layout.rowAt[first + c] = rowAt + c;
      layout.below[first + c] = height - c - 1;
    }
    for (let c = 0; c + 4 <= width && height - c > BLOCK_HEIGHT; c += 4) layout.blocks[layout.blockCount++] = first + c;
    valueAt += width * height;
    rowAt += height;
  }
  layout.blocks[layout.blockCount] = layout.size;
}

/** Finds the rows of L in rising order: row i is in each panel on the tree's paths from the matrix's row i up to i. */
class RowTracer {
  private readonly layout: Layout;
  private readonly panelOf: Ints;
  private readonly parentPanel: Ints;
  private readonly cursor: Ints;
  private readonly lastRow: Ints;
  private updates: int = 0;

  constructor(layout: Layout, parent: Ints) {
    this.layout = layout;
    this.panelOf = newInts(layout.size);
    this.parentPanel = newInts(layout.panelCount);
    this.cursor = newInts(layout.panelCount);
    this.lastRow = newLinks(layout.panelCount);
    for (let s = layout.panelCount - 1; s >= 0; s--) {
      const end = layout.first[s + 1];
      for (let column = layout.first[s]; column < end; column++) this.panelOf[column] = s;
      this.parentPanel[s] = parent[end - 1] === NONE ? NONE : this.panelOf[parent[end - 1]];
      this.cursor[s] = layout.rowAt[layout.first[s]];
    }
  }

  trace(upper: Pattern, origin: Ints, row: int): void {
    const layout = this.layout;
    const cursor = this.cursor;
    const lastRow = this.lastRow;
    const target = this.panelOf[row];
    const targetFirst = layout.first[target];
    append(layout.rows, cursor, target, row);
    lastRow[target] = row;
    for (let p = upper.start[row], end = upper.start[row + 1]; p < end; p++) {
      const column = upper.index[p];
      const panel = this.panelOf[column];
      for (let s = panel; lastRow[s] !== row; s = this.parentPanel[s]) {
        const place = append(layout.rows, cursor, s, row);
        if (lastRow[s] < targetFirst) {
          layout.updateSource[this.updates] = s;
          layout.updateRowAt[this.updates++] = place;
        }
        lastRow[s] = row;
      }
      layout.entryAt[origin[p]] = layout.diagonalAt[column] + (cursor[panel] - 1 - layout.rowAt[column]);
    }
    layout.updateStart[target + 1] = this.updates;
  }
}

export function layOut(triangle: Pattern, tree: EliminationTree, supernodes: Supernodes): Layout {
  const size = triangle.size;
  const layout = new Layout(size, supernodes, triangle.start[size]);
  placeColumns(layout, supernodes);
  const scratch = heapMark();
  const origin = newInts(triangle.start[size]);
  const upper = permuteTriangle(triangle, invert(size, tree.order), origin);
  const tracer = new RowTracer(layout, tree.parent);
  for (let row = 0; row < size; row++) tracer.trace(upper, origin, row);
  freeSince(scratch);
  return layout;
}
