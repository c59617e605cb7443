// Checks a solver's point on the model as written, with no help from the lowering.
import { type Arithmetic, FLOAT } from "../exact/arithmetic.js";
import { ConesmithError } from "../exact/errors.js";
import { FLOAT_RANGES, type Interval } from "../exact/interval.js";
import { NumberAlgebra, UndecidedDomain } from "../model/algebra.js";
import type { Instance } from "../model/instance.js";
import type { Interpreter } from "../model/interpret.js";
import { type Matrix, matrix } from "../model/matrix.js";
import type { Constraint } from "../model/model.js";
import { allConstraints, compileSides } from "../model/point.js";
import { indicesOf, memberName, valuesOf } from "../model/sizes.js";
import type { Slot, Variables } from "../model/symbolic/variables.js";

/** The solver's tolerance holds for its own cones. The model as written gets this many times as much. */
const ALLOWANCE = 100;

export interface Audit {
  /** The objective as written, where the point is in its domain. */
  readonly objective: number | undefined;
  /** Whether the solver's objective is the model's, to the tolerance. */
  readonly objectiveAgrees: boolean;
  /** The largest violation of a constraint, relative to the size of its sides. */
  readonly violation: number;
  /** A constraint that no point within the tolerance satisfies. */
  readonly broken: string | undefined;
}

/** A value, or what stopped it: the point lies outside a domain, or a range of points crosses its edge. */
function attempt<Value>(compute: () => Value): Value | "outside" | "edge" {
  try {
    return compute();
  } catch (error) {
    if (!(error instanceof ConesmithError) || error.code !== "domain") throw error;
    return error instanceof UndecidedDomain ? "edge" : "outside";
  }
}

/**
 * A root or a quotient can turn a tiny error in the point into a large one in its value. So what fails at the point
 * itself is tried again on the box of points within the tolerance, and counts as broken only if it fails on all of it.
 */
class Auditor {
  violation = 0;
  private readonly atPoint: Interpreter<number>;
  private readonly onBox: Interpreter<Interval<number>>;

  constructor(
    private readonly instance: Instance,
    private readonly variables: Variables,
    x: Float64Array,
    private readonly slack: number,
  ) {
    const largest = x.subarray(0, variables.count).reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    const floor = Math.max(1, 1e-4 * largest);
    this.atPoint = this.interpreter(FLOAT, (column) => x[column]);
    this.onBox = this.interpreter(FLOAT_RANGES, (column) => {
      const radius = slack * (floor + Math.abs(x[column]));
      return { lower: x[column] - radius, upper: x[column] + radius };
    });
  }

  private interpreter<T>(arithmetic: Arithmetic<T>, valueAt: (column: number) => T): Interpreter<T> {
    const values = new Map<Slot, Matrix<T>>();
    return this.instance.interpreter(arithmetic, new NumberAlgebra(arithmetic), (name, at) => {
      const slot = this.variables.find(name, at);
      if (!slot) return undefined;
      const { start, rows, columns } = slot;
      const value =
        values.get(slot) ??
        matrix(
          rows,
          columns,
          Array.from({ length: rows * columns }, (_, k) => valueAt(start + k)),
        );
      values.set(slot, value);
      return value;
    });
  }

  findBroken(constraint: Constraint): string | undefined {
    const { label, family, relation } = constraint;
    const indices = indicesOf(family);
    const atPoint = compileSides(this.atPoint, constraint, indices);
    let onBox: ReturnType<typeof compileSides<Interval<number>>> | undefined;
    const excess = (small: Interval<number>, large: Interval<number>): number => {
      const gap = Math.max(small.lower - large.upper, relation === "==" ? large.lower - small.upper : 0);
      return gap / (1 + Math.max(Math.abs(small.lower), Math.abs(large.lower)));
    };
    const holds = (): boolean => {
      const sides = attempt(atPoint);
      if (typeof sides !== "string") {
        const worst = sides.small.reduce(
          (most, value, k) => Math.max(most, excess(FLOAT_RANGES.from(value), FLOAT_RANGES.from(sides.large[k]))),
          0,
        );
        if (Number.isFinite(worst)) this.violation = Math.max(this.violation, worst);
        if (worst <= this.slack) return true;
      }
      onBox ??= compileSides(this.onBox, constraint, indices);
      const ranges = attempt(onBox);
      return typeof ranges === "string"
        ? ranges === "edge"
        : ranges.small.every((range, k) => excess(range, ranges.large[k]) <= this.slack);
    };
    let broken: string | undefined;
    this.instance.sizes.nest(family, indices, () => {
      if (!holds()) broken ??= memberName(label, valuesOf(indices));
    });
    return broken;
  }

  compareObjective(claimed: number): Pick<Audit, "objective" | "objectiveAgrees"> {
    const expr = this.instance.model.objective?.expr;
    if (!expr) return { objective: 0, objectiveAgrees: true };
    const value = attempt(() => this.atPoint.compile(expr)().values[0] ?? 0);
    const objective = typeof value === "number" && Number.isFinite(value) ? value : undefined;
    const margin = this.slack * Math.max(1, Math.abs(claimed));
    if (objective !== undefined && Math.abs(objective - claimed) <= margin) return { objective, objectiveAgrees: true };
    const range = attempt(() => this.onBox.compile(expr)().values[0] ?? FLOAT_RANGES.zero);
    const objectiveAgrees =
      typeof range === "string" ? range === "edge" : range.lower - margin <= claimed && claimed <= range.upper + margin;
    return { objective, objectiveAgrees };
  }
}

export function audit(
  instance: Instance,
  variables: Variables,
  x: Float64Array,
  objective: number,
  tolerance: number,
): Audit {
  const auditor = new Auditor(instance, variables, x, ALLOWANCE * tolerance);
  const broken = allConstraints(instance.model).map((constraint) => auditor.findBroken(constraint));
  return {
    ...auditor.compareObjective(objective),
    violation: auditor.violation,
    broken: broken.find((name) => name !== undefined),
  };
}
