import { ConesmithError } from "../exact/errors.js";
import type { DataValue, Scalar } from "../model/values.js";
import { parseJsonValue } from "./json.js";
import { readTyped } from "./numbers.js";
import { quote } from "./source.js";

const FORMS = "Write a number (0.5, 1/3), a vector ([1, 2, 3]) or a matrix ([1, 2; 3, 4] or [[1, 2], [3, 4]]).";

function scalar(name: string, text: string): Scalar {
  const value = readTyped(text.replace(/^\s*"(.*)"\s*$/, "$1"));
  if (value !== undefined) return value;
  throw new ConesmithError("data", `in the value of ${name}, ${quote(text.trim())} is not a number`, { remedy: FORMS });
}

function nestedList(name: string, text: string): DataValue {
  const json = text.replace(/[^[\],]+/g, (item) => (item.trim() === "" ? "" : JSON.stringify(scalar(name, item))));
  try {
    return parseJsonValue(json);
  } catch (error) {
    if (!(error instanceof ConesmithError)) throw error;
    throw new ConesmithError(error.code, `in the value of ${name}, ${error.message}`, { remedy: FORMS });
  }
}

/** The value of one parameter as it is typed on a command line. */
export function parseSetting(name: string, written: string): DataValue {
  const text = written.trim();
  if (/^[+\-−]?\d+,\d+$/.test(text)) {
    throw new ConesmithError("data", `${name}=${text} could be one number or two`, {
      remedy: `Write ${name}=${text.replace(",", ".")} for one, or ${name}=[${text}] for two.`,
    });
  }
  if (/^\[\s*[[\]]/.test(text)) return nestedList(name, text);
  const inside = /^\[(.*)\]$/s.exec(text)?.[1];
  const rows = (inside ?? text).split(";").map((row) => row.split(",").map((item) => scalar(name, item)));
  if (rows.length > 1) return rows.every((row) => row.length === 1) ? rows.flat() : rows;
  return inside === undefined && rows[0].length === 1 ? rows[0][0] : rows[0];
}
