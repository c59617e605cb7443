// The models that one claim speaks of, all over the parameters of the first that it names.
import type { Scope } from "../../algebra/declaration.js";
import type { Expr } from "../../algebra/expr.js";
import { isScalarShape, shapeOf } from "../../algebra/shape.js";
import type { Cursor } from "../../language/cursor.js";
import { ExpressionReader } from "../../language/expression.js";
import { requireDots } from "../../language/parse.js";
import type { Token } from "../../language/tokens.js";
import { checkExpression, refuse } from "../../model/check-expression.js";
import { type Model, scopeOf } from "../../model/model.js";
import { nearestName } from "../../model/names.js";
import { adopt, parametersOf } from "../adopt.js";
import type { Named } from "./types.js";

export function readModelName(cursor: Cursor): Token {
  return cursor.name("Name a model that an earlier model statement defines.");
}

export function lookUp(models: ReadonlyMap<string, Model>, { text, span }: Token): Model {
  const near = models.has(text) ? undefined : nearestName(text, models.keys());
  const remedy = near ? `Did you mean ${near}?` : "Define it first, with a model statement.";
  return models.get(text) ?? refuse("name", span, `there is no model ${text}`, remedy);
}

export function readExpression(cursor: Cursor, scope: Scope, indices: readonly string[] = []): Expr {
  const undotted: Expr[] = [];
  const expr = new ExpressionReader(cursor, { scope, undotted }).expression();
  checkExpression(expr, { scope, indices });
  requireDots(undotted, scope);
  return expr;
}

export class Cast {
  private readonly named = new Map<string, Named>();
  host?: Model;

  constructor(readonly models: ReadonlyMap<string, Model>) {}

  get(token: Token): Named {
    const written = lookUp(this.models, token);
    this.host ??= written;
    const name = token.text;
    const named = this.named.get(name) ?? {
      name,
      model: written === this.host ? written : adopt(this.host, written).model,
    };
    this.named.set(name, named);
    return named;
  }

  read(cursor: Cursor): Named {
    return this.get(readModelName(cursor));
  }

  /** A scalar in the parameters. */
  readConstant(cursor: Cursor): Expr {
    const scope = scopeOf({ declarations: this.host ? parametersOf(this.host) : [] });
    const expr = readExpression(cursor, scope);
    if (!isScalarShape(shapeOf(expr, scope)))
      refuse("shape", expr.span, "this is not a scalar", "A value is one number.");
    return expr;
  }
}
