import type { ConeBlock, ConicProgram, CscMatrix } from "../../../src/conic/program.js";

export type Term = readonly [column: number, coefficient: number];

/** Collects entries row by row, so that rows rise within each column. Entries in one place add up. */
export class MatrixBuilder {
  private readonly rowOf: number[] = [];
  private readonly columnOf: number[] = [];
  private readonly values: number[] = [];
  rows = 0;

  addRow(terms: Iterable<Term>): void {
    const sums = new Map<number, number>();
    for (const [column, value] of terms) sums.set(column, (sums.get(column) ?? 0) + value);
    for (const [column, value] of sums) {
      this.rowOf.push(this.rows);
      this.columnOf.push(column);
      this.values.push(value);
    }
    this.rows++;
  }

  finish(columns: number): CscMatrix {
    const columnStart = new Int32Array(columns + 1);
    for (const column of this.columnOf) columnStart[column + 1]++;
    for (let j = 0; j < columns; j++) columnStart[j + 1] += columnStart[j];
    const cursor = columnStart.slice();
    const rowIndex = new Int32Array(this.values.length);
    const values = new Float64Array(this.values.length);
    this.columnOf.forEach((column, k) => {
      rowIndex[cursor[column]] = this.rowOf[k];
      values[cursor[column]++] = this.values[k];
    });
    return { rows: this.rows, columns, columnStart, rowIndex, values };
  }
}

export interface Affine {
  readonly terms: readonly Term[];
  readonly constant?: number;
}

type Shape = { kind: "zero" | "nonnegative" | "second-order" } | { kind: "power"; alpha: number };

/** Writes a conic program in the way that one thinks of it: affine expressions lie in cones. */
export class ProgramBuilder {
  private readonly costs: number[] = [];
  private readonly curvatures: number[] = [];
  private readonly matrix = new MatrixBuilder();
  private readonly constants: number[] = [];
  private readonly cones: ConeBlock[] = [];

  /** A variable x that adds cost·x + ½ curvature·x² to the objective. */
  variable(cost = 0, curvature = 0): number {
    this.curvatures.push(curvature);
    return this.costs.push(cost) - 1;
  }

  constrain(shape: Shape, rows: readonly Affine[]): void {
    for (const { terms, constant = 0 } of rows) {
      this.matrix.addRow(terms.map(([column, coefficient]) => [column, -coefficient]));
      this.constants.push(constant);
    }
    this.cones.push(shape.kind === "power" ? { ...shape, size: 3 } : { ...shape, size: rows.length });
  }

  finish(): ConicProgram {
    const size = this.costs.length;
    const quadratic = new MatrixBuilder();
    for (const [j, curvature] of this.curvatures.entries()) quadratic.addRow(curvature === 0 ? [] : [[j, curvature]]);
    return {
      P: this.curvatures.some(Boolean) ? quadratic.finish(size) : undefined,
      q: Float64Array.from(this.costs),
      constant: 0,
      A: this.matrix.finish(size),
      b: Float64Array.from(this.constants),
      cones: this.cones,
    };
  }
}
