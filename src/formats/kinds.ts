export type ProblemFormat = "cbf" | "mps" | "lp";

const FORMATS = new Map<string, ProblemFormat>([
  ["cbf", "cbf"],
  ["mps", "mps"],
  ["qps", "mps"],
  ["sif", "mps"],
  ["lp", "lp"],
]);

/** In lower case, and looking past `.gz`; "" if there is none. */
export function extensionOf(fileName: string): string {
  return /\.([^./\\]+)$/.exec(fileName.toLowerCase().replace(/\.gz$/, ""))?.[1] ?? "";
}

export const problemFormatOf = (fileName: string): ProblemFormat | undefined => FORMATS.get(extensionOf(fileName));
