// What the page and its worker say to each other.
import type { FormName } from "../../rules/index.js";
import type { ErrorCode, Span } from "../exact/errors.js";
import type { Iteration } from "../solver/types.js";
import type { Scene } from "./region/scene.js";

/** All that a user chooses, and so all that the address holds. */
export interface Input {
  readonly model: string;
  readonly data: string;
  readonly form: FormName;
}

/** In the order in which they run. */
export const STAGES = ["model", "derivation", "solution", "diagnosis", "picture"] as const;
export type Stage = (typeof STAGES)[number];

export interface Request extends Input {
  readonly stages: readonly Stage[];
  /** The room for formulas, in ems. */
  readonly width: number;
}

/** The strings named `html`, `result`, `steps`, `answers` and `proof` come from `renderHtml`, which escapes users' text. */
export interface Results {
  readonly model: { readonly html: string; readonly latex: string };
  readonly derivation: {
    readonly title: string;
    readonly result: string;
    readonly steps: string;
    readonly resultLatex: string;
    readonly stepsLatex: string;
    readonly source: string;
  };
  readonly solution: { readonly html: string; readonly iterations: readonly Iteration[] };
  readonly diagnosis: {
    readonly sentences: readonly string[];
    readonly answers: string;
    readonly proof: string;
    readonly certificate: string;
  };
  /** Absent unless the model has two scalar variables. */
  readonly picture: Scene | undefined;
}

/** The `file` of a span is "model" or "data". A bug has no code. */
export interface Fault {
  readonly code?: ErrorCode;
  readonly message: string;
  readonly remedy?: string;
  readonly span?: Span;
}

export type Outcome = { [S in Stage]: { readonly stage: S; readonly result: Results[S] } }[Stage];

export type Message =
  | { readonly kind: "progress"; readonly text: string }
  | ({ readonly kind: "result" } & Outcome)
  | { readonly kind: "fault"; readonly stage: Stage; readonly fault: Fault }
  | { readonly kind: "done" };
