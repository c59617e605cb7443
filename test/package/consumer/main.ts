// A program that uses the installed package. CI compiles it with tsc and with Vite, and runs both results.
import {
  ConesmithError,
  certify,
  checkCertificate,
  derive,
  explainDerivation,
  type Model,
  parseModel,
  renderHtml,
  solve,
} from "conesmith";

function confirm(claim: string, holds: boolean): void {
  if (!holds) throw new Error(`It is not true that ${claim}.`);
  console.log(`ok: ${claim}`);
}

function codeOfFault(run: () => unknown): string | undefined {
  try {
    run();
  } catch (error) {
    if (error instanceof ConesmithError) return error.code;
  }
  return undefined;
}

const model: Model = parseModel("dim n\nparam c(n)\nvar x(n)\nminimize c' * x\nnorm(x) <= 1");
const data = { c: Float64Array.of(3, 4) };
const derivation = derive(model, "dual");
const { primal, certificate } = certify(model, data);

confirm("the dual has the value -norm(c)", Math.abs(solve(derivation.model, data).objective + 5) < 1e-6);
confirm("the value is proved", primal.value === "-5" && checkCertificate(certificate).valid);
confirm("the derivation is typeset", (await renderHtml(explainDerivation(derivation))).includes("<math"));
// @ts-expect-error: the names of forms are types.
confirm("an unknown form is refused", codeOfFault(() => derive(model, "no-such-form")) === "usage");
console.log("finished");
