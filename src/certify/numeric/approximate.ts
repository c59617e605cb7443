// Ever more accurate solutions of a well-posed system: first in doubles, then in long integers.
import { rowsOf, type System } from "../../checker/system.js";
import type { ConicProgram } from "../../conic/program.js";
import { bitLength, type Rational, toNumber } from "../../exact/rational.js";
import { solveConic } from "../../solver/solve.js";
import type { ConicSolution, SolverOptions } from "../../solver/types.js";
import { type Budget, OverBudget, secondsLeft } from "../budget.js";
import { precisePath } from "./precise.js";
import type { Approximation } from "./start.js";

/** Variables and equations together; the method in long integers is dense. */
const MAX_PRECISE_SIZE = 700;
const FIRST_LEVEL = 48;
/** Fractional bits that are kept of a double. */
const DOUBLE_BITS = 200;

const sizeOf = (system: System<Rational>): number => system.size + system.equations.length;
/** Small enough to follow the whole central path in long integers, which shows faces best. */
export const isSmall = (system: System<Rational>): boolean => sizeOf(system) <= 40;

function conicProgram(system: System<Rational>): ConicProgram {
  const rows = rowsOf(system);
  const columnStart = new Int32Array(system.size + 1);
  for (const row of rows) for (const [column] of row.terms) columnStart[column + 1]++;
  for (let j = 0; j < system.size; j++) columnStart[j + 1] += columnStart[j];
  const next = columnStart.slice();
  const [rowIndex, values] = [new Int32Array(next[system.size]), new Float64Array(next[system.size])];
  rows.forEach((row, i) => {
    for (const [column, value] of row.terms) {
      rowIndex[next[column]] = i;
      values[next[column]++] = -toNumber(value);
    }
  });
  const q = new Float64Array(system.size);
  for (const [column, value] of system.objective.terms) q[column] = toNumber(value);
  const cones = system.cones.map(({ rows: { length } }) => ({
    kind: length === 1 ? ("nonnegative" as const) : ("second-order" as const),
    size: length,
  }));
  return {
    q,
    constant: toNumber(system.objective.constant),
    A: { rows: rows.length, columns: system.size, columnStart, rowIndex, values },
    b: Float64Array.from(rows, (row) => toNumber(row.constant)),
    cones: system.equations.length > 0 ? [{ kind: "zero", size: system.equations.length }, ...cones] : cones,
  };
}

/** Undefined if the data do not fit in doubles. */
export function solveInDoubles(system: System<Rational>, options: SolverOptions) {
  const program = conicProgram(system);
  const numbers = [program.q, program.b, program.A.values, [program.constant]];
  if (!numbers.every((values) => values.every(Number.isFinite))) return undefined;
  return solveConic(program, options);
}

function fromDoubles(system: System<Rational>, solution: ConicSolution): Approximation | undefined {
  const scaled = [solution.x, solution.s, solution.z].map((values) => Array.from(values, (v) => v * 2 ** DOUBLE_BITS));
  const error = Math.max(solution.primalResidual, solution.dualResidual, Math.abs(solution.gap), 2 ** -44);
  if (!(error < 1e-3) || !scaled.flat().every(Number.isFinite)) return undefined;
  const [x, s, z] = scaled.map((values) => values.map((value) => BigInt(Math.round(value))));
  const byCone = (values: bigint[]): bigint[][] => {
    let end = system.equations.length;
    return system.cones.map(({ rows }) => {
      end += rows.length;
      return values.slice(end - rows.length, end);
    });
  };
  const v = z.slice(0, system.equations.length);
  return { x, v, s: byCone(s), z: byCone(z), scale: 1n << BigInt(DOUBLE_BITS), accuracy: -Math.log2(error) };
}

/** The bits of the longest number in the system. */
export function heightOf(system: System<Rational>): number {
  let longest = 1n;
  for (const row of [system.objective, ...rowsOf(system)]) {
    for (const { n, d } of [row.constant, ...row.terms.map(([, value]) => value)]) longest |= n | d;
  }
  return bitLength(longest);
}

/** The last has an accuracy of at least `bits`, unless the system is too large. */
export function* approximations(system: System<Rational>, bits: number, budget: Budget): Generator<Approximation> {
  const timeLimit = secondsLeft(budget);
  if (timeLimit <= 0) throw new OverBudget();
  const solution = solveInDoubles(system, { tolerance: 1e-12, timeLimit, presolve: false });
  const first = solution && fromDoubles(system, solution);
  if (first) yield first;
  if (!budget.escalate || sizeOf(system) > MAX_PRECISE_SIZE) return;
  const warm = isSmall(system) ? undefined : first;
  const levels = [FIRST_LEVEL];
  while (levels[levels.length - 1] < bits) levels.push(Math.ceil((warm ? 1.25 : 1.5) * levels[levels.length - 1]));
  yield* precisePath(system, { levels, height: heightOf(system), warm }, budget);
}
