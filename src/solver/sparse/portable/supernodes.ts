import { newLinks } from "./arrays.js";
import type { Pattern } from "./pattern.js";
import { type Ints, type int, newInts, type real, toReal } from "./platform.js";
import type { EliminationTree } from "./tree.js";

/** Wider supernodes are cut, so that one update's operand stays in the first-level cache. */
export const MAX_WIDTH: int = 48;
/** Columns shorter than this gain nothing from dense kernels, so they are not padded with zeros. */
const DENSE_HEIGHT: int = 12;
/** The share of a panel's entries that may be padding. */
const CHAIN_PADDING: real = 0.1;
const SIBLING_PADDING: real = 0.25;

/** Runs of columns of L that share one list of rows, each stored as a dense panel that includes its diagonal block. */
export class Supernodes {
  count: int = 0;
  /** Each panel's first column, and then the size. */
  readonly first: Ints;
  readonly height: Ints;

  constructor(size: int) {
    this.first = newInts(size + 1);
    this.height = newInts(size);
  }
}

/** Grows one panel at a time over a postordered tree, for as long as little of it is padding. */
class Partition {
  private readonly graph: Pattern;
  private readonly tree: EliminationTree;
  /** For each node of the graph, the first column of the last panel of leaves that had it as a row. */
  private readonly rowOf: Ints;
  private first: int = 0;
  private entries: real = 0;
  width: int = 0;
  /** The rows under the diagonal block. */
  below: int = 0;

  constructor(graph: Pattern, tree: EliminationTree) {
    this.graph = graph;
    this.tree = tree;
    this.rowOf = newLinks(graph.size);
  }

  growFrom(first: int): void {
    this.first = first;
    this.width = 1;
    this.below = this.tree.count[first] - 1;
    this.entries = toReal(this.below + 1);
    if (this.below >= DENSE_HEIGHT && this.isLeaf(first)) this.takeSiblings();
    this.takeAncestors();
  }

  private isLeaf(column: int): boolean {
    return column === 0 || this.tree.parent[column - 1] !== column;
  }

  /** Leaves under one parent do not touch each other, but when their rows are alike they update as one block. */
  private takeSiblings(): void {
    const parent = this.tree.parent;
    this.markRows(this.first);
    for (let next = this.first + 1; parent[next] === parent[this.first]; next++) {
      if (!this.tryToTake(next, this.below + this.markRows(next), SIBLING_PADDING)) return;
    }
  }

  private takeAncestors(): void {
    const tree = this.tree;
    for (let next = this.first + this.width; tree.parent[next - 1] === next; next++) {
      const below = tree.count[next] - 1;
      if (!this.tryToTake(next, below, below < DENSE_HEIGHT ? 0 : CHAIN_PADDING)) return;
    }
  }

  /** Marks the rows of a leaf, which are its neighbours in the graph, and returns how many are new to the panel. */
  private markRows(leaf: int): int {
    const graph = this.graph;
    const node = this.tree.order[leaf];
    let fresh = 0;
    for (let p = graph.start[node], end = graph.start[node + 1]; p < end; p++) {
      if (this.rowOf[graph.index[p]] !== this.first) fresh++;
      this.rowOf[graph.index[p]] = this.first;
    }
    return fresh;
  }

  private tryToTake(column: int, below: int, padding: real): boolean {
    if (this.width === MAX_WIDTH) return false;
    const width = toReal(this.width + 1);
    const stored = width * (toReal(below) + 0.5 * (width + 1));
    const entries = this.entries + toReal(this.tree.count[column]);
    if (stored - entries > padding * stored) return false;
    this.width++;
    this.below = below;
    this.entries = entries;
    return true;
  }
}

export function findSupernodes(graph: Pattern, tree: EliminationTree): Supernodes {
  const supernodes = new Supernodes(graph.size);
  const partition = new Partition(graph, tree);
  for (let column = 0; column < graph.size; column += partition.width) {
    partition.growFrom(column);
    supernodes.height[supernodes.count++] = partition.width + partition.below;
    supernodes.first[supernodes.count] = column + partition.width;
  }
  return supernodes;
}
