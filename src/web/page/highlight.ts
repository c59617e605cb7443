// Colours for models and for JSON data. The real parsers run in the worker.
import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { tags } from "@lezer/highlight";
import { ARITY } from "../../model/names.js";

/** The first pattern that matches names the token. */
type Patterns = readonly (readonly [RegExp, keyof typeof tags | null])[];

const NUMBER = /^(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?/i;

const MODEL: Patterns = [
  [/^#.*/, "comment"],
  [/^(?:dim|param|var|m(?:in|ax)imi[sz]e|subject\s+to|in|psd|pd|inf)\b/i, "keyword"],
  [new RegExp(`^(?:${Object.keys(ARITY).join("|")})(?=\\()`), "macroName"],
  [/^[\p{L}_][\p{L}\p{N}_]*/u, null],
  [NUMBER, "number"],
  [/^"[^"]*"/, "string"],
  [/^(?:[<>=]=|[≤≥])/, "keyword"],
];

const DATA: Patterns = [
  [/^\/\/.*/, "comment"],
  [/^"(?:[^"\\]|\\.)*"(?=\s*:)/, "macroName"],
  [/^"(?:[^"\\]|\\.)*"/, "string"],
  [NUMBER, "number"],
];

const STYLE = HighlightStyle.define([
  { tag: tags.comment, color: "var(--muted)", fontStyle: "italic" },
  { tag: tags.keyword, color: "var(--accent)", fontWeight: "600" },
  { tag: tags.macroName, color: "var(--green)" },
  { tag: [tags.number, tags.string], color: "var(--orange)" },
]);

function language(patterns: Patterns, lineComment: string): Extension {
  const definition = StreamLanguage.define({
    languageData: { commentTokens: { line: lineComment } },
    token(stream) {
      const found = patterns.find(([pattern]) => stream.match(pattern));
      if (!found) stream.next();
      return found?.[1] ?? null;
    },
  });
  return [definition, syntaxHighlighting(STYLE)];
}

export const MODEL_LANGUAGE = language(MODEL, "#");
export const DATA_LANGUAGE = language(DATA, "//");
