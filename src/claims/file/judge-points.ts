// Claims about one point, and about a map of points. Both are evaluated exactly, so the models need not be convex.
import type { Declaration } from "../../algebra/declaration.js";
import { ConesmithError } from "../../exact/errors.js";
import { type Evaluation, evaluate, solveEquations } from "../../model/evaluate.js";
import { instantiate } from "../../model/instance.js";
import { type Model, variablesOf } from "../../model/model.js";
import { allConstraints } from "../../model/point.js";
import type { Data } from "../../model/values.js";
import { parametersOf } from "../adopt.js";
import { provesMap } from "../algebra/map.js";
import { describeBounds } from "../bounds.js";
import { plant, plantingFor } from "../instances/plant.js";
import { InstanceStream, type Sample } from "../instances/stream.js";
import { type Exact, spellData, writeValues } from "../instances/values.js";
import { counted, ifPossible, orFault } from "../verdict.js";
import { compareBounds, constantBounds } from "./facts.js";
import { IMAGE_MARK } from "./parse-map.js";
import type { Claim, Judgement, PointMapping, Statement } from "./types.js";

type ExactPoint = Readonly<Record<string, Exact>>;

const DEFAULT_POINTS = 100;
const TRIES_EACH = 40;
const TOO_CLOSE: Judgement = { verdict: "undecided", reason: "Irrational numbers lie too close to be told apart." };

function violation({ constraints }: Evaluation): string {
  const broken = constraints.find(({ holds }) => holds === false);
  if (!broken) return "lies outside the domain of the objective";
  const label = broken.label.replace(IMAGE_MARK, "");
  return broken.residual
    ? `breaks ${label} by ${describeBounds(broken.residual)}`
    : `lies outside the domain of ${label}`;
}

export function judgePoint(
  { host, data, point = {} }: Claim,
  { of, feasible, value }: Statement & { kind: "point" },
): Judgement {
  const found = evaluate(of.model, data, point);
  if (found.feasible === false)
    return { verdict: feasible ? "refuted" : "proved", reason: `In exact arithmetic the point ${violation(found)}.` };
  if (!found.feasible || !found.objective) return TOO_CLOSE;
  const reason = `In exact arithmetic the point is feasible, and its value is ${describeBounds(found.objective)}.`;
  const truth = value ? compareBounds(found.objective, "==", constantBounds(value, host, data)) : "holds";
  if (!feasible || truth === "fails") return { verdict: "refuted", reason };
  return truth === "holds" ? { verdict: "proved", reason } : TOO_CLOSE;
}

/** The second model, with the first one's variables as parameters and its own as their functions. */
function imageModel({ from, to, definitions }: PointMapping): Model {
  const asParameter = (each: Declaration): Declaration => ({ ...each, role: "param", property: undefined });
  const declarations = [...parametersOf(to.model), ...[...variablesOf(from.model), ...definitions].map(asParameter)];
  return { ...to.model, declarations, constraints: allConstraints(to.model) };
}

/** What goes wrong with the image of a point: a clause, null if nothing does, undefined if the point tells nothing. */
function faultAt(map: PointMapping, image: Model, data: Data, point: ExactPoint): string | null | undefined {
  const before = evaluate(map.from.model, data, point);
  if (!before.feasible || !before.objective) return undefined;
  // Missing data must not pass for a map that has no value.
  instantiate(map.to.model, data, { precision: "exact" });
  const after = orFault(() => evaluate(image, { ...data, ...point }, {}));
  if (after instanceof ConesmithError) return after.code === "data" ? "is not defined" : undefined;
  if (after.feasible === false) return violation(after);
  if (!after.feasible || !after.objective) return undefined;
  if (compareBounds(before.objective, "==", after.objective) !== "fails") return null;
  return `has the value ${describeBounds(after.objective)}, not ${describeBounds(before.objective)}`;
}

function refutation({ from }: PointMapping, fault: string, drawn: ExactPoint, at: ExactPoint): Judgement {
  const [instance, point] = [writeValues(drawn), writeValues(at)];
  const lead = Object.keys(drawn).length > 0 ? `With ${spellData(instance)}, the` : "The";
  const reason = `${lead} point ${spellData(point)} is exactly feasible in ${from.name}, and its image ${fault}.`;
  return { verdict: "refuted", reason, instance, point };
}

/** Draws a point, and makes the equalities hold by changing either right-hand sides or some of the variables. */
function candidates(
  model: Model,
  stream: InstanceStream,
): (sample: Sample) => { drawn: ExactPoint; point: ExactPoint } {
  const planting = plantingFor(model, stream.parameters);
  const equalities = model.constraints.filter(({ relation }) => relation === "==");
  const { random } = stream;
  return (sample) => {
    const point = stream.pointFor(model, sample, random.uniform() < 0.3);
    if (planting && random.uniform() < 0.5)
      return { drawn: { ...sample.drawn, ...plant(planting, sample.data, point) }, point };
    const unknowns = variablesOf(model).filter(() => equalities.length > 0 && random.uniform() < 0.6);
    const solve = () =>
      solveEquations(instantiate(model, sample.data, { precision: "exact" }), equalities, unknowns, point);
    const solved = unknowns.length > 0 ? (ifPossible(solve) as ExactPoint | undefined) : undefined;
    return { drawn: sample.drawn, point: { ...point, ...solved } };
  };
}

export function judgeMap(claim: Claim, map: PointMapping): Judgement {
  const { data, seed, instances: wanted = DEFAULT_POINTS } = claim;
  const image = imageModel(map);
  const given = claim.point && faultAt(map, image, data, claim.point);
  if (claim.point && evaluate(map.from.model, data, claim.point).feasible === false)
    return { verdict: "undecided", reason: `The point that is given is not feasible in ${map.from.name}.` };
  if (claim.point && given) return refutation(map, given, {}, claim.point);
  if (ifPossible(() => provesMap(map.from.model, map.to.model, map.definitions)))
    return {
      verdict: "proved",
      reason:
        "For all sizes and data, the normal form shows each constraint to follow, and the objectives to be equal.",
    };
  const stream = new InstanceStream(map.from.model, { data, seed, pace: wanted });
  const draw = candidates(map.from.model, stream);
  let passed = 0;
  for (let count = 0; count < TRIES_EACH * wanted && passed < wanted; count++) {
    const sample = stream.next();
    const { drawn, point } = (sample && ifPossible(() => draw(sample))) ?? {};
    const fault = drawn && point && ifPossible(() => faultAt(map, image, { ...data, ...drawn }, point));
    if (drawn && point && fault) return refutation(map, fault, drawn, point);
    if (fault === null) passed++;
  }
  const reason = `It holds in exact arithmetic at ${counted(passed, "generated feasible point")}.`;
  return passed < wanted
    ? { verdict: "undecided", reason: `${reason} Too few were found.` }
    : { verdict: "supported", reason };
}
