import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import type { ConicProgram, CscMatrix } from "../../../src/conic/program.js";
import { solveConic } from "../../../src/solver/solve.js";
import { type StandardForm, standardForm } from "./standard-form.js";

export interface Answer {
  readonly status: string;
  readonly objective: number;
  readonly iterations: number;
}

/** Only `load` and the solve that it gives are ever timed; turning a program into a solver's own input is not. */
export interface Contestant<Input = unknown> {
  translate(program: ConicProgram): Input;
  load(): Promise<(input: Input) => Answer>;
}

/** In seconds. The interior-point methods are bounded by their 200 iterations instead. */
const SCS_TIME_LIMIT = 20;
const require = createRequire(import.meta.url);

function conesmith(kernel?: "typescript"): Contestant<ConicProgram> {
  return {
    translate: (program) => program,
    load: async () => (program) => {
      const { status, objective, iterations } = solveConic(program, { kernel });
      return { status, objective, iterations };
    },
  };
}

function clarabelMatrix({ columnStart, rowIndex, values }: CscMatrix): unknown[] {
  return [Uint32Array.from(columnStart), Uint32Array.from(rowIndex), values];
}

/** Called directly, since the modelling layer of cvxjs is not what is being measured. */
const clarabel: Contestant<{ parameters: unknown[]; constant: number }> = {
  translate(program) {
    const { P, q, constant, A, b, zero, nonnegative, secondOrder, power } = standardForm(program);
    const cones = JSON.stringify({ zero, nonneg: nonnegative, soc: secondOrder, exp: 0, power });
    const tolerances = { tol_gap_abs: 1e-8, tol_gap_rel: 1e-8 };
    const settings = JSON.stringify({ verbose: false, max_iter: 200, time_limit: 3600, ...tolerances });
    const data = [...clarabelMatrix(P), q, ...clarabelMatrix(A), b, q.length, b.length];
    return { parameters: [...data, cones, settings], constant };
  },
  async load() {
    const { solve } = require(join(dirname(require.resolve("cvxjs")), "../wasm/pkg/nodejs/clarabel_wasm.js"));
    return ({ parameters, constant }) => {
      const result = solve(...parameters);
      return { status: result.status, objective: result.obj_val + constant, iterations: result.iterations };
    };
  },
};

const SCS_STATUS: Record<number, string> = { 1: "optimal", [-1]: "unbounded", [-2]: "infeasible" };

function scsInput({ P, q, constant, A, b, zero, nonnegative, secondOrder, power }: StandardForm) {
  const linear = { A_x: [...A.values], A_i: [...A.rowIndex], A_p: [...A.columnStart], b: [...b], c: [...q] };
  const quadratic = P.values.length > 0 && { P_x: [...P.values], P_i: [...P.rowIndex], P_p: [...P.columnStart] };
  const cone = { z: zero, l: nonnegative, q: secondOrder, qsize: secondOrder.length, p: power, psize: power.length };
  return { data: { m: b.length, n: q.length, ...linear, ...quadratic }, cone, constant };
}

const scs: Contestant<ReturnType<typeof scsInput>> = {
  translate: (program) => scsInput(standardForm(program)),
  async load() {
    const { default: createScs } = await import("scs-solver");
    const module = await createScs();
    const settings = new module.ScsSettings();
    module.setDefaultSettings(settings);
    Object.assign(settings, {
      epsAbs: 1e-6,
      epsRel: 1e-6,
      maxIters: 100_000,
      timeLimitSecs: SCS_TIME_LIMIT,
      verbose: 0,
    });
    return ({ data, cone, constant }) => {
      const { info } = module.solve(data, cone, settings);
      return {
        status: SCS_STATUS[info.statusVal] ?? "inaccurate",
        objective: info.pobj + constant,
        iterations: info.iter,
      };
    };
  },
};

export const CONTESTANTS = {
  conesmith: conesmith() as Contestant,
  "conesmith, TypeScript kernel": conesmith("typescript") as Contestant,
  Clarabel: clarabel as Contestant,
  SCS: scs as Contestant,
};

export type ContestantName = keyof typeof CONTESTANTS;
