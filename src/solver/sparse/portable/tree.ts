import { invert, NONE, newIdentity, newLinks, sortByKey } from "./arrays.js";
import type { Pattern } from "./pattern.js";
import { freeSince, heapMark, type Ints, type int, newInts } from "./platform.js";

/** A column with no more rows than this under its diagonal is short: it gains nothing from dense kernels. */
export const SHORT: int = 16;

/** An order of elimination with its tree. Column k of L belongs to node `order[k]` of the graph. */
export class EliminationTree {
  readonly order: Ints;
  /** The first row below the diagonal in each column of L, or NONE. */
  readonly parent: Ints;
  /** The entries of each column of L, with the diagonal. */
  readonly count: Ints;

  constructor(size: int) {
    this.order = newInts(size);
    this.parent = newInts(size);
    this.count = newInts(size);
  }
}

/** Liu's algorithm, with path compression. */
function findParents(graph: Pattern, order: Ints, position: Ints): Ints {
  const parent = newLinks(graph.size);
  const ancestor = newLinks(graph.size);
  const neighbours = graph.index;
  for (let k = 0; k < graph.size; k++) {
    for (let p = graph.start[order[k]], end = graph.start[order[k] + 1]; p < end; p++) {
      let column = position[neighbours[p]];
      while (column !== NONE && column < k) {
        const above = ancestor[column];
        ancestor[column] = k;
        if (above === NONE) parent[column] = k;
        column = above;
      }
    }
  }
  return parent;
}

/** Each column's place in the postorder that takes siblings as they come in `preference`. */
function postorderRanks(size: int, parent: Ints, preference: Ints): Ints {
  const subtree = newInts(size);
  for (let k = 0; k < size; k++) {
    subtree[k] += 1;
    if (parent[k] !== NONE) subtree[parent[k]] += subtree[k];
  }
  // First each subtree's offset within its parent's; then, from the roots down, its absolute offset.
  const offset = newInts(size);
  const rank = newInts(size);
  let forest = 0;
  for (let i = 0; i < size; i++) {
    const k = preference[i];
    if (parent[k] === NONE) {
      offset[k] = forest;
      forest += subtree[k];
    } else {
      offset[k] = rank[parent[k]];
      rank[parent[k]] += subtree[k];
    }
  }
  for (let k = size - 1; k >= 0; k--) {
    if (parent[k] !== NONE) offset[k] += offset[parent[k]];
    rank[k] += offset[k];
  }
  return rank;
}

function findRoot(set: Ints, member: int): int {
  let root = member;
  while (set[root] !== root) {
    set[root] = set[set[root]];
    root = set[root];
  }
  return root;
}

/**
 * Column counts in nearly linear time, after Gilbert, Ng and Peyton. Row i of L is the union of the tree's paths to i
 * from that row's entries in the matrix. Put +1 on each entry, −1 where each meets the one before it in postorder, and
 * −1 above i: the sum over the subtree of column k is then 1 if k is in the row, and 0 if not.
 */
function countColumns(graph: Pattern, order: Ints, position: Ints, parent: Ints): Ints {
  const size = graph.size;
  const neighbours = graph.index;
  const count = newInts(size);
  const scratch = heapMark();
  const postorder = invert(size, postorderRanks(size, parent, newIdentity(size)));
  const lastEntry = newLinks(size);
  const finished = newIdentity(size);
  for (let step = 0; step < size; step++) {
    const k = postorder[step];
    if (lastEntry[k] === NONE) count[k] += 1;
    for (let p = graph.start[order[k]], end = graph.start[order[k] + 1]; p < end; p++) {
      const row = position[neighbours[p]];
      if (row < k) continue;
      count[k] += 1;
      if (lastEntry[row] !== NONE) count[findRoot(finished, lastEntry[row])] -= 1;
      lastEntry[row] = k;
    }
    if (parent[k] === NONE) continue;
    finished[k] = parent[k];
    count[parent[k]] += count[k] - 1;
  }
  freeSince(scratch);
  return count;
}

/** The tree with each short child of a long column moved up a level, so that it does not stand between long siblings. */
function liftShortColumns(size: int, parent: Ints, count: Ints): Ints {
  const lifted = newInts(size);
  for (let k = 0; k < size; k++) {
    const above = parent[k];
    lifted[k] = above !== NONE && count[k] - 1 <= SHORT && count[above] - 1 > SHORT ? parent[above] : above;
  }
  return lifted;
}

/** The tree of an order with the same fill as `order`, in which long siblings meet and the longest child comes last. */
export function postorderedTree(graph: Pattern, order: Ints): EliminationTree {
  const size = graph.size;
  const tree = new EliminationTree(size);
  const scratch = heapMark();
  const position = invert(size, order);
  const parent = findParents(graph, order, position);
  const count = countColumns(graph, order, position, parent);
  const rank = postorderRanks(size, liftShortColumns(size, parent, count), sortByKey(size, count));
  for (let k = 0; k < size; k++) {
    tree.order[rank[k]] = order[k];
    tree.parent[rank[k]] = parent[k] === NONE ? NONE : rank[parent[k]];
    tree.count[rank[k]] = count[k];
  }
  freeSince(scratch);
  return tree;
}
