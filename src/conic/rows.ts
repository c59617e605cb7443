// The rows of a conic program as they are made, in flat lists: a million rows are a few arrays, not a million objects.
import type { Rational } from "../exact/rational.js";
import { requireEntries } from "../model/matrix.js";
import { requireLength } from "../model/sizes.js";
import type { Term } from "../model/symbolic/terms.js";
import type { ConeBlock } from "./program.js";

/** `size` rows from `start`, whose values lie in a cone. */
export interface Block {
  readonly kind: ConeBlock["kind"];
  /** The constraint that it comes from, and the member of its family. Linear rows of all members may share a block. */
  readonly label: string;
  readonly member: readonly number[];
  readonly start: number;
  size: number;
  /** The α of a power cone, or the p of a p-order cone. */
  readonly exponent?: Rational;
}

/** A solution of the conic program. */
export interface ConicPoint {
  readonly x: ArrayLike<number>;
  readonly z: ArrayLike<number>;
}

/** How to read a multiplier off a solution. */
export type Reading<Value = number> = (point: ConicPoint) => Value;

const readRow =
  (row: number): Reading =>
  ({ z }) =>
    z[row];

export class Rows<T> {
  readonly blocks: Block[] = [];
  /** Row r is constants[r] + Σ coefficients[k] · x[columns[k]], for k from starts[r] up to starts[r + 1]. */
  readonly constants: T[] = [];
  readonly starts: number[] = [0];
  readonly columns: number[] = [];
  readonly coefficients: T[] = [];
  /** What is being lowered, for the labels of new blocks. */
  label = "";
  member: readonly number[] = [];

  private append({ constant, columns, coefficients }: Term<T>): void {
    for (let k = 0; k < columns.length; k++) {
      this.columns.push(columns[k]);
      this.coefficients.push(coefficients[k]);
    }
    requireEntries(this.columns.length);
    requireLength(this.constants.push(constant));
    this.starts.push(this.columns.length);
  }

  addBlock(kind: Block["kind"], rows: readonly Term<T>[], exponent?: Rational): Block {
    const member = kind === "zero" || kind === "nonnegative" ? [] : this.member;
    const block = { kind, label: this.label, member, start: this.constants.length, size: rows.length, exponent };
    for (const row of rows) this.append(row);
    this.blocks.push(block);
    return block;
  }

  /** row ≥ 0, or row = 0. */
  addRow(kind: "zero" | "nonnegative", row: Term<T>): Reading {
    const last = this.blocks.at(-1);
    const block = last?.kind === kind && last.label === this.label ? last : this.addBlock(kind, []);
    this.append(row);
    return readRow(block.start + block.size++);
  }
}
