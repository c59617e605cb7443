/** A stretch of a source file. Lines and columns start at 1; offsets count UTF-16 units from 0. */
export interface Span {
  readonly file?: string;
  readonly line: number;
  readonly column: number;
  readonly start?: number;
  readonly end?: number;
}

/** Programs may branch on these: a code is never renamed or given another meaning. */
export type ErrorCode =
  | "syntax"
  | "name"
  | "shape"
  | "data"
  | "domain"
  | "not-convex"
  | "not-applicable"
  | "unsupported"
  | "format"
  | "encoding"
  | "certificate"
  | "limit"
  | "io"
  | "usage";

export interface ErrorDetails {
  readonly span?: Span;
  /** The file at fault, where there is no place within it. */
  readonly file?: string;
  readonly remedy?: string;
  /** For a quadratic that is not convex: entries of a direction of negative curvature, as exact fractions. */
  readonly direction?: Readonly<Record<string, string>>;
}

/** A fault in the user's input. Any other exception is a bug in conesmith. */
export class ConesmithError extends Error {
  override readonly name = "ConesmithError";
  readonly code: ErrorCode;
  readonly span?: Span;
  readonly file?: string;
  readonly remedy?: string;
  readonly direction?: Readonly<Record<string, string>>;

  constructor(code: ErrorCode, message: string, details: ErrorDetails = {}) {
    super(message);
    this.code = code;
    this.span = details.span;
    this.file = details.file ?? details.span?.file;
    this.remedy = details.remedy;
    this.direction = details.direction;
  }

  /** `file:line:column: cause`, and the remedy on a line of its own. */
  describe(): string {
    const place = [this.file, this.span?.line, this.span?.column].filter((part) => part !== undefined).join(":");
    return `${place && `${place}: `}${this.message}${this.remedy ? `\n  ${this.remedy}` : ""}`;
  }
}
