import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { certifyProgram } from "../../src/certify/certify.js";
import type { SideProof } from "../../src/checker/certificate.js";
import { checkCertificate } from "../../src/checker/check.js";
import { FINITE, INFINITE, programOf } from "../certify/known.js";

const stored = JSON.parse(readFileSync(new URL("version-1.json", import.meta.url), "utf8"));
const NOTHING = { feasibility: null, value: null, lower: null, upper: null, attained: null };

/** A proof about the primal of a known problem, with no stated conclusions. */
function attempt(name: string, primal: SideProof<string>) {
  const [known] = [...FINITE, ...INFINITE].filter((candidate) => candidate.name === name);
  const { certificate } = certifyProgram(programOf(known), { timeLimit: 1e-9 });
  return checkCertificate({ ...certificate, parts: [{ primal, dual: {} }] });
}

const vector = (text: string): string[] => text.split(" ");

describe("a stored certificate of version 1", () => {
  it("still proves the gap of example (3)", () => {
    expect(checkCertificate(stored)).toMatchObject({
      valid: true,
      primal: { value: "1" },
      dual: { value: "0" },
      gap: "1",
    });
  });

  it("proves the same if it states less", () => {
    const conclusions = { primal: { ...NOTHING, lower: "1/2", upper: "+inf" }, dual: NOTHING, gap: null };
    expect(checkCertificate({ ...stored, conclusions })).toMatchObject({ valid: true, ...stored.conclusions });
  });

  it.each([
    { value: "0" },
    { lower: "2" },
    { upper: "1/2" },
    { attained: false },
    { feasibility: "strongly-feasible" },
  ])("fails if it states %o", (claim) => {
    const conclusions = { ...stored.conclusions, primal: { ...NOTHING, ...claim } };
    expect(checkCertificate({ ...stored, conclusions })).toEqual({
      valid: false,
      reason: expect.stringContaining("it states"),
    });
  });
});

describe("steps that would prove something false", () => {
  it.each<[string, SideProof<string>, RegExp]>([
    ["disc", { points: [vector("1 1 1")] }, /outside the cone/],
    ["half-line", { points: [vector("1 -1")] }, /denominator/],
    ["disc", { faces: [vector("0 0 0")] }, /zero in every cone/],
    ["disc", { faces: [vector("1 0 0")] }, /not zero/],
    ["disc", { refutation: vector("-1 0 0") }, /outside the cone/],
    ["disc", { refutation: vector("0 0 0") }, /not negative/],
    ["disc", { bounds: [vector("4 3 4 1")] }, /outside the cone/],
    ["disc", { bounds: [vector("5 0 0 1")] }, /equation 1/],
    ["asymptote", { directions: [vector("1")] }, /not zero/],
    ["both infeasible", { ray: vector("1 1") }, /inner point/],
    // The relaxed problem of example (1) is unbounded, and that of example (3) has the value 0.
    ["example (1)", { points: [vector("1 0 1")], directions: [vector("1 0")], ray: vector("0 1") }, /inner point/],
    ["example (3)", { points: [vector("1 1 1")], directions: [vector("1 0")], limit: vector("0 0 1") }, /inner point/],
  ])("fail on %s: %j", (name, proof, reason) => {
    expect(attempt(name, proof)).toEqual({ valid: false, reason: expect.stringMatching(reason) });
  });

  it("do not make a value attained because its relaxation attains it", () => {
    const proof = {
      points: [vector("2 2 1")],
      directions: [vector("1 0")],
      bounds: [vector("1 1")],
      limit: vector("0 0 1"),
    };
    expect(attempt("example (6)", proof)).toMatchObject({ valid: true, primal: { value: "0", attained: null } });
  });

  it.each([[[]], [[vector("0 0 0")]], [[vector("1 0 1")]]])(
    "do not make it attained by the clearances %j",
    (clearances) => {
      const proof = {
        points: [vector("2 2 1")],
        directions: [vector("1 0")],
        bounds: [vector("1 1")],
        limit: vector("0 0 1"),
        clearances,
      };
      expect(attempt("example (6)", proof)).toEqual({ valid: false, reason: expect.stringContaining("clearances") });
    },
  );

  it("do not make infeasibility weak or strong without a proof of either", () => {
    const proof = { faces: [vector("1 -1 0")], refutation: vector("0 -1 0") };
    expect(attempt("asymptote", proof)).toMatchObject({ valid: true, primal: { feasibility: null, value: "+inf" } });
  });

  it.each([
    [[[vector("1 0")], [vector("0 1")]], /joins two parts/],
    [[[vector("1 0"), vector("2 0")]], /basis/],
    [[[vector("1 0")]], /basis/],
  ])("fail for the parts %j", (bases, reason) => {
    const parts = bases.map((basis) => ({ basis, primal: {}, dual: {} }));
    expect(checkCertificate({ ...stored, parts })).toEqual({ valid: false, reason: expect.stringMatching(reason) });
  });
});

describe("what is no certificate", () => {
  const withProblem = (fields: object) => ({ ...stored, problem: { ...stored.problem, ...fields } });
  const withObjective = (terms: unknown) => withProblem({ objective: { constant: "0", terms } });
  const rows = stored.problem.cones[0].rows;

  it.each([
    ["null", null],
    ["a list", []],
    ["another version", { ...stored, version: 2 }],
    ["an unknown field", { ...stored, trusted: true }],
    ["no parts", { ...stored, parts: [] }],
    ["a number that is not a string", withObjective([[0, 1]])],
    ["an exponent", withObjective([[0, "1e999999999"]])],
    ["a zero denominator", withObjective([[0, "1/0"]])],
    ["a column out of range", withObjective([[2, "1"]])],
    [
      "a repeated column",
      withObjective([
        [0, "1"],
        [0, "1"],
      ]),
    ],
    ["an escape sequence in a name", withProblem({ variables: ["x\u001b[2J", "y"] })],
    ["an unknown cone", withProblem({ cones: [{ kind: "constructor", label: "c", rows }] })],
    ["an empty cone", withProblem({ cones: [{ kind: "second-order", label: "c", rows: [] }] })],
    ["a weight of 1", withProblem({ cones: [{ kind: "power", alpha: "1", label: "c", rows }] })],
  ])("is an error: %s", (_, json) => {
    expect(() => checkCertificate(json)).toThrow(expect.objectContaining({ code: "certificate" }));
  });

  it.each([
    withObjective([[0, "9".repeat(100_001)]]),
    withProblem({ cones: [{ kind: "p-order", p: "9".repeat(30), label: "c", rows }] }),
  ])("is past the limits (%#)", (json) => {
    expect(() => checkCertificate(json)).toThrow(expect.objectContaining({ code: "limit" }));
  });
});

it("the checker imports nothing but itself and exact arithmetic", () => {
  const folder = new URL("../../src/checker/", import.meta.url);
  const imports = readdirSync(folder).flatMap((file) =>
    [...readFileSync(new URL(file, folder), "utf8").matchAll(/from "([^"]+)"/g)].map(([, path]) => path),
  );
  expect(imports).toContain("../exact/rational.js");
  expect(imports.filter((path) => !/^(\.|\.\.\/exact)\/[\w-]+\.js$/.test(path))).toEqual([]);
});
