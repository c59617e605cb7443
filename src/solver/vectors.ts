export function dot(u: Float64Array, v: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < u.length; i++) sum += u[i] * v[i];
  return sum;
}

/** The largest magnitude; NaN if any entry is. */
export function maxNorm(v: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < v.length; i++) largest = Math.max(largest, Math.abs(v[i]));
  return largest;
}

/** target += factor · v */
export function addScaled(target: Float64Array, factor: number, v: Float64Array): void {
  for (let i = 0; i < target.length; i++) target[i] += factor * v[i];
}

/** target = factor · v */
export function setScaled(target: Float64Array, factor: number, v: Float64Array): void {
  for (let i = 0; i < target.length; i++) target[i] = factor * v[i];
}

/** target = factor · u ∘ v, entry by entry. */
export function setProduct(target: Float64Array, factor: number, u: Float64Array, v: Float64Array): void {
  for (let i = 0; i < target.length; i++) target[i] = factor * u[i] * v[i];
}
