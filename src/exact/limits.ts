/** Input past these bounds is refused at once, with the error code `limit`. */
export const LIMITS = {
  /** Bytes of one file, after decompression. */
  fileBytes: 256 * 2 ** 20,
  /** Depth of brackets and operators in a model, and of lists in JSON. */
  nesting: 200,
  /** One dimension, the length of one range, and the scalar variables or rows of one problem. */
  dimension: 10_000_000,
  /** Stored entries of one dense value, and nonzeros of one problem. */
  entries: 50_000_000,
  /** Size of the exponent in a number such as 1e-30, and of an exponent after `^`. */
  exponent: 10_000,
  /** Characters of one name or label in a model. */
  name: 1000,
  /** Digits of one number, written or computed from constants in a model. */
  digits: 100_000,
} as const;
