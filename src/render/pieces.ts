// A formula as a row of pieces with estimated sizes, so that it can be broken into lines before TeX sees it.
import { widthOf } from "./characters.js";

export interface Piece {
  readonly tex: string;
  /** In ems, and seldom too small. */
  readonly width: number;
  /** In lines. */
  readonly height: number;
  /** How bad it is to start a line with this piece. */
  readonly penalty: number;
  /** What stands for `tex` at the start of a line. */
  readonly leading?: string;
}

export type Pieces = readonly Piece[];

const PENALTY = { clause: 0, relation: 1, term: 2, bracket: 3, factor: 6, elsewhere: 1000 };

export function piece(tex: string, width: number, height = 1): Piece {
  return { tex, width, height, penalty: PENALTY.elsewhere };
}

export const operator = (tex: string): Piece => ({ ...piece(` ${tex} `, 1.23), penalty: PENALTY.term });
export const relationSign = (tex: string): Piece => ({ ...piece(` ${tex} `, 1.7), penalty: PENALTY.relation });
export const MINUS: Piece = { ...piece("-", 0.78), leading: "{-}" };

/** What stands between two factors. A broken product gets a dot. */
export const times = (tex: string, width: number): Piece => ({
  ...piece(tex, width),
  penalty: PENALTY.factor,
  leading: "\\cdot ",
});

const separator = (mark: string, gap: string, width: number, penalty: number): Pieces => [
  piece(mark, 0.28),
  { ...piece(gap, width), penalty, leading: "" },
];

export const COMMA: Pieces = separator(",", " ", 0.17, PENALTY.term);
export const SEMICOLON: Pieces = separator(";", "\\ ", 0.5, PENALTY.relation);
/** Between a formula and its ranges, or two formulas on a line. */
export const CLAUSE: Pieces = separator(",", " \\quad ", 1.17, PENALTY.clause);

export const heightOf = (pieces: Pieces): number => pieces.reduce((most, { height }) => Math.max(most, height), 1);
export const texOf = (pieces: Pieces): string => pieces.map(({ tex }) => tex).join("");

export function joined(items: readonly Pieces[], between: Pieces): Pieces {
  return items.flatMap((item, k) => (k === 0 ? item : [...between, ...item]));
}

/** Makes a break among these pieces worse than one around them. */
export const nested = (pieces: Pieces): Pieces =>
  pieces.map((inner) => ({ ...inner, penalty: inner.penalty + PENALTY.bracket }));

const FENCES = {
  round: ["(", ")"],
  square: ["[", "]"],
  curly: ["\\{", "\\}"],
  abs: ["\\lvert ", "\\rvert"],
  norm: ["\\lVert ", "\\rVert"],
} as const;

/** The height of a fraction or of a sum with its limits. Only a matrix is taller. */
export const TALL = 2;

/** A pair `\left`, `\right` cannot span lines, so it is used only round a matrix that fits within `room`. */
export function fenced(body: Pieces, kind: keyof typeof FENCES, room: number): Pieces {
  const [open, close] = FENCES[kind];
  const [width, height] = [widthOf(body) + 2.1, heightOf(body)];
  if (height > TALL && width <= room) return [piece(`\\left${open}${texOf(body)}\\right${close}`, width, height)];
  const size = height > TALL ? "\\Bigg" : height > 1 ? "\\bigg" : "";
  const fence = (side: string, tex: string): Piece => piece(`${size && size + side}${tex}`, size ? 0.85 : 0.5);
  return [fence("l", open), ...nested(body), fence("r", close)];
}

/** Where a line that starts at `start` should end: at the best break that leaves it reasonably full. */
function lineEnd(pieces: Pieces, start: number, room: number): number {
  // A line with a piece that is too wide by itself will be shrunk, and may as well hold its neighbours.
  const claim = ({ width }: Piece): number => (width > room - 2 ? 0.75 * room : width);
  let [best, leastCost] = [start + 1, Number.POSITIVE_INFINITY];
  for (let [end, used] = [start + 1, claim(pieces[start])]; end < pieces.length; end++) {
    const emptiness = used < room / 8 ? PENALTY.elsewhere / 2 : used < room / 3 ? PENALTY.factor : 0;
    const cost = pieces[end].penalty + emptiness;
    if (cost <= leastCost) [best, leastCost] = [end, cost];
    used += claim(pieces[end]);
    if (used > room) return best;
  }
  return pieces.length;
}

export interface Line {
  readonly tex: string;
  readonly height: number;
  /** It holds a piece that is wider than the room. */
  readonly overflows: boolean;
}

/** An indent, and the dot of a broken product. */
const CONTINUATION_WIDTH = 1.8;

/** Lines of at most `room` ems. Each after the first starts with `indent`. */
export function breakLines(pieces: Pieces, room: number, indent = "\\quad "): Line[] {
  const lines: Line[] = [];
  for (let start = 0; start < pieces.length; ) {
    const available = start === 0 ? room : room - CONTINUATION_WIDTH;
    const line = pieces.slice(start, lineEnd(pieces, start, available));
    const [first, ...rest] = line[0].leading === "" && line.length > 1 ? line.slice(1) : line;
    const tex = `${first.leading ?? first.tex}${texOf(rest)}`.trimStart();
    lines.push({ tex: start === 0 ? tex : indent + tex, height: heightOf(line), overflows: widthOf(line) > available });
    start += line.length;
  }
  return lines;
}
