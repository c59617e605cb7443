// The cones of a generic model, as one family of constraints for each kind.
import { call, multiply, number, power } from "../../algebra/build.js";
import type { Expr } from "../../algebra/expr.js";
import { formatRational, type Rational, TWO } from "../../exact/rational.js";
import { type Affine, type FileCone, scaledAffine } from "../problem.js";
import type { Draft, Family } from "./draft.js";

const partOf = (cones: readonly FileCone[], index: number): Affine[] => cones.map((cone) => cone.parts[index]);
const partsFrom = (cones: readonly FileCone[], index: number): Affine[][] =>
  cones.map((cone) => cone.parts.slice(index));

/** A rotated or power cone can be spelt only with bounds that are known to be nonnegative. */
function requireSigns(draft: Draft, label: string, family: Family, bounds: readonly Expr[]): void {
  for (const [k, bound] of bounds.entries()) draft.constrain(`${label}_sign${k + 1}`, family, bound, ">=", number(0));
}

function addSecondOrder(draft: Draft, cones: readonly FileCone[]): void {
  const family = draft.family("k");
  const norm = draft.norms("r", "F", "g", family, partsFrom(cones, 1));
  draft.constrain("cone", family, norm, "<=", draft.scalars("C", "d", family, partOf(cones, 0)));
  draft.nameDuals("cone", cones);
}

function addRotated(draft: Draft, cones: readonly FileCone[]): void {
  const family = draft.family("k_r");
  const norm = draft.norms("s", "R", "rho", family, partsFrom(cones, 2));
  const doubled = partOf(cones, 0).map((part) => scaledAffine(part, TWO));
  const bounds = [draft.scalars("D1", "e1", family, doubled), draft.scalars("D2", "e2", family, partOf(cones, 1))];
  requireSigns(draft, "rotated", family, bounds);
  draft.constrain("rotated", family, power(norm, number(2)), "<=", multiply(...bounds));
  draft.nameDuals("rotated", cones);
}

/** Power cones with the same weights, which stay numbers in the model. */
interface PowerGroup {
  readonly weights: readonly Rational[];
  readonly members: FileCone[];
}

function powerGroups(cones: readonly FileCone[]): PowerGroup[] {
  const groups = new Map<string, PowerGroup>();
  for (const cone of cones) {
    if (cone.kind !== "power") continue;
    const key = cone.weights.map(formatRational).join();
    const group = groups.get(key) ?? { weights: cone.weights, members: [] };
    groups.set(key, group);
    group.members.push(cone);
  }
  return [...groups.values()];
}

function addPower(draft: Draft, { weights, members }: PowerGroup, suffix: string): void {
  const [label, family] = [`power${suffix}`, draft.family(`k_p${suffix}`)];
  const part = (matrix: string, vector: string, index: number) =>
    draft.scalars(matrix + suffix, vector + suffix, family, partOf(members, index));
  const bounded = part("Z", "zeta", weights.length);
  const bases = weights.map((_, k) => part(`W${k + 1}`, `omega${k + 1}`, k));
  requireSigns(draft, label, family, bases);
  const mean = multiply(...bases.map((base, k) => power(base, number(weights[k]))));
  draft.constrain(label, family, call("abs", bounded), "<=", mean);
  draft.nameDuals(label, members);
}

/** The cones must be plain, as `withPlainCones` leaves them. */
export function addCones(draft: Draft, cones: readonly FileCone[]): void {
  const secondOrder = cones.filter((cone) => cone.kind === "second-order");
  if (secondOrder.length > 0) addSecondOrder(draft, secondOrder);
  const rotated = cones.filter((cone) => cone.kind === "rotated");
  if (rotated.length > 0) addRotated(draft, rotated);
  const groups = powerGroups(cones);
  for (const [index, group] of groups.entries()) addPower(draft, group, groups.length > 1 ? `_${index + 1}` : "");
}
