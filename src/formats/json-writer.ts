import { formatRational, isRational } from "../exact/rational.js";
import type { Data } from "../model/values.js";
import { DATA_VERSION } from "./json.js";

function plain(_key: string, value: unknown): unknown {
  if (isRational(value)) return formatRational(value);
  if (typeof value === "bigint") return `${value}`;
  return ArrayBuffer.isView(value) ? Array.from(value as unknown as ArrayLike<unknown>) : value;
}

/** A data file that `parseJsonData` reads as the same numbers, with one parameter on each line. */
export function printJsonData(data: Data): string {
  const members = Object.entries({ $version: DATA_VERSION, ...data });
  return `{\n${members.map(([name, value]) => `  ${JSON.stringify(name)}: ${JSON.stringify(value, plain)}`).join(",\n")}\n}\n`;
}
