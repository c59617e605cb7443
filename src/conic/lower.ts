// From a model with data to a conic program, in doubles for the solver or in rationals for certificates.
import { ifRational } from "../exact/arithmetic.js";
import { ConesmithError, type Span } from "../exact/errors.js";
import type { ExactProgram } from "../exact/program.js";
import { type Rational, toNumber } from "../exact/rational.js";
import type { Cone } from "../model/cones.js";
import { EXACT_FIELD, type Field, floatField } from "../model/data/definite.js";
import { type Instance, instantiate } from "../model/instance.js";
import { boundLabel, type Constraint, type Model, variablesOf } from "../model/model.js";
import { Term } from "../model/symbolic/terms.js";
import { Variables } from "../model/symbolic/variables.js";
import type { Data } from "../model/values.js";
import { assemble, exactAffine, exactCones } from "./assemble.js";
import { lowerMember, type MemberDuals } from "./constraints.js";
import { Context } from "./context.js";
import { Epigraphs } from "./epigraph.js";
import { Facts } from "./facts.js";
import { lowerObjective } from "./objective.js";
import type { ConicProgram } from "./program.js";
import type { Block } from "./rows.js";
import { Reader } from "./statements.js";
import { hasWrittenCurvature } from "./written.js";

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
  /** For each column that is declared `>= 0`, the row that says so. */
  readonly boundRows: Int32Array;
  readonly pinched: readonly Block[];
}

/** Runs the lowering of one constraint, or of the objective if there is none. It may check more, or explain a refusal. */
type Supervisor<T> = <Result>(constraint: Constraint | undefined, lower: () => Result, pass: Pass<T>) => Result;
type ObjectiveLowering<T, Objective> = (epigraphs: Epigraphs<T>, term: Term<T>) => Objective;

/** The lowering of one instance in one precision. */
class Pass<T> {
  readonly facts: Facts<T>;
  readonly context: Context<T>;
  private readonly reader: Reader<T>;
  private readonly epigraphs: Epigraphs<T>;

  constructor(
    readonly instance: Instance,
    field: Field<T>,
    readonly variables = new Variables(instance.sizes, variablesOf(instance.model)),
    isImplied = (term: Term<T>): boolean => this.facts.imply(term),
  ) {
    this.context = new Context(field, variables.count, (column) => variables.nameOf(column), isImplied);
    this.reader = new Reader(instance, this.context.terms, variables);
    this.epigraphs = new Epigraphs(this.context);
    // Any constraint may state a sign, a later one too. They are read for that only if the declarations fall short.
    this.facts = new Facts(this.context.terms, (learn) => {
      for (const constraint of instance.model.constraints) {
        this.reader.readFacts(constraint, (row) => learn(row, constraint.relation === "=="));
      }
    });
  }

  private lowerBounds(): Int32Array {
    const { rows, terms } = this.context;
    const boundRows = new Int32Array(this.variables.count);
    for (const slot of this.variables.slots) {
      const { name } = slot.declaration;
      if (!this.instance.scope.get(name)?.property) continue;
      rows.label = boundLabel(name);
      for (let column = slot.start; column < slot.start + slot.rows * slot.columns; column++) {
        this.facts.declareNonnegative(column);
        boundRows[column] = rows.constants.length;
        rows.addRow("nonnegative", terms.variable(column));
      }
    }
    return boundRows;
  }

  private enforceDomains(): void {
    for (const atom of this.reader.algebra.restricted.splice(0)) this.epigraphs.enforceDomain(atom);
  }

  lowerConstraint(constraint: Constraint): ConstraintDuals {
    const cone = this.reader.coneOf(constraint);
    const members: MemberDuals[] = [];
    this.context.rows.label = constraint.label;
    this.reader.read(constraint, cone, (member) => {
      members.push(lowerMember(this.epigraphs, constraint, member));
      this.enforceDomains();
    });
    return { constraint, cone, members };
  }

  lowerObjective<Objective>(lower: ObjectiveLowering<T, Objective>): Objective {
    this.context.rows.label = "objective";
    this.context.rows.member = [];
    const objective = lower(this.epigraphs, this.reader.readObjective());
    this.enforceDomains();
    return objective;
  }

  run<Objective>(lower: ObjectiveLowering<T, Objective>, supervise: Supervisor<T>) {
    const boundRows = this.lowerBounds();
    const constraints = this.instance.model.constraints.map((constraint) =>
      supervise(constraint, () => this.lowerConstraint(constraint), this),
    );
    return { boundRows, constraints, objective: supervise(undefined, () => this.lowerObjective(lower), this) };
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

/** Lowers one statement again in rationals, for its refusal alone. Returns false if its numbers are not all written. */
function confirmExactly({ instance, variables, facts }: Pass<number>, constraint: Constraint | undefined): boolean {
  const sides = constraint ? [constraint.left, constraint.right] : [instance.model.objective?.expr];
  if (!sides.every((side) => side && hasWrittenCurvature(side, instance))) return false;
  const pass = new Pass(instance, EXACT_FIELD, variables, ({ constant, columns, coefficients }) =>
    facts.imply(new Term(toNumber(constant), columns, coefficients.map(toNumber))),
  );
  const lower = (): unknown => (constraint ? pass.lowerConstraint(constraint) : pass.lowerObjective(epigraphObjective));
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
  const { boundRows, constraints, objective } = pass.run(lowerObjective, superviseFloat);
  return {
    program: assemble(context, objective.form, objective.affine),
    variables,
    constraints,
    boundRows,
    pinched: context.pinched,
  };
}

/** The model in rational cones. The columns after the user's variables bound its atoms, and are named `#1`, `#2`, …. */
export function lowerExact(model: Model, data: Data = {}, warn?: (message: string) => void): ExactProgram {
  const pass = new Pass(instantiate(model, data, { precision: "exact" }), EXACT_FIELD);
  for (const warning of pass.instance.warnings) warn?.(warning);
  const { context, variables } = pass;
  const { objective } = pass.run(epigraphObjective, located);
  const sense = model.objective?.sense ?? "minimize";
  return {
    sense,
    variables: Array.from({ length: context.columns }, (_, k) =>
      k < variables.count ? variables.nameOf(k) : `#${k - variables.count + 1}`,
    ),
    objective: exactAffine(sense === "maximize" ? context.terms.negate(objective) : objective),
    cones: exactCones(context.rows),
  };
}
