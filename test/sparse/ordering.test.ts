import { describe, expect, it } from "vitest";
import { createLdl } from "../../src/solver/sparse/ldl.js";
import { fillReducingOrder } from "../../src/solver/sparse/portable/ordering.js";
import { adjacency, Pattern } from "../../src/solver/sparse/portable/pattern.js";
import { postorderedTree } from "../../src/solver/sparse/portable/tree.js";
import { bipartiteEdges, type Edge, gridEdges, quasiDefinite, randomEdges, seededRandom } from "./matrices.js";

const random = seededRandom(7);

function graphOf(size: number, edges: readonly Edge[]): Pattern {
  const { columnStart, rowIndex } = quasiDefinite(size, edges, random);
  return adjacency(new Pattern(size, columnStart, rowIndex));
}

function nonzeros(size: number, edges: readonly Edge[]): number {
  const matrix = quasiDefinite(size, edges, random);
  return createLdl(matrix, matrix.signs).nonzeros;
}

/** Eliminates on explicit sets, in the given order or else by exact least degree. Gives each pivot's neighbours. */
function eliminate(size: number, edges: readonly Edge[], order?: Int32Array): number[][] {
  const left = new Map(Array.from({ length: size }, (_, node) => [node, new Set<number>()]));
  const join = (a: number, b: number) => a !== b && left.get(a)?.add(b) && left.get(b)?.add(a);
  for (const [a, b] of edges) join(a, b);
  return Array.from({ length: size }, (_, step) => {
    const pivot = order?.[step] ?? [...left].reduce((least, next) => (next[1].size < least[1].size ? next : least))[0];
    const neighbours = [...(left.get(pivot) ?? [])];
    left.delete(pivot);
    for (const a of neighbours) {
      left.get(a)?.delete(pivot);
      for (const b of neighbours) join(a, b);
    }
    return neighbours;
  });
}

describe("the symbolic analysis", () => {
  it("gives a permutation, with the parents and counts that explicit elimination finds", () => {
    for (let trial = 0; trial < 80; trial++) {
      const size = 1 + Math.floor(random() * 160);
      const edges = randomEdges(size, Math.floor(random() ** 2 * 6 * size), random);
      const graph = graphOf(size, edges);
      const { order, parent, count } = postorderedTree(graph, fillReducingOrder(graph));
      expect([...order.toSorted()]).toEqual([...order.keys()]);
      const columns = eliminate(size, edges, order).map((nodes) => nodes.map((node) => order.indexOf(node)));
      expect([...count]).toEqual(columns.map((rows) => rows.length + 1));
      expect([...parent]).toEqual(columns.map((rows) => (rows.length > 0 ? Math.min(...rows) : -1)));
    }
  });

  it("makes no fill in a tree", () => {
    const edges = Array.from({ length: 4999 }, (_, k): Edge => [k + 1, Math.floor(random() * (k + 1))]);
    expect(nonzeros(5000, edges)).toBe(4999);
  });

  it("puts dense rows last", () => {
    expect(nonzeros(3003, bipartiteEdges(3, 3000, 1, random))).toBe(3 * 3000 + 3);
  });

  it.each([
    ["a grid", 900, gridEdges(30)],
    ["a random graph", 500, randomEdges(500, 1000, random)],
    ["a sparse constraint matrix", 600, bipartiteEdges(400, 200, 0.015, random)],
  ])("fills %s at most a tenth more than exact minimum degree", (_, size, edges) => {
    expect(nonzeros(size, edges)).toBeLessThan(1.1 * eliminate(size, edges).flat().length);
  });
});
