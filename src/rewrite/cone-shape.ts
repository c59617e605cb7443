// Cones in normal form.
import { absolute, EUCLIDEAN, norm, powerOf } from "../algebra/normal/functions.js";
import { minus, product, squaredNorm } from "../algebra/normal/poly.js";
import type { Block, Poly, Range } from "../algebra/normal/types.js";

/** `bounds` and the bodies of `blocks` are affine. With v for the blocks, and t, u, w for the bounds: */
export type ConeShape = {
  readonly bounds: readonly Poly[];
  readonly blocks: readonly Block[];
} /** ‖v‖ₚ ≤ t; without p it is ∞. */ & (
  | { readonly kind: "norm"; readonly p: Poly | undefined }
  /** |v| ≤ t, along the constraint's own axes. */
  | { readonly kind: "abs" }
  /** weight · ‖v‖² ≤ t, with a positive weight. */
  | { readonly kind: "quadratic"; readonly weight: Poly }
  /** ‖v‖² ≤ u w, with u, w ≥ 0. */
  | { readonly kind: "rotated" }
  /** |v| ≤ Π uₖ^weightₖ, with u ≥ 0 and positive weights that sum to 1. */
  | { readonly kind: "power"; readonly weights: readonly Poly[] }
);

export const scalarBlock = (body: Poly): Block => ({ ranges: [], body });

export const secondOrder = (blocks: readonly Block[], bound: Poly): ConeShape => ({
  kind: "norm",
  p: EUCLIDEAN,
  blocks,
  bounds: [bound],
});

export const geometricMean = (bases: readonly Poly[], weights: readonly Poly[]): Poly =>
  product(...bases.map((base, k) => powerOf(base, weights[k])));

/** A power cone as a bound on |v|, which is all that it is when its factors are constants. */
export const meanAsBound = ({ blocks, bounds, weights }: ConeShape & { kind: "power" }): ConeShape => ({
  kind: "abs",
  blocks,
  bounds: [geometricMean(bounds, weights)],
});

/** left − right, as the cone is written. */
export function violationOf(cone: ConeShape): Poly {
  const { blocks, bounds } = cone;
  switch (cone.kind) {
    case "norm":
      return minus(norm(blocks, cone.p), bounds[0]);
    case "abs":
      return minus(absolute(blocks[0].body), bounds[0]);
    case "quadratic":
      return minus(product(cone.weight, squaredNorm(blocks)), bounds[0]);
    case "rotated":
      return minus(squaredNorm(blocks), product(...bounds));
    case "power":
      return minus(absolute(blocks[0].body), geometricMean(bounds, cone.weights));
  }
}

/** The bounds and then the blocks. */
export const partsOf = (cone: ConeShape): Block[] => [...cone.bounds.map(scalarBlock), ...cone.blocks];

export function mapParts(
  cone: ConeShape,
  rewrite: (part: Poly, ranges: readonly Range[], position: number) => Poly,
): ConeShape {
  return {
    ...cone,
    bounds: cone.bounds.map((bound, k) => rewrite(bound, [], k)),
    blocks: cone.blocks.map(({ ranges, body }, k) => ({ ranges, body: rewrite(body, ranges, cone.bounds.length + k) })),
  };
}
