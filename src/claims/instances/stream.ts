// Instances of a model: small ones first, then larger ones and variations on those that proved useful.
import type { Declaration } from "../../algebra/declaration.js";
import type { Expr } from "../../algebra/expr.js";
import { type Size, shiftSize } from "../../algebra/size.js";
import { children, freeNames } from "../../algebra/walk.js";
import { ConesmithError } from "../../exact/errors.js";
import { type Random, seededRandom } from "../../exact/random.js";
import { isZero, type Rational, rational } from "../../exact/rational.js";
import { readMatrix } from "../../model/data/given.js";
import { inferDimensions } from "../../model/data/infer.js";
import { instantiate } from "../../model/instance.js";
import { type Model, scopeOf, variablesOf } from "../../model/model.js";
import { Sizes } from "../../model/sizes.js";
import type { Data } from "../../model/values.js";
import { sizeFacts } from "../../rewrite/domains.js";
import { parametersOf, rankOf } from "../adopt.js";
import { ifPossible, orFault } from "../verdict.js";
import { type Planting, plant, plantingFor } from "./plant.js";
import { drawDimension, drawParameter, drawVariable, type Exact, stretch } from "./values.js";

export interface Sample {
  /** The values that were drawn. */
  readonly drawn: Readonly<Record<string, Exact>>;
  /** With the fixed data too. */
  readonly data: Data;
  readonly sizes: Sizes;
  /** How many variations lie between it and a fresh instance. */
  readonly depth: number;
}

interface StreamOptions {
  /** Values that every instance has. */
  readonly data?: Data;
  readonly seed?: number;
  /** Other models over the same parameters, which should often be feasible too. */
  readonly related?: readonly Model[];
  /** The number of instances after which sizes and entries may be one larger. */
  readonly pace: number;
  /** Whether to go on to badly scaled data. */
  readonly extremes?: boolean;
}

const LARGEST_SIZE = 4;
const LARGEST_ENTRY = 6;
const DEEPEST = 3;
/** A constant further from 1 than this cannot be reached in floating point. */
const LARGEST_STRETCH = 1e9;

function nodesOf({ declarations, objective, constraints }: Model): Expr[] {
  const all = (expr?: Expr): Expr[] => (expr ? [expr, ...children(expr).flatMap(all)] : []);
  const sides = constraints.flatMap(({ left, right }) => [left, right]);
  return [...declarations.map(({ value }) => value), objective?.expr, ...sides].flatMap(all);
}

/** The parameters that give the order of a norm. */
function ordersIn(model: Model): Set<string> {
  const orders = nodesOf(model).flatMap((expr) =>
    expr.kind === "call" && expr.name === "norm" ? expr.args.slice(1) : [],
  );
  const names = new Set(orders.flatMap((order) => [...freeNames(order)]));
  for (const { name, value } of model.declarations.toReversed())
    if (value && names.has(name)) for (const used of freeNames(value)) names.add(used);
  return names;
}

/** Factors that carry small data past each constant that the models hold, so that a bound on it gets to be active. */
function stretchesFor(models: readonly Model[]): Rational[] {
  const constants = models.flatMap(nodesOf).flatMap((expr) => (expr.kind === "number" ? [expr.value.abs()] : []));
  const far = constants.filter((value) => !isZero(value)).map((value) => (value.lt(1) ? value.inverse() : value));
  const powers = far.filter((value) => value.gt(20)).map((value) => 10 ** `${value.ceil().n}`.length);
  return [...new Set([2, 5, 20, 100, ...powers.map((power) => Math.min(power, LARGEST_STRETCH))])].map((k) =>
    rational(k),
  );
}

export class InstanceStream {
  readonly random: Random;
  /** The dimensions and the parameters whose values are drawn. */
  readonly dimensions: readonly Declaration[];
  readonly parameters: readonly Declaration[];
  private readonly fixed: Data;
  private readonly facts: readonly Size[];
  private readonly orders: ReadonlySet<string>;
  private readonly stretches: readonly Rational[];
  private readonly plantings: readonly Planting[];
  private readonly useful: Sample[] = [];
  private count = 0;

