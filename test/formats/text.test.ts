import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { LIMITS } from "../../src/exact/limits.js";
import { gunzip } from "../../src/formats/gzip.js";
import { decodeText } from "../../src/formats/text.js";
import { MPS, refusal } from "./support.js";

const TEXT = "var λ\nminimize λ² − 2·λ\n";
const utf16 = (text: string) => Buffer.from(text, "utf16le");

describe("decoding", () => {
  it.each([
    ["UTF-8", Buffer.from(TEXT)],
    ["UTF-8 with a mark", Buffer.from(`\ufeff${TEXT}`)],
    ["UTF-8 with two marks", Buffer.from(`\ufeff\ufeff${TEXT}`)],
    ["UTF-16LE", utf16(`\ufeff${TEXT}`)],
    ["UTF-16BE", utf16(`\ufeff${TEXT}`).swap16()],
    ["UTF-16LE without a mark", utf16(TEXT)],
    ["UTF-16BE without a mark", utf16(TEXT).swap16()],
    ["UTF-32", new Uint8Array(Uint32Array.from(`\ufeff${TEXT}`, (letter) => letter.charCodeAt(0)).buffer)],
    ["CRLF", Buffer.from(TEXT.replaceAll("\n", "\r\n"))],
    ["CR", Buffer.from(TEXT.replaceAll("\n", "\r"))],
    ["a DOS end mark", Buffer.from(`${TEXT}\x1a`)],
  ])("reads %s", (_, bytes) => expect(decodeText(bytes)).toBe(TEXT));

  it("says where it guesses a code page", () => {
    const warnings: string[] = [];
    const bytes = Buffer.from("a\n# caf\xe9 \x80", "latin1");
    expect(decodeText(bytes, { file: "m", warn: (message) => warnings.push(message) })).toBe("a\n# café €");
    expect(warnings).toEqual([expect.stringMatching(/^m:2: .*Windows-1252.*0xe9/)]);
  });

  it("refuses what is not text", async () => {
    expect(await refusal(() => decodeText(utf16("\ufeffabc").subarray(0, 7)))).toMatch(/^encoding .*cut short/);
    expect(await refusal(() => decodeText(Buffer.from("PK\x03\x04rest")))).toMatch(/workbook/);
    expect(await refusal(() => decodeText(Buffer.from("a long line of text\n\0")))).toMatch(/^encoding 2:1/);
  });
});

describe("gzip", () => {
  const packed = gzipSync(MPS);
  const unpack = async (bytes: Uint8Array) => decodeText(await gunzip(bytes));

  it("reads one member or several", async () => {
    const long = Array.from({ length: 40_000 }, (_, k) => Math.sin(k)).join("\n");
    expect(await unpack(packed)).toBe(MPS);
    expect(await unpack(Buffer.concat([packed, gzipSync(long), packed]))).toBe(MPS + long + MPS);
  });

  it("refuses every truncation", async () => {
    for (let length = 2; length < packed.length; length++) {
      expect(await refusal(() => unpack(packed.subarray(0, length)))).toMatch(/truncated or corrupt/);
    }
  });

  it("never gives other text for a changed byte", async () => {
    for (let at = 2; at < packed.length; at++) {
      const changed = packed.map((byte, k) => (k === at ? byte ^ 0x10 : byte));
      expect(await unpack(changed).catch((error) => (error.code === "format" ? MPS : error))).toBe(MPS);
    }
  });

  it("stops at the size limit", async () => {
    const member = gzipSync(Buffer.alloc(2 ** 24, " "));
    const endless = Buffer.concat(Array(LIMITS.fileBytes / 2 ** 20).fill(member));
    expect(await refusal(() => gunzip(endless))).toMatch(/^limit/);
  });
});
