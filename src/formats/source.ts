import { ConesmithError, type ErrorCode, type Span } from "../exact/errors.js";

/** Receives a note on input that was read, but in one of several possible ways. */
type Warn = (message: string) => void;

/** The file that a reader works on, and where its warnings go. */
export interface Source {
  readonly file?: string;
  readonly warn?: Warn;
}

export function spanAt(text: string, offset: number, file?: string): Span {
  let line = 1;
  let lineStart = 0;
  for (let end = text.indexOf("\n"); end >= 0 && end < offset; end = text.indexOf("\n", end + 1)) {
    line++;
    lineStart = end + 1;
  }
  return { file, line, column: offset - lineStart + 1, start: offset, end: offset + 1 };
}

export function faultAt(span: Span, message: string, remedy: string, code: ErrorCode = "format"): ConesmithError {
  return new ConesmithError(code, message, { span, remedy });
}

export function warnAt(source: Source, line: number | undefined, message: string): void {
  const place = [source.file, line].filter((part) => part !== undefined).join(":");
  source.warn?.(`${place && `${place}: `}${message}`);
}

const QUOTED_LENGTH = 40;

/** A user's text, made short and safe for a terminal. */
export function quote(text: string): string {
  const short = text.length > QUOTED_LENGTH ? `${text.slice(0, QUOTED_LENGTH)}…` : text;
  return `"${short.replace(/\p{C}/gu, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`)}"`;
}

/** Gives an error that has no place the place where it arose. */
export function located(error: unknown, span: Span): unknown {
  if (!(error instanceof ConesmithError) || error.span) return error;
  return new ConesmithError(error.code, error.message, { span, remedy: error.remedy });
}
