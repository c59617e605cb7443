// Models written from TypeScript. `build` gives the Model that the parser gives for the same statements.
import { symbol } from "../algebra/build.js";
import type { Declaration, Property } from "../algebra/declaration.js";
import { assembleModel, type Comparison } from "./assemble.js";
import { refuse } from "./check-expression.js";
import type { Model, Objective } from "./model.js";
import { type Condition, type Entry, exactValue, exprOf, type Index, type Operand, Term } from "./term.js";

/** A function from indices to a member: `Q(i)` is `Q[i]`. */
export type Family = (...indices: Entry[]) => Term;

type Bound = `>= ${string}` | `> ${string}`;

export interface DimOptions {
  readonly family?: readonly Index[];
  readonly property?: Bound;
  readonly value?: Operand;
}

export interface ParamOptions extends Omit<DimOptions, "property"> {
  readonly shape?: readonly [] | readonly [Entry] | readonly [Entry, Entry];
  readonly property?: Bound | "psd" | "pd";
}

export interface VariableOptions extends Pick<ParamOptions, "family" | "shape"> {
  readonly property?: ">= 0";
}

export interface ConstraintOptions {
  readonly label?: string;
  readonly family?: readonly Index[];
}

/** The options of a declaration that is a family. */
type Indexed<Options> = Options & { readonly family: readonly [Index, ...Index[]] };
type Single<Options> = Options & { readonly family?: undefined };

function propertyOf(text: string): Property {
  if (text === "psd" || text === "pd") return { kind: text };
  const match = /^>(=?)(.*)$/.exec(text);
  if (!match) refuse("syntax", undefined, `"${text}" is no property`, 'Use ">= 0", "> 0", "psd" or "pd".');
  return { kind: "lower", bound: exactValue(match[2]), strict: match[1] === "" };
}

export class ModelBuilder {
  private readonly declarations: Declaration[] = [];
  private readonly comparisons: Comparison[] = [];
  private objective?: Objective;

  dim(name: string, options?: Single<DimOptions>): Term;
  dim(name: string, options: Indexed<DimOptions>): Family;
  dim(name: string, options: DimOptions = {}): Term | Family {
    return this.declare("dim", name, options);
  }

  param(name: string, options?: Single<ParamOptions>): Term;
  param(name: string, options: Indexed<ParamOptions>): Family;
  param(name: string, options: ParamOptions = {}): Term | Family {
    return this.declare("param", name, options);
  }

  variable(name: string, options?: Single<VariableOptions>): Term;
  variable(name: string, options: Indexed<VariableOptions>): Family;
  variable(name: string, options: VariableOptions = {}): Term | Family {
    return this.declare("var", name, options);
  }

  minimize(objective: Operand): this {
    return this.aim("minimize", objective);
  }

  maximize(objective: Operand): this {
    return this.aim("maximize", objective);
  }

  subjectTo({ sides, relations }: Condition, { label, family = [] }: ConstraintOptions = {}): this {
    this.comparisons.push({ label, family: family.map(({ range }) => range), sides, relations });
    return this;
  }

  /** Checks the statements so far, and throws a ConesmithError if they do not make a model. */
  build(): Model {
    return assembleModel(this.declarations, this.objective, this.comparisons);
  }

  private aim(sense: Objective["sense"], objective: Operand): this {
    if (this.objective) refuse("syntax", undefined, "this is a second objective", "Keep only one.");
    this.objective = { sense, expr: exprOf(objective) };
    return this;
  }

  private declare(role: Declaration["role"], name: string, options: ParamOptions): Term | Family {
    const { family = [], shape = [], property, value } = options;
    this.declarations.push({
      role,
      name,
      family: family.map(({ range }) => range),
      shape: shape.map(exprOf),
      ...(property && { property: propertyOf(property) }),
      ...(value !== undefined && { value: exprOf(value) }),
    });
    const member: Family = (...indices) => new Term(symbol(name, indices.map(exprOf)));
    return family.length > 0 ? member : member();
  }
}
