// Prints the optimal value for the same data in the types of several libraries. It must compile without a cast.
import { certify, type Data, parseModel, solve } from "conesmith";
import { Fraction } from "fraction.js";
import { bignumber, fraction, matrix, sparse } from "mathjs";
import { Matrix } from "ml-matrix";

const model = parseModel("dim n\nparam A(n, n), b(n), w\nvar x(n)\nminimize w * sum(x)\nA * x >= b");
const A = [
  [2, 1],
  [0, 4],
];

const variants: Record<string, Data> = {
  arrays: { A, b: [3, 2], w: "1/10" },
  typedArrays: { A: [Float64Array.of(2, 1), Int32Array.of(0, 4)], b: BigInt64Array.of(3n, 2n), w: 0.1 },
  mathjs: { A: matrix(A), b: matrix([3, 2]), w: fraction(1, 10) },
  mathjsSparse: { A: sparse(A), b: [bignumber(3), fraction(2)], w: bignumber("0.1") },
  mlMatrix: { A: new Matrix(A), b: Matrix.columnVector([3, 2]), w: 0.1 },
  fractionJs: { A: A.map((row) => row.map((entry) => new Fraction(entry))), b: [3, 2], w: new Fraction(1, 10) },
};

// @ts-expect-error: not every object is a value.
export const wrong: Data = { w: new Date() };

const values = Object.entries(variants).map(([name, data]) => [
  name,
  [certify(model, data).primal.value, solve(model, data).objective],
]);
console.log(JSON.stringify(Object.fromEntries(values)));
