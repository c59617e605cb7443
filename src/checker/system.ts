// The one kind of problem that proofs speak of, its dual, and the two ways in which a proof may change it.
import { demand, type Field, type Scalar } from "./field.js";

/** constant + Σ coefficient · x[column] */
export interface Row<T> {
  readonly constant: T;
  readonly terms: readonly (readonly [column: number, coefficient: T])[];
}

/** s₀ ≥ ‖s₁…‖ for the values s of the rows. With one row it is a linear inequality. Each is its own dual cone. */
export interface Cone<T> {
  readonly label: string;
  readonly rows: readonly Row<T>[];
  /** Set by `relax`: this half-space stands for a curved cone, which only its interior leads back to. */
  readonly open?: boolean;
}

/** Minimize the objective over `size` free variables, with every equation zero and every cone satisfied. */
export interface System<T> {
  readonly field: Field<T>;
  readonly size: number;
  readonly objective: Row<T>;
  readonly equations: readonly Row<T>[];
  readonly cones: readonly Cone<T>[];
}

/** A direction has an entry for each variable. A point has one more, last: the denominator of the others. */
export type Vector<T> = readonly T[];

/** Where values lie in a cone. The faces of a cone are its apex, the rays of its boundary, and itself. */
export type Place = "apex" | "boundary" | "interior";

/** A point or direction that satisfies a system. `slacks` are the cones' values, up to one positive factor. */
export interface Position<T> {
  readonly objective: T;
  readonly slacks: readonly Vector<T>[];
  readonly places: readonly Place[];
}

/** Cones of one or two rows are polyhedral. */
export const isCurved = (cone: Cone<unknown>): boolean => cone.rows.length > 2;

export const rowsOf = <T>(system: System<T>): Row<T>[] => [
  ...system.equations,
  ...system.cones.flatMap((cone) => cone.rows),
];

export function variableRow<T>(field: Field<T>, column: number): Row<T> {
  return { constant: field.zero, terms: [[column, field.one]] };
}

/** Σ weights[k] · rows[k] */
export function combine<T extends Scalar<T>>(field: Field<T>, weights: Vector<T>, rows: readonly Row<T>[]): Row<T> {
  const sums = new Map<number, T>();
  let constant = field.zero;
  rows.forEach((row, k) => {
    if (field.isZero(weights[k])) return;
    constant = constant.add(weights[k].mul(row.constant));
    for (const [column, value] of row.terms)
      sums.set(column, weights[k].mul(value).add(sums.get(column) ?? field.zero));
  });
  return { constant, terms: [...sums].filter(([, value]) => !field.isZero(value)).sort(([a], [b]) => a - b) };
}

/** (s₀, −s₁, …). For s on the boundary of a cone, this spans the ray of the cone that is orthogonal to s. */
export const reflect = <T extends Scalar<T>>(s: Vector<T>): T[] => s.map((value, k) => (k === 0 ? value : value.neg()));

/** Undefined outside the cone. */
function placeOf<T extends Scalar<T>>(field: Field<T>, [head, ...tail]: Vector<T>): Place | undefined {
  const side = field.sign(head);
  if (side <= 0) return side === 0 && tail.every(field.isZero) ? "apex" : undefined;
  if (tail.length === 0) return "interior";
  const room = field.sign(tail.reduce((rest, value) => rest.sub(value.mul(value)), head.mul(head)));
  if (room < 0) return undefined;
  return room > 0 ? "interior" : "boundary";
}

function position<T extends Scalar<T>>(system: System<T>, x: Vector<T>, weight: T): Position<T> {
  const { field } = system;
  const rowValue = (row: Row<T>): T => field.dot(row.terms, x).add(row.constant.mul(weight));
  system.equations.forEach((row, k) => {
    demand(field.isZero(rowValue(row)), `equation ${k + 1} does not hold`);
  });
  const slacks = system.cones.map((cone) => cone.rows.map(rowValue));
  const places = slacks.map((slack, k) => {
    const place = placeOf(field, slack);
    demand(place !== undefined, `it lies outside the cone of ${system.cones[k].label}`);
    return place;
  });
  return { objective: rowValue(system.objective), slacks, places };
}

/** Demands a feasible point. */
export function pointOf<T extends Scalar<T>>(system: System<T>, point: Vector<T>): Position<T> {
  demand(point.length === system.size + 1, `it has ${point.length} entries in place of ${system.size + 1}`);
  const denominator = point[system.size];
  demand(system.field.sign(denominator) > 0, "its denominator is not positive");
  const found = position(system, point, denominator);
  return { ...found, objective: found.objective.div(denominator) };
}

/** Demands a direction along which feasible points stay feasible. Its `objective` is the slope along it. */
export function directionOf<T extends Scalar<T>>(system: System<T>, direction: Vector<T>): Position<T> {
  demand(direction.length === system.size, `it has ${direction.length} entries in place of ${system.size}`);
  return position(system, direction, system.field.zero);
}

