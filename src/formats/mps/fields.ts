// Splitting a line of an MPS file into the six fields of the format, by blanks or by position.
import { splitWords } from "../lines.js";

/** Type, name, then two pairs of a name and a number. An absent field is "". */
export type Fields = readonly [type: string, name: string, first: string, value: string, second: string, last: string];

/** What a section's lines hold: "N row", "column row 1 row 2", "set row 1 row 2" or "UP set column 1". */
export type Layout = "row" | "entries" | "set" | "bound";

export const VALUED_BOUND = /^(UP|LO|FX|LI|UI|SC|SI)$/i;

/** A comment begins with $ or * in place of a field that the line can do without. */
function withoutComment(words: string[], from: number, isName: (word: string) => boolean): string[] {
  for (let index = from; index < words.length; index++) {
    const word = words[index];
    if ((word[0] === "$" || word[0] === "*") && !isName(word)) return words.slice(0, index);
  }
  return words;
}

/** Free format. The name of a set may be left out. Undefined if the words do not fit the layout. */
export function freeFields(line: string, layout: Layout, isName: (word: string) => boolean): Fields | undefined {
  const words = withoutComment(splitWords(line), layout === "entries" ? 3 : 2, isName);
  const count = words.length;
  if (layout === "row") return count === 2 ? [words[0], words[1], "", "", "", ""] : undefined;
  if (layout === "bound") {
    if (count < 2 || count > 4) return undefined;
    const hasSet =
      count === 4 || (count === 3 && !VALUED_BOUND.test(words[0]) && (isName(words[2]) || !isName(words[1])));
    const [set, column, value = ""] = hasSet ? words.slice(1) : ["", ...words.slice(1)];
    return [words[0], set, column, value, "", ""];
  }
  if (layout === "set" && count % 2 === 0) words.unshift("");
  if (words.length !== 3 && words.length !== 5) return undefined;
  return ["", words[0], words[1], words[2], words[3] ?? "", words[4] ?? ""];
}

/** The fields begin in columns 2, 5, 15, 25, 40 and 50. Columns 73 to 80 may number the lines. */
const FIXED_LINE = /^ (..) (.{8}) {2}(.{8}) {2}(.{13}) {2}(.{8}) {2}(.{23})/;
const FIXED_WIDTH = 72;

/** Fixed format, in which names may hold spaces. */
export function fixedFields(line: string, layout: Layout): Fields | undefined {
  const comment = [14, 39].find((column) => line[column] === "$");
  const match = FIXED_LINE.exec(line.slice(0, comment).padEnd(FIXED_WIDTH));
  if (!match) return undefined;
  const [type, name, first, value, second, last] = match.slice(1).map((field) => field.trim());
  if (layout === "row") return type && name && !first ? [type, name, "", "", "", ""] : undefined;
  if (!first || (layout === "bound") !== (type !== "") || (last && !second)) return undefined;
  return [type, name, first, value, second, last];
}
