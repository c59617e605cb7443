// The steps about one side, in sentences and formulas.
import type { SideProof } from "../../checker/certificate.js";
import { isRegular } from "../../checker/facts.js";
import type { Scalar } from "../../checker/field.js";
import {
  directionOf,
  dualOf,
  levelSet,
  losesNothing,
  type Place,
  pointOf,
  relax,
  restrict,
  type System,
  type Vector,
  withoutObjective,
} from "../../checker/system.js";
import type { Block, Formula } from "../../rewrite/document.js";
import type { Notation } from "./notation.js";

type Words = string | Formula;

export const paragraph = (...parts: (Words | readonly Words[])[]): Block => ({
  kind: "paragraph",
  prose: parts.flat(),
});

const MAX_NAMED = 6;

/** The labels of the cones in which a vector has the given place, as a clause. */
function clause<T>(
  system: System<T>,
  places: readonly Place[],
  place: Place,
  say: (names: string) => string,
): string[] {
  const labels = [...new Set(system.cones.filter((_, k) => places[k] === place).map(({ label }) => label))];
  if (labels.length === 0) return [];
  return [say(labels.length > MAX_NAMED ? `${labels.length} constraints` : labels.join(", "))];
}

export class SideStory<T extends Scalar<T>> {
  readonly blocks: Block[] = [];

  constructor(private readonly notation: Notation<T>) {}

  tell(system: System<T>, proof: SideProof<T>): Block[] {
    const reduced = this.faces(system, proof.faces ?? []);
    if (proof.refutation) {
      const strongly = " They keep the rows at a positive distance from the cones: it is strongly infeasible.";
      this.refutation(reduced, proof.refutation, `So it is infeasible.${reduced === system ? strongly : ""}`);
    }
    if (proof.nearlyFeasible) this.nearness(system, proof.nearlyFeasible);
    for (const point of proof.points ?? []) this.point(system, reduced, point);
    this.value(reduced, proof);
    if (this.blocks.length === 0) this.say("The certificate has no step about this side.");
    return this.blocks;
  }

  private say(...parts: Parameters<typeof paragraph>): void {
    this.blocks.push(paragraph(...parts));
  }

  /** A sentence that ends in a display, or in a full stop if the display is too large. */
  private show(display: readonly Block[], ...parts: Parameters<typeof paragraph>): void {
    this.blocks.push(paragraph(...parts, display.length > 0 ? ":" : "."), ...display);
  }

  private multipliers(system: System<T>, y: Vector<T>, sum: string): void {
    const { notation } = this;
    this.show(
      notation.weightedSum(system, y),
      "The multipliers ",
      notation.tuple(y),
      " lie in the cones, and the rows weighted by them add up to ",
      sum,
    );
  }

  private faces(given: System<T>, faces: readonly Vector<T>[], withObjective = true): System<T> {
    return faces.reduce((system, face) => {
      const { places } = directionOf(dualOf(system), face);
      const next = restrict(system, face);
      const effects = [
        ...clause(system, places, "interior", (names) => `makes the rows of ${names} zero`),
        ...clause(system, places, "boundary", (names) => `confines ${names} to a ray of the boundary`),
      ];
      this.multipliers(system, face, "zero");
      this.show(
        this.notation.system(next, withObjective),
        "At a feasible point each cone adds a nonnegative amount to this sum, so each adds zero. ",
        `That ${effects.join(" and ")}. No point is strictly feasible, and the problem reduces to one with the same feasible points`,
      );
      return next;
    }, given);
  }

  private refutation(system: System<T>, y: Vector<T>, conclusion: string): void {
    this.multipliers(system, y, "a negative constant");
    this.say("At a feasible point the sum would be nonnegative. ", conclusion);
  }

