// Matrices of any kind of entry. A sparse one costs its nonzeros, whatever its numbers of rows and columns.
import { ConesmithError, type Span } from "../exact/errors.js";
import { LIMITS } from "../exact/limits.js";

export interface Matrix<E> {
  readonly rows: number;
  readonly columns: number;
  /** row · columns + column for each stored entry, rising. Absent if every entry is stored, row by row. */
  readonly keys?: readonly number[];
  readonly values: readonly E[];
}

export function matrix<E>(rows: number, columns: number, values: readonly E[], keys?: readonly number[]): Matrix<E> {
  return { rows, columns, keys: values.length === rows * columns ? undefined : keys, values };
}

export const scalar = <E>(value: E): Matrix<E> => matrix(1, 1, [value]);
export const zeros = <E>(rows: number, columns: number): Matrix<E> => matrix<E>(rows, columns, [], []);
export const isScalar = ({ rows, columns }: Matrix<unknown>): boolean => rows === 1 && columns === 1;
export const keyAt = ({ keys }: Matrix<unknown>, place: number): number => (keys ? keys[place] : place);

export function requireEntries(count: number, span?: Span): void {
  if (count <= LIMITS.entries) return;
  throw new ConesmithError("limit", `this value would have ${count} entries, and the limit is ${LIMITS.entries}`, {
    span,
    remedy: "Use smaller sizes, or give large matrices in the sparse form.",
  });
}

export function filled<E>(rows: number, columns: number, value: E, span?: Span): Matrix<E> {
  requireEntries(rows * columns, span);
  return matrix(rows, columns, new Array<E>(rows * columns).fill(value));
}

/** A scalar repeated to the given shape; any other matrix as it is. */
export function spread<E>(value: Matrix<E>, rows: number, columns: number, span?: Span): Matrix<E> {
  if (!isScalar(value) || (rows === 1 && columns === 1)) return value;
  return value.values.length === 0 ? zeros(rows, columns) : filled(rows, columns, value.values[0], span);
}

/** Every entry, row by row. */
export function allEntries<E>({ rows, columns, keys, values }: Matrix<E>, zero: E, span?: Span): readonly E[] {
  if (!keys) return values;
  requireEntries(rows * columns, span);
  const entries = new Array<E>(rows * columns).fill(zero);
  for (let place = 0; place < keys.length; place++) entries[keys[place]] = values[place];
  return entries;
}

/** Applies a function that keeps zero. */
export function mapStored<E, F>(value: Matrix<E>, change: (entry: E) => F): Matrix<F> {
  return matrix(
    value.rows,
    value.columns,
    value.values.map((entry) => change(entry)),
    value.keys,
  );
}

export function forEachStored<E>(value: Matrix<E>, visit: (row: number, column: number, entry: E) => void): void {
  for (let place = 0; place < value.values.length; place++) {
    const key = keyAt(value, place);
    const row = Math.floor(key / value.columns);
    visit(row, key - row * value.columns, value.values[place]);
  }
}

