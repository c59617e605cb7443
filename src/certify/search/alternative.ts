// The theorem of the alternative, made exact. For a homogeneous system with rows Gx, exactly one of these exists:
// a point with Gx in the cones and not zero, or multipliers y strictly inside them with G'y = 0. Likewise with the
// roles exchanged. One well-posed problem, with e the centre of the cones, leads to whichever it is:
//   minimize t subject to Gx + te in the cones, e'(Gx + te) = e'e, t ≥ −1.
// If t < 0 the point is interior, if t > 0 the multipliers are, and if t = 0 the central path ends in a point and
// multipliers that each lie in as large a face as any do.
import { RATIONALS } from "../../checker/field.js";
import {
  combine,
  dualOf,
  type Place,
  type System,
  type Vector,
  variableRow,
  withoutObjective,
} from "../../checker/system.js";
import { ONE, type Rational, rational } from "../../exact/rational.js";
import { type Budget, checkTime } from "../budget.js";
import { approximations, heightOf } from "../numeric/approximate.js";
import { balance } from "../numeric/balance.js";
import { determinant, type Fixed } from "../numeric/fixed.js";
import type { Approximation } from "../numeric/start.js";
import {
  faceEquations,
  guessRanks,
  type Ranks,
  type Rounded,
  recognizeRay,
  roundOnto,
  wholeNumbers,
} from "../rounding/faces.js";
import { forcedRays } from "../rounding/tangents.js";

export type Role = "point" | "multipliers";

export interface Alternative {
  readonly role: Role;
  readonly vector: Vector<Rational>;
  readonly places: readonly Place[];
}

const RANK = { apex: 0, boundary: 1, interior: 2 } as const;
/** Unknowns up to which rays are sought by elimination in rationals. */
const MAX_ALGEBRA_SIZE = 150;

interface Candidate {
  readonly system: System<Rational>;
  readonly values: Fixed;
  readonly interior: boolean;
  /** The cones' values, and those that are complementary to them. */
  readonly own: readonly Fixed[];
  readonly opposite: readonly Fixed[];
}

function auxiliary(system: System<Rational>): System<Rational> {
  const t = variableRow(RATIONALS, system.size);
  const cones = system.cones.map(({ label, rows }) => ({
    label,
    rows: rows.with(0, combine(RATIONALS, [ONE, ONE], [rows[0], t])),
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
  const guesses = guessRanks(own, opposite, accuracy).filter((ranks) => ranks.some((rank) => rank > 0));
  const round = (ranks: Ranks, forced: ReadonlyMap<number, Vector<Rational>>, least: Ranks) => {
    const lowered = ranks.map((rank, k) => (forced.has(k) ? Math.min(rank, 1) : rank));
    const face = faceEquations(system, lowered, (k) => forced.get(k) ?? recognizeRay(own[k], accuracy));
    const accept = ({ places }: Rounded): boolean =>
      places.some((place) => place !== "apex") && places.every((place, k) => RANK[place] >= least[k]);
    return roundOnto(system, face, { values, accuracy }, accept, budget);
  };
  // Insisting on the whole guessed face keeps the chain of reductions short.
  for (const ranks of guesses) {
    const found = round(ranks, new Map(), ranks);
    if (found) return found;
  }
  for (const ranks of guesses) {
    const zeros = faceEquations(system, ranks, () => undefined);
    const forced = system.size <= MAX_ALGEBRA_SIZE ? forcedRays(system, zeros, budget) : new Map();
    const found = round(ranks, forced, new Array(ranks.length).fill(0));
    if (found) return found;
  }
  return undefined;
}

function candidates(
  system: System<Rational>,
  dual: System<Rational>,
  { x, v, s, z, scale, accuracy }: Approximation,
): Record<Role, Candidate> {
  const [own, opposite] = [s.slice(0, -1), z.slice(0, -1)];
  const [t, shift] = [x[system.size], v[system.equations.length]];
  const moved = (blocks: Fixed[], by: bigint): Fixed[] => blocks.map((block) => block.with(0, block[0] + by));
  const inside = (blocks: Fixed[], by: bigint): boolean =>
    by > scale >> BigInt(Math.ceil(accuracy) + 4) &&
    moved(blocks, by).every((block) => block[0] > 0n && determinant(block) > 0n);
  const y = [...v.slice(0, -1), ...moved(opposite, shift).flat()];
  return {
    point: { system, values: x.slice(0, -1), interior: inside(own, -t), own, opposite },
    multipliers: { system: dual, values: y, interior: inside(opposite, shift), own: opposite, opposite: own },
  };
}

/**
 * Either what is `wanted`, not zero in every cone, or the other of the two, strictly inside every cone.
 * Undefined if neither is found; it may be that only irrational ones exist.
 */
export function alternative(given: System<Rational>, wanted: Role, budget: Budget): Alternative | undefined {
  checkTime(budget);
  const { system, weights } = balance(withoutObjective(given));
  const [dual, problem] = [dualOf(system), auxiliary(system)];
  const result = (role: Role, { vector, places }: Rounded): Alternative => ({
    role,
    places,
    vector: role === "point" ? vector : wholeNumbers(vector.map((value, k) => value.mul(weights[k]))),
  });
  for (const approximation of approximations(problem, 300 + 24 * heightOf(problem), budget)) {
    const both = candidates(system, dual, approximation);
    for (const role of ["point", "multipliers"] as const) {
      const found = roundInterior(both[role], approximation.accuracy, budget);
      if (found) return result(role, found);
    }
    const found = roundBoundary(both[wanted], approximation.accuracy, budget);
    if (found) return result(wanted, found);
  }
  return undefined;
}
