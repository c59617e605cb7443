// The data of a system in fixed point, and the linear equations of an interior-point step on it.
import { type Row, rowsOf, type System } from "../../checker/system.js";
import { type Rational, ZERO } from "../../exact/rational.js";
import { type Budget, checkTime } from "../budget.js";
import { Equations } from "../rounding/equations.js";
import { type Fixed, factorSymmetric, type Scaling, toFixed, wideDot } from "./fixed.js";

/** The rows Gx + g of one cone, or of all the equations. Only columns that are not zero are held. */
export interface Block {
  readonly indices: readonly number[];
  readonly columns: readonly Fixed[];
  readonly constants: Fixed;
}

/** Equations and variables that are linearly independent. Without the others, a feasible pair loses nothing. */
export interface Independent {
  readonly equations: readonly number[];
  readonly variables: readonly number[];
}

export interface FixedSystem {
  readonly bits: bigint;
  readonly costs: Fixed;
  readonly equations: Block;
  readonly cones: readonly Block[];
}

export function independentPart(system: System<Rational>, budget: Budget): Independent {
  return {
    equations: new Equations(system.equations, system.size, budget).basis.rows,
    variables: new Equations(rowsOf(system), system.size, budget).basis.columns,
  };
}

export function fixedSystem(system: System<Rational>, kept: Independent, bits: bigint): FixedSystem {
  const places = new Map(kept.variables.map((column, k) => [column, k]));
  const block = (rows: readonly Row<Rational>[]): Block => {
    const columns = new Map<number, bigint[]>();
    rows.forEach((row, i) => {
      for (const [column, value] of row.terms) {
        const place = places.get(column);
        if (place === undefined) continue;
        const entries = columns.get(place) ?? rows.map(() => 0n);
        entries[i] = toFixed(value, bits);
        columns.set(place, entries);
      }
    });
    const sorted = [...columns].sort(([a], [b]) => a - b);
    const constants = rows.map((row) => toFixed(row.constant, bits));
    return { indices: sorted.map(([place]) => place), columns: sorted.map(([, entries]) => entries), constants };
  };
  const costs = new Map(system.objective.terms);
  return {
    bits,
    costs: kept.variables.map((column) => toFixed(costs.get(column) ?? ZERO, bits)),
    equations: block(kept.equations.map((k) => system.equations[k])),
    cones: system.cones.map((cone) => block(cone.rows)),
  };
}

/** Gx + g · weight */
export function blockAt({ indices, columns, constants }: Block, x: Fixed, weight: bigint, bits: bigint): bigint[] {
  return constants.map((constant, i) => {
    let sum = constant * weight;
    for (let k = 0; k < indices.length; k++) sum += columns[k][i] * x[indices[k]];
    return sum >> bits;
  });
}

/** start + Σ G'y over the blocks. */
export function addTransposed(start: Fixed, blocks: readonly Block[], ys: readonly Fixed[], bits: bigint): bigint[] {
  const sum = [...start];
  blocks.forEach(({ indices, columns }, b) => {
    for (const [k, index] of indices.entries()) sum[index] += wideDot(columns[k], ys[b]) >> bits;
  });
  return sum;
}

export interface Direction {
  readonly x: Fixed;
  readonly v: Fixed;
  /** Scaled by W. */
  readonly z: readonly Fixed[];
}

/**
 * With Ĝ = W⁻¹G, solves E'v + Ĝ'z = −a, Ex = e and Ĝx + z = w. Adding E'E to the normal matrix Ĝ'Ĝ makes it
 * positive definite, so no pivoting is needed.
 */
export class NewtonSystem {
  readonly scaled: readonly Block[];
  private readonly solver: (right: Fixed) => bigint[];

  constructor(
    private readonly data: FixedSystem,
    scalings: readonly Scaling[],
    budget: Budget,
  ) {
    const { bits, costs, equations } = data;
    this.scaled = data.cones.map(({ indices, columns, constants }, k) => ({
      indices,
      columns: columns.map((column) => scalings[k].invert(column)),
      constants: scalings[k].invert(constants),
    }));
    const size = costs.length;
    const wide = Array.from({ length: size + equations.constants.length }, (_, i) => new Array<bigint>(i + 1).fill(0n));
    for (const { indices, columns } of [...this.scaled, equations]) {
      indices.forEach((index, i) => {
        if (i % 32 === 0) checkTime(budget);
        for (let j = 0; j <= i; j++) wide[index][indices[j]] += wideDot(columns[i], columns[j]);
      });
    }
    const matrix = wide.map((row) => row.map((value) => value >> bits));
    equations.columns.forEach((column, k) => {
      for (const [i, value] of column.entries()) matrix[size + i][equations.indices[k]] = value;
    });
    this.solver = factorSymmetric(matrix, bits, () => checkTime(budget));
  }

  solve(a: Fixed, e: Fixed, w: readonly Fixed[]): Direction {
    const { bits, equations } = this.data;
    const solution = this.solver([...addTransposed(a, [...this.scaled, equations], [...w, e], bits), ...e]);
    const x = solution.slice(0, a.length);
    const z = this.scaled.map((block, k) => blockAt(block, x, 0n, bits).map((value, i) => w[k][i] - value));
    return { x, v: solution.slice(a.length).map((value) => -value), z };
  }
}
