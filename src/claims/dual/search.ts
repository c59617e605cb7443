// Compares two problems on generated instances. Floating point finds where they differ, and certificates decide.
import { derive, SOLVABLE } from "../../../rules/index.js";
import { type Certification, type CertifyOptions, certify, certifyProgram } from "../../certify/certify.js";
import type { Certificate, SideConclusions } from "../../checker/certificate.js";
import { lowerExact } from "../../conic/lower.js";
import { ConesmithError } from "../../exact/errors.js";
import { toNumber } from "../../exact/rational.js";
import { type Model, variablesOf } from "../../model/model.js";
import { type Data, mapNested } from "../../model/values.js";
import { type Solution, solve } from "../../solve/solve.js";
import { senseOf } from "../algebra/problem.js";
import { boundsOf, isBelow, isExact, isTight } from "../bounds.js";
import type { InstanceStream, Sample } from "../instances/stream.js";
import { type Exact, type WrittenData, writeValues } from "../instances/values.js";
import { ifPossible, orFault } from "../verdict.js";
import { relaxProducts, withFixed } from "./nonconvex.js";

export interface Counterexample {
  /**
   * `weak-duality`: a feasible point of the claim is better than one of the primal. `loose-bound`: the claim's value
   * falls short. `value`: the values differ, and the two problems have the same sense.
   */
  readonly kind: "weak-duality" | "loose-bound" | "value";
  readonly data: WrittenData;
  readonly primal: SideConclusions;
  /** Of the problem that `certified` names. */
  readonly claimed: SideConclusions;
  /** A claim that is not convex is certified through a convex form, a relaxation, or with some variables `fixed`. */
  readonly certified: "claim" | "convex-form" | "relaxation" | "restriction";
  readonly fixed?: WrittenData;
  /** Whether the primal and its conic dual are both strictly feasible. */
  readonly interior: boolean;
  readonly certificates: { readonly primal: Certificate; readonly claimed: Certificate };
}

export interface Tally {
  tried: number;
  /** Instances on which the primal has an optimum and the claim has the same value. */
  agreed: number;
  /** Instances on which the values differ, but the primal or its dual has no interior. */
  degenerate: number;
  /** Instances on which the values seem to differ, or the claim has none, but nothing was proved. */
  unresolved: number;
}

/** A convex problem that says something about the claim's value. */
interface Proxy {
  readonly model: Model;
  readonly certified: Counterexample["certified"];
  readonly fixed?: Record<string, Exact>;
}

const TOLERANCE = 1e-6;
const SOLVER = { tolerance: 1e-9, maxIterations: 80 };
const PROOF = { timeLimit: 3 };
/** A few agreements are checked far beyond the precision of doubles. */
const CLOSE_LOOK = { gap: "1e-14", timeLimit: 0.5 };
const CLOSE_LOOKS = [3, 30, 80];
const MOST_PROOFS = 60;
const RESTRICTIONS_EACH = 3;

const hasInteriors = ({ primal, dual }: Certification): boolean =>
  [primal, dual].every(({ feasibility }) => feasibility === "strongly-feasible");

/** Strong duality holds all the same: the primal has a finite value, and a Slater point or only linear constraints. */
function isRegular({ primal, gap, certificate }: Certification): boolean {
  const isLinear = certificate.problem.cones.every(({ kind }) => kind === "zero" || kind === "nonnegative");
  const isBounded = ![primal.lower, primal.upper].some((end) => end === null || end.endsWith("inf"));
  return gap === "0" && isBounded && (isLinear || primal.feasibility === "strongly-feasible");
}

const isNonconvex = (result: unknown): boolean =>
  result instanceof ConesmithError && ["not-convex", "unsupported"].includes(result.code);

export class Comparison {
  readonly tally: Tally = { tried: 0, agreed: 0, degenerate: 0, unresolved: 0 };
  found?: Counterexample;
  /** Why the first unresolved instance is so. */
  doubt?: { readonly reason: string; readonly data: WrittenData };
  /** The instances on which the primal has an optimum, but the claim is not defined. */
  undefinedOn = 0;
  /** The instances that agreed with a value other than zero. */
  nontrivial = 0;
  /** The largest value of each dimension in an instance that agreed. */
  readonly reached = new Map<string, number>();
  /** A counterexample that counts only if no instance has interiors, as when an equality is two inequalities. */
  private spare?: Counterexample;
  private sawInteriors = false;
  private proofs = 0;
  private proxies?: readonly Proxy[];
  /** 1 if the primal is minimised. */
  private readonly side: number;
  private readonly isOpposite: boolean;

