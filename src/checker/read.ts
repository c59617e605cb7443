// Untrusted JSON becomes typed values here. Anything unexpected, an unknown field included, is an error.
import { ConesmithError } from "../exact/errors.js";
import { LIMITS } from "../exact/limits.js";
import { polynomial, RationalFunction } from "../exact/polynomial.js";
import { type Rational, rational, sign } from "../exact/rational.js";
import {
  CERTIFICATE_FORMAT,
  CERTIFICATE_VERSION,
  type Conclusions,
  FEASIBILITIES,
  type ParameterRange,
  type PartProof,
  type Problem,
  type ProblemCone,
  type SideConclusions,
  type SideProof,
} from "./certificate.js";
import { MAX_SPLIT_VARIABLES } from "./parts.js";
import type { Row } from "./system.js";

type Reader<T> = (json: unknown, path: string) => T;

const MAX_DEGREE = 32;
/** Two are enough for any proof: an inner point and the best one. */
const MAX_POINTS = 8;
const REMEDY = "Write a certificate with `conesmith certify MODEL --out FILE`.";

function expect(condition: boolean, path: string, what: string): asserts condition {
  if (!condition) throw new ConesmithError("certificate", `${path} must be ${what}`, { remedy: REMEDY });
}

const isObject = (json: unknown): json is Record<string, unknown> =>
  typeof json === "object" && json !== null && !Array.isArray(json);

function record<T>(readers: { [K in keyof T]-?: Reader<T[K]> }): Reader<T> {
  const fields = Object.entries<Reader<unknown>>(readers);
  return (json, path) => {
    expect(isObject(json), path, "an object");
    const known = Object.keys(json).every((key) => Object.hasOwn(readers, key));
    expect(known, path, `an object with no fields but ${Object.keys(readers).join(", ")}`);
    return Object.fromEntries(fields.map(([key, read]) => [key, read(json[key], `${path}.${key}`)])) as T;
  };
}

function list<T>(read: Reader<T>, least = 0, most: number = LIMITS.dimension): Reader<T[]> {
  return (json, path) => {
    expect(Array.isArray(json), path, "a list");
    expect(json.length >= least && json.length <= most, path, `a list of ${least} to ${most} entries`);
    return Array.from(json, (entry, k) => read(entry, `${path}[${k}]`));
  };
}

function optional<T>(read: Reader<T>): Reader<T | undefined> {
  return (json, path) => (json === undefined ? undefined : read(json, path));
}

function nullable<T>(read: Reader<T>): Reader<T | null> {
  return (json, path) => (json === null ? null : read(json, path));
}

function oneOf<const T>(...choices: readonly T[]): Reader<T> {
  return (json, path) => {
    expect(choices.includes(json as T), path, choices.map((choice) => JSON.stringify(choice)).join(" or "));
    return json as T;
  };
}

/** Names are printed, so none may hold a line break, an escape sequence or a change of writing direction. */
const text: Reader<string> = (json, path) => {
  const plain = typeof json === "string" && !/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/u.test(json);
  expect(plain, path, "a string without control characters");
  return json;
};

export const readRational: Reader<Rational> = (json, path) => {
  const match = typeof json === "string" ? /^(-?\d+)(?:\/([1-9]\d*))?$/.exec(json) : null;
  expect(match !== null, path, 'a number in a string, such as "-3/7"');
  const [, top, bottom = "1"] = match;
  if (Math.max(top.length, bottom.length) > LIMITS.digits) {
    throw new ConesmithError("limit", `${path} has more than ${LIMITS.digits} digits`, { remedy: REMEDY });
  }
  return rational(BigInt(top), BigInt(bottom));
};

const integer: Reader<Rational> = (json, path) => {
  expect(typeof json === "string" && !json.includes("/"), path, 'a whole number in a string, such as "-3"');
  return readRational(json, path);
};

const polynomialInParameter: Reader<RationalFunction> = (json, path) =>
  RationalFunction.of(polynomial(list(readRational, 0, MAX_DEGREE + 1)(json, path)));

function row<T>(number: Reader<T>, size: number): Reader<Row<T>> {
  const term: Reader<[number, T]> = (json, path) => {
    expect(Array.isArray(json) && json.length === 2, path, "a column and a coefficient");
    expect(Number.isInteger(json[0]) && json[0] >= 0 && json[0] < size, `${path}[0]`, `a column below ${size}`);
    return [json[0], number(json[1], `${path}[1]`)];
  };
  const read = record<Row<T>>({ constant: number, terms: list(term) });
  return (json, path) => {
    const result = read(json, path);
    const rising = result.terms.every(([column], k) => k === 0 || column > result.terms[k - 1][0]);
    expect(rising, `${path}.terms`, "in rising order of columns");
    return result;
  };
}

