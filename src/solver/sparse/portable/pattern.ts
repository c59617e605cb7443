import { append, greater, lesser, newLinks, startsFromCounts } from "./arrays.js";
import { type Ints, type int, newInts } from "./platform.js";

/** Column j has its rows in `index`, from `start[j]` up to `start[j + 1]`. */
export class Pattern {
  readonly size: int;
  readonly start: Ints;
  readonly index: Ints;

  constructor(size: int, start: Ints, index: Ints) {
    this.size = size;
    this.start = start;
    this.index = index;
  }
}

/** The graph of a symmetric matrix, from one triangle: each edge both ways, with no loops and no repeats. */
export function adjacency(triangle: Pattern): Pattern {
  const size = triangle.size;
  const rows = triangle.index;
  const cursor = newInts(size);
  const seen = newLinks(size);
  for (let j = 0; j < size; j++) {
    seen[j] = j;
    for (let p = triangle.start[j], end = triangle.start[j + 1]; p < end; p++) {
      const i = rows[p];
      if (seen[i] === j) continue;
      seen[i] = j;
      cursor[i] += 1;
      cursor[j] += 1;
    }
  }
  const start = startsFromCounts(size, cursor);
  const neighbours = newInts(start[size]);
  for (let j = 0; j < size; j++) {
    seen[j] = size + j;
    for (let p = triangle.start[j], end = triangle.start[j + 1]; p < end; p++) {
      const i = rows[p];
      if (seen[i] === size + j) continue;
      seen[i] = size + j;
      append(neighbours, cursor, i, j);
      append(neighbours, cursor, j, i);
    }
  }
  return new Pattern(size, start, neighbours);
}

/** The upper triangle once each index i has moved to `position[i]`. Its entry q is entry `origin[q]` of `triangle`. */
export function permuteTriangle(triangle: Pattern, position: Ints, origin: Ints): Pattern {
  const size = triangle.size;
  const rows = triangle.index;
  const cursor = newInts(size);
  for (let j = 0; j < size; j++) {
    const column = position[j];
    for (let p = triangle.start[j], end = triangle.start[j + 1]; p < end; p++) {
      cursor[greater(position[rows[p]], column)] += 1;
    }
  }
  const start = startsFromCounts(size, cursor);
  const index = newInts(start[size]);
  for (let j = 0; j < size; j++) {
    const column = position[j];
    for (let p = triangle.start[j], end = triangle.start[j + 1]; p < end; p++) {
      const row = position[rows[p]];
      origin[append(index, cursor, greater(row, column), lesser(row, column))] = p;
    }
  }
  return new Pattern(size, start, index);
}
