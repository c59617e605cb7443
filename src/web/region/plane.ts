export type Pair = readonly [number, number];

export interface Box {
  readonly low: Pair;
  readonly high: Pair;
}

/** The width of a picture over its height. */
export const ASPECT = 4 / 3;

export const pair = (entry: (axis: 0 | 1) => number): Pair => [entry(0), entry(1)];
export const dot = (a: Pair, b: Pair): number => a[0] * b[0] + a[1] * b[1];
export const minus = (a: Pair, b: Pair): Pair => pair((k) => a[k] - b[k]);
export const midpoint = (a: Pair, b: Pair): Pair => pair((k) => (a[k] + b[k]) / 2);
export const distance = (a: Pair, b: Pair): number => Math.hypot(...minus(a, b));

export const sizeOf = ({ low, high }: Box): Pair => minus(high, low);
export const centreOf = ({ low, high }: Box): Pair => midpoint(low, high);

export function boxAround(centre: Pair, radii: Pair): Box {
  return { low: minus(centre, radii), high: pair((k) => centre[k] + radii[k]) };
}

export function scaled(box: Box, factor: number): Box {
  const size = sizeOf(box);
  return boxAround(
    centreOf(box),
    pair((k) => (factor * size[k]) / 2),
  );
}

export function boundsOf(points: readonly Pair[]): Box {
  const along = (axis: number): number[] => points.map((point) => point[axis]);
  return { low: pair((k) => Math.min(...along(k))), high: pair((k) => Math.max(...along(k))) };
}

export function cornersOf({ low, high }: Box): Pair[] {
  return [low, [high[0], low[1]], high, [low[0], high[1]]];
}

export const contains = ({ low, high }: Box, point: Pair): boolean =>
  point.every((value, k) => low[k] <= value && value <= high[k]);

/** The coordinates in which the box is the unit square. */
export const toUnit = ({ low, high }: Box, point: Pair): Pair => pair((k) => (point[k] - low[k]) / (high[k] - low[k]));
export const fromUnit = ({ low, high }: Box, unit: Pair): Pair => pair((k) => low[k] + unit[k] * (high[k] - low[k]));
