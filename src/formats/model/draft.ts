import { add, call, entry, multiply, number, symbol, transpose } from "../../algebra/build.js";
import type { Declaration, Property } from "../../algebra/declaration.js";
import type { Expr, IndexRange, Relation } from "../../algebra/expr.js";
import type { Constraint } from "../../model/model.js";
import type { DataValue, Scalar, SparseValue } from "../../model/values.js";
import { isNought } from "../numbers.js";
import { type Affine, forEachEntry, type Linear, type Symmetric } from "../problem.js";

export const [X, N] = [symbol("x"), symbol("n")];
const I = symbol("i");

/** The ranges of a family `[i in 1:k]`, or none. */
export type Family = readonly IndexRange[];

function sparseRows(rows: readonly Linear[], columns: number): SparseValue {
  const sparse = { rows: rows.length, columns, i: [] as number[], j: [] as number[], values: [] as Scalar[] };
  const count = rows.reduce((sum, row) => sum + row.columns.length, 0);
  // Arrays that grow reserve room, which adds up over thousands of small cones.
  sparse.i.length = sparse.j.length = sparse.values.length = count;
  let at = 0;
  for (const [index, row] of rows.entries()) {
    for (let k = 0; k < row.columns.length; k++, at++) {
      sparse.i[at] = index + 1;
      sparse.j[at] = row.columns[k] + 1;
      sparse.values[at] = row.values[k];
    }
  }
  return sparse;
}

function sparseSymmetric(matrix: Symmetric, size: number): SparseValue {
  const sparse = { rows: size, columns: size, i: [] as number[], j: [] as number[], values: [] as Scalar[] };
  forEachEntry(matrix, (i, j, value) => {
    sparse.i.push(i + 1);
    sparse.j.push(j + 1);
    sparse.values.push(value);
  });
  return sparse;
}

/** A model over one vector x, as it is being written. Each method declares parameters and records their data. */
export class Draft {
  readonly dimensions: Declaration[] = [];
  readonly parameters: Declaration[] = [];
  readonly constraints: Constraint[] = [];
  readonly data: Record<string, DataValue> = {};
  readonly duals = new Map<string, readonly string[]>();

  constructor(readonly size: number) {
    this.dimension("n");
  }

  dimension(name: string, family: Family = []): Expr {
    this.dimensions.push({ role: "dim", name, family, shape: [] });
    return symbol(name, family.length > 0 ? [I] : []);
  }

  family(dimension: string): Family {
    return [{ name: "i", from: number(1), to: this.dimension(dimension) }];
  }

  parameter(name: string, shape: Expr[], value: DataValue, family: Family = [], property?: Property): Expr {
    this.parameters.push({ role: "param", name, family, shape, property });
    this.data[name] = value;
    return symbol(name, family.length > 0 ? [I] : []);
  }

  constrain(label: string, family: Family, left: Expr, relation: Relation, right: Expr): void {
    this.constraints.push({ label, family, left, relation, right });
  }

  nameDuals(label: string, members: readonly { readonly name: string }[]): void {
    const names = members.map((member) => member.name);
    this.duals.set(label, names);
  }

  matrix(name: string, height: Expr, rows: readonly Linear[]): Expr {
    return this.parameter(name, [height, N], sparseRows(rows, this.size));
  }

  /** factor * x' * P * x, for a psd matrix or a family of them. */
  form(name: string, factor: Expr, matrices: readonly Symmetric[], family: Family = []): Expr {
    const values = matrices.map((matrix) => sparseSymmetric(matrix, this.size));
    const matrix = this.parameter(name, [N, N], family.length > 0 ? values : values[0], family, { kind: "psd" });
    return multiply(factor, transpose(X), matrix, X);
  }

  /** v[i] */
  entries(name: string, [range]: Family, values: readonly Scalar[]): Expr {
    return entry(this.parameter(name, [range.to], values), [I]);
  }

  /** M[i, :] * x */
  rowProducts(name: string, [range]: Family, rows: readonly Linear[]): Expr {
    const base = this.matrix(name, range.to, rows);
    return multiply({ kind: "select", base, subscripts: [{ kind: "at", index: I }, { kind: "all" }] }, X);
  }

  /** M[i, :] * x + v[i], without v if it is zero. */
  scalars(matrix: string, vector: string, family: Family, parts: readonly Affine[]): Expr {
    const product = this.rowProducts(matrix, family, parts);
    const constants = parts.map((part) => part.constant);
    return constants.every(isNought) ? product : add([product, this.entries(vector, family, constants)]);
  }

  /** norm(M[i] * x + v[i]), without v if it is zero. */
  norms(rows: string, matrix: string, vector: string, family: Family, blocks: readonly (readonly Affine[])[]): Expr {
    const height = this.dimension(rows, family);
    const matrices = blocks.map((block) => sparseRows(block, this.size));
    const product = multiply(this.parameter(matrix, [height, N], matrices, family), X);
    const constants = blocks.map((block) => block.map((part) => part.constant));
    if (constants.every((block) => block.every(isNought))) return call("norm", product);
    return call("norm", add([product, this.parameter(vector, [height], constants, family)]));
  }
}
