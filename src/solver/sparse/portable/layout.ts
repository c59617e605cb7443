import { type Ints, type int, newInts, type real, refuseSize, toInt, toReal } from "./platform.js";
import type { Supernodes } from "./supernodes.js";
import { SHORT } from "./tree.js";

/** 2 GiB for L with its indices, which also keeps every index within 31 bits. */
const MOST_BYTES: real = 2147483648;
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
  /**
   * A short column sends out its updates itself instead. Column after column, these are the places in L that meet its
   * rows q and p, for each q and each p ≤ q.
   */
  readonly shortTargets: Ints;
  /** The first column of each block of four that solves take at once, and then the size. */
  readonly blocks: Ints;
  blockCount: int = 0;

  constructor(size: int, supernodes: Supernodes, matrixEntries: int) {
    let entries: real = 0;
    let rows: real = 0;
    let targets: real = 0;
    let updates: real = 0;
    for (let s = 0; s < supernodes.count; s++) {
      const height = toReal(supernodes.height[s]);
      const width = toReal(supernodes.first[s + 1] - supernodes.first[s]);
      entries += height * width;
      rows += height;
      if (supernodes.height[s] - 1 <= SHORT) targets += 0.5 * height * (height - 1);
      else updates += height - width;
    }
    const bytes = 8 * (entries + updates) + 4 * (rows + targets);
    if (bytes > MOST_BYTES) refuseSize(bytes);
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
    this.updateSource = newInts(toInt(updates));
    this.updateRowAt = newInts(toInt(updates));
    this.shortTargets = newInts(toInt(targets));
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

/** A layout with its columns placed, whose rows and updates are still to be traced. */
export function layOut(size: int, supernodes: Supernodes, matrixEntries: int): Layout {
  const layout = new Layout(size, supernodes, matrixEntries);
  placeColumns(layout, supernodes);
  return layout;
}
