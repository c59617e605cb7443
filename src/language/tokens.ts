// Splits the text of a model into statements, and those into tokens.
import type { Span } from "../exact/errors.js";
import { LIMITS } from "../exact/limits.js";
import { refuse, refuseNesting } from "../model/check-expression.js";
import { isObjectiveKeyword, nameAt } from "../model/names.js";

export interface Token {
  /** Every statement closes with an `end`. */
  readonly kind: "name" | "number" | "quoted" | "operator" | "superscript" | "end";
  /** Pasted signs are given in their plain spelling. */
  readonly text: string;
  readonly span: Required<Omit<Span, "file">> & Span;
}

const PLAIN_SPELLINGS: Readonly<Record<string, string>> = {
  "<=": "≤ ⩽ ≦",
  ">=": "≥ ⩾ ≧",
  "-": "− – ‐ ‑",
  "*": "· ⋅ × ∙ ∗ \u2062",
  "/": "÷ ∕ ⁄",
  "'": "ᵀ ′ ’ ⊤ .'",
  ".*": "⊙ ∘",
};

const PLAIN = new Map(
  Object.entries(PLAIN_SPELLINGS).flatMap(([plain, pasted]) => pasted.split(" ").map((sign) => [sign, plain] as const)),
);

/** Not in Unicode mode, in which a long comment or number would overflow the stack. */
const TOKEN = new RegExp(
  [
    /(\r\n|[\n\r\u0085\u2028\u2029])/.source,
    /([^\S\n\r\u2028\u2029]+|[\u200b\u2060]|#[^\n\r\u0085\u2028\u2029]*)/.source,
    // The point of `2.*x` belongs to the operator.
    /((?:\d+(?:\.(?![*/^'.])\d*)?|\.\d+)(?:[eE][-+−]?\d+)?|[¼-¾⅐-⅞])/.source,
    String.raw`("(?:[^"\\\n\r]|\\.){0,${LIMITS.name}}")`,
    /(⁻?[⁰¹²³⁴-⁹]+)/.source,
    `([<>=!]=|\\*\\*|\\.[*/^']|[-+*/^'()[\\],;:=<>.∞∈${[...PLAIN.keys()].filter((sign) => sign.length === 1).join("")}])`,
  ].join("|"),
  "y",
);

const GROUPS = ["newline", "blank", "number", "quoted", "superscript", "operator"] as const;

const CLOSERS = new Map([
  ["(", ")"],
  ["[", "]"],
]);
const CONTINUING = new Set("+ - * / ^ .* ./ .^ <= >= == = , :".split(" "));

const STRAY_REMEDIES: readonly (readonly [RegExp, string])[] = [
  [/[|‖∥]/, "Write abs(x) or norm(x)."],
  [/[{}]/, "Group with ( ), and write subscripts in [ ]."],
  [/%/, "A comment starts with #."],
  [/@/, "The matrix product is *."],
  [/√/, "Write sqrt(x)."],
  [/[∑]/, "Write sum(i in 1:m, ...)."],
  [/"/, `Close a quoted label on the same line, within ${LIMITS.name} characters.`],
  [/[\0\ufffd]/, "Save the file as UTF-8 text."],
];

function refuseCharacter(source: string, span: Token["span"]): never {
  const code = source.codePointAt(span.start) ?? 0;
  const character = String.fromCodePoint(code);
  const point = `U+${code.toString(16).toUpperCase().padStart(4, "0")}`;
  const shown = /[\p{C}\p{M}]/u.test(character) ? point : `${character} (${point})`;
  const remedy = STRAY_REMEDIES.find(([pattern]) => pattern.test(character))?.[1] ?? "Remove it, or put it after #.";
  return refuse("syntax", span, `the character ${shown} has no meaning in a model`, remedy);
}

function plainText(kind: Token["kind"], text: string): string {
  if (kind === "operator") return PLAIN.get(text) ?? text;
  if (kind !== "superscript" && (kind !== "number" || /^[\d.]+$/.test(text))) return text;
  return text.normalize("NFKC").replace("−", "-").replace("⁄", "/");
}

function trackBracket(token: Token, open: Token[]): void {
  if (CLOSERS.has(token.text) && open.push(token) > LIMITS.nesting) refuseNesting(token.span);
  if (token.text !== ")" && token.text !== "]") return;
  const opener = open.pop() ?? refuse("syntax", token.span, `this ${token.text} closes no bracket`, "Remove it.");
  const closer = CLOSERS.get(opener.text);
  if (closer === token.text) return;
  const cause = `this ${token.text} does not match the ${opener.text} at ${opener.span.line}:${opener.span.column}`;
  refuse("syntax", token.span, cause, `Close that bracket with ${closer}.`);
}

function goesOn(statement: readonly Token[]): boolean {
  const last = statement[statement.length - 1];
  return last.kind === "operator" ? CONTINUING.has(last.text) : statement.length === 1 && isObjectiveKeyword(last.text);
}

function close(statement: Token[]): Token[] {
  const { span } = statement[statement.length - 1];
  const after = { ...span, column: span.column + span.end - span.start, start: span.end };
  statement.push({ kind: "end", text: "", span: after });
  return statement;
}

function scan(source: string, start: number): { kind: (typeof GROUPS)[number] | "name"; text: string } | undefined {
  TOKEN.lastIndex = start;
  const match = TOKEN.exec(source);
  if (match) return { kind: GROUPS[match.indexOf(match[0], 1) - 1], text: match[0] };
  const text = nameAt(source, start);
  return text ? { kind: "name", text } : undefined;
}

export function splitStatements(source: string, file?: string): Token[][] {
  const statements: Token[][] = [];
  const open: Token[] = [];
  let statement: Token[] = [];
  let lineStart = source.startsWith("\ufeff") ? 1 : 0;
  for (let [start, line] = [lineStart, 1]; start < source.length; ) {
    const found = scan(source, start);
    const end = start + (found?.text.length ?? 1);
    const span = { file, line, column: start - lineStart + 1, start, end };
    const { kind, text } = found ?? refuseCharacter(source, span);
    start = end;
    if (kind === "newline") {
      [line, lineStart] = [line + 1, end];
      if (statement.length === 0 || open.length > 0 || goesOn(statement)) continue;
      statements.push(close(statement));
      statement = [];
    } else if (kind !== "blank") {
      const token = { kind, text: plainText(kind, text), span };
      if (kind === "operator") trackBracket(token, open);
      if (kind === "name" && token.text.length > LIMITS.name) {
        refuse("limit", span, `this name is past the limit of ${LIMITS.name} characters`, "Use a shorter one.");
      }
      statement.push(token);
    }
  }
  const unclosed = open.pop();
  if (unclosed) {
    refuse("syntax", unclosed.span, `this ${unclosed.text} is never closed`, `Add a ${CLOSERS.get(unclosed.text)}.`);
  }
  if (statement.length > 0) statements.push(close(statement));
  return statements;
}
