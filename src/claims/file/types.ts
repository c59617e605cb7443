// A claims file once it is read: every model is resolved, and restated over the parameters of the claim's first.
import type { Declaration } from "../../algebra/declaration.js";
import type { Expr, Relation } from "../../algebra/expr.js";
import { type Certificate, FEASIBILITIES } from "../../checker/certificate.js";
import type { Span } from "../../exact/errors.js";
import type { Rational } from "../../exact/rational.js";
import type { Model } from "../../model/model.js";
import type { Data } from "../../model/values.js";
import type { Exact, WrittenData } from "../instances/values.js";
import type { Verdict } from "../verdict.js";

export const CLAIMS_VERSION = 1;
export const STATES = ["feasible", "infeasible", "slater", "attained", ...FEASIBILITIES] as const;

export interface Named {
  readonly name: string;
  readonly model: Model;
}

export type Quantity =
  | { readonly kind: "value"; readonly of: Named }
  /** Without `to`, the gap to the model's conic dual. */
  | { readonly kind: "gap"; readonly of: Named; readonly to?: Named }
  | { readonly kind: "constant"; readonly value: Expr | "+inf" | "-inf" };

/** What certificates can decide for an instance. */
export type Fact =
  | { readonly kind: "comparison"; readonly left: Quantity; readonly relation: Relation; readonly right: Quantity }
  | { readonly kind: "state"; readonly of: Named; readonly state: (typeof STATES)[number]; readonly negated: boolean };

/** Each variable of `to` is defined, under a name of its own, from the variables of `from` and earlier definitions. */
export interface PointMapping {
  readonly kind: "map";
  readonly from: Named;
  readonly to: Named;
  readonly definitions: readonly Declaration[];
}

export type Statement =
  | { readonly kind: "facts"; readonly facts: readonly Fact[]; readonly given: readonly Fact[] }
  | { readonly kind: "dual" | "equivalent"; readonly source: Model; readonly claimed: Model }
  | { readonly kind: "point"; readonly of: Named; readonly feasible: boolean; readonly value?: Expr }
  | PointMapping
  | { readonly kind: "barrier"; readonly file: string; readonly text: string };

export interface ParameterInterval {
  readonly parameter: string;
  readonly above: Rational;
  readonly below?: Rational;
}

export interface Claim {
  readonly title: string;
  readonly section?: string;
  readonly span: Span;
  /** The model whose parameters the claim is about. */
  readonly host: Model;
  readonly statement: Statement;
  readonly data: Data;
  readonly point?: Readonly<Record<string, Exact>>;
  readonly instances?: number;
  readonly seed?: number;
  readonly interval?: ParameterInterval;
  readonly expected: Verdict;
}

export interface ClaimsFile {
  readonly title?: string;
  readonly claims: readonly Claim[];
}

/** The text of a file that a claims file names. It gets the name as written. */
export type ReadFile = (name: string) => string | Promise<string>;

export interface Judgement {
  readonly verdict: Verdict;
  readonly reason: string;
  /** The generated data, and the point, that refute the claim. */
  readonly instance?: WrittenData;
  readonly point?: WrittenData;
  /** Those on which a proof or a refutation rests. `checkCertificate` accepts each. */
  readonly certificates?: readonly Certificate[];
}
