// Two-dimensional notation. Each form has a spelling on one line too, for parts that are too large to stack.
import type { Rational } from "../exact/rational.js";
import { spellNumber } from "../language/spelling.js";
import { widthOf } from "./characters.js";
import { COMMA, fenced, heightOf, joined, type Pieces, piece, SEMICOLON, TALL, texOf, times } from "./pieces.js";

export interface Setting {
  /** The width of a line, in ems. */
  readonly room: number;
  /** In running text a matrix stays on one line. In a script a fraction does too. */
  readonly place: "display" | "text" | "script";
  /** The reader is a browser, which has fonts for more scripts than pdflatex. */
  readonly browser: boolean;
}

/** How tightly a form binds. `OPEN` ends in a sum sign, which would take in a factor that followed. */
export const [SUM, SIGNED, OPEN, ENTRYWISE, PRODUCT, FRACTION, ATOM] = [0, 1, 2, 3, 4, 5, 6];

export interface Form {
  readonly pieces: Pieces;
  readonly binding: number;
  readonly hasSubscript?: boolean;
  readonly hasSuperscript?: boolean;
}

export const atom = (pieces: Pieces): Form => ({ pieces, binding: ATOM });

const TALLEST = 24;
const SCRIPT_SCALE = 0.85;
/** A matrix of numbers up to this many lines wide is shrunk to fit, and not written out in a row. */
const MOST_SHRINKING = 1.7;

/** Whether a block that cannot be broken leaves room on its line for brackets and scripts. */
const fits = (width: number, height: number, { room }: Setting): boolean => width <= room - 6 && height <= TALLEST;

/** The pieces, in brackets if they bind less tightly than their place asks. */
export function within(form: Form, binding: number, { room }: Setting): Pieces {
  return form.binding < binding ? fenced(form.pieces, "round", room - 3) : form.pieces;
}

/** `\alpha` then `j` must not run together. */
export function spaced(pieces: Pieces): Pieces {
  return pieces.map((item, k) =>
    /\\[A-Za-z]+$/.test(item.tex) && /^[A-Za-z]/.test(pieces[k + 1]?.tex ?? "")
      ? { ...item, tex: `${item.tex} ` }
      : item,
  );
}

/** Attaches a script to the last piece, whatever it has already. */
export function attach(base: Pieces, mark: "_" | "^", script: Pieces, setting: Setting): Pieces {
  const last = base[base.length - 1];
  const width = last.width + widthOf(script) * (setting.place === "script" ? 1 : SCRIPT_SCALE) + 0.05;
  if (widthOf(script) > setting.room / 2) {
    const inline = fenced(script, mark === "_" ? "square" : "round", 0);
    return [...base, ...(mark === "_" ? [] : [piece("\\text{\\textasciicircum}", 0.6)]), ...inline];
  }
  const tex = texOf(script);
  return [...base.slice(0, -1), { ...last, tex: `${last.tex}${mark}${/^\w$/.test(tex) ? tex : `{${tex}}`}`, width }];
}

export function superscripted(base: Form, script: Pieces, setting: Setting): Form {
  const pieces = within(base, base.hasSuperscript ? ATOM + 1 : ATOM, setting);
  return { pieces: attach(pieces, "^", script, setting), binding: ATOM, hasSuperscript: true };
}

export function subscripted(base: Form, script: Pieces, setting: Setting): Form {
  const pieces = within(base, base.hasSubscript || base.hasSuperscript ? ATOM + 1 : ATOM, setting);
  return { pieces: attach(pieces, "_", script, setting), binding: ATOM, hasSubscript: true };
}

export function fraction(top: Form, bottom: Form, setting: Setting): Form {
  const width = Math.max(widthOf(top.pieces), widthOf(bottom.pieces)) + 0.25;
  const height = heightOf(top.pieces) + heightOf(bottom.pieces);
  if (setting.place !== "script" && fits(width, height, setting)) {
    const tex = `\\frac{${texOf(top.pieces)}}{${texOf(bottom.pieces)}}`;
    return { pieces: [piece(tex, width, setting.place === "display" ? height : 1)], binding: FRACTION };
  }
  const slash = { ...times("/", 0.5), leading: "/" };
  return { pieces: [...within(top, PRODUCT, setting), slash, ...within(bottom, ATOM, setting)], binding: OPEN };
}

export function squareRoot(body: Form, setting: Setting): Form {
  const [width, height] = [widthOf(body.pieces) + 1.1, heightOf(body.pieces)];
  if (!fits(width, height, setting)) return superscripted(body, [piece("1/2", 1.5)], setting);
  return { pieces: [piece(`\\sqrt{${texOf(body.pieces)}}`, width, height)], binding: FRACTION };
}

const digits = (text: string): Form =>
  atom((text.match(/.{1,20}/g) ?? []).map((run) => piece(run, 0.5 * run.length + (run.startsWith("-") ? 0.3 : 0))));

/** A number that is not negative. */
export function numberForm(value: Rational, setting: Setting): Form {
  const [top, bottom] = spellNumber(value).split("/");
  if (bottom) return fraction(digits(top), digits(bottom), setting);
  const [mantissa, exponent] = top.split("e");
  if (!exponent) return digits(mantissa);
  const power = superscripted(digits("10"), digits(exponent).pieces, setting);
  if (mantissa === "1") return power;
  return { pieces: [...digits(mantissa).pieces, times(" \\times ", 1.23), ...power.pieces], binding: PRODUCT };
}

/** The most columns that amsmath's `bmatrix` takes. */
const BMATRIX_COLUMNS = 10;

function matrixTex(rows: readonly (readonly Pieces[])[], columns: number): string {
  const gap = rows.some((row) => row.some((cell) => heightOf(cell) > 1)) ? " \\\\[3pt]" : " \\\\";
  // After a line break a bracket would open an optional argument.
  const lines = rows.map((row) => row.map(texOf).join(" & ").replace(/^\[/, "{}["));
  const body = lines.join(`${gap}${columns > 1 ? "\n    " : " "}`);
  if (columns <= BMATRIX_COLUMNS) return `\\begin{bmatrix} ${body} \\end{bmatrix}`;
  return `\\left[\\begin{array}{${"c".repeat(columns)}} ${body} \\end{array}\\right]`;
}

export function matrix(rows: readonly (readonly Pieces[])[], isNumeric: boolean, setting: Setting): Form {
  const widths: number[] = [];
  for (const row of rows) for (const [k, cell] of row.entries()) widths[k] = Math.max(widths[k] ?? 0, widthOf(cell));
  const width = widths.reduce((total, cell) => total + cell + 1, widths.length > BMATRIX_COLUMNS ? 1.7 : 0.7);
  const height = rows.reduce((total, row) => total + Math.max(1, heightOf(row.flat()) - 0.75), 0);
  if (setting.place === "display" && fits(isNumeric ? width / MOST_SHRINKING : width, height, setting)) {
    return atom([
      piece(matrixTex(rows, widths.length), width, rows.length > 1 ? Math.max(height, TALL + 0.4) : height),
    ]);
  }
  const flatRows = rows.map((row) => joined(row, COMMA));
  return atom(fenced(joined(flatRows, SEMICOLON), "square", 0));
}
