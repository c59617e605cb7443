// The theorem of the alternative, made exact. For a homogeneous system with rows Gx, exactly one of these exists:
// a point with Gx in the cones and not zero, or multipliers y strictly inside them with G'y = 0. Likewise with the
// roles exchanged. One well-posed problem, with e the centre of the cones, leads to whichever it is:
//   minimize t subject to Gx + te in the cones, e'(Gx + te) = e'e, t ≥ −1.
// If t < 0 the point is interior, if t > 0 the multipliers are, and if t = 0 the central path ends in a point and
// multipliers that each lie in as large a face as any do.
import { RATIONALS } from "../checker/field.js";
import { type Cone, combine, dualOf, type System, variableRow } from "../checker/system.js";
import { bitLength, ONE, type Rational, rational, ZERO } from "../exact/rational.js";
import { approximations, heightOf } from "./approximate.js";
import type { Budget } from "./budget.js";
import { determinant, type Fixed, toFixed } from "./fixed.js";
import { faceEquations, guessRanks, type Rounded, recognizeRay, roundOnto } from "./rounding.js";

export type Role = "point" | "multipliers";

export interface Alternative extends Rounded {
  readonly role: Role;
}

interface Candidate {
  readonly system: System<Rational>;
  readonly values: Fixed;
  readonly interior: boolean;
  /** The cones' values, and those that are complementary to them. */
  readonly own: readonly Fixed[];
  readonly opposite: readonly Fixed[];
}

/** A power of two that brings the cone's largest coefficient near 1. */
function weightOf({ rows }: Cone<Rational>): Rational {
  const sizes = rows.flatMap((row) => row.terms.map(([, { n, d }]) => bitLength(n) - bitLength(d)));
  const size = BigInt(sizes.reduce((most, value) => Math.max(most, value), sizes[0] ?? 0));
  return size < 0n ? rational(1n << -size) : rational(1n, 1n << size);
}

function auxiliary(system: System<Rational>, weights: readonly Rational[]): System<Rational> {
  const t = variableRow(RATIONALS, system.size);
  const cones = system.cones.map(({ label, rows }, k) => ({
    label,
    rows: rows.map((row, i) => combine(RATIONALS, [weights[k], i === 0 ? ONE : ZERO], [row, t])),
  }));
  const heads = cones.map(({ rows }) => rows[0]);
  const trace = combine(RATIONALS, new Array(heads.length).fill(ONE), heads);
  return {
    field: RATIONALS,
    size: system.size + 1,
    objective: t,
    equations: [...system.equations, { ...trace, constant: rational(-cones.length) }],
    cones: [...cones, { label: "t", rows: [{ ...t, constant: ONE }] }],
  };
}

function roundInterior({ system, values, interior }: Candidate, accuracy: number, budget: Budget) {
  const accept = ({ places }: Rounded): boolean => places.every((place) => place === "interior");
  return interior ? roundOnto(system, [], { values, accuracy }, accept, budget) : undefined;
}

function roundBoundary({ system, values, own, opposite }: Candidate, accuracy: number, budget: Budget) {
  for (const ranks of guessRanks(own, opposite, accuracy)) {
    if (ranks.every((rank) => rank === 0)) continue;
    const face = faceEquations(system, ranks, (k) => recognizeRay(own[k], accuracy));
    // Insisting on the whole guessed face keeps the chain of reductions short.
    const accept = ({ places }: Rounded): boolean =>
      places.every((place, k) => ["apex", "boundary", "interior"].indexOf(place) >= ranks[k]);
    const found = roundOnto(system, face, { values, accuracy }, accept, budget);
    if (found) return found;
  }
  return undefined;
}

/**
 * Either what is `wanted`, not zero in every cone, or the other of the two, strictly inside every cone.
 * Undefined if neither is found; it may be that only irrational ones exist.
 */
export function alternative(system: System<Rational>, wanted: Role, budget: Budget): Alternative | undefined {
  const weights = system.cones.map(weightOf);
  const dual = dualOf({ ...system, objective: { constant: ZERO, terms: [] } });
  const problem = auxiliary(system, weights);
  for (const { x, v, s, z, scale, accuracy } of approximations(problem, 300 + 24 * heightOf(problem), budget)) {
    const [own, opposite] = [s.slice(0, -1), z.slice(0, -1)];
    const [t, shift] = [x[system.size], v[system.equations.length]];
    const noise = scale >> BigInt(Math.ceil(accuracy) + 4);
    const moved = (blocks: Fixed[], by: bigint) => blocks.map(([head, ...tail]) => [head + by, ...tail]);
    const inside = (blocks: Fixed[]) => blocks.every((block) => block[0] > 0n && determinant(block) > 0n);
    const y = moved(opposite, shift);
    const weighted = y.flatMap((block, k) => block.map((value) => toFixed(weights[k].mul(value), 0n)));
    const candidates: Record<Role, Candidate> = {
      point: { system, values: x.slice(0, -1), interior: t < -noise && inside(moved(own, -t)), own, opposite },
      multipliers: {
        system: dual,
        values: [...v.slice(0, -1), ...weighted],
        interior: shift > noise && inside(y),
        own: opposite,
        opposite: own,
      },
    };
    for (const role of ["point", "multipliers"] as const) {
      const found = roundInterior(candidates[role], accuracy, budget);
      if (found) return { ...found, role };
    }
    const found = roundBoundary(candidates[wanted], accuracy, budget);
    if (found) return { ...found, role: wanted };
  }
  return undefined;
}
