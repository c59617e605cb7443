import type { Tokens } from "./tokens.js";

export type Section =
  "minimize" | "maximize" | "constraints" | "bounds" | "general" | "binary" | "semi" | "sos" | "other" | "end";

const KEYWORDS: readonly (readonly [Section, string])[] = [
  ["other", "general constraints?|gen cons|pwlobj|pwl|scenario|m(?:in|ax)(?:imi[sz]e)? multi-objectives"],
  ["minimize", "minimi[sz]e|minimum|min"],
  ["maximize", "maximi[sz]e|maximum|max"],
  ["constraints", "subject to|such that|s\\.t\\.?|st\\.?|lazy constraints|user cuts"],
  ["bounds", "bounds?"],
  ["general", "generals?|gen|integers?|int"],
  ["binary", "binary|binaries|bin"],
  ["semi", "semi-continuous|semi-integers?|semis?"],
  ["sos", "sos[12]?"],
  ["end", "end"],
];

/** A keyword is a name where a relation or `free` follows it. A colon makes it a label, unless it ends the line. */
const NOT_A_NAME = "(?:[^\\S\\n]*:(?=[^\\S\\n]*\\n)|(?![^\\s\\\\[+-])(?![^\\S\\n]*(?:[:<>=*^]|free\\s)))";
const alternatives = KEYWORDS.map(([, words]) => `(${words.replaceAll(" ", "[^\\S\\n]+")})`).join("|");
const HEADING = new RegExp(`(?:${alternatives})${NOT_A_NAME}`, "iy");

/** The section that the next tokens open, and their text. Where a name could stand, one word must begin a line. */
export function heading(tokens: Tokens, nameCouldStand = true): { section: Section; text: string } | undefined {
  const token = tokens.peek();
  if (token.kind !== "name") return undefined;
  if (nameCouldStand && !token.startsLine && !/^(subject|such)$/i.test(token.text)) return undefined;
  const match = tokens.match(HEADING);
  return match ? { section: KEYWORDS[match.slice(1).findIndex(Boolean)][0], text: match[0] } : undefined;
}

export function isKeyword(name: string): boolean {
  HEADING.lastIndex = 0;
  return HEADING.test(name) || /^(inf|infinity|free|subject|such|lazy|user)$/i.test(name);
}
