// Random values of dimensions and parameters that respect their declarations.
import type { Declaration } from "../../algebra/declaration.js";
import type { Random } from "../../exact/random.js";
import { formatRational, isInteger, ONE, type Rational, rational, toNumber, ZERO } from "../../exact/rational.js";
import { nestEntries } from "../../model/data/members.js";
import { indicesOf, type Sizes, valuesOf } from "../../model/sizes.js";
import { mapNested, type Nested } from "../../model/values.js";

export type Exact = Nested<Rational>;

/** Data that JSON can hold without loss: whole numbers, and fractions as strings. */
export type WrittenData = Readonly<Record<string, Nested<number | string>>>;

export function writeValues(values: Readonly<Record<string, Exact>>): WrittenData {
  const write = (entry: Rational): number | string =>
    isInteger(entry) && Number.isSafeInteger(toNumber(entry)) ? toNumber(entry) + 0 : formatRational(entry);
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [name, mapNested(value, write)]));
}

/** `A = [[1, 2]], b = [1/2]`, as a claims file writes data. */
export function spellData(data: WrittenData): string {
  const spell = (value: unknown): string => JSON.stringify(value).replaceAll('"', "").replaceAll(",", ", ");
  return Object.entries(data)
    .map(([name, value]) => `${name} = ${spell(value)}`)
    .join(", ");
}

/** Sets each member of a dimension that has no value yet, and gives them all. */
export function drawDimension(
  declaration: Declaration,
  sizes: Sizes,
  random: Random,
  smallest: number,
  spread: number,
): Exact {
  const { name, family, property } = declaration;
  const bound = property?.kind === "lower" ? toNumber(property.bound) : 0;
  const least = Math.max(
    smallest,
    property?.kind === "lower" && property.strict ? Math.floor(bound) + 1 : Math.ceil(bound),
  );
  const indices = indicesOf(family);
  return sizes.nest(family, indices, () => {
    const member = { name, at: valuesOf(indices) };
    const value = sizes.lookUp(member)?.value ?? least + random.integer(0, spread - 1);
    sizes.set(member, value, name);
    return rational(value);
  });
}

/** Values of the declared shape. `fill` gives the entries of one member, row by row. */
function fillShape(declaration: Declaration, sizes: Sizes, fill: (rows: number, columns: number) => Rational[]): Exact {
  const indices = indicesOf(declaration.family);
  return sizes.nest(declaration.family, indices, () => {
    const [rows, columns] = sizes.shape(declaration, indices);
    return nestEntries(fill(rows, columns), declaration.shape.length, rows, columns);
  }) as Exact;
}

const list = <Item>(length: number, make: (k: number) => Item): Item[] => Array.from({ length }, (_, k) => make(k));

/** G G', of any rank, plus a positive diagonal if it must be definite. */
function gram(size: number, definite: boolean, random: Random, reach: number): Rational[] {
  const rank = random.integer(definite ? 0 : 1, size);
  const factor = list(size, () => list(rank, () => random.integer(-reach, reach)));
  return list(size * size, (k) => {
    const [i, j] = [Math.floor(k / size), k % size];
    const shift = definite && i === j ? random.integer(1, reach) : 0;
    return rational(factor[i].reduce((total, entry, r) => total + entry * factor[j][r], shift));
  });
}

const EXPONENT_STEPS = [ONE, rational(2), rational(1, 2), rational(3), rational(1, 3)];

/** Whole entries up to `reach`. Often they share a sign or hold no zero, since many problems are feasible only then. */
export function drawParameter(
  declaration: Declaration,
  sizes: Sizes,
  random: Random,
  reach: number,
  isExponent: boolean,
): Exact {
  const { property, shape } = declaration;
  const floor = property?.kind === "lower" ? property : undefined;
  const signs = floor ? [1] : random.pick([[1, -1], [1, -1], [1, -1], [1], [1], [-1]]);
  const least = floor?.strict || random.uniform() < 0.5 ? 1 : 0;
  // A square matrix with no property may still have to be semidefinite for the model to be convex.
  const mayBeGram = !property && shape.length === 2 && random.uniform() < 0.25;
  const entry = (): Rational =>
    isExponent
      ? (floor?.bound.gte(1) ? floor.bound : ONE).add(random.pick(EXPONENT_STEPS))
      : (floor?.bound ?? ZERO).add(random.pick(signs) * random.integer(least, reach));
  return fillShape(declaration, sizes, (rows, columns) =>
    (property && !floor) || (mayBeGram && rows === columns)
      ? gram(rows, property?.kind === "pd", random, Math.min(reach, 2))
      : list(rows * columns, entry),
  );
}

/** Stretches the distance of every entry from the declared bound, which keeps each property. */
export function stretch({ property }: Declaration, value: Exact, factor: Rational): Exact {
  const origin = property?.kind === "lower" ? property.bound : ZERO;
  return mapNested(value, (entry) => entry.sub(origin).mul(factor).add(origin));
}

/** Small whole numbers for a variable, positive if it is declared nonnegative, unless zeros are wanted too. */
export function drawVariable(declaration: Declaration, sizes: Sizes, random: Random, withZeros: boolean): Exact {
  const least = declaration.property || random.uniform() < 0.3 ? Number(!withZeros) : -2;
  return fillShape(declaration, sizes, (rows, columns) =>
    list(rows * columns, () => rational(random.integer(least, 3))),
  );
}
