// The `set` lines of a map.
import { symbol } from "../../algebra/build.js";
import type { Declaration } from "../../algebra/declaration.js";
import type { Expr } from "../../algebra/expr.js";
import { declaredShape, isScalarShape, shapeOf } from "../../algebra/shape.js";
import { namedSize } from "../../algebra/size.js";
import type { Span } from "../../exact/errors.js";
import type { Cursor } from "../../language/cursor.js";
import { refuse } from "../../model/check-expression.js";
import { type Model, scopeOf, variablesOf } from "../../model/model.js";
import { layoutKey, parametersOf } from "../adopt.js";
import { renameDeclaration, renameExpr, renameModel } from "../rename.js";
import { readExpression } from "./models.js";
import type { Named, PointMapping } from "./types.js";

/** Marks the variables of the image, since the two models may share names. No name can hold it. */
export const IMAGE_MARK = "@";

export class MapReader {
  private readonly target: Model;
  private readonly definitions = new Map<string, Declaration>();

  constructor(
    private readonly from: Named,
    private readonly to: Named,
  ) {
    const own = new Set(variablesOf(to.model).map(({ name }) => name));
    this.target = renameModel(to.model, (name) => (own.has(name) ? IMAGE_MARK + name : name));
  }

  private define(variable: Declaration, value: Expr): void {
    this.definitions.set(variable.name, { ...variable, name: IMAGE_MARK + variable.name, value });
  }

  /** `z[i] = …`. On the right a name is that of the first model, or else of a variable that is already set. */
  read(cursor: Cursor): void {
    const { text, span } = cursor.name("Write set NAME = EXPRESSION.");
    const declared = variablesOf(this.to.model).find(({ name }) => name === text);
    if (!declared || this.definitions.has(text))
      refuse(
        "name",
        span,
        `${text} is not a variable of ${this.to.name} that is still to be set`,
        "Set each variable once.",
      );
    const form = `Write set ${text}${declared.family.length ? `[${declared.family.map(({ name }) => name)}]` : ""} = EXPRESSION.`;
    const indices = declared.family.map((_, k) => {
      cursor.expect(k === 0 ? "[" : ",", form);
      return cursor.name(form).text;
    });
    if (indices.length > 0) cursor.expect("]", form);
    cursor.expect("=", form);
    const source = scopeOf(this.from.model);
    const earlier = variablesOf(this.to.model).filter(({ name }) => this.definitions.has(name) && !source.has(name));
    const scope = scopeOf({ declarations: [...parametersOf(this.to.model), ...source.values(), ...earlier] });
    const clash = indices.find((name, k) => scope.has(name) || indices.indexOf(name) !== k);
    if (clash) refuse("name", span, `the index ${clash} has a name that is in use`, "Use another letter.");
    const value = readExpression(cursor, scope, indices);
    const sizes = indices.map((name) => namedSize(name));
    const [wanted, found] = [declaredShape(declared, scope, sizes), shapeOf(value, scope)];
    if (!isScalarShape(found) && (wanted.rows.key !== found.rows.key || wanted.columns.key !== found.columns.key))
      refuse("shape", value.span, `this does not have the shape of ${text}`, "Give it that shape, or give a scalar.");
    const family = declared.family.map(({ name }) => name);
    const variable = { ...renameDeclaration(declared, (name) => indices[family.indexOf(name)] ?? name), name: text };
    this.define(
      variable,
      renameExpr(value, (name) => (earlier.some((each) => each.name === name) ? IMAGE_MARK + name : name)),
    );
  }

  /** A variable that is not set keeps the value of its namesake. */
  finish(span: Span): PointMapping {
    const { from, to } = this;
    for (const variable of variablesOf(to.model).filter(({ name }) => !this.definitions.has(name))) {
      const namesake = variablesOf(from.model).find(({ name }) => name === variable.name);
      if (!namesake || layoutKey(namesake, scopeOf(from.model)) !== layoutKey(variable, scopeOf(to.model)))
        refuse("name", span, `the map does not give ${variable.name}`, `Add a line: set ${variable.name} = ...`);
      this.define(
        variable,
        symbol(
          variable.name,
          variable.family.map(({ name }) => symbol(name)),
        ),
      );
    }
    return { kind: "map", from, to: { ...to, model: this.target }, definitions: [...this.definitions.values()] };
  }
}
