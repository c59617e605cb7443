// Seeded problems with p-norms. Each has strictly feasible primal and dual points, so its optimum is attained.
import { type Random, seededRandom } from "../../src/exact/random.js";
import type { Data } from "../../src/model/values.js";

export interface POrderProblem {
  /** A `.cone` model. Every p is written in it as a fraction, so that a tower of rotated cones can be derived. */
  readonly text: string;
  readonly data: Data;
}

const ORDERS = ["11/10", "4/3", "3/2", "7/4", "2", "5/2", "3", "4", "22/7", "10"];

const list = <T>(length: number, item: (index: number) => T): T[] => Array.from({ length }, (_, index) => item(index));
const dot = (u: number[], v: number[]): number => u.reduce((sum, entry, i) => sum + entry * v[i], 0);
/** Eighths, so that all sums and products below are exact. */
const vector = (random: Random, length: number): number[] => list(length, () => Math.round(8 * random.normal()) / 8);

/** A point (r, x) inside the cone of order p, which is a number here. */
function interior(random: Random, length: number, p: number): number[] {
  const x = vector(random, length);
  const largest = Math.max(1, ...x.map(Math.abs));
  const norm = largest * x.reduce((sum, entry) => sum + Math.abs(entry / largest) ** p, 0) ** (1 / p);
  return [Math.ceil(norm + random.uniform()), ...x];
}

/** (POCP), with a cone of each given order and length, and about half as many equalities as variables. */
export function standardForm(random: Random, cones: readonly { p: string; l: number }[], rows?: number): POrderProblem {
  const orders = cones.map(({ p }) =>
    p.split("/").reduce((top, part, k) => (k ? top / Number(part) : Number(part)), 1),
  );
  const x = cones.flatMap(({ l }, i) => interior(random, l, orders[i]));
  const s = cones.flatMap(({ l }, i) => interior(random, l, orders[i] / (orders[i] - 1)));
  const A = list(rows ?? Math.floor(x.length / 2), () => vector(random, x.length));
  const y = vector(random, A.length);
  const c = s.map((entry, j) => A.reduce((sum, row, i) => sum + row[j] * y[i], entry));
  let end = 0;
  const constraints = cones.map(({ p, l }) => {
    end += l + 1;
    return `norm(x[${end - l + 1}:${end}], ${p}) <= x[${end - l}]`;
  });
  const head = [`dim m, n = ${end}`, "param c(n), A(m, n), b(m)", "var x(n)", "minimize c' * x", "A * x == b"];
  return { text: [...head, ...constraints].join("\n"), data: { c, A, b: A.map((row) => dot(row, x)) } };
}

function mixedCones(random: Random): POrderProblem {
  const cones = list(random.integer(1, 4), () => ({ p: random.pick(ORDERS), l: random.integer(1, 7) }));
  return standardForm(random, cones);
}

function regression(random: Random): POrderProblem {
  const [m, n] = [random.integer(2, 14), random.integer(2, 8)];
  const text = `dim m, n
param A(m, n), b(m), weight > 0
var x(n)
minimize norm(A * x - b, ${random.pick(ORDERS)}) + weight * norm(x, ${random.pick(ORDERS)})
-1 <= x <= 1/2`;
  return {
    text,
    data: { A: list(m, () => vector(random, n)), b: vector(random, m), weight: random.integer(1, 8) / 8 },
  };
}

function projection(random: Random): POrderProblem {
  const n = random.integer(3, 9);
  const alpha = random.pick(["1/5", "1/3", "1/2", "3/4"]);
  const text = `dim n
param a(n), d(n), radius > 0
var x(n), u >= 0, w >= 0
minimize norm(x - a)^2 + u + 2 * w
norm(x, ${random.pick(ORDERS)}) <= radius
abs(d' * x - 1) <= u^(${alpha}) * w^(1 - ${alpha})
norm(x[1:2] - a[1:2]) <= u + 1`;
  return { text, data: { a: vector(random, n), d: vector(random, n), radius: random.integer(1, 8) / 4 } };
}

export function pOrderProblem(seed: number): POrderProblem {
  return [mixedCones, regression, mixedCones, projection][seed % 4](seededRandom(seed));
}
