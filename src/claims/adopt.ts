// Restates a model over the parameters of another, so that its own declarations can assume nothing more.
import type { Declaration, Scope } from "../algebra/declaration.js";
import type { Expr } from "../algebra/expr.js";
import { declaredShape } from "../algebra/shape.js";
import { namedSize, sizeOf, substituteSize } from "../algebra/size.js";
import { exprKey, freeNames } from "../algebra/walk.js";
import { printExpr } from "../language/print.js";
import { isFactor } from "../model/check.js";
import { refuse } from "../model/check-expression.js";
import { type Model, scopeOf } from "../model/model.js";
import { namesIn, type Rename, renameDeclaration, renameModel } from "./rename.js";

interface Adopted {
  /** It declares the host's dimensions and parameters, and then its own definitions and variables. */
  readonly model: Model;
  /** What it declared and was not granted. */
  readonly notes: readonly string[];
}

export const parametersOf = (model: Model): Declaration[] => model.declarations.filter(({ role }) => role !== "var");

const nameOf = (expr?: Expr): string | undefined =>
  expr?.kind === "symbol" || expr?.kind === "member" ? expr.name : undefined;

/** The dimension that takes its value from a factor. */
export const rankOf = ({ value, shape }: Declaration): string | undefined =>
  value && isFactor(value) ? nameOf(shape[1]) : undefined;

const sizesOf = ({ family, shape }: Declaration): Expr[] => [...family.flatMap(({ from, to }) => [from, to]), ...shape];

export function layoutKey(declaration: Declaration, scope: Scope): string {
  const indices = declaration.family.map((_, k) => namedSize(`#${k}`));
  const places = new Map(declaration.family.map(({ name }, k) => [name, indices[k]]));
  const ends = declaration.family.flatMap(({ from, to }) => [from, to].map((end) => sizeOf(end, scope)));
  const { rows, columns } = declaredShape(declaration, scope, indices);
  return [...ends.map((end) => substituteSize(end, places)), rows, columns].map(({ key }) => key).join(";");
}

/** What each free dimension of the guest must be, since it is a size of a parameter that both declare. */
function settleDimensions(host: Scope, guest: Model): Map<string, Expr> {
  const settled = new Map<string, Expr>();
  const scope = scopeOf(guest);
  for (const own of parametersOf(guest)) {
    const shared = own.role === "param" ? host.get(own.name) : undefined;
    if (shared?.family.length !== own.family.length) continue;
    const theirs = sizesOf(shared);
    sizesOf(own).forEach((size, k) => {
      const dimension = scope.get(nameOf(size) ?? "");
      if (!dimension || dimension.value || settled.has(dimension.name) || !theirs[k]) return;
      const isClosed = [...freeNames(theirs[k])].every((name) => host.has(name));
      if (size.kind === "member" ? theirs[k].kind === "member" : isClosed) settled.set(dimension.name, theirs[k]);
    });
  }
  return settled;
}

function spell({ name, family, shape }: Declaration): string {
  const indices = family.map((range) => `${range.name} in ${printExpr(range.from)}:${printExpr(range.to)}`);
  const sizes = shape.map((size) => printExpr(size));
  return `${name}${indices.length ? `[${indices.join(", ")}]` : ""}${sizes.length ? `(${sizes.join(", ")})` : ""}`;
}

function assumesMore({ property: own }: Declaration, { property: granted }: Declaration): boolean {
  if (!own || !granted) return own !== undefined;
  if (own.kind !== "lower" || granted.kind !== "lower") return own.kind !== granted.kind && granted.kind !== "pd";
  return own.bound.gt(granted.bound) || (own.bound.equals(granted.bound) && own.strict && !granted.strict);
}

class Adoption {
  readonly notes: string[] = [];
  readonly scope: Map<string, Declaration>;
  private readonly host: Scope;
  private readonly names = new Map<string, string>();
  private readonly reserved: ReadonlySet<string>;
  private readonly taken: Set<string>;
  private readonly settled: Map<string, Expr>;
  private readonly ranks: ReadonlySet<string | undefined>;