  /** Without `asDual` the values must agree on every instance, with or without an interior. */
  constructor(
    private readonly primal: Model,
    private readonly claim: Model,
    private readonly stream: InstanceStream,
    private readonly asDual: boolean,
  ) {
    this.side = senseOf(primal) === "minimize" ? 1 : -1;
    this.isOpposite = asDual && senseOf(primal) !== senseOf(claim);
  }

  /** A loose bound leaves open whether another instance breaks weak duality. */
  get isSettled(): boolean {
    return this.found !== undefined && this.found.kind !== "loose-bound";
  }

  get counterexample(): Counterexample | undefined {
    return this.found ?? (this.sawInteriors ? undefined : this.spare);
  }

  private leaveOpen(reason: string, { drawn }: Sample): void {
    this.tally.unresolved++;
    this.doubt ??= { reason, data: writeValues(drawn) };
  }

  private convexProxies(): readonly Proxy[] {
    const form = () => derive(this.claim, SOLVABLE).steps.at(-1)?.model;
    this.proxies ??= [
      { model: ifPossible(form), certified: "convex-form" as const },
      { model: ifPossible(() => relaxProducts(this.claim)), certified: "relaxation" as const },
    ].flatMap(({ model, certified }) => (model ? [{ model, certified }] : []));
    return this.proxies;
  }

  private restriction(sample: Sample): Proxy {
    const { random } = this.stream;
    const point = this.stream.pointFor(this.claim, sample, true);
    const bounded = variablesOf(this.claim).filter(({ property }) => property);
    const chosen = bounded.length > 0 && random.uniform() < 0.7 ? bounded : variablesOf(this.claim);
    const lead = random.pick(chosen);
    const names = chosen.filter((each) => each === lead || random.uniform() < 0.5).map(({ name }) => name);
    const divisor = random.pick([1, 1, 2, 4]);
    const fixed = Object.fromEntries(names.map((name) => [name, mapNested(point[name], (x) => x.div(divisor))]));
    return { model: withFixed(this.claim, new Set(names)), certified: "restriction", fixed };
  }

  /** Whether a value of the proxy above (1) or below (−1) the primal's would show the same of the claim. */
  private tells({ certified }: Proxy, direction: number): boolean {
    const better = senseOf(this.claim) === "maximize" ? 1 : -1;
    if (certified === "restriction") return direction === better;
    return certified !== "relaxation" || direction === -better;
  }

  /** Records what the certificates prove. It gives false if they do not settle the instance. */
  private prove(sample: Sample, proxy: Proxy, options: CertifyOptions): boolean {
    const lowerBoth = () => [
      lowerExact(this.primal, sample.data),
      lowerExact(proxy.model, { ...sample.data, ...proxy.fixed }),
    ];
    // Irrational constants have no exact form. Finding that out is cheap, and another instance may have none.
    const programs = ifPossible(lowerBoth);
    if (!programs || this.proofs++ >= MOST_PROOFS) return false;
    const [primal, claimed] = programs.map((program) => ifPossible(() => certifyProgram(program, options)));
    if (!primal || !claimed) return false;
    const [ours, theirs] = [boundsOf(primal.primal), boundsOf(claimed.primal)];
    const direction = Number(isBelow(ours, theirs)) - Number(isBelow(theirs, ours));
    const interior = hasInteriors(primal);
    this.sawInteriors ||= interior;
    if (direction === 0 || !this.tells(proxy, direction)) return isTight(ours) && isTight(theirs);
    const counterexample: Counterexample = {
      kind: this.isOpposite ? (direction === this.side ? "weak-duality" : "loose-bound") : "value",
      data: writeValues(sample.drawn),
      primal: primal.primal,
      claimed: claimed.primal,
      certified: proxy.certified,
      fixed: proxy.fixed && writeValues(proxy.fixed),
      interior,
      certificates: { primal: primal.certificate, claimed: claimed.certificate },
    };
    if (counterexample.kind === "weak-duality") this.found = counterexample;
    else if (interior || !this.asDual) this.found ??= counterexample;
    else {
      if (isRegular(primal)) this.spare ??= counterexample;
      this.tally.degenerate++;
      return [primal.primal, primal.dual].some(({ feasibility }) => feasibility && feasibility !== "strongly-feasible");
    }
    return true;
  }

