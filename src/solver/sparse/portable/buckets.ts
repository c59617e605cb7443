import { NONE, newLinks } from "./arrays.js";
import { type Ints, type int, newInts } from "./platform.js";

/** A priority queue of the nodes below `size`, with keys from 0 to `size`. Of equals, the last in is the first out. */
export class Buckets {
  private readonly head: Ints;
  private readonly next: Ints;
  /** The node before, or −1 − key for the first of a bucket. */
  private readonly previous: Ints;
  private least: int = 0;

  constructor(size: int) {
    this.head = newLinks(size + 1);
    this.next = newInts(size);
    this.previous = newInts(size);
  }

  insert(node: int, key: int): void {
    const first = this.head[key];
    if (first !== NONE) this.previous[first] = node;
    this.next[node] = first;
    this.previous[node] = -1 - key;
    this.head[key] = node;
    if (key < this.least) this.least = key;
  }

  remove(node: int): void {
    const after = this.next[node];
    const before = this.previous[node];
    if (after !== NONE) this.previous[after] = before;
    if (before >= 0) this.next[before] = after;
    else this.head[-1 - before] = after;
  }

  /** The queue must not be empty. */
  takeLeast(): int {
    let key = this.least;
    while (this.head[key] === NONE) key++;
    this.least = key;
    const node = this.head[key];
    this.remove(node);
    return node;
  }
}
