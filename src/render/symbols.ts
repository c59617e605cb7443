// How names are set: `alpha` and `α` as Greek, `zbar` with a bar, `x1` and `y_budget` with subscripts.
import type { Scope } from "../algebra/declaration.js";
import { GREEK } from "../model/greek.js";
import { codePoint, type Glyph, glyphsOf, runsWithin, widthOf } from "./characters.js";
import { COMMA, joined, type Pieces, piece, texOf } from "./pieces.js";

export interface Notation {
  readonly base: Pieces;
  /** Empty if the name has none. */
  readonly subscript: Pieces;
}

const GREEK_LETTERS = new Map([...GREEK].map(([letter, name]) => [name, letter]));
const COMBINING = new Map([
  ["\u0304", "bar"],
  ["\u0305", "bar"],
  ["\u0302", "hat"],
  ["\u0303", "tilde"],
]);
const WIDEST_RUN = 12;

function runTex(run: readonly Glyph[], font: string): string {
  const tex = run.map((glyph) => (glyph.isMath ? `{${glyph.tex}}` : glyph.tex));
  if (run.every((glyph) => glyph.isMath || /^(?:[A-Za-z\d]|\\_)$/.test(glyph.tex))) return `\\${font}{${tex.join("")}}`;
  return run.map((glyph, k) => (glyph.isMath ? tex[k] : `\\text{${glyph.tex}}`)).join("");
}

/** A letter or a number as it is, and a word upright. A very long word comes in several pieces. */
function word(text: string, browser: boolean): Pieces {
  const glyphs = glyphsOf(GREEK_LETTERS.get(text) ?? text, browser);
  const isPlain = /^\d+$/.test(text) || (glyphs.length === 1 && (glyphs[0].isMath || /^[A-Za-z]$/.test(glyphs[0].tex)));
  return runsWithin(glyphs, WIDEST_RUN).map((run) =>
    piece(isPlain ? run.map(({ tex }) => tex).join("") : runTex(run, "mathrm"), widthOf(run)),
  );
}

function splitAccent(head: string): readonly [letter: string, accent?: string] {
  const spelt = /^(.+?)_?(bar|hat|tilde)$/u.exec(head);
  if (spelt && ([...spelt[1]].length === 1 || GREEK_LETTERS.has(spelt[1]))) return [spelt[1], spelt[2]];
  const [letter, mark, ...more] = head.normalize("NFD");
  return COMBINING.has(mark) && more.length === 0 ? [letter, COMBINING.get(mark)] : [head];
}

function splitSubscripts(name: string): readonly [head: string, subscripts: string[]] {
  const plain = name.replace(/[₀-₉]/g, (digit) => digit.normalize("NFKC"));
  const [first, ...tail] = plain.replace(/^([^_]+)_(bar|hat|tilde)(?=$|_|\d)/, "$1$2").split("_");
  if (first === "" || tail.includes("")) return [name, []];
  const numbered = /^(\D+)(\d+)$/.exec(first);
  if (numbered) return [numbered[1], [numbered[2], ...tail]];
  // Words such as max_risk are one name, not a name and a subscript.
  const [letter] = splitAccent(first);
  return [...letter].length === 1 || GREEK_LETTERS.has(letter) ? [first, tail] : [name, []];
}

function naturalNotation(name: string, scope: Scope, browser: boolean): Notation {
  const [head, subscripts] = splitSubscripts(name);
  const [letter, accent] = splitAccent(head);
  const plain = word(letter, browser);
  const base = accent ? [piece(`\\${accent}{${texOf(plain)}}`, widthOf(plain))] : plain;
  const subscript = joined(
    subscripts.map((text) => word(text, browser)),
    COMMA.slice(0, 1),
  );
  // Beside a vector x, the name x1 must not look like its first entry.
  const sibling = scope.get(head);
  const hasEntries = sibling !== undefined && sibling.shape.length + sibling.family.length > 0;
  const isLikeEntry =
    hasEntries && subscripts.length > 0 && subscripts.every((text) => /^(?:[1-9]\d*|[ijk])$/.test(text));
  return { base, subscript: isLikeEntry ? [piece("(", 0.4), ...subscript, piece(")", 0.4)] : subscript };
}

function verbatimNotation(name: string): Notation {
  const runs = runsWithin(glyphsOf(name.replace(/\P{ASCII}/gu, codePoint)), WIDEST_RUN);
  return {
    base: runs.map((run) => piece(runTex(run, "mathtt"), Math.max(widthOf(run), 0.53 * run.length))),
    subscript: [],
  };
}

/** Gives the notation of any name. Of two declared names that would look alike, one is set verbatim. */
function notationsIn(scope: Scope, browser: boolean): (name: string) => Notation {
  const table = new Map<string, Notation>();
  const taken = new Set<string>();
  const isAscii = (name: string): number => Number(/^\p{ASCII}*$/u.test(name));
  for (const name of [...scope.keys()].sort((a, b) => isAscii(a) - isAscii(b))) {
    const notation = naturalNotation(name, scope, browser);
    const look = `${texOf(notation.base)} ${texOf(notation.subscript)}`;
    table.set(name, taken.has(look) ? verbatimNotation(name) : notation);
    taken.add(look);
  }
  return (name) => table.get(name) ?? naturalNotation(name, scope, browser);
}

const [FOR_PRINT, FOR_BROWSER] = [0, 1].map(() => new WeakMap<Scope, (name: string) => Notation>());

export function notationOf(name: string, scope: Scope, browser: boolean): Notation {
  const cache = browser ? FOR_BROWSER : FOR_PRINT;
  const lookUp = cache.get(scope) ?? notationsIn(scope, browser);
  cache.set(scope, lookUp);
  return lookUp(name);
}
