// What derivations and reports say, as data. `src/render` turns it into text, Markdown, LaTeX or HTML.
import type { Declaration } from "../algebra/declaration.js";
import type { Expr, IndexRange, Relation } from "../algebra/expr.js";
import type { Model } from "../model/model.js";

/** A chain `a <= b == c` for each index of the family. With no `rest` it is one expression. */
export interface Formula {
  readonly first: Expr;
  readonly rest?: readonly { readonly relation: Relation | "<" | ">" | ":="; readonly expr: Expr }[];
  readonly family?: readonly IndexRange[];
}

/** Running text. Strings are always plain text, and are escaped. */
export type Prose = readonly (string | Formula)[];

export type Block =
  | { readonly kind: "heading"; readonly text: string }
  | { readonly kind: "paragraph"; readonly prose: Prose }
  | { readonly kind: "formulas"; readonly formulas: readonly Formula[] }
  /** With `previous`, a format that can do so marks what differs from it. */
  | { readonly kind: "model"; readonly model: Model; readonly previous?: Model }
  | { readonly kind: "table"; readonly header: readonly string[]; readonly rows: readonly (readonly string[])[] };

export interface Section {
  /** The symbols that its formulas use, so that `Q[i]` and `x[i]` are set rightly. Others are set as scalars. */
  readonly symbols: readonly Declaration[];
  readonly blocks: readonly Block[];
}

export interface Document {
  readonly title: string;
  readonly sections: readonly Section[];
}

export const paragraph = (text: string): Block => ({ kind: "paragraph", prose: [text] });
