import { invert, joinRings, NONE, newIdentity, newLinks } from "./arrays.js";
import type { Pattern } from "./pattern.js";
import { freeSince, heapMark, type Ints, type int, newInts, type real, toReal } from "./platform.js";
import { type EliminationTree, SHORT } from "./tree.js";

/** Wider supernodes are cut, so that one update's operand stays in cache. */
export const MAX_WIDTH: int = 64;
/** The share of a panel's entries that may be padding. */
const CHAIN_PADDING: real = 0.1;
const SIBLING_PADDING: real = 0.25;
/** The diagonal block of a panel of siblings is all padding, so it is kept small. */
const MAX_SIBLINGS: int = 32;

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
  private readonly position: Ints;
  /** 1 for a column with a long descendant. The other long columns count as leaves. */
  private readonly inner: Ints;
  /** Each leaf in a ring with its descendants. */
  private readonly family: Ints;
  /** For each row, the first column of the last panel of leaves that had it. */
  private readonly rowOf: Ints;
  private first: int = 0;
  private entries: real = 0;
  width: int = 0;
  /** The rows under the diagonal block. */
  below: int = 0;

  constructor(graph: Pattern, tree: EliminationTree) {
    this.graph = graph;
    this.tree = tree;
    this.position = invert(graph.size, tree.order);
    this.inner = newInts(graph.size);
    this.family = newIdentity(graph.size);
    this.rowOf = newLinks(graph.size);
    for (let k = 0; k < graph.size; k++) {
      if (tree.parent[k] === NONE) continue;
      if (this.inner[k] === 1 || tree.count[k] - 1 > SHORT) this.inner[tree.parent[k]] = 1;
      else joinRings(this.family, tree.parent[k], k);
    }
  }

  growFrom(first: int): void {
    this.first = first;
    this.width = 1;
    this.below = this.tree.count[first] - 1;
    this.entries = toReal(this.below + 1);
    if (this.below <= SHORT) return;
    if (this.inner[first] === 0) this.takeSiblings();
    this.takeAncestors();
  }

  /** Leaves under one parent do not touch each other, but when their rows are alike they update as one block. */
  private takeSiblings(): void {
    const parent = this.tree.parent;
    this.markRows(this.first);
    for (let next = this.first + 1; this.width < MAX_SIBLINGS && parent[next] === parent[this.first]; next++) {
      if (this.inner[next] === 1) return;
      if (!this.tryToTake(next, this.below + this.markRows(next), SIBLING_PADDING)) return;
    }
  }

  private takeAncestors(): void {
    const tree = this.tree;
    for (let next = this.first + this.width; tree.parent[next - 1] === next; next++) {
      if (!this.tryToTake(next, tree.count[next] - 1, CHAIN_PADDING)) return;
    }
  }

  /** Marks the rows of a leaf, which are its family's later neighbours, and returns how many are new to the panel. */
  private markRows(leaf: int): int {
    const graph = this.graph;
    let fresh = 0;
    let member = leaf;
    do {
      const node = this.tree.order[member];
      for (let p = graph.start[node], end = graph.start[node + 1]; p < end; p++) {
        const row = this.position[graph.index[p]];
        if (row <= leaf || this.rowOf[row] === this.first) continue;
        this.rowOf[row] = this.first;
        fresh++;
      }
      member = this.family[member];
    } while (member !== leaf);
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
  const scratch = heapMark();
  const partition = new Partition(graph, tree);
  for (let column = 0; column < graph.size; column += partition.width) {
    partition.growFrom(column);
    supernodes.height[supernodes.count++] = partition.width + partition.below;
    supernodes.first[supernodes.count] = column + partition.width;
  }
  freeSince(scratch);
  return supernodes;
}
