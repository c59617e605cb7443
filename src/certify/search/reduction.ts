// Facial reduction of a system, and of its dual by way of directions to infinity.
import type { Scalar } from "../../checker/field.js";
import {
  combine,
  directionOf,
  type Row,
  reflect,
  relax,
  restrict,
  type System,
  type Vector,
  withoutObjective,
} from "../../checker/system.js";
import { isZero, type Rational, ZERO } from "../../exact/rational.js";
import { type Budget, inTime } from "../budget.js";
import { homogenized } from "../rounding/faces.js";
import { alternative } from "./alternative.js";

type Exact = Vector<Rational>;

/** With neither `inner` nor `refutation`, the search gave up after the faces that it lists. */
export interface Reduction {
  readonly faces: Exact[];
  readonly system: System<Rational>;
  /** A point strictly inside the cones of the reduced system. */
  readonly inner?: Exact;
  readonly refutation?: Exact;
}

export interface Relaxation {
  readonly directions: Exact[];
  /** The system before the first direction, and after each. */
  readonly systems: readonly System<Rational>[];
  readonly ray?: Exact;
  /** A point strictly inside the cones of the dual of the last system. */
  readonly dualInner?: Exact;
}

/** Restricts the system, starting with the `known` faces, until it has an interior or is plainly infeasible. */
export function reduceFaces(given: System<Rational>, budget: Budget, known: readonly Exact[] = []): Reduction {
  const faces = [...known];
  for (let system = faces.reduce(restrict, given); ; system = restrict(system, faces[faces.length - 1])) {
    const found = inTime(() => alternative(homogenized(system), "multipliers", budget));
    if (!found) return { faces, system };
    if (found.role === "point") return { faces, system, inner: found.vector };
    const multipliers = found.vector.slice(0, -1);
    if (found.places.at(-1) !== "apex") return { faces, system, refutation: multipliers };
    faces.push(multipliers);
  }
}

/** The directions of a system along which its objective does not rise; the last cone says so. */
export function recession<T extends Scalar<T>>(system: System<T>): System<T> {
  const { field } = system;
  const linear = ({ terms }: Row<T>): Row<T> => ({ constant: field.zero, terms });
  const descent = { label: "the descent", rows: [combine(field, [field.one.neg()], [system.objective])] };
  const cones = [...system.cones, descent].map(({ label, rows }) => ({ label, rows: rows.map(linear) }));
  return { ...system, equations: system.equations.map(linear), cones };
}

/** Relaxes the system until its dual has an interior or it has an improving ray. */
export function relaxDirections(given: System<Rational>, budget: Budget): Relaxation {
  const [directions, systems] = [[] as Exact[], [given]];
  for (;;) {
    const system = systems[directions.length];
    const found = inTime(() => alternative(recession(system), "point", budget));
    if (!found) return { directions, systems };
    if (found.role === "multipliers") return { directions, systems, dualInner: found.vector };
    if (found.places.at(-1) !== "apex") return { directions, systems, ray: found.vector };
    directions.push(found.vector);
    systems.push(relax(system, found.vector));
  }
}

/** Multipliers of the last system as those of the first: a half-space is a combination of its cone's rows. */
export function pullBack({ directions, systems }: Relaxation, multipliers: Exact): Exact {
  return directions.reduceRight((y, direction, k) => {
    const { slacks, places } = directionOf(systems[k], direction);
    let next = systems[k].equations.length;
    const onCones = slacks.flatMap((slack, cone) => {
      if (places[cone] === "apex") return slack.map(() => y[next++]);
      const weight = places[cone] === "boundary" ? y[next++] : ZERO;
      return reflect(slack).map((value) => value.mul(weight));
    });
    return [...y.slice(0, systems[k].equations.length), ...onCones, ...y.slice(next)];
  }, multipliers);
}

/** For an infeasible system: directions and a point that show it is nearly feasible, or else a direct refutation. */
export function measureDistance(
  given: System<Rational>,
  budget: Budget,
): { directions: Exact[]; point?: Exact; refutation?: Exact } {
  const [directions, systems] = [[] as Exact[], [withoutObjective(given)]];
  for (;;) {
    const system = systems[directions.length];
    const found = inTime(() => alternative(homogenized(system), "point", budget));
    if (!found) return { directions };
    const vector = found.vector.slice(0, -1);
    if (found.role === "multipliers") return { directions, refutation: pullBack({ directions, systems }, vector) };
    if (!isZero(found.vector[system.size])) return { directions, point: found.vector };
    directions.push(vector);
    systems.push(relax(system, vector));
  }
}
