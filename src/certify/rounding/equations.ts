// Exact solutions of homogeneous linear equations. One elimination modulo a prime finds the rank and factors a basis,
// a twin of it in doubles picks well-conditioned pivots, and Dixon's p-adic lifting gives the rational solution.
// Should the prime divide a minor, an equation is missed and the checker refuses the result.
import type { Row } from "../../checker/system.js";
import { clearDenominators, magnitude, primitive } from "../../exact/linear.js";
import { bitLength, type Rational } from "../../exact/rational.js";
import { type Budget, checkTime, OverBudget } from "../budget.js";
import { largest } from "../numeric/fixed.js";

/** Below 2^25, so that products are exact in doubles. */
const PRIME = 33_554_393;
/** This keeps the numbers of a certificate well within `LIMITS.digits`. */
const MAX_MODULUS_BITS = 200_000;
const BIG_PRIME = BigInt(PRIME);
/** A sum of 2^8 products of a limb and a residue is exact in doubles. */
const [LIMB_BITS, LIMB, EXACT_TERMS] = [20n, 1n << 20n, 256];
const MAX_LIMBS = 12;

const reduce = (value: number): number => value - Math.floor(value / PRIME) * PRIME;
const residue = (value: bigint): number => reduce(Number(value % BIG_PRIME));

function inverse(value: number): number {
  let result = 1;
  for (let base = value, exponent = PRIME - 2; exponent > 0; exponent >>= 1, base = reduce(base * base)) {
    if (exponent & 1) result = reduce(result * base);
  }
  return result;
}

interface IntegerRow {
  readonly index: number;
  readonly columns: readonly number[];
  readonly values: readonly bigint[];
}

interface Pivot {
  readonly row: IntegerRow;
  readonly column: number;
  readonly inverse: number;
  /** Multiples of earlier pivots that were subtracted from the row. */
  readonly lower: { readonly pivots: number[]; readonly residues: number[] };
  /** What is left of the row, without the pivot's own entry and divided by it. */
  readonly upper: { readonly columns: number[]; readonly residues: number[]; readonly doubles: number[] };
}

function integerRow({ terms }: Row<Rational>, index: number): IntegerRow {
  const values = primitive(clearDenominators(terms.map(([, value]) => value)));
  return { index, columns: terms.map(([column]) => column), values };
}

/** The fraction a/b ≡ value with |a| and b below the bound, if there is one. */
function denominatorOf(value: bigint, modulus: bigint, bound: bigint): bigint | undefined {
  let [r0, r1, t0, t1] = [modulus, value, 0n, 1n];
  while (r1 >= bound) {
    const quotient = r0 / r1;
    [r0, r1, t0, t1] = [r1, r0 - quotient * r1, t1, t0 - quotient * t1];
  }
  return magnitude(t1) < bound ? magnitude(t1) : undefined;
}

/** The linear parts of the rows, as equations in `size` unknowns. */
export class Equations {
  private readonly pivots: Pivot[] = [];

  constructor(
    rows: readonly Row<Rational>[],
    private readonly size: number,
    private readonly budget: Budget,
  ) {
    const integerRows = rows.map((row, index) => {
      checkTime(budget);
      return integerRow(row, index);
    });
    integerRows.sort((a, b) => a.columns.length - b.columns.length);
    const uses = new Int32Array(size);
    for (const row of integerRows) for (const column of row.columns) uses[column]++;
    const [residues, doubles] = [new Float64Array(size), new Float64Array(size)];
    for (const row of integerRows) {
      checkTime(budget);
      this.eliminate(row, residues.fill(0), doubles.fill(0), uses);
    }
  }

  /** The dimension of the space of solutions. */
  get freedom(): number {
    return this.size - this.pivots.length;
  }

  /** Rows and columns that form a nonsingular submatrix of the largest size. */
  get basis(): { rows: number[]; columns: number[] } {
    return { rows: this.pivots.map(({ row }) => row.index), columns: this.pivots.map(({ column }) => column) };
  }

  /** A positive multiple of the solution that agrees with `guess` outside the basis, in lowest terms. */
  complete(guess: readonly bigint[]): bigint[] {
    const free = [...guess];
    for (const { column } of this.pivots) free[column] = 0n;
    const rest = this.pivots.map(({ row }) => -product(row, free));
    const times = this.pivots.map(({ row }) => multiplierOf(row));
    const lifted = new Array<bigint>(this.size).fill(0n);
    for (let modulus = 1n, count = 0; ; ) {
      // The digits since the last try are gathered apart, which spares most additions of long numbers.
      const gathered = new Array<bigint>(this.size).fill(0n);
      let power = 1n;
      for (const end = Math.ceil(1.2 * count) + 2; count < end; count++, power *= BIG_PRIME) {
        checkTime(this.budget);
        const digits = this.solveModulo(rest.map(residue));
        this.pivots.forEach(({ column }, k) => {
          gathered[column] += BigInt(digits[column]) * power;
          rest[k] = (rest[k] - times[k](digits)) / BIG_PRIME;
        });
      }
      for (const { column } of this.pivots) lifted[column] += gathered[column] * modulus;
      modulus *= power;
      if (bitLength(modulus) > MAX_MODULUS_BITS) throw new OverBudget();
      const found = this.reconstruct(free, lifted, modulus);
      if (found && this.pivots.every(({ row }) => product(row, found) === 0n)) return primitive(found);
    }
  }

