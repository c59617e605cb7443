// Approximate minimum degree, after Amestoy, Davis and Duff, "An approximate minimum degree ordering algorithm".
import { greater, joinRings, lesser, NONE, newIdentity, newLinks } from "./arrays.js";
import { Buckets } from "./buckets.js";
import type { Pattern } from "./pattern.js";
import { freeSince, heapMark, type Ints, type int, newFilled, newInts, toInt, toReal } from "./platform.js";
import { QuotientGraph } from "./quotient-graph.js";

const ABSORBED: int = 0;
const LAST_STAMP: int = 1 << 30;

class Elimination {
  placed: int = 0;
  private readonly order: Ints;
  private readonly size: int;
  private readonly graph: QuotientGraph;
  private readonly queue: Buckets;
  /** How many original nodes a variable stands for; negated while it is in the new element; otherwise 0. */
  private readonly weight: Ints;
  /** For a variable, a bound on the weight of its neighbours. For an element, the weight of its variables. */
  private readonly degree: Ints;
  /** ABSORBED, or `stamp` plus the weight of an element outside the new one; anything between is out of date. */
  private readonly mark: Ints;
  private stamp: int = 2;
  private largestElement: int = 0;
  /** Rings of the original nodes that each variable stands for. */
  private readonly nextMember: Ints;
  private readonly hash: Ints;
  private readonly hashHead: Ints;
  private readonly hashNext: Ints;

  constructor(graph: Pattern, weight: Ints, order: Ints) {
    const size = graph.size;
    this.order = order;
    this.size = size;
    this.graph = new QuotientGraph(graph, weight);
    this.queue = new Buckets(size);
    this.weight = weight;
    this.degree = newInts(size);
    this.mark = newFilled(size, 1);
    this.nextMember = newIdentity(size);
    this.hash = newInts(size);
    this.hashHead = newLinks(size);
    this.hashNext = newInts(size);
    for (let node = 0; node < size; node++) {
      this.degree[node] = this.graph.length[node];
      if (weight[node] !== 0) this.queue.insert(node, this.degree[node]);
    }
  }

  eliminateNext(): void {
    const graph = this.graph;
    const pivot = this.queue.takeLeast();
    this.place(pivot);
    graph.makeRoom();
    const from = graph.free;
    this.formElement(pivot);
    const to = graph.free;
    this.measureElements(from, to);
    for (let p = from; p < to; p++) this.updateVariable(graph.lists[p], pivot);
    this.largestElement = greater(this.largestElement, this.degree[pivot]);
    this.advanceStamp(this.largestElement + 1);
    for (let p = from; p < to; p++) this.mergeTwins(graph.lists[p]);
    this.requeue(pivot, from, to);
  }

  private place(variable: int): void {
    let member = variable;
    do {
      this.order[this.placed++] = member;
      member = this.nextMember[member];
    } while (member !== variable);
    this.weight[variable] = 0;
  }

  private advanceStamp(step: int): void {
    this.stamp += step;
    if (this.stamp < LAST_STAMP) return;
    for (let node = 0; node < this.size; node++) if (this.mark[node] !== ABSORBED) this.mark[node] = 1;
    this.stamp = 2;
  }

  private absorb(element: int): void {
    this.mark[element] = ABSORBED;
    this.graph.length[element] = 0;
  }

  /** The pivot becomes an element, on its own neighbours and the variables of its elements, which it absorbs. */
  private formElement(pivot: int): void {
    const graph = this.graph;
    const first = graph.start[pivot];
    const variables = first + graph.elementCount[pivot];
    let total = 0;
    for (let p = first; p < variables; p++) {
      const element = graph.lists[p];
      total += this.collect(graph.start[element], graph.start[element] + graph.length[element]);
      this.absorb(element);
    }
    this.degree[pivot] = total + this.collect(variables, first + graph.length[pivot]);
  }

  /** Adds the variables in a stretch of the lists to the new element, and returns the weight that it gains. */
  private collect(from: int, to: int): int {
    const lists = this.graph.lists;
    const weight = this.weight;
    let free = this.graph.free;
    let total = 0;
    for (let p = from; p < to; p++) {
      const variable = lists[p];
      const size = weight[variable];
      if (size <= 0) continue;
      total += size;
      weight[variable] = -size;
      lists[free++] = variable;
      this.queue.remove(variable);
    }
    this.graph.free = free;
    return total;
  }

  /** Marks each element that meets the new one with its weight outside the new one. */
  private measureElements(from: int, to: int): void {
    const graph = this.graph;
    const lists = graph.lists;
    const mark = this.mark;
    const degree = this.degree;
    const stamp = this.stamp;
    for (let p = from; p < to; p++) {
      const variable = lists[p];
      const size = -this.weight[variable];
      for (let q = graph.start[variable], end = q + graph.elementCount[variable]; q < end; q++) {
        const element = lists[q];
        const known = mark[element];
        if (known >= stamp) mark[element] = known - size;
        else if (known !== ABSORBED) mark[element] = stamp + degree[element] - size;
      }
    }
  }

