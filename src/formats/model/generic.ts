// A problem in numbers as a small generic model over one vector x, with sparse data.
import { add, call, entry, multiply, negate, number, power, symbol, transpose } from "../../algebra/build.js";
import type { Declaration, Property } from "../../algebra/declaration.js";
import type { Expr, IndexRange, Relation } from "../../algebra/expr.js";
import { formatRational, HALF, type Rational, TWO, ZERO } from "../../exact/rational.js";
import { boundLabel, type Constraint, type Model } from "../../model/model.js";
import type { Data, DataValue, Scalar, SparseValue } from "../../model/values.js";
import type { FileNames } from "../names.js";
import { approximate, isInfinite, isNought, negative, same } from "../numbers.js";
import {
  type Affine,
  type Bounded,
  type FileCone,
  type FileProblem,
  forEachEntry,
  type Linear,
  merged,
  mergedSymmetric,
  negated,
  type Row,
  type Symmetric,
  scaledAffine,
  variable,
} from "../problem.js";
import { withPlainCones } from "./plain-cones.js";

export interface GenericProblem {
  readonly model: Model;
  readonly data: Data;
  readonly names: FileNames;
}

const [X, N, I] = ["x", "n", "i"].map((name) => symbol(name));
const PSD: Property = { kind: "psd" };

const rowOf = (matrix: Expr): Expr => ({
  kind: "select",
  base: matrix,
  subscripts: [{ kind: "at", index: I }, { kind: "all" }],
});
const formOf = (matrix: Expr): Expr => multiply(transpose(X), matrix, X);
const square = (base: Expr): Expr => power(base, number(2));

