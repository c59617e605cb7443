// A barrier file is a `.cone` model in other words: its objective is the barrier and its constraints are the domain.
import type { Expr, FunctionName } from "../algebra/expr.js";
import { parseStatements } from "../language/parse.js";
import { splitStatements, type Token } from "../language/tokens.js";
import { refuse } from "../model/check-expression.js";
import type { Model, Objective } from "../model/model.js";
import { isObjectiveKeyword } from "../model/names.js";

/** The claimed parameter is the `param` of this name. */
export const CLAIMED = "parameter";

export type BarrierModel = Model & { readonly objective: Objective };

/** A logarithm has the shape of `abs`, and is parsed as an alias of it. */
const LOGARITHMS: ReadonlyMap<string, FunctionName> = new Map([
  ["ln", "abs"],
  ["log", "abs"],
]);

export const logarithmOperand = (expr: Expr): Expr | undefined =>
  expr.kind === "call" && expr.alias ? expr.args[0] : undefined;

const keywordOf = ([first]: readonly Token[]): string => (first.kind === "name" ? first.text.toLowerCase() : "");

function refuseLogarithm(statement: readonly Token[]): void {
  const call = statement.find((token, k) => LOGARITHMS.has(token.text.toLowerCase()) && statement[k + 1].text === "(");
  if (call)
    refuse("unsupported", call.span, "a logarithm cannot define a value", "Write it in the barrier or the domain.");
}

/** The statement in the words of a model. The domain is open, so `<` means what `<=` does. */
function translate(statement: readonly Token[]): readonly Token[] {
  const keyword = keywordOf(statement);
  const [first, second] = statement;
  const rest = statement.slice(second.text === ":" || second.text === "=" ? 2 : 1);
  const word = (text: string, kind: Token["kind"] = "name"): Token => ({ ...first, kind, text });
  if (isObjectiveKeyword(keyword)) {
    refuse("syntax", first.span, "a barrier file has no objective", "Write barrier, and then the function.");
  }
  if (["dim", "param", "var", CLAIMED].includes(keyword)) {
    refuseLogarithm(statement);
    return keyword === CLAIMED ? [word("param"), word(CLAIMED), word("=", "operator"), ...rest] : statement;
  }
  if (keyword === "barrier") return [word("minimize"), ...rest];
  const comparison = keyword === "domain" ? [word("subject"), word("to"), ...rest] : statement;
  return comparison.map((token) => (/^[<>]$/.test(token.text) ? { ...token, text: `${token.text}=` } : token));
}

export function parseBarrier(text: string, file?: string): BarrierModel {
  const statements = splitStatements(text, file);
  const translated = statements.map(translate);
  for (const [keyword, example] of [
    ["barrier", "barrier -ln(x)"],
    [CLAIMED, "parameter 1"],
  ]) {
    const [first, second] = statements.filter((statement) => keywordOf(statement) === keyword);
    if (second) refuse("syntax", second[0].span, `this is a second ${keyword}`, "Keep only one.");
    if (first) continue;
    refuse("syntax", { file, line: 1, column: 1 }, `the file has no ${keyword}`, `Add a line such as: ${example}`);
  }
  const model = parseStatements(translated, file, LOGARITHMS);
  const equality = model.constraints.find((constraint) => constraint.relation === "==");
  if (equality) {
    refuse("domain", equality.span, "a domain with an equality has no interior", "Eliminate a variable instead.");
  }
  return model as BarrierModel;
}
