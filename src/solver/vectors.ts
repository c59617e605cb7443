import { copyReals, newReals, type Reals, type real } from "./sparse/portable/platform.js";

/** The spacing of doubles at 1. */
export const EPSILON: real = 2.220446049250313e-16;

export function dot(u: Reals, v: Reals): real {
  let sum: real = 0;
  for (let i = 0, n = u.length; i < n; i++) sum += u[i] * v[i];
  return sum;
}

/** The largest magnitude; NaN if any entry is. */
export function maxNorm(v: Reals): real {
  let largest: real = 0;
  for (let i = 0, n = v.length; i < n; i++) {
    const size = Math.abs(v[i]);
    if (!(size <= largest)) largest = Math.max(largest, size);
  }
  return largest;
}

/** target += factor · v */
export function addScaled(target: Reals, factor: real, v: Reals): void {
  for (let i = 0, n = target.length; i < n; i++) target[i] += factor * v[i];
}

/** target = factor · v */
export function setScaled(target: Reals, factor: real, v: Reals): void {
  for (let i = 0, n = target.length; i < n; i++) target[i] = factor * v[i];
}

/** target = factor · u ∘ v, entry by entry. */
export function setProduct(target: Reals, factor: real, u: Reals, v: Reals): void {
  for (let i = 0, n = target.length; i < n; i++) target[i] = factor * u[i] * v[i];
}

/** Fills the target with the first entries of the source. */
export function assign(target: Reals, source: Reals): void {
  copyReals(target, source, target.length);
}

export function copyOf(v: Reals): Reals {
  const copy = newReals(v.length);
  assign(copy, v);
  return copy;
}