  constructor(
    host: Model,
    private readonly guest: Model,
  ) {
    const shared = { declarations: parametersOf(host), constraints: [] };
    this.host = scopeOf(shared);
    this.scope = new Map(this.host);
    this.reserved = namesIn(shared);
    this.taken = new Set([...this.reserved, ...namesIn(guest)]);
    this.settled = settleDimensions(this.host, guest);
    this.ranks = new Set(guest.declarations.map(rankOf));
  }

  readonly rename: Rename = (name) => this.names.get(name) ?? (this.host.has(name) ? this.setApart(name) : name);

  private setApart(name: string): string {
    let fresh = name;
    if (this.reserved.has(name)) while (this.taken.has(fresh)) fresh += "_";
    this.taken.add(fresh);
    this.names.set(name, fresh);
    return fresh;
  }

  private keep(own: Declaration, value?: Expr): void {
    this.setApart(own.name);
    const renamed = renameDeclaration(own, this.rename);
    const property = own.role === "var" ? own.property : undefined;
    this.scope.set(renamed.name, { ...renamed, property, value: value ?? renamed.value });
  }

  private share(own: Declaration, shared: Declaration): void {
    this.names.set(own.name, shared.name);
    if (layoutKey(renameDeclaration(own, this.rename), this.scope) !== layoutKey(shared, this.scope)) {
      const cause = `this is ${spell(own)}, but the model that it is compared with has ${spell(shared)}, whose sizes need not be these`;
      refuse("shape", own.span, cause, "Declare the parameters alike in both.");
    }
    if (assumesMore(own, shared)) this.notes.push(`What only the claim assumes about ${own.name} was not granted.`);
  }

  private isUsed(name: string): boolean {
    const declarations = this.guest.declarations.filter((other) => other.name !== name);
    const needed = declarations.filter(({ role, value }) => role === "var" || value);
    return namesIn({ ...this.guest, declarations: needed }).has(name);
  }

  private define(own: Declaration, value: Expr, namesake?: Declaration): void {
    const renamed = renameDeclaration({ ...own, name: "", value }, this.rename).value;
    const indices = ({ family }: Declaration): string => family.map(({ name }) => name).join();
    const isSame = renamed && namesake?.value && exprKey(renamed) === exprKey(namesake.value);
    if (isSame && indices(own) === indices(namesake) && sizesOf(own).length === sizesOf(namesake).length)
      this.share(own, namesake);
    else {
      if (namesake?.role === "param")
        this.notes.push(`The claim gives ${own.name} a value of its own, which binds only the claim.`);
      this.keep(own);
    }
  }

  add(own: Declaration): void {
    const settled = this.settled.get(own.name);
    const found = this.host.get(nameOf(settled) ?? own.name);
    const namesake = found?.role === own.role ? found : undefined;
    if (own.role === "var") this.keep(own);
    else if (own.value) this.define(own, own.value, namesake);
    else if (settled && namesake?.name === nameOf(settled) && namesake?.family.length === own.family.length)
      this.share(own, namesake);
    else if (settled || this.ranks.has(own.name)) this.keep(own, settled);
    else if (namesake) this.share(own, namesake);
    else if (this.isUsed(own.name)) {
      const cause = `the model that this one is compared with has no ${own.role} ${own.name}`;
      refuse("name", own.span, cause, `Use that model's name for it, or define it: ${own.role} ${own.name} = ...`);
    }
  }
}

/** Shared parameters keep the host's shapes, values and properties. The guest's own must have definitions. */
export function adopt(host: Model, guest: Model): Adopted {
  const adoption = new Adoption(host, guest);
  for (const declaration of guest.declarations) adoption.add(declaration);
  const { rename, notes, scope } = adoption;
  const model = { ...renameModel({ ...guest, declarations: [] }, rename), declarations: [...scope.values()] };
  return { model, notes };
}
