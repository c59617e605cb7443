import type { ConeBlock, ConicProgram } from "../../src/conic/program.js";
import { type Random, seededRandom } from "../../src/exact/random.js";
import { MatrixBuilder } from "../bench/solver/builder.js";
import { pNorm } from "../support/conic.js";

/** constant + Σ coefficient · x[column] */
export type Affine = readonly [constant: number, coefficients?: Readonly<Record<number, number>>];

export interface Block {
  readonly cone: ConeBlock;
  readonly rows: readonly Affine[];
}

export const variable = (column: number): Affine => [0, { [column]: 1 }];

const sized =
  (kind: "zero" | "nonnegative" | "second-order" | "rotated") =>
  (...rows: Affine[]): Block => ({ cone: { kind, size: rows.length }, rows });
export const zero = sized("zero");
export const nonnegative = sized("nonnegative");
export const secondOrder = sized("second-order");
export const rotated = sized("rotated");
export const power = (alpha: number, ...rows: Affine[]): Block => ({ cone: { kind: "power", size: 3, alpha }, rows });
export const pOrder = (p: number, rows: Affine[]): Block => ({ cone: { kind: "p-order", size: rows.length, p }, rows });

/** Minimise ½x'Px + q'x with each block's rows in its cone. P is dense. */
export function program(q: readonly number[], blocks: readonly Block[], P?: readonly number[][]): ConicProgram {
  const rows = blocks.flatMap((block) => block.rows);
  const A = new MatrixBuilder();
  for (const [, coefficients = {}] of rows) A.addRow(Object.entries(coefficients).map(([j, a]) => [Number(j), -a]));
  const upper = new MatrixBuilder();
  for (const [i, row] of (P ?? []).entries()) upper.addRow([...row.entries()].slice(i));
  return {
    P: P && upper.finish(q.length),
    q: Float64Array.from(q),
    constant: 0,
    A: A.finish(q.length),
    b: Float64Array.from(rows, ([constant]) => constant),
    cones: blocks.map((block) => block.cone),
  };
}

export const ALL_KINDS = ["zero", "nonnegative", "second-order", "rotated", "power", "p-order"] as const;
type Kind = (typeof ALL_KINDS)[number];

interface Pair {
  readonly cone: ConeBlock;
  readonly s: number[];
  readonly z: number[];
}

/** A point on the boundary of a cone, and a normal there. */
function boundaryPair(kind: Kind, random: Random): Pair {
  const tail = Array.from({ length: random.integer(1, 9) }, random.normal);
  const [u, v] = [0.3 + 2 * random.uniform(), 0.3 + 2 * random.uniform()];
  if (kind === "zero") return { cone: { kind, size: 1 }, s: [0], z: [random.normal()] };
  if (kind === "nonnegative") return { cone: { kind, size: 2 }, s: [u, 0], z: [0, v] };
  if (kind === "rotated") {
    const second = pNorm(tail, 2) ** 2 / (2 * u);
    return { cone: { kind, size: tail.length + 2 }, s: [u, second, ...tail], z: [second, u, ...tail.map((t) => -t)] };
  }
  if (kind === "power") {
    const alpha = 0.02 + 0.96 * random.uniform();
    const mean = u ** alpha * v ** (1 - alpha);
    return { cone: { kind, size: 3, alpha }, s: [u, v, mean], z: [(alpha * mean) / u, ((1 - alpha) * mean) / v, -1] };
  }
  const p = kind === "p-order" ? random.pick([1.1, 1.5, 3, 10]) : 2;
  const norm = pNorm(tail, p);
  const normal = tail.map((t) => -Math.sign(t) * Math.abs(t / norm) ** (p - 1));
  const size = tail.length + 1;
  return { cone: kind === "p-order" ? { kind, size, p } : { kind, size }, s: [norm, ...tail], z: [1, ...normal] };
}

export interface Planted {
  readonly q: number[];
  readonly blocks: Block[];
  readonly P?: number[][];
  /** The optimal point and value. */
  readonly x: number[];
  readonly value: number;
}

const inner = (u: readonly number[], v: readonly number[]) => u.reduce((sum, entry, j) => sum + entry * v[j], 0);

/**
 * A problem built around a solution of its optimality conditions. Each curved cone has a variable of its own that moves
 * it inwards, so both sides have an interior. Some cones hold plain variables, and half the objectives are quadratic.
 */
export function planted(seed: number, kinds: readonly Kind[]): Planted {
  const random = seededRandom(seed);
  const pairs = Array.from({ length: random.integer(2, 12) }, () => boundaryPair(random.pick(kinds), random));
  const shared = random.integer(3, 12);
  const x = Array.from({ length: shared }, random.normal);
  const blocks = pairs.map(({ cone, s }): Block => {
    const isPlain = random.uniform() < 0.3;
    const rows = s.map((slack, i): Affine => {
      if (isPlain) return variable(x.push(slack) - 1);
      const columns = Array.from({ length: random.integer(1, 4) }, () => random.integer(0, x.length - 1));
      if (i < 2 && cone.kind !== "zero") columns.push(x.push(random.normal()) - 1);
      const coefficients = Object.fromEntries(columns.map((j) => [j, random.normal()]));
      return [Object.entries(coefficients).reduce((rest, [j, a]) => rest - a * x[Number(j)], slack), coefficients];
    });
    return { cone, rows };
  });

  const factor = Array.from({ length: seed % 2 === 0 ? 0 : 3 }, () =>
    x.map((_, j) => (j < shared ? random.normal() : 0)),
  );
  const P = x.map((_, i) => x.map((_, j) => factor.reduce((sum, row) => sum + row[i] * row[j], 0)));
  const Px = P.map((row) => inner(row, x));
  const q = Px.map((entry) => -entry);
  for (const [k, { rows }] of blocks.entries()) {
    for (const [i, [, coefficients = {}]] of rows.entries()) {
      for (const [j, a] of Object.entries(coefficients)) q[Number(j)] += a * pairs[k].z[i];
    }
  }
  blocks.push(
    nonnegative(
      ...x.flatMap((_, j): Affine[] => [
        [50, { [j]: 1 }],
        [50, { [j]: -1 }],
      ]),
    ),
  );
  return { q, blocks, P: factor.length > 0 ? P : undefined, x, value: inner(q, x) + inner(Px, x) / 2 };
}