function sparseRows(rows: readonly Linear[], columns: number): SparseValue {
  const count = rows.reduce((sum, row) => sum + row.columns.length, 0);
  const Indices = count > 16 ? Int32Array : Array<number>;
  const [i, j] = [new Indices(count), new Indices(count)];
  const values: Scalar[] = [];
  rows.forEach((row, index) => {
    for (let k = 0; k < row.columns.length; k++) {
      i[values.length] = index + 1;
      j[values.length] = row.columns[k] + 1;
      values.push(row.values[k]);
    }
  });
  return { rows: rows.length, columns, i, j, values };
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

/** linear (relation) bound, for one row or one bound of a column. */
interface Side {
  readonly name: string;
  readonly linear: Linear;
  readonly bound: Scalar;
}

/** A family of constraints, one for each of `names`. */
interface Family {
  readonly count: Expr;
  readonly ranges: readonly IndexRange[];
}

class GenericModel {
  private readonly dimensions: Declaration[] = [];
  private readonly parameters: Declaration[] = [];
  private readonly constraints: Constraint[] = [];
  private readonly data: Record<string, DataValue> = {};
  private readonly duals = new Map<string, readonly string[]>();
  private readonly size: number;

  constructor(private readonly problem: FileProblem) {
    // A model has at least one variable, even if the file has none.
    this.size = Math.max(problem.columns.length, 1);
    this.dimension("n");
  }

  build(): Omit<GenericProblem, "names"> & Pick<FileNames, "duals"> {
    const { columns, cones, rows, sense } = this.problem;
    const objective = { sense, expr: this.objective() };
    const nonnegative = columns.length > 0 && columns.every(({ lower, upper }) => lower === 0 && upper !== 0);
    if (nonnegative)
      this.duals.set(
        boundLabel("x"),
        columns.map(({ name }) => `${name}>=0`),
      );
    this.linearConstraints(nonnegative);
    this.quadraticRows(rows.filter((row) => row.quadratic));
    this.secondOrderCones(cones.filter((cone) => cone.kind === "second-order"));
    this.rotatedCones(cones.filter((cone) => cone.kind === "rotated"));
    this.powerCones(cones);
    const property: Property | undefined = nonnegative ? { kind: "lower", bound: ZERO, strict: false } : undefined;
    const x: Declaration = { role: "var", name: "x", family: [], shape: [N], property };
    const declarations = [...this.dimensions, ...this.parameters, x];
    return { model: { declarations, objective, constraints: this.constraints }, data: this.data, duals: this.duals };
  }

  private dimension(name: string, family: readonly IndexRange[] = []): Expr {
    this.dimensions.push({ role: "dim", name, family, shape: [] });
    return symbol(name, family.length > 0 ? [I] : []);
  }

  private parameter(
    name: string,
    shape: Expr[],
    value: DataValue,
    family: readonly IndexRange[] = [],
    property?: Property,
  ): Expr {
    this.parameters.push({ role: "param", name, family, shape, property });
    this.data[name] = value;
    return symbol(name, family.length > 0 ? [I] : []);
  }

  private constrain(
    label: string,
    family: readonly IndexRange[],
    left: Expr,
    relation: Relation,
    right: Expr,
    members?: readonly { name: string }[],
  ): void {
    this.constraints.push({ label, family, left, relation, right });
    if (members)
      this.duals.set(
        label,
        members.map((member) => member.name),
      );
  }

  private family(dimension: string): Family {
    const count = this.dimension(dimension);
    return { count, ranges: [{ name: "i", from: number(1), to: count }] };
  }

  private objective(): Expr {
    const { objective, sense } = this.problem;
    const costs = new Array<Scalar>(this.size).fill(0);
    const { columns, values } = merged(objective);
    for (const [k, column] of columns.entries()) costs[column] = values[k];
    const terms = [multiply(transpose(this.parameter("c", [N], costs)), X)];
    const hessian = mergedSymmetric(this.problem.hessian);
    if (hessian) {
      const convex = sparseSymmetric(sense === "minimize" ? hessian : negated(hessian), this.size);
      const form = multiply(number(HALF), transpose(X), this.parameter("P", [N, N], convex, [], PSD), X);
      terms.push(sense === "minimize" ? form : negate(form));
    }
    if (!isNought(objective.constant)) terms.push(this.parameter("c0", [], objective.constant));
    return add(terms);
  }

  private linearConstraints(nonnegative: boolean): void {
    const [equalities, inequalities, lowers, uppers]: Side[][] = [[], [], [], []];
    for (const { name, linear, lower, upper, quadratic } of this.problem.rows) {
      if (quadratic) continue;
      if (same(lower, upper)) equalities.push({ name, linear, bound: upper });
      else {
        const [low, high] = isInfinite(lower) || isInfinite(upper) ? [name, name] : [`${name}.lower`, `${name}.upper`];
        if (!isInfinite(lower)) inequalities.push({ name: low, linear: negated(linear), bound: negative(lower) });
        if (!isInfinite(upper)) inequalities.push({ name: high, linear, bound: upper });
      }
    }
    this.problem.columns.forEach(({ name, lower, upper }: Bounded, column) => {
      const side = (relation: Relation, bound: Scalar): Side => ({
        name: `${name}${relation}${approximate(bound)}`,
        linear: variable(column),
        bound,
      });
      if (same(lower, upper)) equalities.push(side("==", upper));
      else {
        if (!isInfinite(lower) && !nonnegative) lowers.push(side(">=", lower));
        if (!isInfinite(upper)) uppers.push(side("<=", upper));
      }
    });
    this.linearBlock("equality", ["m", "A", "b"], "==", equalities);
    this.linearBlock("inequality", ["p", "G", "h"], "<=", inequalities);
    this.bounds("lower", ["n_l", "L", "l"], ">=", lowers);
    this.bounds("upper", ["n_u", "U", "u"], "<=", uppers);
  }

  private linearBlock(label: string, [rows, matrix, vector]: string[], relation: Relation, sides: Side[]): void {
    if (sides.length === 0) return;
    const count = this.dimension(rows);
    const left = this.parameter(
      matrix,
      [count, N],
      sparseRows(
        sides.map((side) => side.linear),
        this.size,
      ),
    );
    const right = this.parameter(
      vector,
      [count],
      sides.map((side) => side.bound),
    );
    this.constrain(label, [], multiply(left, X), relation, right, sides);
  }

  /** A matrix of unit rows picks the columns that are bounded, unless all are. */
  private bounds(label: string, letters: string[], relation: Relation, sides: Side[]): void {
    if (sides.length < this.size) this.linearBlock(label, letters, relation, sides);
    else
      this.constrain(
        label,
        [],
        X,
        relation,
        this.parameter(
          letters[2],
          [N],
          sides.map((side) => side.bound),
        ),
        sides,
      );
  }

  /** M[i, :] * x + v[i], without v if it is zero. */
  private scalarParts(matrix: string, vector: string, { count }: Family, parts: readonly Affine[]): Expr {
    const product = multiply(rowOf(this.parameter(matrix, [count, N], sparseRows(parts, this.size))), X);
    const constants = parts.map((part) => part.constant);
    return constants.every(isNought) ? product : add([product, entry(this.parameter(vector, [count], constants), [I])]);
  }

  /** norm(M[i] * x + v[i]), without v if it is zero. */
  private norms([rows, matrix, vector]: string[], { ranges }: Family, blocks: readonly (readonly Affine[])[]): Expr {
    const height = this.dimension(rows, ranges);
    const matrices = blocks.map((block) => sparseRows(block, this.size));
    const product = multiply(this.parameter(matrix, [height, N], matrices, ranges), X);
    const constants = blocks.map((block) => block.map((part) => part.constant));
    if (constants.every((block) => block.every(isNought))) return call("norm", product);
    return call("norm", add([product, this.parameter(vector, [height], constants, ranges)]));
  }

  /** The bounds of a rotated or power cone, each with the constraint that makes it known to be nonnegative. */
  private coneBounds(
    label: string,
    letters: (k: number) => [string, string],
    family: Family,
    bounds: readonly (readonly Affine[])[],
  ): Expr[] {
    return bounds[0].map((_, k) => {
      const bound = this.scalarParts(
        ...letters(k),
        family,
        bounds.map((each) => each[k]),
      );
      this.constrain(`${label}_sign${k + 1}`, family.ranges, bound, ">=", number(0));
      return bound;
    });
  }

  private quadraticRows(rows: readonly Row[]): void {
    if (rows.length === 0) return;
    const family = this.family("q");
    const matrices = rows.map((row) => sparseSymmetric(row.quadratic as Symmetric, this.size));
    const terms = [formOf(this.parameter("Q", [N, N], matrices, family.ranges, PSD))];
    if (rows.some((row) => row.linear.columns.length > 0)) {
      terms.push(
        this.scalarParts(
          "B",
          "",
          family,
          rows.map((row) => ({ ...row.linear, constant: 0 })),
        ),
      );
    }
    const right = entry(
      this.parameter(
        "beta",
        [family.count],
        rows.map((row) => row.upper),
      ),
      [I],
    );
    this.constrain("quadratic", family.ranges, add(terms), "<=", right, rows);
  }

  private secondOrderCones(cones: readonly FileCone[]): void {
    if (cones.length === 0) return;
    const family = this.family("k");
    const norm = this.norms(
      ["r", "F", "g"],
      family,
      cones.map((cone) => cone.parts.slice(1)),
    );
    const bound = this.scalarParts(
      "C",
      "d",
      family,
      cones.map((cone) => cone.parts[0]),
    );
    this.constrain("cone", family.ranges, norm, "<=", bound, cones);
  }

  private rotatedCones(cones: readonly FileCone[]): void {
    if (cones.length === 0) return;
    const family = this.family("k_r");
    const norm = this.norms(
      ["s", "R", "rho"],
      family,
      cones.map((cone) => cone.parts.slice(2)),
    );
    const bounds = cones.map(({ parts }) => [scaledAffine(parts[0], TWO), parts[1]]);
    const factors = this.coneBounds("rotated", (k) => [`D${k + 1}`, `e${k + 1}`], family, bounds);
    this.constrain("rotated", family.ranges, square(norm), "<=", multiply(...factors), cones);
  }

  /** One family for each list of weights, which stay numbers in the model. */
  private powerCones(cones: readonly FileCone[]): void {
    const groups = new Map<string, { weights: readonly Rational[]; members: FileCone[] }>();
    for (const cone of cones) {
      if (cone.kind !== "power") continue;
      const key = cone.weights.map(formatRational).join();
      const group = groups.get(key) ?? { weights: cone.weights, members: [] };
      groups.set(key, group);
      group.members.push(cone);
    }
    [...groups.values()].forEach(({ weights, members }, index) => {
      const suffix = groups.size > 1 ? `_${index + 1}` : "";
      const [label, family] = [`power${suffix}`, this.family(`k_p${suffix}`)];
      const bounded = this.scalarParts(
        `Z${suffix}`,
        `zeta${suffix}`,
        family,
        members.map(({ parts }) => parts[weights.length]),
      );
      const bounds = members.map(({ parts }) => parts.slice(0, -1));
      const bases = this.coneBounds(label, (k) => [`W${k + 1}${suffix}`, `omega${k + 1}${suffix}`], family, bounds);
      const mean = multiply(...bases.map((base, k) => power(base, number(weights[k]))));
      this.constrain(label, family.ranges, call("abs", bounded), "<=", mean, members);
    });
  }
}

/** The problem's quadratic rows must be bounded above only, as `recogniseCones` leaves them. */
export function genericProblem(problem: FileProblem): GenericProblem {
  const { model, data, duals } = new GenericModel(withPlainCones(problem)).build();
  return { model, data, names: { columns: problem.columns.map((column) => column.name), duals } };
}
