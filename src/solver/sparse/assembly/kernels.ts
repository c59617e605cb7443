// The SIMD twin of ../portable/kernels.ts, which says what each function does. Loops step through byte addresses.
import type { Layout } from "../portable/layout.js";
import type { Ints, int, Reals, real } from "./platform.js";

function realAt(array: Reals, index: int): usize {
  return changetype<usize>(array) + (usize(index) << 3);
}

function pairAt(array: Reals, index: int): usize {
  return changetype<usize>(array) + (usize(index) << 4);
}

function intAt(array: Ints, index: int): usize {
  return changetype<usize>(array) + (usize(index) << 2);
}

function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

/** `sum` less `pair` times the real at `address`. */
function lessScaled(sum: v128, address: usize, pair: v128): v128 {
  return f64x2.sub(sum, f64x2.mul(v128.load64_splat(address), pair));
}

function subtractPair(address: usize, pair: v128): void {
  v128.store(address, f64x2.sub(v128.load(address), pair));
}

function subtractReal(address: usize, value: real): void {
  store<f64>(address, load<f64>(address) - value);
}

export function scale(values: Reals, at: int, length: int, factor: real): void {
  const factors = f64x2.splat(factor);
  let p = realAt(values, at);
  for (let left = length; left > 1; left -= 2, p += 16) v128.store(p, f64x2.mul(v128.load(p), factors));
  if (length & 1) store<f64>(p, load<f64>(p) * factor);
}

export function subtractMultiple(values: Reals, target: int, source: int, length: int, multiple: real): void {
  const multiples = f64x2.splat(multiple);
  let t = realAt(values, target);
  let s = realAt(values, source);
  for (let left = length; left > 1; left -= 2, t += 16, s += 16) subtractPair(t, f64x2.mul(v128.load(s), multiples));
  if (length & 1) subtractReal(t, load<f64>(s) * multiple);
}

/** A 4 by 4 product, by columns, on its way to rows that are not adjacent. */
const TILE = memory.data(128, 16);

/** Subtracts the top left `rows` by `columns` corner of the tile. The two lists give their places in the target. */
function scatterTile(target: usize, stride: usize, rowList: usize, rows: int, columnList: usize, columns: int): void {
  for (let j: usize = 0; j < usize(columns); j++) {
    const column = target + load<u32>(columnList + 4 * j) * stride;
    const sums = TILE + 32 * j;
    subtractReal(column + 8 * load<u32>(rowList), load<f64>(sums));
    if (rows > 1) subtractReal(column + 8 * load<u32>(rowList, 4), load<f64>(sums, 8));
    if (rows > 2) subtractReal(column + 8 * load<u32>(rowList, 8), load<f64>(sums, 16));
    if (rows > 3) subtractReal(column + 8 * load<u32>(rowList, 12), load<f64>(sums, 24));
  }
}

function subtractFour(address: usize, top: v128, bottom: v128): void {
  v128.store(address, f64x2.sub(v128.load(address), top));
  v128.store(address, f64x2.sub(v128.load(address, 16), bottom), 16);
}

/** The tile of a strip that has one row. */
function multiplyByRow(source: usize, step: usize, strip: usize, stripEnd: usize): void {
  let top = f64x2.splat(0);
  let bottom = top;
  for (let s = source, t = strip; t < stripEnd; s += step, t += 32) {
    const factor = v128.load64_splat(t);
    top = addProduct(top, v128.load(s), factor);
    bottom = addProduct(bottom, v128.load(s, 16), factor);
  }
  v128.store(TILE, top);
  v128.store(TILE, bottom, 16);
}

/** Works in 4 by 4 tiles held in eight registers. At the edges it computes on stray numbers, and drops the results. */
export function subtractProduct(
  values: Reals,
  source: int,
  sourceStride: int,
  rows: int,
  width: int,
  strips: Reals,
  columns: int,
  target: int,
  targetStride: int,
  targetRows: Ints,
): void {
  const step = usize(sourceStride) << 3;
  const stride = usize(targetStride) << 3;
  const corner = realAt(values, target);
  for (let i = 0; i < rows; i += 4) {
    const rowList = intAt(targetRows, i);
    const adjacent = i + 4 <= rows && targetRows[i + 3] === targetRows[i] + 3;
    for (let j = 0; j < columns && j <= i; j += 4) {
      const columnList = intAt(targetRows, j);
      let s = realAt(values, source + i);
      let t = realAt(strips, j * width);
      const end = t + (usize(width) << 5);
      if (j + 1 === columns) {
        multiplyByRow(s, step, t, end);
        scatterTile(corner, stride, rowList, rows - i, columnList, 1);
        continue;
      }
      let top0 = f64x2.splat(0);
      let top1 = top0;
      let top2 = top0;
      let top3 = top0;
      let bottom0 = top0;
      let bottom1 = top0;
      let bottom2 = top0;
      let bottom3 = top0;
      do {
        const top = v128.load(s);
        const bottom = v128.load(s, 16);
        let factor = v128.load64_splat(t);
        top0 = addProduct(top0, top, factor);
        bottom0 = addProduct(bottom0, bottom, factor);
        factor = v128.load64_splat(t, 8);
        top1 = addProduct(top1, top, factor);
        bottom1 = addProduct(bottom1, bottom, factor);
        factor = v128.load64_splat(t, 16);
        top2 = addProduct(top2, top, factor);
        bottom2 = addProduct(bottom2, bottom, factor);
        factor = v128.load64_splat(t, 24);
        top3 = addProduct(top3, top, factor);
        bottom3 = addProduct(bottom3, bottom, factor);
        s += step;
        t += 32;
      } while (t < end);
      if (adjacent && j + 4 <= columns) {
        const row = corner + 8 * load<u32>(rowList);
        subtractFour(row + load<u32>(columnList) * stride, top0, bottom0);
        subtractFour(row + load<u32>(columnList, 4) * stride, top1, bottom1);
        subtractFour(row + load<u32>(columnList, 8) * stride, top2, bottom2);
        subtractFour(row + load<u32>(columnList, 12) * stride, top3, bottom3);
        continue;
      }
      v128.store(TILE, top0);
      v128.store(TILE, bottom0, 16);
      v128.store(TILE, top1, 32);
      v128.store(TILE, bottom1, 48);
      v128.store(TILE, top2, 64);
      v128.store(TILE, bottom2, 80);
      v128.store(TILE, top3, 96);
      v128.store(TILE, bottom3, 112);
      scatterTile(corner, stride, rowList, rows - i, columnList, min(4, columns - j));
    }
  }
}

