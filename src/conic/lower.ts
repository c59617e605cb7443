// From a model with data to a conic program, in doubles for the solver or in rationals for certificates.
import type { Expr } from "../algebra/expr.js";
import { ifRational } from "../exact/arithmetic.js";
import { ConesmithError, type Span } from "../exact/errors.js";
import type { ExactProgram } from "../exact/program.js";
import { type Rational, toNumber } from "../exact/rational.js";
import { type Cone, isAffine } from "../model/cones.js";
import { EXACT_FIELD, type Field, floatField } from "../model/definite.js";
import { type Instance, instantiate } from "../model/instance.js";
import { boundLabel, type Constraint, type Model, variablesOf } from "../model/model.js";
import { Term, Terms } from "../model/terms.js";
import type { Data } from "../model/values.js";
import { Variables } from "../model/variables.js";
import { assemble, exactAffine, exactCone } from "./assemble.js";
import { lowerStatement, type MemberDuals } from "./constraints.js";
import { type Block, Context, type Reading } from "./context.js";
import { Epigraphs } from "./epigraph.js";
import { Facts } from "./facts.js";
import { lowerObjective } from "./objective.js";
import type { ConicProgram } from "./program.js";
import { learnFacts, Reader } from "./statements.js";

export interface ConstraintDuals {
  readonly constraint: Constraint;
  readonly cone?: Cone;
  /** In the order of the family. */
  readonly members: readonly MemberDuals[];
}

export interface Lowered {
  /** The problem as a minimisation. Its first columns are the user's variables. */
  readonly program: ConicProgram;
  readonly variables: Variables;
  readonly constraints: readonly ConstraintDuals[];
  /** The multiplier of `>= 0`, by column. */
  readonly bounds: readonly (Reading | undefined)[];
  readonly pinched: readonly Block<number>[];
}

/** Lowers one constraint, or the objective if there is none. It may check more, or explain a refusal. */
type Supervisor<T> = <Result>(constraint: Constraint | undefined, lower: () => Result, pass: Pass<T>) => Result;

class Pass<T> {
  readonly reader: Reader<T>;
  readonly facts: Facts<T>;
  readonly context: Context<T>;
  readonly epigraphs: Epigraphs<T>;

  constructor(
    readonly instance: Instance,
    field: Field<T>,
    readonly variables = new Variables(instance.sizes, variablesOf(instance.model)),
    isImplied = (term: Term<T>): boolean => this.facts.imply(term),
  ) {
    const terms = new Terms(field.arithmetic);
    this.reader = new Reader(instance, terms, variables);
    this.facts = new Facts(terms);
    this.context = new Context(field, variables.count, (column) => variables.nameOf(column), isImplied);
    this.epigraphs = new Epigraphs(this.context);
  }

  private lowerBounds(): (Reading | undefined)[] {
    const bounds = new Array<Reading | undefined>(this.variables.count);
    for (const slot of this.variables.slots) {
      if (!this.instance.scope.get(slot.declaration.name)?.property) continue;
      this.context.label = boundLabel(slot.declaration.name);
      this.reader.algebra.entriesOf(slot).values.forEach((entry, k) => {
        this.facts.add(entry, ">=");
        bounds[slot.start + k] = this.context.addRow("nonnegative", entry);
      });
    }
    return bounds;
  }

  lowerObjective<Objective>(lower: (epigraphs: Epigraphs<T>, term: Term<T>) => Objective): Objective {
    const { term, restricted } = this.reader.readObjective();
    this.context.label = "objective";
    const objective = lower(this.epigraphs, term);
    for (const atom of restricted) this.epigraphs.enforceDomain(atom);
    return objective;
  }

  /** Every constraint is read before any is lowered, so signs may be stated in any order. */
  run<Objective>(lower: (epigraphs: Epigraphs<T>, term: Term<T>) => Objective, supervise: Supervisor<T>) {
    const bounds = this.lowerBounds();
    const statements = this.instance.model.constraints.map((constraint) => this.reader.read(constraint));
    for (const statement of statements) learnFacts(this.facts, this.context.terms, statement);
    const constraints = statements.map((statement): ConstraintDuals => {
      const { constraint, cone } = statement;
      return {
        constraint,
        cone,
        members: supervise(constraint, () => lowerStatement(this.epigraphs, statement), this),
      };
    });
    return { bounds, constraints, objective: supervise(undefined, () => this.lowerObjective(lower), this) };
  }
}

