// The one decoder for every text that users save.
import { ConesmithError } from "../exact/errors.js";
import { LIMITS } from "../exact/limits.js";
import { type Source, spanAt, warnAt } from "./source.js";

type Unicode = "utf-8" | "utf-16le" | "utf-16be" | "utf-32le" | "utf-32be";

const MARKS: readonly (readonly [Unicode, readonly number[]])[] = [
  ["utf-32le", [0xff, 0xfe, 0, 0]],
  ["utf-32be", [0, 0, 0xfe, 0xff]],
  ["utf-8", [0xef, 0xbb, 0xbf]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
];

const BINARY_FORMATS: readonly (readonly [string, readonly number[]])[] = [
  ["a zip archive or a spreadsheet workbook", [0x50, 0x4b, 3, 4]],
  ["an Excel or Word document", [0xd0, 0xcf, 0x11, 0xe0]],
  ["compressed with bzip2", [0x42, 0x5a, 0x68, 0x39, 0x31, 0x41]],
  ["compressed with xz", [0xfd, 0x37, 0x7a, 0x58, 0x5a]],
  ["compressed with zstd", [0x28, 0xb5, 0x2f, 0xfd]],
];

/** The characters 0x80 to 0x9f of Windows-1252, which some releases of Node decode as Latin-1. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";
const SNIFFED_BYTES = 4096;
const SAVE_AS_UTF8 = "Save the file as plain text in UTF-8.";

export const startsWith = (bytes: Uint8Array, mark: readonly number[]): boolean =>
  mark.every((byte, index) => bytes[index] === byte);

export function checkFileSize(bytes: number, file?: string): void {
  if (bytes <= LIMITS.fileBytes) return;
  throw new ConesmithError("limit", `the file holds more than the limit of ${LIMITS.fileBytes / 2 ** 20} MiB`, {
    file,
    remedy: "Use a smaller problem, or give the data to the library as typed arrays.",
  });
}

/** Without a mark, UTF-16 shows itself by the zero high bytes of ASCII characters. */
function unmarkedUtf16(bytes: Uint8Array): Unicode | undefined {
  const sample = bytes.subarray(0, SNIFFED_BYTES);
  const zeros = [0, 0];
  for (let index = 0; index < sample.length; index++) if (sample[index] === 0) zeros[index % 2]++;
  const [even, odd] = zeros;
  if (Math.max(even, odd) <= sample.length / 8 || Math.min(even, odd) > sample.length / 16) return undefined;
  return odd > even ? "utf-16le" : "utf-16be";
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const character = (_: unknown, index: number) => String.fromCodePoint(view.getUint32(4 * index, littleEndian));
  return Array.from({ length: Math.ceil(bytes.length / 4) }, character).join("");
}

function decodeStrictly(bytes: Uint8Array, encoding: Unicode): string | undefined {
  try {
    if (encoding.startsWith("utf-32")) return decodeUtf32(bytes, encoding === "utf-32le");
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** A code page does not say which it is. All agree on ASCII, so numbers are safe; the rest is a guess, and said so. */
function decodeLegacy(bytes: Uint8Array, source: Source): string {
  const latin = new TextDecoder("latin1").decode(bytes);
  const text = latin.replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252[character.charCodeAt(0) - 0x80]);
  const first = bytes.findIndex((byte) => byte >= 0x80);
  const guess = `byte 0x${bytes[first].toString(16)} as "${text[first]}"`;
  if (!text.includes("\0")) {
    warnAt(source, spanAt(text, first).line, `not UTF-8, so read as Windows-1252, ${guess}. ${SAVE_AS_UTF8}`);
  }
  return text;
}

function decode(bytes: Uint8Array, source: Source): string {
  const declared = MARKS.find(([, mark]) => startsWith(bytes, mark))?.[0] ?? unmarkedUtf16(bytes);
  const text = decodeStrictly(bytes, declared ?? "utf-8");
  if (text !== undefined) return text;
  if (!declared) return decodeLegacy(bytes, source);
  throw new ConesmithError("encoding", `the file begins as ${declared.toUpperCase()}, but is cut short or damaged`, {
    file: source.file,
    remedy: SAVE_AS_UTF8,
  });
}

/** The text in composed Unicode, with `\n` for every line end, and without byte-order marks or a DOS end mark. */
export function decodeText(bytes: Uint8Array, source: Source = {}): string {
  const { file } = source;
  checkFileSize(bytes.length, file);
  const binary = BINARY_FORMATS.find(([, mark]) => startsWith(bytes, mark));
  if (binary) {
    const remedy = "Unpack it, or export it as plain text such as CSV. Of compressed files, only gzip is read.";
    throw new ConesmithError("encoding", `the file is ${binary[0]}, not text`, { file, remedy });
  }
  const text = decode(bytes, source)
    .replace(/\r\r\n|\r\n?/g, "\n")
    .replaceAll("\ufeff", "")
    .normalize("NFC");
  if (text.includes("\0")) {
    const span = spanAt(text, text.indexOf("\0"), file);
    throw new ConesmithError("encoding", "the file holds a zero byte, so it is not text", {
      span,
      remedy: SAVE_AS_UTF8,
    });
  }
  return text.endsWith("\x1a") ? text.slice(0, -1) : text;
}