  private eliminate(row: IntegerRow, residues: Float64Array, doubles: Float64Array, uses: Int32Array): void {
    const shift = BigInt(Math.max(0, bitLength(largest(row.values)) - 500));
    row.columns.forEach((column, k) => {
      residues[column] = residue(row.values[k]);
      doubles[column] = Number(row.values[k] >> shift);
    });
    const lower: Pivot["lower"] = { pivots: [], residues: [] };
    this.pivots.forEach(({ column, upper }, k) => {
      const [factor, double] = [residues[column], doubles[column]];
      if (factor === 0) return;
      lower.pivots.push(k);
      lower.residues.push(factor);
      residues[column] = 0;
      for (let i = 0; i < upper.columns.length; i++) {
        const j = upper.columns[i];
        residues[j] = reduce(residues[j] - factor * upper.residues[i]);
        doubles[j] -= double * upper.doubles[i];
      }
    });
    const left: number[] = [];
    for (let j = 0; j < this.size; j++) if (residues[j] !== 0) left.push(j);
    if (left.length === 0) return;
    // A large pivot keeps rounding errors small, and one in a short column keeps the factors sparse.
    const merit = (j: number): number => Math.abs(doubles[j]) / Math.min(uses[j], 8);
    const column = left.reduce((best, j) => (merit(j) > merit(best) ? j : best));
    const columns = left.filter((j) => j !== column);
    const reciprocal = inverse(residues[column]);
    const upper = {
      columns,
      residues: columns.map((j) => reduce(residues[j] * reciprocal)),
      doubles: columns.map((j) => doubles[j] / doubles[column] || 0),
    };
    this.pivots.push({ row, column, inverse: reciprocal, lower, upper });
  }

  private solveModulo(right: number[]): Float64Array {
    const subtract = (start: number, at: number[], factors: number[], values: ArrayLike<number>): number => {
      let sum = start;
      for (let i = 0; i < at.length; i++) sum = reduce(sum - factors[i] * values[at[i]]);
      return sum;
    };
    this.pivots.forEach(({ lower, inverse: reciprocal }, k) => {
      right[k] = reduce(subtract(right[k], lower.pivots, lower.residues, right) * reciprocal);
    });
    const solution = new Float64Array(this.size);
    for (let k = this.pivots.length - 1; k >= 0; k--) {
      const { column, upper } = this.pivots[k];
      solution[column] = subtract(right[k], upper.columns, upper.residues, solution);
    }
    return solution;
  }

  /** The entries share most of their denominator, so each is reconstructed with the factors found before it. */
  private reconstruct(free: readonly bigint[], lifted: readonly bigint[], modulus: bigint): bigint[] | undefined {
    const bound = 1n << BigInt((bitLength(modulus) - 2) >> 1);
    const centred = (value: bigint): bigint => (2n * value > modulus ? value - modulus : value);
    let denominator = 1n;
    for (const { column } of this.pivots) {
      const value = (lifted[column] * denominator) % modulus;
      if (magnitude(centred(value)) < bound) continue;
      denominator *= denominatorOf(value, modulus, bound) ?? bound;
      if (denominator >= bound) return undefined;
    }
    return free.map((value, j) => value * denominator + centred((lifted[j] * denominator) % modulus));
  }
}

function product({ columns, values }: IntegerRow, x: readonly bigint[]): bigint {
  let sum = 0n;
  for (let k = 0; k < columns.length; k++) sum += values[k] * x[columns[k]];
  return sum;
}

/** The product of a row with residues. Short entries are split into limbs, so that it runs in doubles. */
function multiplierOf({ columns, values }: IntegerRow): (digits: Float64Array) => bigint {
  if (bitLength(largest(values)) > MAX_LIMBS * Number(LIMB_BITS)) {
    return (digits) => columns.reduce((sum, j, k) => (digits[j] === 0 ? sum : sum + values[k] * BigInt(digits[j])), 0n);
  }
  const limbs: number[][] = [];
  for (let rest = values; rest.some((value) => value !== 0n); rest = rest.map((value) => value / LIMB)) {
    limbs.unshift(rest.map((value) => Number(value % LIMB)));
  }
  return (digits) => {
    let total = 0n;
    for (const limb of limbs) {
      total <<= LIMB_BITS;
      for (let start = 0; start < limb.length; start += EXACT_TERMS) {
        const end = Math.min(limb.length, start + EXACT_TERMS);
        let sum = 0;
        for (let k = start; k < end; k++) sum += limb[k] * digits[columns[k]];
        total += BigInt(sum);
      }
    }
    return total;
  };
}
