import { type Ints, type int, newFilled, newInts } from "./platform.js";

/** The index that ends a list, and the parent of a root. */
export const NONE: int = -1;

export function lesser(a: int, b: int): int {
  return a < b ? a : b;
}

export function greater(a: int, b: int): int {
  return a > b ? a : b;
}

export function newLinks(length: int): Ints {
  return newFilled(length, NONE);
}

export function newIdentity(length: int): Ints {
  const identity = newInts(length);
  for (let i = 0; i < length; i++) identity[i] = i;
  return identity;
}

export function invert(size: int, permutation: Ints): Ints {
  const inverse = newInts(size);
  for (let i = 0; i < size; i++) inverse[permutation[i]] = i;
  return inverse;
}

/** Where each of `size` lists starts, and the last ends. Each count becomes its list's start, to serve as a cursor. */
export function startsFromCounts(size: int, counts: Ints): Ints {
  const start = newInts(size + 1);
  for (let i = 0; i < size; i++) {
    start[i + 1] = start[i] + counts[i];
    counts[i] = start[i];
  }
  return start;
}

/** The indices below `size` by rising key, in a stable order. Keys lie between 0 and `size`. */
export function sortByKey(size: int, key: Ints): Ints {
  const cursor = newInts(size + 1);
  for (let i = 0; i < size; i++) cursor[key[i]] += 1;
  startsFromCounts(size + 1, cursor);
  const sorted = newInts(size);
  for (let i = 0; i < size; i++) append(sorted, cursor, key[i], i);
  return sorted;
}

/** Puts `value` at the cursor of `list`, and returns that place. */
export function append(items: Ints, cursor: Ints, list: int, value: int): int {
  const place = cursor[list];
  items[place] = value;
  cursor[list] = place + 1;
  return place;
}

/** Makes one ring of the two that hold `a` and `b`. In `newIdentity`, each index is a ring of its own. */
export function joinRings(next: Ints, a: int, b: int): void {
  const after = next[a];
  next[a] = next[b];
  next[b] = after;
}