export function forwardColumns(layout: Layout, values: Reals, x: Reals, from: int, to: int): void {
  const rows = layout.rows;
  const rowAt = layout.rowAt;
  const diagonalAt = layout.diagonalAt;
  const below = layout.below;
  for (let j = from; j < to; j++) {
    const known = v128.load(pairAt(x, j));
    let v = realAt(values, diagonalAt[j]);
    for (let p = intAt(rows, rowAt[j]), end = p + (usize(below[j]) << 2); p < end; p += 4, v += 8) {
      subtractPair(pairAt(x, load<i32>(p, 4)), f64x2.mul(v128.load64_splat(v, 8), known));
    }
  }
}

export function backwardColumns(layout: Layout, values: Reals, x: Reals, from: int, to: int): void {
  const rows = layout.rows;
  const rowAt = layout.rowAt;
  const diagonalAt = layout.diagonalAt;
  const below = layout.below;
  for (let j = to - 1; j >= from; j--) {
    const diagonal = realAt(values, diagonalAt[j]);
    let sum = f64x2.mul(v128.load(pairAt(x, j)), v128.load64_splat(diagonal));
    // From the bottom up, since the nearest rows were finished last and may still be in the pipeline.
    let p = intAt(rows, rowAt[j] + below[j]);
    for (let v = diagonal + (usize(below[j]) << 3); v > diagonal; p -= 4, v -= 8) {
      sum = lessScaled(sum, v, v128.load(pairAt(x, load<i32>(p))));
    }
    v128.store(pairAt(x, j), sum);
  }
}

export function forwardBlock(layout: Layout, values: Reals, x: Reals, column: int): void {
  const top = realAt(values, layout.diagonalAt[column]);
  const step = usize(layout.diagonalAt[column + 1] - layout.diagonalAt[column] - 1) << 3;
  const own = pairAt(x, column);
  const x0 = v128.load(own);
  const x1 = lessScaled(v128.load(own, 16), top + 8, x0);
  const x2 = lessScaled(lessScaled(v128.load(own, 32), top + 16, x0), top + step + 16, x1);
  let x3 = lessScaled(lessScaled(v128.load(own, 48), top + 24, x0), top + step + 24, x1);
  x3 = lessScaled(x3, top + 2 * step + 24, x2);
  v128.store(own, x1, 16);
  v128.store(own, x2, 32);
  v128.store(own, x3, 48);
  const end = top + (usize(layout.below[column] + 1) << 3);
  for (let v = top + 32, p = intAt(layout.rows, layout.rowAt[column] + 4); v < end; v += 8, p += 4) {
    const at = pairAt(x, load<i32>(p));
    const half = lessScaled(lessScaled(v128.load(at), v, x0), v + step, x1);
    v128.store(at, lessScaled(lessScaled(half, v + 2 * step, x2), v + 3 * step, x3));
  }
}

export function backwardBlock(layout: Layout, values: Reals, x: Reals, column: int): void {
  const top = realAt(values, layout.diagonalAt[column]);
  const step = usize(layout.diagonalAt[column + 1] - layout.diagonalAt[column] - 1) << 3;
  const own = pairAt(x, column);
  let x0 = f64x2.mul(v128.load(own), v128.load64_splat(top));
  let x1 = f64x2.mul(v128.load(own, 16), v128.load64_splat(top + step, 8));
  let x2 = f64x2.mul(v128.load(own, 32), v128.load64_splat(top + 2 * step, 16));
  let x3 = f64x2.mul(v128.load(own, 48), v128.load64_splat(top + 3 * step, 24));
  const below = layout.below[column];
  const last = top + 32;
  let p = intAt(layout.rows, layout.rowAt[column] + below);
  for (let v = top + (usize(below) << 3); v >= last; v -= 8, p -= 4) {
    const known = v128.load(pairAt(x, load<i32>(p)));
    x0 = lessScaled(x0, v, known);
    x1 = lessScaled(x1, v + step, known);
    x2 = lessScaled(x2, v + 2 * step, known);
    x3 = lessScaled(x3, v + 3 * step, known);
  }
  x2 = lessScaled(x2, top + 2 * step + 24, x3);
  x1 = lessScaled(lessScaled(x1, top + step + 24, x3), top + step + 16, x2);
  x0 = lessScaled(lessScaled(lessScaled(x0, top + 24, x3), top + 16, x2), top + 8, x1);
  v128.store(own, x0);
  v128.store(own, x1, 16);
  v128.store(own, x2, 32);
  v128.store(own, x3, 48);
}