/** The place of the first stored entry whose key is at least `key`. */
export function placeOf({ keys }: Matrix<unknown>, key: number): number {
  if (!keys) return key;
  let low = 0;
  for (let high = keys.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (keys[middle] < key) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function entryAt<E>(value: Matrix<E>, key: number): E | undefined {
  const place = placeOf(value, key);
  return keyAt(value, place) === key ? value.values[place] : undefined;
}

/** Sorts entries by key, in place, and joins those with equal keys by `combine`. */
export function sortEntries<E>(keys: number[], values: E[], combine: (entries: E[]) => E): void {
  if (!sortNearlySorted(keys, values)) sortThoroughly(keys, values);
  let kept = 0;
  for (let first = 0, end = 1; first < keys.length; first = end++, kept++) {
    while (end < keys.length && keys[end] === keys[first]) end++;
    keys[kept] = keys[first];
    values[kept] = end === first + 1 ? values[first] : combine(values.slice(first, end));
  }
  if (kept === keys.length) return;
  keys.length = kept;
  values.length = kept;
}

/** Insertion sort, which gives up once it has made more than a few moves for each entry. */
function sortNearlySorted<E>(keys: number[], values: E[]): boolean {
  let moves = 0;
  for (let next = 1; next < keys.length; next++) {
    const key = keys[next];
    const value = values[next];
    let place = next;
    for (; place > 0 && keys[place - 1] > key; place--) {
      keys[place] = keys[place - 1];
      values[place] = values[place - 1];
    }
    keys[place] = key;
    values[place] = value;
    moves += next - place;
    if (moves > 8 * keys.length) return false;
  }
  return true;
}

function sortThoroughly<E>(keys: number[], values: E[]): void {
  const [oldKeys, oldValues] = [keys.slice(), values.slice()];
  sortingOrder(keys).forEach((source, place) => {
    keys[place] = oldKeys[source];
    values[place] = oldValues[source];
  });
}

function sortingOrder(keys: readonly number[]): Int32Array {
  const count = keys.length;
  const order = new Int32Array(count).map((_, place) => place);
  if (keys.some((key) => (key + 1) * count > Number.MAX_SAFE_INTEGER)) return order.sort((a, b) => keys[a] - keys[b]);
  // With each place packed into its key, a typed array sorts with no comparator, which is several times faster.
  const packed = new Float64Array(count).map((_, place) => keys[place] * count + place).sort();
  return order.map((_, place) => packed[place] % count);
}

/** From entries in any order. It takes over the two lists. */
export function fromEntries<E>(
  rows: number,
  columns: number,
  keys: number[],
  values: E[],
  combine = ([only]: E[]): E => only,
): Matrix<E> {
  sortEntries(keys, values, combine);
  return matrix(rows, columns, values, keys);
}

const transposes = new WeakMap<Matrix<unknown>, Matrix<unknown>>();
/** Smaller matrices are transposed again faster than they are looked up. */
const WORTH_KEEPING = 64;

export function transpose<E>(value: Matrix<E>): Matrix<E> {
  const { rows, columns, keys, values } = value;
  if (rows === 1 || columns === 1) return matrix(columns, rows, values, keys);
  const known = values.length > WORTH_KEEPING && transposes.get(value);
  if (known) return known as Matrix<E>;
  const flip = (key: number): number => (key % columns) * rows + Math.floor(key / columns);
  const unflip = (key: number): number => (key % rows) * columns + Math.floor(key / rows);
  const result = keys
    ? fromEntries(columns, rows, keys.map(flip), [...values])
    : matrix(
        columns,
        rows,
        values.map((_, key) => values[unflip(key)]),
      );
  if (values.length > WORTH_KEEPING) transposes.set(value, result);
  return result;
}

/** `height` rows from `top` and `width` columns from `left`, counted from 0. It costs the block, not the matrix. */
export function block<E>(value: Matrix<E>, top: number, height: number, left: number, width: number): Matrix<E> {
  const { columns, keys, values } = value;
  if (height === 0 || width === 0) return zeros(height, width);
  if (height * width === 1 && !keys) return scalar(values[top * columns + left]);
  if (height === 1 || width === columns) {
    const start = top * columns + left;
    const first = placeOf(value, start);
    const end = placeOf(value, start + height * width);
    const shifted = keys?.slice(first, end).map((key) => key - start);
    return matrix(height, width, values.slice(first, end), shifted);
  }
  if (keys && height > width) return transpose(block(transpose(value), left, width, top, height));
  if (keys) return stack(Array.from({ length: height }, (_, row) => [block(value, top + row, 1, left, width)]));
  const entries: E[] = [];
  for (let row = top; row < top + height; row++) {
    for (let column = left; column < left + width; column++) entries.push(values[row * columns + column]);
  }
  return matrix(height, width, entries);
}

/** A block matrix, from at least one row of blocks that fit together. */
export function stack<E>(blocks: readonly (readonly Matrix<E>[])[]): Matrix<E> {
  if (blocks.every((parts) => parts.length === 1 && isScalar(parts[0]) && !parts[0].keys)) {
    return matrix(
      blocks.length,
      1,
      blocks.map((parts) => parts[0].values[0]),
    );
  }
  const columns = blocks[0].reduce((width, part) => width + part.columns, 0);
  const [keys, values]: [number[], E[]] = [[], []];
  let top = 0;
  for (const parts of blocks) {
    let left = 0;
    for (const part of parts) {
      requireEntries(values.length + part.values.length);
      forEachStored(part, (row, column, entry) => {
        keys.push((top + row) * columns + left + column);
        values.push(entry);
      });
      left += part.columns;
    }
    top += parts[0].rows;
  }
  return fromEntries(top, columns, keys, values);
}

/** A vector becomes a diagonal matrix, and a square matrix gives its diagonal. */
export function diagonal<E>(value: Matrix<E>): Matrix<E> {
  const { rows, columns } = value;
  if (rows !== columns) {
    const size = rows * columns;
    const keys = value.values.map((_, place) => keyAt(value, place) * (size + 1));
    return matrix(size, size, value.values, keys);
  }
  const [keys, values]: [number[], E[]] = [[], []];
  forEachStored(value, (row, column, entry) => {
    if (row !== column) return;
    keys.push(row);
    values.push(entry);
  });
  return matrix(rows, 1, values, keys);
}
