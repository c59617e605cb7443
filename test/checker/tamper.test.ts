// Every field of valid certificates is altered in turn. Whatever the checker still accepts must still be true.
import { expect, it } from "vitest";
import { certifyProgram } from "../../src/certify/certify.js";
import { certifyFamily } from "../../src/certify/family.js";
import type { Certificate, Conclusions, SideConclusions } from "../../src/checker/certificate.js";
import { checkCertificate } from "../../src/checker/check.js";
import { readCertificate } from "../../src/checker/read.js";
import { ConesmithError } from "../../src/exact/errors.js";
import type { ExactProgram } from "../../src/exact/program.js";
import { parseRational } from "../../src/exact/rational.js";
import { parseModel } from "../../src/language/parse.js";
import { exact, FINITE, grade, INFINITE, join, programOf } from "../certify/known.js";

const WORDS = [
  "minimize",
  "maximize",
  "zero",
  "nonnegative",
  "second-order",
  "rotated",
  "weakly-feasible",
  "strongly-infeasible",
  "+inf",
  "-inf",
];

/** Copies with one thing changed: a leaf replaced, an entry dropped, repeated or moved, or a field removed. */
function* alterations(json: unknown): Generator<unknown> {
  if (Array.isArray(json)) {
    if (json.length > 0) yield [...json, json[0]];
    if (json.length > 1) yield json.toReversed();
    for (const [k, entry] of json.entries()) {
      yield json.toSpliced(k, 1);
      for (const altered of alterations(entry)) yield json.with(k, altered);
    }
  } else if (typeof json === "object" && json !== null) {
    for (const [key, value] of Object.entries(json)) {
      yield { ...json, [key]: undefined };
      for (const altered of alterations(value)) yield { ...json, [key]: altered };
    }
  } else if (typeof json === "string") {
    const value = parseRational(json);
    const others = value ? [value.add(1), value.sub(1), value.neg(), value.mul(0)].map((v) => v.toFraction()) : WORDS;
    yield* new Set(others.filter((other) => other !== json));
  } else yield* typeof json === "number" ? [json + 1, json - 1] : [!json];
}

function accepted(json: unknown): (Conclusions & { certificate: Certificate }) | undefined {
  try {
    const result = checkCertificate(json);
    return result.valid ? result : undefined;
  } catch (error) {
    if (error instanceof ConesmithError) return undefined;
    throw error;
  }
}

const NOTHING = { feasibility: null, value: null, lower: null, upper: null, attained: null };

/** With no stated conclusions to give it away, an altered proof is judged by its steps alone. */
const silent = (certificate: Certificate): Certificate => ({
  ...certificate,
  conclusions: { primal: NOTHING, dual: NOTHING, gap: null },
});

const atMost = (low: string | null, high: string | null): boolean =>
  low === null ||
  high === null ||
  low === "-inf" ||
  high === "+inf" ||
  (low !== "+inf" && high !== "-inf" && exact(low).lte(exact(high)));

function agree(a: SideConclusions, b: SideConclusions): boolean {
  const same = (key: keyof SideConclusions): boolean => a[key] === null || b[key] === null || a[key] === b[key];
  return same("feasibility") && same("attained") && atMost(a.lower, b.upper) && atMost(b.lower, a.upper);
}

const KNOWN = [...FINITE, ...INFINITE, join(FINITE[5], FINITE[3])];

it.each(KNOWN)("an altered proof or conclusion about $name is refused or true", (known) => {
  const { certificate } = certifyProgram(programOf(known));
  const variants = [
    ...[...alterations(certificate.parts)].map((parts) => ({ ...silent(certificate), parts })),
    ...[...alterations({ ...certificate, problem: {}, parts: [] })].map((rest) => ({
      ...(rest as object),
      problem: certificate.problem,
      parts: certificate.parts,
    })),
  ];
  const survivors = variants.flatMap((variant) => accepted(variant) ?? []);
  expect(survivors.length).toBeLessThan(variants.length / 2);
  for (const survivor of survivors) {
    expect([survivor, survivor.certificate.conclusions].map((found) => grade(found, known))).not.toContain("wrong");
  }
});

it.each([...FINITE.slice(0, 4), ...INFINITE.slice(0, 5)])(
  "a proof about $name proves nothing false of an altered problem",
  (known) => {
    const certificate = silent(certifyProgram(programOf(known)).certificate);
    const variants = [...alterations(certificate.problem)].map((problem) => ({ ...certificate, problem }));
    const survivors = variants.flatMap((variant) => accepted(variant) ?? []);
    expect(survivors.length).toBeLessThan(variants.length);
    const distinct = new Map(
      survivors.map((found) => [
        JSON.stringify(found.certificate.problem, (key, value) => (key === "label" || key === "variables" ? 0 : value)),
        found,
      ]),
    );
    for (const found of distinct.values()) {
      const fresh = certifyProgram(readCertificate(found.certificate).problem as ExactProgram, { exact: false });
      expect([agree(found.primal, fresh.primal), agree(found.dual, fresh.dual)], JSON.stringify(found)).toEqual([
        true,
        true,
      ]);
    }
  },
);

it("an altered proof for a family is refused or true", () => {
  const model = parseModel("param a\nvar x, y\nminimize y\nsubject to\nnorm([x; y - a]) <= x\nabs(y - x) <= x");
  const { certificate, primal, dual } = certifyFamily(model, {}, { parameter: "a", above: 0 });
  const variants = [...alterations(certificate.parts)].map((parts) => ({ ...silent(certificate), parts }));
  const survivors = variants.flatMap((variant) => accepted(variant) ?? []);
  expect(survivors.length).toBeLessThan(variants.length / 2);
  for (const found of survivors) {
    for (const key of ["feasibility", "value", "attained"] as const) {
      expect([null, primal[key]]).toContain(found.primal[key]);
      expect([null, dual[key]]).toContain(found.dual[key]);
    }
  }
});
