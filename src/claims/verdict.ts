import { ConesmithError } from "../exact/errors.js";

export const VERDICTS = ["proved", "supported", "refuted", "undecided"] as const;

/**
 * `proved` and `refuted` rest on exact algebra or on exact certificates. `supported` says only that the claim held
 * on every instance that was tried.
 */
export type Verdict = (typeof VERDICTS)[number];

/** The result, or the fault in the input that prevented it. A bug is still thrown. */
export function orFault<Result>(compute: () => Result): Result | ConesmithError {
  try {
    return compute();
  } catch (error) {
    if (error instanceof ConesmithError) return error;
    throw error;
  }
}

/** The result, or undefined if the input does not allow it. */
export function ifPossible<Result>(compute: () => Result): Result | undefined {
  const result = orFault(compute);
  return result instanceof ConesmithError ? undefined : result;
}

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;