  constructor(
    private readonly model: Model,
    private readonly options: StreamOptions,
  ) {
    const { data = {}, seed = 1, related = [] } = options;
    if (!Number.isSafeInteger(seed))
      throw new ConesmithError("usage", `the seed cannot be ${seed}`, { remedy: "Give a whole number." });
    [this.fixed, this.random] = [data, seededRandom(seed)];
    const ranks = new Set(model.declarations.map(rankOf));
    const open = parametersOf(model).filter(
      ({ name, value }) => !value && !ranks.has(name) && !Object.hasOwn(data, name),
    );
    const known = this.knownSizes();
    this.facts = sizeFacts(model);
    this.parameters = open.filter(({ role }) => role === "param");
    this.dimensions = open.filter(
      ({ role, name, family }) => role === "dim" && !known.lookUp({ name, at: family.map(() => 1) }),
    );
    const models = [model, ...related];
    this.orders = new Set(models.flatMap((each) => [...ordersIn(each)]));
    this.stretches = options.extremes ? stretchesFor(models) : [rational(2), rational(3)];
    this.plantings = models.flatMap((each) => plantingFor(each, this.parameters) ?? []);
  }

  /** Whether there is only one instance. */
  get isSingle(): boolean {
    return this.dimensions.length + this.parameters.length === 0;
  }

  private knownSizes(): Sizes {
    const sizes = new Sizes(scopeOf(this.model));
    const given = parametersOf(this.model).filter(({ name }) => Object.hasOwn(this.fixed, name));
    inferDimensions(
      sizes,
      new Map(given.map((declaration) => [declaration, this.fixed[declaration.name]])),
      readMatrix,
    );
    return sizes;
  }

  private get level(): number {
    return 1 + Math.floor(this.count / this.options.pace);
  }

  private draw(declaration: Declaration, sizes: Sizes): Exact {
    const reach = this.random.integer(1, Math.min(LARGEST_ENTRY, this.level + 1));
    return drawParameter(declaration, sizes, this.random, reach, this.orders.has(declaration.name));
  }

  private sample(drawn: Sample["drawn"], sizes: Sizes, depth: number): Sample {
    return { drawn, data: { ...this.fixed, ...drawn }, sizes, depth };
  }

  /** A model that uses x[5] needs n ≥ 5. */
  private smallest({ name }: Declaration): number {
    const own = this.facts.filter((fact) => shiftSize(fact, -fact.constant).key === name);
    return Math.max(1, ...own.map((fact) => -fact.constant));
  }

  private fresh(): Sample {
    const sizes = this.knownSizes();
    const spread = Math.min(LARGEST_SIZE, this.level);
    const drawn = [
      ...this.dimensions.map((each) => [
        each.name,
        drawDimension(each, sizes, this.random, this.smallest(each), spread),
      ]),
      ...this.parameters.map((each) => [each.name, this.draw(each, sizes)]),
    ];
    return this.sample(Object.fromEntries(drawn), sizes, 0);
  }

  private varied({ drawn, sizes, depth }: Sample): Sample {
    const { random } = this;
    const factor = random.uniform() < 0.6 ? random.pick(this.stretches) : random.pick(this.stretches).inverse();
    const redraws = random.uniform() < 0.35;
    const lead = random.pick(this.parameters);
    const chosen = this.parameters.filter((each) => each === lead || random.uniform() < 0.2);
    const changes = chosen.map((each) => [
      each.name,
      redraws || this.orders.has(each.name) ? this.draw(each, sizes) : stretch(each, drawn[each.name], factor),
    ]);
    const isFar = !redraws && (factor.gt(10) || factor.inverse().gt(10));
    return this.sample({ ...drawn, ...Object.fromEntries(changes) }, sizes, depth + (isFar ? 2 : 1));
  }

  /** A point of small whole numbers for a model over these parameters. */
  pointFor(model: Model, { data }: Sample, withZeros = false): Record<string, Exact> {
    const { sizes } = instantiate(model, data, { precision: "exact" });
    return Object.fromEntries(variablesOf(model).map((v) => [v.name, drawVariable(v, sizes, this.random, withZeros)]));
  }

  private planted(sample: Sample, planting: Planting): Sample {
    const point = ifPossible(() => this.pointFor(planting.model, sample));
    const values = point && plant(planting, sample.data, point);
    return this.sample({ ...sample.drawn, ...values }, sample.sizes, sample.depth);
  }

  /** Undefined if the sizes that were drawn do not suit the model. */
  next(): Sample | undefined {
    const { random, useful } = this;
    const varies = this.level > 2 && useful.length > 0 && this.parameters.length > 0 && random.uniform() < 0.55;
    const sample = orFault(() => (varies ? this.varied(random.pick(useful)) : this.fresh()));
    this.count++;
    if (sample instanceof ConesmithError) return undefined;
    const chosen = this.plantings.filter(() => random.uniform() < (varies ? 0.15 : 0.5));
    return chosen.reduce((current, planting) => this.planted(current, planting), sample);
  }

  /** Later instances may be variations on this one. */
  keep(sample: Sample): void {
    if (sample.depth < DEEPEST) this.useful.push(sample);
  }
}