/**
 * The conic dual, negated so that it too is a minimisation. For rows Gx + g and objective c'x + c₀ it is:
 * minimize g'y − c₀ subject to G'y = c, with y free on the equations and in the cones on the rest.
 * Feasible x and y have y'(Gx + g) ≥ 0, so their two objectives add up to at least zero.
 */
export function dualOf<T extends Scalar<T>>(system: System<T>): System<T> {
  const { field, objective } = system;
  const rows = rowsOf(system);
  const columns = Array.from({ length: system.size }, (): [number, T][] => []);
  rows.forEach((row, k) => {
    for (const [column, value] of row.terms) columns[column].push([k, value]);
  });
  const costs = new Map(objective.terms);
  let next = system.equations.length;
  return {
    field,
    size: rows.length,
    objective: {
      constant: objective.constant.neg(),
      terms: rows.map((row, k) => [k, row.constant] as const).filter(([, value]) => !field.isZero(value)),
    },
    equations: columns.map((terms, column) => ({ constant: costs.get(column)?.neg() ?? field.zero, terms })),
    cones: system.cones.map(({ label, rows }) => ({ label, rows: rows.map(() => variableRow(field, next++)) })),
  };
}

/** Demands a direction that leaves the objective as it is and moves in some cone. */
function levelDirectionOf<T extends Scalar<T>>(system: System<T>, direction: Vector<T>): Position<T> {
  const found = directionOf(system, direction);
  demand(system.field.isZero(found.objective), "its value is not zero");
  demand(
    found.places.some((place) => place !== "apex"),
    "it is zero in every cone",
  );
  return found;
}

/** Equations that hold s on the line through `ray`, whose first entry is not zero. */
export function alongRay<T extends Scalar<T>>(field: Field<T>, rows: readonly Row<T>[], ray: Vector<T>): Row<T>[] {
  return rows.slice(1).map((row, k) => combine(field, [ray[0], ray[k + 1].neg()], [row, rows[0]]));
}

/**
 * Facial reduction. The multipliers y lie in the cones and y'(Gx + g) is zero for all x. At a feasible x it is a sum
 * of nonnegative products, one for each cone, so each is zero: where y is interior the rows vanish, and where y is on
 * the boundary they lie on the orthogonal ray. The result has the same feasible points; none was strictly feasible.
 */
export function restrict<T extends Scalar<T>>(system: System<T>, multipliers: Vector<T>): System<T> {
  const { slacks, places } = levelDirectionOf(dualOf(system), multipliers);
  const forced = system.cones.flatMap(({ rows }, k) => {
    if (places[k] === "apex") return [];
    return places[k] === "interior" ? rows : alongRay(system.field, rows, reflect(slacks[k]));
  });
  const cones = system.cones.flatMap((cone, k) => {
    if (places[k] === "interior") return [];
    return places[k] === "apex" ? cone : { ...cone, rows: [cone.rows[0]] };
  });
  return { ...system, equations: [...system.equations, ...forced], cones };
}

/**
 * Going to infinity along a direction d that costs nothing. A cone that d enters is dropped, and a cone with d on its
 * boundary becomes the half-space tangent there. The result has all the feasible points of the system, and more.
 * Conversely, if x is feasible for it and strictly inside the open half-spaces, then for large t so is x + td for the
 * system.
 */
export function relax<T extends Scalar<T>>(system: System<T>, direction: Vector<T>): System<T> {
  const { slacks, places } = levelDirectionOf(system, direction);
  const cones = system.cones.flatMap((cone, k) => {
    if (places[k] !== "boundary") return places[k] === "apex" ? cone : [];
    return { label: cone.label, rows: [combine(system.field, reflect(slacks[k]), cone.rows)], open: isCurved(cone) };
  });
  return { ...system, cones };
}

/** Whether each open half-space is a positive constant. Then every point leads back through `relax`, at no cost. */
export function losesNothing<T>({ field, cones }: System<T>): boolean {
  return cones.every(({ open, rows: [row] }) => !open || (row.terms.length === 0 && field.sign(row.constant) > 0));
}

/** The feasible points whose objective is at most `value`. */
export function levelSet<T extends Scalar<T>>(system: System<T>, value: T): System<T> {
  const { field, objective } = system;
  const room = combine(field, [value, field.one.neg()], [{ constant: field.one, terms: [] }, objective]);
  return { ...system, cones: [...system.cones, { label: "the level", rows: [room] }] };
}

/** For each open half-space, the points on its edge whose objective is at most `value`. */
export function edgesBelow<T extends Scalar<T>>(system: System<T>, value: T): System<T>[] {
  const level = levelSet(system, value);
  return system.cones
    .filter(({ open }) => open)
    .map(({ rows }) => ({ ...level, equations: [...level.equations, ...rows] }));
}

export function withoutObjective<T>(system: System<T>): System<T> {
  return { ...system, objective: { constant: system.field.zero, terms: [] } };
}
