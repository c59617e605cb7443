import type { ConeBlock, ConicProgram } from "../conic/program.js";
import { columnsAsRows, type RowMatrix, transpose, zeroSquare } from "./matrix.js";
import { setScaled } from "./vectors.js";

/** A `ConicProgram` stored by rows. P holds its lower triangle, and is empty for a linear objective. */
export interface Problem {
  readonly P: RowMatrix;
  readonly q: Float64Array;
  readonly constant: number;
  readonly A: RowMatrix;
  readonly b: Float64Array;
  readonly cones: readonly ConeBlock[];
}

/** A point or a direction of the homogeneous embedding. τ is 1 at a solution and 0 on a ray. */
export interface Point {
  readonly x: Float64Array;
  readonly s: Float64Array;
  readonly z: Float64Array;
  tau: number;
  kappa: number;
}

/** An equivalent problem, with the way back for its solutions and rays. */
export interface Reduction<Reduced extends Problem = Problem> {
  readonly problem: Reduced;
  restore(point: Point): Point;
}

export function problemOf(program: ConicProgram): Problem {
  const { P, q, constant, A, b, cones } = program;
  return { P: P ? columnsAsRows(P) : zeroSquare(q.length), q, constant, A: transpose(columnsAsRows(A)), b, cones };
}

export function createPoint({ q, b }: Problem, tau = 1): Point {
  return { x: new Float64Array(q.length), s: new Float64Array(b.length), z: new Float64Array(b.length), tau, kappa: 0 };
}

export function copyPoint(target: Point, source: Point): void {
  target.x.set(source.x);
  target.s.set(source.s);
  target.z.set(source.z);
  target.tau = source.tau;
  target.kappa = source.kappa;
}

export function unchanged(problem: Problem): Reduction {
  return { problem, restore: (point) => point };
}

/** Applies a further reduction to the result of one. */
export function chain<First extends Problem, Second extends Problem>(
  first: Reduction<First>,
  reduce: (problem: First) => Reduction<Second>,
): Reduction<Second> {
  const second = reduce(first.problem);
  return { problem: second.problem, restore: (point) => first.restore(second.restore(point)) };
}

/** A copy of the point, divided by `size`. */
export function dividedPoint({ x, s, z, tau, kappa }: Point, size: number): Point {
  const copy = { x: x.slice(), s: s.slice(), z: z.slice(), tau: tau / size, kappa: kappa / size };
  for (const part of [copy.x, copy.s, copy.z]) setScaled(part, 1 / size, part);
  return copy;
}
