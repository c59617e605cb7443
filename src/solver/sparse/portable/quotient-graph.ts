import type { Pattern } from "./pattern.js";
import { type Ints, type int, newInts } from "./platform.js";

/**
 * The graph left after some eliminations, in no more room than the original. A node is a variable, still to be
 * eliminated, or an element: a past pivot, standing for the clique on its variables. A variable lists its elements and
 * then the variables next to it; an element lists its variables.
 */
export class QuotientGraph {
  readonly lists: Ints;
  readonly start: Ints;
  /** Zero for a node that is no longer in the graph. */
  readonly length: Ints;
  readonly elementCount: Ints;
  /** Where the next element's list goes. */
  free: int = 0;
  private readonly size: int;
  private readonly capacity: int;

  /** Keeps the nodes of `graph` whose weight is not zero. */
  constructor(graph: Pattern, weight: Ints) {
    const size = graph.size;
    const capacity = graph.start[size] + (graph.start[size] >> 1) + 4 * size;
    this.size = size;
    this.capacity = capacity;
    this.lists = newInts(capacity);
    this.start = newInts(size);
    this.length = newInts(size);
    this.elementCount = newInts(size);
    for (let node = 0; node < size; node++) if (weight[node] !== 0) this.copyNeighbours(graph, weight, node);
  }

  private copyNeighbours(graph: Pattern, weight: Ints, node: int): void {
    const lists = this.lists;
    const neighbours = graph.index;
    let free = this.free;
    for (let p = graph.start[node], end = graph.start[node + 1]; p < end; p++) {
      if (weight[neighbours[p]] !== 0) lists[free++] = neighbours[p];
    }
    this.start[node] = this.free;
    this.length[node] = free - this.free;
    this.free = free;
  }

  /** Makes room for any one element, by closing the gaps between lists if need be. */
  makeRoom(): void {
    if (this.free + this.size <= this.capacity) return;
    const lists = this.lists;
    const start = this.start;
    // Each list's first item gives way to a negative tag that names its owner, and waits in `start`.
    for (let node = 0; node < this.size; node++) {
      if (this.length[node] === 0) continue;
      const first = start[node];
      start[node] = lists[first];
      lists[first] = -1 - node;
    }
    let kept = 0;
    for (let p = 0, used = this.free; p < used; ) {
      const node = -1 - lists[p++];
      if (node < 0) continue;
      lists[kept] = start[node];
      start[node] = kept++;
      for (let left = this.length[node] - 1; left > 0; left--) lists[kept++] = lists[p++];
    }
    this.free = kept;
  }
}
