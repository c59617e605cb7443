import { ConesmithError } from "../exact/errors.js";
import { checkFileSize, startsWith } from "./text.js";

/** Deflate expands at most 1032-fold, so one step cannot pass the size limit by much. */
const STEP = 2 ** 15;
const TRAILER_BYTES = 8;

function crcTable(): Int32Array {
  return Int32Array.from({ length: 256 }, (_, byte) => {
    let remainder = byte;
    for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
    return remainder;
  });
}

function crc32(bytes: Uint8Array, table: Int32Array): number {
  let crc = -1;
  for (let index = 0; index < bytes.length; index++) crc = table[(crc ^ bytes[index]) & 0xff] ^ (crc >>> 8);
  return ~crc >>> 0;
}

/** Where a member of a gzip file ends, before and after decompression. */
interface MemberEnd {
  readonly packed: number;
  readonly plain: number;
}

/** Each member ends in the checksum and length of its contents. fflate checks neither. */
function trailersHold(packed: Uint8Array, plain: Uint8Array, ends: readonly MemberEnd[]): boolean {
  const view = new DataView(packed.buffer, packed.byteOffset, packed.length);
  const table = crcTable();
  return ends.every((end, index) => {
    const contents = plain.subarray(ends[index - 1]?.plain ?? 0, end.plain);
    const trailer = end.packed - TRAILER_BYTES;
    if (trailer < 0 || view.getUint32(trailer + 4, true) !== contents.length) return false;
    return view.getUint32(trailer, true) === crc32(contents, table);
  });
}

function concatenate(chunks: readonly Uint8Array[], length: number): Uint8Array {
  const whole = new Uint8Array(length);
  let offset = 0;
  for (const chunk of chunks) {
    whole.set(chunk, offset);
    offset += chunk.length;
  }
  return whole;
}

/** The contents of a gzip file, known by its first bytes; any other bytes as they are. */
export async function gunzip(packed: Uint8Array, file?: string): Promise<Uint8Array> {
  if (!startsWith(packed, [0x1f, 0x8b])) return packed;
  const { Gunzip } = await import("fflate");
  const damaged = new ConesmithError("format", "the gzip file is truncated or corrupt", {
    file,
    remedy: "Copy or download it again.",
  });
  const chunks: Uint8Array[] = [];
  const ends: MemberEnd[] = [];
  let length = 0;
  const stream = new Gunzip((chunk) => {
    length += chunk.length;
    checkFileSize(length, file);
    chunks.push(chunk);
  });
  stream.onmember = (offset) => ends.push({ packed: offset, plain: length });
  try {
    for (let at = 0; at < packed.length; at += STEP) {
      stream.push(packed.subarray(at, at + STEP), at + STEP >= packed.length);
    }
  } catch (error) {
    throw error instanceof ConesmithError ? error : damaged;
  }
  const plain = concatenate(chunks, length);
  if (!trailersHold(packed, plain, [...ends, { packed: packed.length, plain: length }])) throw damaged;
  return plain;
}

export async function gzip(text: string): Promise<Uint8Array> {
  const { gzipSync } = await import("fflate");
  return gzipSync(new TextEncoder().encode(text), { mtime: 0 });
}
