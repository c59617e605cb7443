// In doubles, a problem whose solutions are huge has a ray to within rounding. On small problems exact arithmetic
// can tell, so a ray that it contradicts is not believed.
import { type Certification, certify } from "../certify/certify.js";
import { ConesmithError } from "../exact/errors.js";
import type { Model } from "../model/model.js";
import type { Data } from "../model/values.js";
import type { Objection } from "../solve/solve.js";

const MOST_ROWS_AND_COLUMNS = 100;
const SECONDS = 1;

/** Undefined where exact arithmetic cannot take the problem, as with an irrational constant. */
function proved(model: Model, data: Data): Certification | undefined {
  try {
    return certify(model, data, { timeLimit: SECONDS, exact: false });
  } catch (error) {
    if (error instanceof ConesmithError) return undefined;
    throw error;
  }
}

export function exactObjection(model: Model, data: Data): Objection {
  return (status, { A }) => {
    const facts = A.rows + A.columns <= MOST_ROWS_AND_COLUMNS ? proved(model, data)?.primal : undefined;
    if (status === "infeasible") {
      return facts?.feasibility?.endsWith("-feasible")
        ? "the problem looks infeasible in floating point, but is proved feasible"
        : undefined;
    }
    const [bound, endless] = model.objective?.sense === "maximize" ? [facts?.upper, "+inf"] : [facts?.lower, "-inf"];
    return bound && bound !== endless
      ? "the problem looks unbounded in floating point, but is proved not to be"
      : undefined;
  };
}