  /** Drops from a variable's list what the new element covers, bounds its degree outside it, and files it by hash. */
  private updateVariable(variable: int, pivot: int): void {
    const graph = this.graph;
    const lists = graph.lists;
    const mark = this.mark;
    const weight = this.weight;
    const stamp = this.stamp;
    const first = graph.start[variable];
    const variables = first + graph.elementCount[variable];
    let kept = first;
    let outside = 0;
    let sum = 0;
    for (let p = first; p < variables; p++) {
      const element = lists[p];
      const beyond = mark[element] - stamp;
      if (beyond === 0) this.absorb(element);
      if (beyond <= 0) continue;
      outside = lesser(outside + beyond, LAST_STAMP);
      sum = (sum + element) | 0;
      lists[kept++] = element;
    }
    const keptVariables = kept;
    for (let p = variables, end = first + graph.length[variable]; p < end; p++) {
      const neighbour = lists[p];
      const size = weight[neighbour];
      if (size <= 0) continue;
      outside += size;
      sum = (sum + neighbour) | 0;
      lists[kept++] = neighbour;
    }
    if (kept === first) {
      // Its only neighbours are the pivot's, so eliminating it now makes no fill.
      this.degree[pivot] += weight[variable];
      graph.length[variable] = 0;
      this.place(variable);
      return;
    }
    // The pivot, or an element that it absorbed, has left the list, so there is room for one more.
    lists[kept] = lists[keptVariables];
    lists[keptVariables] = lists[first];
    lists[first] = pivot;
    graph.elementCount[variable] = keptVariables - first + 1;
    graph.length[variable] = kept - first + 1;
    this.degree[variable] = lesser(this.degree[variable], outside);
    this.file(variable, (sum & 0x7fffffff) % this.size);
  }

  private file(variable: int, hash: int): void {
    this.hash[variable] = hash;
    this.hashNext[variable] = this.hashHead[hash];
    this.hashHead[hash] = variable;
  }

  /** Among the variables filed with this one, joins those that have the same list into one supervariable. */
  private mergeTwins(variable: int): void {
    if (this.weight[variable] === 0) return;
    const next = this.hashNext;
    let keeper = this.hashHead[this.hash[variable]];
    this.hashHead[this.hash[variable]] = NONE;
    for (; keeper !== NONE && next[keeper] !== NONE; keeper = next[keeper]) {
      this.markList(keeper);
      let before = keeper;
      for (let other = next[keeper]; other !== NONE; other = next[other]) {
        if (this.hasMarkedList(other, keeper)) {
          this.merge(keeper, other);
          next[before] = next[other];
        } else before = other;
      }
      this.advanceStamp(1);
    }
  }

  private markList(variable: int): void {
    const graph = this.graph;
    const first = graph.start[variable];
    for (let p = first + 1, end = first + graph.length[variable]; p < end; p++) this.mark[graph.lists[p]] = this.stamp;
  }

  private hasMarkedList(variable: int, marked: int): boolean {
    const graph = this.graph;
    if (graph.length[variable] !== graph.length[marked]) return false;
    const first = graph.start[variable];
    for (let p = first + 1, end = first + graph.length[variable]; p < end; p++) {
      if (this.mark[graph.lists[p]] !== this.stamp) return false;
    }
    return true;
  }

  private merge(keeper: int, twin: int): void {
    this.weight[keeper] += this.weight[twin];
    this.weight[twin] = 0;
    this.graph.length[twin] = 0;
    joinRings(this.nextMember, keeper, twin);
  }

  /** Closes the new element, and puts its surviving variables back in the queue. */
  private requeue(pivot: int, from: int, to: int): void {
    const graph = this.graph;
    const lists = graph.lists;
    const clique = this.degree[pivot];
    let kept = from;
    for (let p = from; p < to; p++) {
      const variable = lists[p];
      const size = -this.weight[variable];
      if (size === 0) continue;
      const degree = lesser(this.degree[variable] + clique, this.size - this.placed) - size;
      this.weight[variable] = size;
      this.degree[variable] = degree;
      this.queue.insert(variable, degree);
      lists[kept++] = variable;
    }
    graph.start[pivot] = from;
    graph.length[pivot] = kept - from;
    graph.free = kept;
  }
}

/** The nodes in an order of elimination that makes little fill. */
export function fillReducingOrder(graph: Pattern): Ints {
  const size = graph.size;
  const order = newInts(size);
  const scratch = heapMark();
  // A dense node would be scanned at nearly every step, and end up near the end anyway: it goes there unexamined.
  const denseDegree = greater(16, toInt(10 * Math.sqrt(toReal(size))));
  const weight = newInts(size);
  const dense = new Buckets(size);
  let sparseCount = 0;
  for (let node = 0; node < size; node++) {
    const degree = graph.start[node + 1] - graph.start[node];
    if (degree > denseDegree) dense.insert(node, degree);
    else weight[node] = 1;
    sparseCount += weight[node];
  }
  const elimination = new Elimination(graph, weight, order);
  while (elimination.placed < sparseCount) elimination.eliminateNext();
  for (let k = sparseCount; k < size; k++) order[k] = dense.takeLeast();
  freeSince(scratch);
  return order;
}