  private directions(given: System<T>, directions: readonly Vector<T>[], withObjective = true): System<T> {
    return directions.reduce((system, direction) => {
      const { places } = directionOf(system, direction);
      const next = relax(system, direction);
      const effects = [
        ...clause(system, places, "interior", (names) => `${names} can be dropped`),
        ...clause(system, places, "boundary", (names) => `${names} can be replaced by the tangent half-space`),
      ];
      this.show(
        this.notation.system(next, withObjective),
        "A move in the direction ",
        this.notation.tuple(direction),
        ` harms no constraint${withObjective ? " and leaves the objective as it is" : ""}. `,
        `Far enough along it, ${effects.join(" and ")}. In the limit this leaves a relaxed problem`,
      );
      return next;
    }, given);
  }

  private nearness(system: System<T>, { directions, point }: NonNullable<SideProof<T>["nearlyFeasible"]>): void {
    this.say("Now return to the constraints as they were given.");
    this.directions(withoutObjective(system), directions, false);
    this.say(
      "The point ",
      this.notation.point(point),
      " satisfies these. So the given constraints can be met to within any distance: it is not strongly infeasible.",
    );
  }

  private point(system: System<T>, reduced: System<T>, point: Vector<T>): void {
    const found = pointOf(system, point);
    const inner =
      reduced !== system &&
      reduced.cones.length > 0 &&
      pointOf(reduced, point).places.every((place) => place === "interior");
    let where = inner ? " and strictly inside the cones that are left" : "";
    if (found.places.every((place) => place === "interior")) where = " and strictly inside every cone";
    else if (isRegular(system, found) && system.cones.some(({ rows }) => rows.length > 2))
      where = " and strictly inside every curved cone";
    this.say(
      "The point ",
      this.notation.point(point),
      ` is feasible${where}. Its objective is `,
      this.notation.value(found.objective),
      ".",
    );
  }

  private value(
    reduced: System<T>,
    { directions = [], ray, limit, bounds = [], clearances, unattained }: SideProof<T>,
  ): void {
    const { notation } = this;
    const relaxed = this.directions(reduced, directions);
    const [improves, worse] = notation.sense === "minimize" ? ["falls", "least"] : ["rises", "most"];
    const back =
      relaxed === reduced ? "" : " Feasible points come as close as one likes to any value of the relaxed problem.";
    if (ray) {
      this.say(
        "Along the ray ",
        notation.tuple(ray),
        ` the constraints keep holding and the objective ${improves}.${back} So it is unbounded.`,
      );
    }
    const approached = limit && pointOf(relaxed, limit).objective;
    if (limit && approached) {
      this.say(
        "The point ",
        notation.point(limit),
        " satisfies it, with the objective ",
        notation.value(approached),
        ".",
        back,
      );
    }
    for (const bound of bounds) {
      const value = pointOf(dualOf(relaxed), bound).objective.neg();
      this.show(
        notation.weightedSum(relaxed, bound, bound[bound.length - 1]),
        "The multipliers ",
        notation.point(bound),
        " lie in the cones, and the rows weighted by them add up to the distance of the objective from ",
        notation.value(value),
      );
      this.say(
        `The sum is nonnegative at a feasible point, so the objective is at ${worse} `,
        notation.value(value),
        ".",
      );
    }
    if (clearances) {
      this.say(
        "Further multipliers in the certificate show that no point as good as that one lies on the edge of a tangent half-space.",
      );
    }
    const dual = dualOf(relaxed);
    if ((clearances || losesNothing(relaxed)) && bounds.length > 1 && isRegular(dual, pointOf(dual, bounds[0]))) {
      const back = relaxed === reduced ? "" : ", and a long enough move takes it back to a feasible point";
      this.say(
        `The first bound lies strictly inside the curved cones, so by strong duality there is an optimum${back}.`,
      );
    }
    if (!unattained || !approached) return;
    const level = levelSet(reduced, approached);
    this.show(
      notation.system(level, false),
      "Suppose that a feasible point reached the value ",
      notation.value(approached),
    );
    this.refutation(
      this.faces(level, unattained.faces, false),
      unattained.refutation,
      "So no point reaches that value.",
    );
  }
}