function exponent(what: string, holds: (value: Rational) => boolean): Reader<Rational> {
  return (json, path) => {
    const value = readRational(json, path);
    expect(holds(value), path, what);
    return value;
  };
}

function cone<T>(entry: Reader<Row<T>>): Reader<ProblemCone<T>> {
  const alpha = exponent("between 0 and 1", (value) => sign(value) > 0 && value.lt(1));
  const p = exponent("above 1", (value) => value.gt(1));
  const kinds = {
    zero: { rows: list(entry) },
    nonnegative: { rows: list(entry) },
    "second-order": { rows: list(entry, 1) },
    rotated: { rows: list(entry, 2) },
    power: { rows: list(entry, 3, 3), alpha },
    "p-order": { rows: list(entry, 1), p },
  };
  const kind = oneOf(...(Object.keys(kinds) as (keyof typeof kinds)[]));
  return (json, path) => {
    expect(isObject(json), path, "an object");
    const fields = { kind, label: text, ...kinds[kind(json.kind, `${path}.kind`)] };
    return record<object>(fields)(json, path) as ProblemCone<T>;
  };
}

function problem<T>(number: Reader<T>): Reader<Problem<T>> {
  return (json, path) => {
    const entry = row(number, isObject(json) && Array.isArray(json.variables) ? json.variables.length : 0);
    const sense = oneOf("minimize", "maximize");
    return record<Problem<T>>({ sense, variables: list(text), objective: entry, cones: list(cone(entry)) })(json, path);
  };
}

function part<T>(number: Reader<T>): Reader<PartProof<T>> {
  const vector = list(number);
  const vectors = list(vector);
  const side = record<SideProof<T>>({
    faces: optional(vectors),
    refutation: optional(vector),
    points: optional(list(vector, 0, MAX_POINTS)),
    directions: optional(vectors),
    ray: optional(vector),
    limit: optional(vector),
    bounds: optional(list(vector, 0, MAX_POINTS)),
    clearances: optional(vectors),
    unattained: optional(record({ faces: vectors, refutation: vector })),
    nearlyFeasible: optional(record({ directions: vectors, point: vector })),
  });
  return record<PartProof<T>>({ basis: optional(vectors), primal: side, dual: side });
}

const sideConclusions = record<SideConclusions>({
  feasibility: nullable(oneOf(...FEASIBILITIES)),
  value: nullable(text),
  lower: nullable(text),
  upper: nullable(text),
  attained: nullable(oneOf(true, false)),
});

const range: Reader<ParameterRange<Rational>> = (json, path) => {
  const read = record<ParameterRange<Rational>>({ name: text, above: readRational, below: optional(readRational) });
  const result = read(json, path);
  expect(/^[\p{L}_][\p{L}\p{M}\p{N}_]*$/u.test(result.name), `${path}.name`, "an identifier");
  expect(!result.below || result.below.gt(result.above), path, "an interval that is not empty");
  return result;
};

export interface Contents<T, Parameter = unknown> {
  readonly format: string;
  readonly version: number;
  readonly parameter: Parameter;
  readonly problem: Problem<T>;
  readonly parts: readonly PartProof<T>[];
  readonly conclusions: Conclusions;
}

function contents<T, P>(parameter: Reader<P>, datum: Reader<T>, entry: Reader<T>): Reader<Contents<T, P>> {
  return record<Contents<T, P>>({
    format: text,
    version: oneOf(CERTIFICATE_VERSION),
    parameter,
    problem: problem(datum),
    parts: list(part(entry), 1, MAX_SPLIT_VARIABLES),
    conclusions: record<Conclusions>({ primal: sideConclusions, dual: sideConclusions, gap: nullable(text) }),
  });
}

export type ReadCertificate = Contents<Rational, undefined> | Contents<RationalFunction, ParameterRange<Rational>>;

export function readCertificate(json: unknown): ReadCertificate {
  if (!isObject(json) || json.format !== CERTIFICATE_FORMAT) {
    throw new ConesmithError("certificate", `this is not a certificate: its "format" is not "${CERTIFICATE_FORMAT}"`, {
      remedy: REMEDY,
    });
  }
  expect(json.version === CERTIFICATE_VERSION, "certificate.version", `${CERTIFICATE_VERSION} for this conesmith`);
  const read =
    json.parameter === undefined
      ? contents(() => undefined, readRational, integer)
      : contents(range, polynomialInParameter, polynomialInParameter);
  return read(json, "certificate");
}