  private agree(sample: Sample, proxy: Proxy, value: number): void {
    this.tally.agreed++;
    for (const { name } of this.stream.dimensions) {
      mapNested(sample.drawn[name], (size) =>
        this.reached.set(name, Math.max(this.reached.get(name) ?? 0, toNumber(size))),
      );
    }
    if (Math.abs(value) < 100 * TOLERANCE) return;
    this.nontrivial++;
    if (CLOSE_LOOKS.includes(this.nontrivial)) this.prove(sample, proxy, CLOSE_LOOK);
  }

  private weigh(sample: Sample, proxy: Proxy, primal: Solution, claimed: Solution): void {
    const isWhole = this.tells(proxy, 1) && this.tells(proxy, -1);
    const excess = claimed.objective === primal.objective ? 0 : claimed.objective - primal.objective;
    const isSure = ["optimal", "infeasible", "unbounded"].includes(claimed.status);
    const scale = primal.status === "optimal" ? 1 + Math.abs(primal.objective) : 1;
    if (Math.abs(excess) <= (isSure ? 1 : 100) * TOLERANCE * scale) {
      if (isWhole && claimed.status === "optimal") this.agree(sample, proxy, primal.objective);
      return;
    }
    const breaks = this.isOpposite && Math.sign(excess) === this.side;
    if (!isWhole && !this.tells(proxy, Math.sign(excess))) return;
    if (!breaks && (this.found || (this.asDual && primal.status !== "optimal"))) return;
    if (this.prove(sample, proxy, PROOF)) return;
    const values = [primal, claimed].map(({ objective }) => Number(objective.toPrecision(8))).join(" and ");
    if (isWhole) this.leaveOpen(`floating point gives the values ${values}, but no certificate was found`, sample);
  }

  private solveProxy({ model, fixed }: Proxy, data: Data): Solution | ConesmithError {
    return orFault(() => solve(model, { ...data, ...fixed }, SOLVER));
  }

  private examineNonconvex(sample: Sample, primal: Solution): void {
    for (const proxy of this.convexProxies()) {
      const claimed = this.solveProxy(proxy, sample.data);
      if (claimed instanceof ConesmithError) continue;
      this.weigh(sample, proxy, primal, claimed);
      if (proxy.certified === "convex-form") return;
    }
    this.leaveOpen("the claim is not convex, so its value is not known", sample);
    for (let k = 0; k < RESTRICTIONS_EACH && !this.isSettled; k++) {
      const proxy = ifPossible(() => this.restriction(sample));
      const claimed = proxy && this.solveProxy(proxy, sample.data);
      if (proxy && claimed && !(claimed instanceof ConesmithError)) this.weigh(sample, proxy, primal, claimed);
    }
  }

  /** The one instance of a model with no free data is compared exactly, also with a dual that has a gap. */
  private examineExactly(sample: Sample): void {
    const [primal, claimed] = [this.primal, this.claim].map((model) =>
      ifPossible(() => certify(model, sample.data, PROOF)),
    );
    if (!primal || !claimed) return;
    const [ours, theirs] = [boundsOf(this.asDual ? primal.dual : primal.primal), boundsOf(claimed.primal)];
    const overlap = !isBelow(ours, theirs) && !isBelow(theirs, ours);
    if (overlap && isTight(ours) && isTight(theirs) && (isExact(ours) || this.tally.agreed === 0))
      Object.assign(this.tally, { agreed: 1, degenerate: 0, unresolved: 0 });
    if (!overlap || !this.asDual) this.prove(sample, { model: this.claim, certified: "claim" }, PROOF);
  }

  /** Gives the fault in the primal on this instance, if it has one. */
  examine(sample: Sample): ConesmithError | undefined {
    const primal = orFault(() => solve(this.primal, sample.data, SOLVER));
    if (primal instanceof ConesmithError) return primal;
    this.tally.tried++;
    const isOptimal = primal.status === "optimal" && primal.illPosed.length === 0;
    if (isOptimal) this.stream.keep(sample);
    if (isOptimal || primal.status === "unbounded" || (primal.status === "infeasible" && !this.asDual)) {
      const whole: Proxy = { model: this.claim, certified: "claim" };
      const claimed = this.solveProxy(whole, sample.data);
      if (isNonconvex(claimed)) this.examineNonconvex(sample, primal);
      else if (!(claimed instanceof ConesmithError)) this.weigh(sample, whole, primal, claimed);
      else if (isOptimal) {
        this.undefinedOn++;
        this.leaveOpen(`the claim is not defined (${claimed.message})`, sample);
      }
    }
    if (this.stream.isSingle && !this.found) this.examineExactly(sample);
    return undefined;
  }
}
