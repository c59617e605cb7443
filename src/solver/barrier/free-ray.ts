import { multiplySymmetric } from "../matrix.js";
import { createPoint, type Problem } from "../problem.js";
import { dot, maxNorm, setScaled } from "../vectors.js";
import { addProduct } from "./multiply.js";
import type { NewtonSystem } from "./system.js";

const INVERSE_ITERATIONS = 3;

/**
 * A direction with Ax = 0, Px = 0 and q'x < 0, if there is one. No barrier sees it, so the Newton system is singular
 * along it, which stalls the path. For the same reason inverse iteration with the regularised system finds it at once.
 */
export function findFreeRay(problem: Problem, factorised: NewtonSystem): Float64Array | undefined {
  const { P, q, A } = problem;
  const [guess, image] = [createPoint(problem), createPoint(problem)];
  setScaled(guess.x, -1, q);
  for (let round = 0; round < INVERSE_ITERATIONS; round++) {
    factorised.solve(guess, image);
    setScaled(guess.x, 1 / maxNorm(image.x), image.x);
  }
  multiplySymmetric(P, guess.x, image.x);
  addProduct(A, 1, guess.x, image.s.fill(0));
  const gain = -dot(q, guess.x);
  return gain > 1e-8 * maxNorm(q) && maxNorm(image.x) + maxNorm(image.s) < 1e-13 * gain ? guess.x : undefined;
}