const epigraphObjective = (epigraphs: Epigraphs<Rational>, term: Term<Rational>): Term<Rational> =>
  epigraphs.upper(term);

/** A refusal of an atom that lowering made itself points at the whole constraint. */
function located<T, Result>(constraint: Constraint | undefined, lower: () => Result, { instance }: Pass<T>): Result {
  try {
    return lower();
  } catch (error) {
    const span: Span | undefined = constraint ? constraint.span : instance.model.objective?.expr.span;
    if (!(error instanceof ConesmithError) || error.span) throw error;
    const place = span ? "" : ` (in ${constraint ? constraint.label : "the objective"})`;
    throw new ConesmithError(error.code, error.message + place, { ...error, span });
  }
}

function nonlinearParts(expr: Expr, instance: Instance): Expr[] {
  if (isAffine(expr, instance.scope)) return [];
  if (expr.kind === "add") return expr.terms.flatMap((term) => nonlinearParts(term, instance));
  if (expr.kind === "negate") return nonlinearParts(expr.operand, instance);
  return expr.kind === "sum" ? nonlinearParts(expr.body, instance) : [expr];
}

/** Lowers one statement again in rationals, for its refusal alone. Returns false if its numbers are not all written. */
function confirmExactly({ instance, variables, facts }: Pass<number>, constraint: Constraint | undefined): boolean {
  const sides = constraint
    ? [constraint.left, constraint.right]
    : instance.model.objective
      ? [instance.model.objective.expr]
      : [];
  if (!sides.flatMap((side) => nonlinearParts(side, instance)).every((part) => instance.isWritten(part))) return false;
  const pass = new Pass(instance, EXACT_FIELD, variables, ({ constant, columns, coefficients }) =>
    facts.imply(new Term(toNumber(constant), columns, coefficients.map(toNumber))),
  );
  const lower = (): unknown =>
    constraint ? lowerStatement(pass.epigraphs, pass.reader.read(constraint)) : pass.lowerObjective(epigraphObjective);
  return ifRational(() => located(constraint, lower, pass)) !== undefined;
}

/** Doubles decide what is clear. What is close to the edge is decided exactly, unless it comes from data. */
const superviseFloat: Supervisor<number> = (constraint, lower, pass) => {
  const { context, instance } = pass;
  context.doubt = "none";
  try {
    const result = located(constraint, lower, pass);
    const doubt: Context<number>["doubt"] = pass.context.doubt;
    if (doubt !== "none" && !confirmExactly(pass, constraint) && doubt === "tolerance") {
      const place = constraint ? `the quadratic in ${constraint.label}` : "the quadratic in the objective";
      instance.warn(`${place} is convex only to a relative ${instance.psdTolerance}`);
    }
    return result;
  } catch (error) {
    if (error instanceof ConesmithError && error.direction && context.doubt === "none")
      confirmExactly(pass, constraint);
    throw error;
  }
};

export function lower(instance: Instance): Lowered {
  const pass = new Pass(instance, floatField(instance.psdTolerance));
  const { context, variables } = pass;
  const { bounds, constraints, objective } = pass.run(lowerObjective, superviseFloat);
  return {
    program: assemble(context, objective.form, objective.affine),
    variables,
    constraints,
    bounds,
    pinched: context.pinched,
  };
}

/** The model in rational cones. The columns after the user's variables bound its atoms, and are named `#1`, `#2`, …. */
export function lowerExact(model: Model, data: Data = {}): ExactProgram {
  const pass = new Pass(instantiate(model, data, { precision: "exact" }), EXACT_FIELD);
  const { context, variables } = pass;
  const { objective } = pass.run(epigraphObjective, located);
  const sense = model.objective?.sense ?? "minimize";
  return {
    sense,
    variables: Array.from({ length: context.columns }, (_, k) =>
      k < variables.count ? variables.nameOf(k) : `#${k - variables.count + 1}`,
    ),
    objective: exactAffine(sense === "maximize" ? context.terms.negate(objective) : objective),
    cones: context.blocks.map(exactCone),
  };
}
