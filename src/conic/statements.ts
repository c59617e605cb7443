// The first pass of lowering: the model's expressions become terms, and its affine constraints become facts.
import type { Expr } from "../algebra/expr.js";
import { isScalarShape, shapeOf } from "../algebra/shape.js";
import { ONE, type Rational, sign, ZERO } from "../exact/rational.js";
import type { NormOrder } from "../model/algebra.js";
import { type Cone, coneOf } from "../model/cones.js";
import { compileOrder } from "../model/functions.js";
import type { Instance } from "../model/instance.js";
import type { Interpreter } from "../model/interpret.js";
import { allEntries, type Matrix, mapStored, matrix } from "../model/matrix.js";
import type { Constraint } from "../model/model.js";
import { addAll } from "../model/operations.js";
import { type Index, indicesOf, requireLength, valuesOf } from "../model/sizes.js";
import { type Entry, SymbolicAlgebra } from "../model/symbolic.js";
import type { Atom, Term, Terms } from "../model/terms.js";
import type { Variables } from "../model/variables.js";
import type { Facts } from "./facts.js";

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

export interface Statement<T> {
  readonly constraint: Constraint;
  readonly cone?: Cone;
  readonly members: readonly Member<T>[];
  /** Its atoms that are not defined everywhere. */
  readonly restricted: readonly Atom<T>[];
}

export class Reader<T> {
  readonly algebra: SymbolicAlgebra<T>;
  private readonly interpreter: Interpreter<Entry<T>>;
  private rows = 0;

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
  readObjective(): { term: Term<T>; restricted: Atom<T>[] } {
    const { objective } = this.instance.model;
    const value = objective ? this.interpreter.compile(objective.expr)().values[0] : undefined;
    const term = this.algebra.toTerm(value ?? this.algebra.zero);
    const restricted = this.algebra.restricted.splice(0);
    return { term: objective?.sense === "maximize" ? this.terms.negate(term) : term, restricted };
  }

  read(constraint: Constraint): Statement<T> {
    const { scope, sizes } = this.instance;
    const indices = indicesOf(constraint.family);
    const cone = coneOf(constraint, scope, (expr) => isScalarShape(shapeOf(expr, scope)));
    const asCone = cone && this.compileCone(cone, indices);
    let asEntries: (() => Member<T>) | undefined;
    const members: Member<T>[] = [];
    sizes.nest(constraint.family, indices, () => {
      const written = asCone?.();
      if (!written) asEntries ??= this.compileEntries(constraint, indices);
      members.push(written ?? (asEntries as () => Member<T>)());
    });
    return { constraint, cone, members, restricted: this.algebra.restricted.splice(0) };
  }

  private compileEntries({ left, relation, right, span }: Constraint, indices: readonly Index[]): () => Member<T> {
    const { algebra, interpreter } = this;
    const [small, large] = (relation === "<=" ? [left, right] : [right, left]).map((side) =>
      interpreter.compile(side, indices),
    );
    return () => {
      const slack = addAll(algebra, [large(), mapStored(small(), (entry) => algebra.negate(entry))], span);
      this.rows = requireLength(this.rows + slack.rows * slack.columns, span);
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

/** A norm or a sum of squares of affine entries, which no lowering lets become negative. */
const isPlainSize = <T>(atom: Atom<T>): boolean =>
  (atom.kind === "norm" || atom.kind === "squares") && atom.entries.every((entry) => entry.isAffine);

export function learnFacts<T>(facts: Facts<T>, terms: Terms<T>, { constraint, members }: Statement<T>): void {
  const isEquality = constraint.relation === "==";
  for (const member of members) {
    if (member.kind === "entries") {
      for (const row of member.slack.values) {
        if (row.isAffine) facts.add(row, isEquality ? "==" : ">=");
        else if (
          !isEquality &&
          row.atoms.every(({ weight, atom }) => terms.arithmetic.sign(weight) < 0 && isPlainSize(atom))
        ) {
          facts.add(row.withAtoms(), ">=");
        }
      }
    } else if (member.kind === "norm" || (member.kind === "rotated" && isUnitBound(terms, member.bounds[1]))) {
      for (const bound of member.bounds[0].values) facts.add(bound, ">=");
    }
  }
}

/** Whether the second bound of a rotated cone is a positive number, so that the first needs no known sign. */
export function isUnitBound<T>({ arithmetic }: Terms<T>, { values: [bound] }: Matrix<Term<T>>): boolean {
  return bound?.isConstant === true && arithmetic.sign(bound.constant) > 0;
}
