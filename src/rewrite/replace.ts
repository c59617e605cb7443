// Replaces a cone by other constraints on the same parts. The rule states them for symbols that stand for the
// parts; the multiplier of each part is then minus the derivative of the new Lagrangian by its symbol.
import { replaceEntries } from "../algebra/normal/calculus.js";
import { guardsOf, indexOf, renameRanges, substituteIndices } from "../algebra/normal/indices.js";
import { indicator, minus, negative, product, signed, sum } from "../algebra/normal/poly.js";
import type { Block, Poly } from "../algebra/normal/types.js";
import { addSizes, SIZE_ONE, SIZE_ZERO, type Size, shiftSize, subtractSizes } from "../algebra/size.js";
import { sign } from "../exact/rational.js";
import type { Model } from "../model/model.js";
import { coneOfRow, type Header, type Row, readRow, type SourceRow } from "./analysis.js";
import { type ConeShape, mapParts, meanAsBound, partsOf, violationOf } from "./cone-shape.js";
import { Draft } from "./draft.js";
import { type Definition, type Field, polyOfField, rangesOf, valueAtEntry } from "./field.js";
import { gradients, lagrangianOfRow, partMultipliers, writtenMultiplier } from "./lagrangian.js";
import { finish, type Stage } from "./maps.js";
import type { Rewrite } from "./rule.js";
import type { Sides } from "./write.js";

export type NewRow = { readonly header: Header } & ({ readonly cone: ConeShape } | Sides);

export interface Replacement {
  readonly rows: readonly NewRow[];
  /** The new variables at a feasible point. */
  readonly definitions?: readonly Definition[];
}

export function substituteFields(poly: Poly, definitions: ReadonlyMap<string, Definition>): Poly {
  return replaceEntries(poly, (entry) => {
    const definition = definitions.get(entry.name);
    return definition && valueAtEntry(definition, entry);
  });
}

export const byName = (definitions: readonly Definition[]): Map<string, Definition> =>
  new Map(definitions.map((definition) => [definition.field.name, definition]));

/** Fresh indices for a field, so that a gradient by it does not capture the indices in use. */
function reopened(field: Field): { field: Field; back: Map<string, Size> } {
  const { ranges } = renameRanges(rangesOf(field));
  const [row, column] = field.axes;
  const rest = ranges.slice(field.family.length);
  const axes = [row && rest[0], column && rest[row ? 1 : 0]] as const;
  const back = new Map(ranges.map((range, k) => [range.name, indexOf(rangesOf(field)[k])]));
  return { field: { name: field.name, family: ranges.slice(0, field.family.length), axes }, back };
}

/** A single block that is printed as a stack is read back as several, each with a multiplier of its own. */
function joinedMultiplier(row: Row, draft: Draft, position: number): Definition[] {
  const { cone } = row;
  const reread = readRow(draft.constraints[position], draft.context);
  const split = cone?.blocks.length === 1 && cone.kind !== "quadratic" ? coneOfRow(reread, draft.context) : undefined;
  if (!cone || !split || split.blocks.length === 1) return [];
  const field = partMultipliers(row, cone)[cone.bounds.length];
  const index = indexOf(cone.blocks[0].ranges[0]);
  const family = new Map(rangesOf(reread).map((range, k) => [range.name, indexOf(rangesOf(row)[k])]));
  let before = SIZE_ZERO;
  const pieces = partMultipliers(reread, split)
    .slice(split.bounds.length)
    .map((part) => {
      const [range] = part.axes;
      const offset = subtractSizes(index, before);
      const guards = range ? guardsOf([range]) : [{ size: shiftSize(offset, -1), equal: true }];
      before = addSizes(before, range?.to ?? SIZE_ONE);
      const renaming = range ? new Map([...family, [range.name, offset]]) : family;
      return substituteIndices(product(indicator(guards), polyOfField(draft.know(part))), renaming);
    });
  return [{ field, poly: sum(pieces) }];
}

