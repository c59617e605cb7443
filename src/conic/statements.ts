// The model's expressions as terms, one member of a family at a time.
import type { Expr } from "../algebra/expr.js";
import { isScalarShape, shapeOf } from "../algebra/shape.js";
import { ONE, type Rational, sign, ZERO } from "../exact/rational.js";
import type { NormOrder } from "../model/algebra.js";
import { type Cone, coneOf, isAffine } from "../model/cones.js";
import { compileOrder } from "../model/functions.js";
import type { Instance } from "../model/instance.js";
import type { Interpreter } from "../model/interpret.js";
import { allEntries, type Matrix, mapStored, matrix } from "../model/matrix.js";
import type { Constraint } from "../model/model.js";
import { addAll } from "../model/operations.js";
import { type Index, indicesOf, requireLength, valuesOf } from "../model/sizes.js";
import { type Entry, SymbolicAlgebra } from "../model/symbolic/algebra.js";
import type { Term, Terms } from "../model/symbolic/terms.js";
import type { Variables } from "../model/symbolic/variables.js";

/** One member of a constraint's family: entries that are ≥ 0 or = 0, or the parts of a cone as it is written. */
export type Member<T> = { readonly at: readonly number[] } & (
  | { readonly kind: "entries"; readonly slack: Matrix<Term<T>> }
  | {
      readonly kind: Cone["kind"];
      readonly bounds: readonly Matrix<Term<T>>[];
      readonly blocks: readonly Matrix<Term<T>>[];
      readonly p: NormOrder;
      readonly weights: readonly Rational[];
    }
);

export class Reader<T> {
  readonly algebra: SymbolicAlgebra<T>;
  private readonly interpreter: Interpreter<Entry<T>>;

  constructor(
    private readonly instance: Instance,
    private readonly terms: Terms<T>,
    variables: Variables,
  ) {
    this.algebra = new SymbolicAlgebra(terms);
    this.interpreter = instance.interpreter<T, Entry<T>>(terms.arithmetic, this.algebra, (name, at) => {
      const slot = variables.find(name, at);
      return slot && this.algebra.entriesOf(slot);
    });
  }

  /** The objective to minimise. */
  readObjective(): Term<T> {
    const { objective } = this.instance.model;
    const value = objective ? this.interpreter.compile(objective.expr)().values[0] : undefined;
    const term = this.algebra.toTerm(value ?? this.algebra.zero);
    return objective?.sense === "maximize" ? this.terms.negate(term) : term;
  }

  coneOf(constraint: Constraint): Cone | undefined {
    const { scope } = this.instance;
    return coneOf(constraint, scope, (expr) => isScalarShape(shapeOf(expr, scope)));
  }

  /** Visits each member of a constraint, as the given cone where it is one. */
  read(constraint: Constraint, cone: Cone | undefined, visit: (member: Member<T>) => void): void {
    const indices = indicesOf(constraint.family);
    const asCone = cone && this.compileCone(cone, indices);
    let asEntries: (() => Member<T>) | undefined;
    this.instance.sizes.nest(constraint.family, indices, () => {
      const written = asCone?.();
      if (written) return visit(written);
      asEntries ??= this.compileEntries(constraint, indices);
      return visit(asEntries());
    });
  }

  /** Affine terms that a constraint keeps at zero, or at least zero: its own rows, or the bound of its norm. */
  readFacts(constraint: Constraint, learn: (row: Term<T>) => void): void {
    const { scope } = this.instance;
    const cone = this.coneOf(constraint);
    const isLinear = isAffine(constraint.left, scope) && isAffine(constraint.right, scope);
    if (!isLinear && cone?.kind !== "norm" && cone?.kind !== "abs") return;
    this.read(constraint, isLinear ? undefined : cone && { ...cone, blocks: [] }, (member) => {
      for (const row of (member.kind === "entries" ? member.slack : member.bounds[0]).values) learn(row);
    });
  }

  private compileEntries({ left, relation, right, span }: Constraint, indices: readonly Index[]): () => Member<T> {
    const { algebra, interpreter } = this;
    const [small, large] = (relation === "<=" ? [left, right] : [right, left]).map((side) =>
      interpreter.compile(side, indices),
    );
    return () => {
      const slack = addAll(algebra, [large(), mapStored(small(), (entry) => algebra.negate(entry))], span);
      requireLength(slack.rows * slack.columns, span);
      const entries = allEntries(slack, algebra.zero, span).map((entry) => algebra.toTerm(entry));
      return { at: valuesOf(indices), kind: "entries", slack: matrix(slack.rows, slack.columns, entries) };
    };
  }

  /** Gives no member where the weights of a product make no power cone. */
  private compileCone(cone: Cone, indices: readonly Index[]): () => Member<T> | undefined {
    const { algebra, interpreter } = this;
    const compile = (part: Expr): (() => Matrix<Term<T>>) => {
      const value = interpreter.compile(part, indices);
      return () => mapStored(value(), (entry) => algebra.toTerm(entry));
    };
    const [bounds, blocks] = [cone.bounds.map(compile), cone.blocks.map(compile)];
    const order = compileOrder(interpreter, cone.kind === "norm" ? cone.p : undefined, indices);
    const exponents =
      cone.kind === "power"
        ? cone.weights.map((weight) => interpreter.environment.compileExponent(weight, indices))
        : [];
    return () => {
      const weights = exponents.map((exponent) => exponent());
      if (
        weights.length > 0 &&
        (weights.some((weight) => sign(weight) < 0) || weights.reduce((a, b) => a.add(b), ZERO).gt(ONE))
      )
        return undefined;
      const [own, entries] = [bounds.map((part) => part()), blocks.map((part) => part())];
      return { at: valuesOf(indices), kind: cone.kind, bounds: own, blocks: entries, p: order(), weights };
    };
  }
}
