import type { Nested } from "../model/values.js";

/** What a problem file calls the entries of its generic model. */
export interface FileNames {
  /** Of the entries of `x`. Entries past these were added to spell a cone. */
  readonly columns: readonly string[];
  /** For a constraint's label, the names of its entries. */
  readonly duals: ReadonlyMap<string, readonly string[]>;
}

type Values = Readonly<Record<string, Nested<number>>>;

function pairs(names: readonly string[], values: Nested<number> | undefined): [string, Nested<number>][] {
  if (values === undefined) return [];
  return names.map((name, index) => [name, typeof values === "number" ? values : values[index]]);
}

/** Variables under the file's names for its columns, and duals under those of its rows and as `x>=0` for bounds. */
export function nameSolution(
  names: FileNames,
  solution: { readonly variables?: Values; readonly duals?: Values },
): { variables: Values; duals: Values } {
  const duals = [...names.duals].flatMap(([label, rows]) => pairs(rows, solution.duals?.[label]));
  return {
    variables: Object.fromEntries(pairs(names.columns, solution.variables?.x)),
    duals: Object.fromEntries(duals),
  };
}
