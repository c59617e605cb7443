import { ConesmithError } from "../../src/exact/errors.js";
import { isRational } from "../../src/exact/rational.js";

/** Plain data, with fractions as text and with no spans. */
export function bare(value: unknown): unknown {
  if (isRational(value)) return value.toFraction();
  if (Array.isArray(value)) return value.map(bare);
  if (typeof value !== "object" || value === null) return value;
  const entries = Object.entries(value).filter(([key, item]) => key !== "span" && item !== undefined);
  return Object.fromEntries(entries.map(([key, item]) => [key, bare(item)]));
}

export function refusal(action: () => unknown): ConesmithError {
  try {
    action();
  } catch (error) {
    if (error instanceof ConesmithError) return error;
    throw error;
  }
  throw new Error("this was accepted");
}
