// A proof becomes a certificate, and is reported only as far as the checker accepts it.
import {
  CERTIFICATE_FORMAT,
  CERTIFICATE_VERSION,
  type Certificate,
  type Conclusions,
  type ParameterRange,
  type PartProof,
  type Problem,
  type SideProof,
  type WrittenNumber,
} from "../checker/certificate.js";
import { checkCertificate } from "../checker/check.js";
import type { Row, Vector } from "../checker/system.js";
import { formatRational } from "../exact/rational.js";

export interface Checked extends Conclusions {
  /** Plain JSON, which `checkCertificate` accepts. */
  readonly certificate: Certificate;
}

export function mapRow<A, B>({ constant, terms }: Row<A>, convert: (value: A) => B): Row<B> {
  return { constant: convert(constant), terms: terms.map(([column, value]) => [column, convert(value)]) };
}

function writeProblem<T>(problem: Problem<T>, write: (value: T) => WrittenNumber): Certificate["problem"] {
  const name = (text: string): string => text.replace(/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu, "?");
  const cones = problem.cones.map((cone) => {
    const common = { label: name(cone.label), rows: cone.rows.map((row) => mapRow(row, write)) };
    if (cone.kind === "power") return { kind: cone.kind, alpha: formatRational(cone.alpha), ...common };
    if (cone.kind === "p-order") return { kind: cone.kind, p: formatRational(cone.p), ...common };
    return { kind: cone.kind, ...common };
  });
  const { sense, variables, objective } = problem;
  return { sense, variables: variables.map(name), objective: mapRow(objective, write), cones };
}

function writePart<T>(part: PartProof<T>, write: (value: T) => WrittenNumber): PartProof<WrittenNumber> {
  const one = (vector: Vector<T>): WrittenNumber[] => vector.map(write);
  const some = (vectors?: Vector<T>[]) => (vectors?.length ? vectors.map(one) : undefined);
  const present = <O extends object>(fields: O): O =>
    Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as O;
  const side = ({ refutation, ray, limit, unattained, nearlyFeasible, ...lists }: SideProof<T>) =>
    present({
      faces: some(lists.faces),
      refutation: refutation && one(refutation),
      points: some(lists.points),
      directions: some(lists.directions),
      ray: ray && one(ray),
      limit: limit && one(limit),
      bounds: some(lists.bounds),
      clearances: some(lists.clearances),
      unattained: unattained && { faces: unattained.faces.map(one), refutation: one(unattained.refutation) },
      nearlyFeasible: nearlyFeasible && {
        directions: nearlyFeasible.directions.map(one),
        point: one(nearlyFeasible.point),
      },
    });
  return present({ basis: some(part.basis), primal: side(part.primal), dual: side(part.dual) });
}

const UNKNOWN = { feasibility: null, value: null, lower: null, upper: null, attained: null };

/** The certificate with the conclusions that the checker derives from it, or the checker's reason to refuse it. */
export function submit<T>(
  problem: Problem<T>,
  parts: readonly PartProof<T>[],
  write: (value: T) => WrittenNumber,
  parameter?: ParameterRange,
): Checked | string {
  const draft: Certificate = {
    format: CERTIFICATE_FORMAT,
    version: CERTIFICATE_VERSION,
    ...(parameter && { parameter }),
    conclusions: { primal: UNKNOWN, dual: UNKNOWN, gap: null },
    problem: writeProblem(problem, write),
    parts: parts.map((part) => writePart(part, write)),
  };
  const result = checkCertificate(draft);
  if (!result.valid) return result.reason;
  const conclusions = { primal: result.primal, dual: result.dual, gap: result.gap };
  return { ...conclusions, certificate: { ...draft, conclusions } };
}
