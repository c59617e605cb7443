// Users' text as TeX that pdflatex, with only its basic fonts, and KaTeX both read.
import { GREEK, pairs } from "../model/greek.js";

/** Greek letters that TeX sets with the Latin letter of the same form. */
const LOOKALIKES = new Map(pairs("ΑA ΒB ΕE ΖZ ΗH ΙI ΚK ΜM ΝN ΟO ΡP ΤT ΧX οo"));

const MATH_SIGNS = new Map(
  pairs(String.raw`≤\le ≥\ge ≠\ne ≈\approx −- ±\pm ×\times ·\cdot ∞\infty ∈\in →\to ←\gets ↦\mapsto ⇒\Rightarrow
    ⇔\Leftrightarrow ‖\| ∑\Sigma √\surd ∇\nabla ∂\partial ⟨\langle ⟩\rangle ⪰\succeq ≻\succ ∀\forall ∃\exists
    ⊂\subset ⊆\subseteq ∩\cap ∪\cup ⊥\perp ✓\checkmark ℝ\mathbb{R} ᵀ{}^T ′{}^\prime °{}^\circ ⁻{}^- ⁰{}^0 ¹{}^1
    ²{}^2 ³{}^3 ⁴{}^4 ⁵{}^5 ⁶{}^6 ⁷{}^7 ⁸{}^8 ⁹{}^9 ₀{}_0 ₁{}_1 ₂{}_2 ₃{}_3 ₄{}_4 ₅{}_5 ₆{}_6 ₇{}_7 ₈{}_8 ₉{}_9`),
);

const TEXT_SIGNS = new Map([
  ...pairs(String.raw`#\# %\% &\& _\_ {\{ }\} \\textbackslash{} ^\textasciicircum{} ~\textasciitilde{}
    <\textless{} >\textgreater{} |\textbar{} "\texttt{"} [{[} ]{]} *{*} –-- —--- ’' ”'' …\dots{} ß\ss{} æ\ae{}
    Æ\AE{} œ\oe{} Œ\OE{} ø\o{} Ø\O{}`),
  // The usual `\$` needs a font that small installations have only as a bitmap.
  ["$", "{\\char36}"],
  ["`", "{`}"],
  ["‘", "{`}"],
  ["“", "{``}"],
]);

/** Combining marks, and the accents that TeX has for them. */
const ACCENTS = new Map(
  pairs("\u0300` \u0301' \u0302^ \u0303~ \u0304= \u0306u \u0307. \u0308\" \u030ar \u030bH \u030cv \u0327c"),
);

/** A browser sets these with its own fonts. */
const BROWSER_SCRIPTS = /[\p{sc=Cyrillic}\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}]/u;

export const codePoint = (character: string): string =>
  `U+${character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0")}`;

export interface Glyph {
  readonly tex: string;
  /** Whether `tex` is for math mode. Otherwise it is for text. */
  readonly isMath: boolean;
  /** In ems, and seldom less than in Computer Modern, upright or italic. */
  readonly width: number;
}

function letterWidth(letter: string): number {
  if (/[ .,:;!'()[\]il-]/.test(letter)) return 0.39;
  if (/[\djrst]/.test(letter)) return 0.5;
  if (/[MW]/.test(letter)) return 1.09;
  if (/[a-lnopquvxyzI]/.test(letter)) return 0.6;
  return 0.91;
}

/** A character that the fonts lack is shown by its code point. `browser` allows the scripts that only a browser has. */
function glyphOf(character: string, browser: boolean): Glyph {
  const text = (tex: string, width: number): Glyph => ({ tex, isMath: false, width });
  const escaped = TEXT_SIGNS.get(character);
  if (escaped) return text(escaped, /[_[\]]/.test(character) ? 0.4 : 1.2);
  if (/\s/.test(character)) return text(" ", letterWidth(" "));
  const plain = LOOKALIKES.get(character) ?? character;
  if (/[!-~]/.test(plain)) return text(plain, letterWidth(plain));
  const greek = GREEK.get(character);
  if (greek) return { tex: `\\${greek}`, isMath: true, width: /^[A-Z]/.test(greek) ? 0.84 : 0.69 };
  const sign = MATH_SIGNS.get(character);
  if (sign) return { tex: sign, isMath: true, width: 1 };
  const [letter, mark, ...more] = character.normalize("NFD");
  const accent = more.length === 0 && /[A-Za-z]/.test(letter) && ACCENTS.get(mark);
  if (accent) return text(`\\${accent}{${letter}}`, letterWidth(letter));
  if (browser && BROWSER_SCRIPTS.test(character)) return text(character, 1);
  return text(`{[}${codePoint(character)}{]}`, 6.5);
}

export const glyphsOf = (text: string, browser = false): Glyph[] =>
  [...text.normalize("NFC")].map((character) => glyphOf(character, browser));

export const widthOf = (parts: readonly { readonly width: number }[]): number =>
  parts.reduce((total, part) => total + part.width, 0);

/** Runs that are each no wider than `most`, but for a single part that is. */
export function runsWithin<Part extends { readonly width: number }>(parts: readonly Part[], most: number): Part[][] {
  const runs: Part[][] = [];
  let used = 0;
  for (const part of parts) {
    if (runs.length === 0 || used + part.width > most) {
      runs.push([]);
      used = 0;
    }
    runs[runs.length - 1].push(part);
    used += part.width;
  }
  return runs;
}

const WIDEST_WORD = 14;

/** Text for text mode. A word wider than `widest` ems may break within. */
export function escapeText(text: string, widest = WIDEST_WORD, browser = false): string {
  const spell = (run: readonly Glyph[]): string => run.map(({ tex, isMath }) => (isMath ? `$${tex}$` : tex)).join("");
  const words = text.split(/\s+/).map((word) => runsWithin(glyphsOf(word, browser), widest));
  // Two hyphens would merge into a dash.
  const keepHyphens = (run: readonly Glyph[]): Glyph[] =>
    run.map((glyph, k) => (glyph.tex === "-" && run[k + 1]?.tex === "-" ? { ...glyph, tex: "-{}" } : glyph));
  return words.map((runs) => runs.map((run) => spell(keepHyphens(run))).join("\\allowbreak%\n{}")).join(" ");
}