export class ConeReplacer {
  private readonly definitions: Definition[] = [];
  private readonly joins: Stage[] = [];
  private readonly parts: Stage[] = [];
  private readonly replaced: { row: Row; cone: ConeShape }[] = [];

  constructor(private readonly draft: Draft) {}

  /** `actual` gives the parts as the new model has them, if they differ from the row's. */
  replace(row: Row, cone: ConeShape, build: (symbolic: ConeShape) => Replacement, actual: ConeShape = cone): void {
    const { draft } = this;
    const multipliers = partMultipliers(row, cone);
    const symbols = multipliers.map((field) => ({ ...field, name: `${field.name}:` }));
    const values = byName(partsOf(actual).map((part, k) => ({ field: symbols[k], poly: part.body })));
    const real = (poly: Poly): Poly => substituteFields(poly, values);
    const { rows, definitions = [] } = build(mapParts(cone, (_, __, k) => polyOfField(symbols[k])));
    this.definitions.push(...definitions.map(({ field, poly }) => ({ field, poly: real(poly) })));
    const symbolic = rows.map((next) => this.emit(next, real));
    this.replaced.push({ row, cone });
    this.parts.push(() => {
      const opened = symbols.map(reopened);
      const lagrangian = symbolic.flatMap((next) => lagrangianOfRow(next, draft));
      const slopes = gradients(
        lagrangian,
        opened.map(({ field }) => field),
        draft.context,
      );
      const all = multipliers.map((field, k) => ({
        field,
        poly: negative(real(substituteIndices(slopes[k], opened[k].back))),
      }));
      return cone.kind === "quadratic" ? all.slice(0, 1) : all;
    });
  }

  /** Adds the row with its real parts, and returns it with the symbolic ones. */
  private emit(next: NewRow, real: (poly: Poly) => Poly): Row {
    const { draft } = this;
    if (!("cone" in next)) {
      const added = draft.compare(next.header, {
        left: real(next.left),
        relation: next.relation,
        right: real(next.right),
      });
      return { ...added, poly: signed(minus(next.left, next.right), next.relation === "<=" ? 1 : -1) };
    }
    const upright = (block: Block): Block => {
      const terms = real(block.body);
      return terms.length > 0 && terms.every((term) => sign(term.coefficient) < 0)
        ? { ...block, body: negative(block.body) }
        : block;
    };
    const cone = { ...next.cone, blocks: next.cone.blocks.map(upright) };
    const position = draft.constraints.length;
    const added = draft.cone(next.header, mapParts(cone, real));
    this.joins.push(() => joinedMultiplier(added, draft, position));
    const read = cone.kind === "power" && added.cone?.kind === "abs" ? meanAsBound(cone) : cone;
    return { ...added, poly: violationOf(cone), cone: added.cone?.kind === "quadratic" ? undefined : read };
  }

  get forward(): Stage[] {
    return [() => this.definitions];
  }

  /** The last stage needs the source's variables. */
  get backward(): Stage[] {
    return [
      () => this.joins.flatMap((stage) => stage()),
      () => this.parts.flatMap((stage) => stage()),
      () => this.replaced.flatMap(({ row, cone }) => writtenMultiplier(row, cone, this.draft)),
    ];
  }
}

/** The rewrite that replaces each cone that `applies` picks, and keeps every other constraint. */
export function replaceCones(
  model: Model,
  applies: (cone: ConeShape, row: SourceRow, draft: Draft) => boolean,
  build: (symbolic: ConeShape, row: SourceRow, draft: Draft) => Replacement,
): Rewrite | undefined {
  const draft = new Draft(model);
  const replacer = new ConeReplacer(draft);
  let changed = false;
  for (const row of draft.source.rows) {
    if (row.cone && applies(row.cone, row, draft)) {
      replacer.replace(row, row.cone, (symbolic) => build(symbolic, row, draft));
      changed = true;
    } else draft.constraints.push(row.constraint);
  }
  return changed ? finish(draft, { forward: replacer.forward, backward: replacer.backward }) : undefined;
}
