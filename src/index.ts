// The public interface. Whatever is listed here stays, so add to it deliberately.
export { derive, FORMS, type FormName, RULES } from "../rules/index.js";
export type { Declaration, Property } from "./algebra/declaration.js";
export type { Expr, IndexRange } from "./algebra/expr.js";
export { type DerivedSolution, type PreparedModel, prepare, solve, solveDerivation } from "./api/solve.js";
export { type BarrierOptions, type BarrierResult, checkBarrier } from "./barrier/check.js";
export { explainBarrier } from "./barrier/explain.js";
export { type Certification, type CertifyOptions, certify } from "./certify/certify.js";
export { explainCertification } from "./certify/explain.js";
export { certifyFamily, type FamilyOptions } from "./certify/family.js";
export type { Certificate } from "./checker/certificate.js";
export { type CheckResult, checkCertificate } from "./checker/check.js";
export { explainDualVerdict } from "./claims/dual/explain.js";
export type { Counterexample } from "./claims/dual/search.js";
export { type DualOptions, type DualVerdict, verifyDual } from "./claims/dual/verify-dual.js";
export { explainClaims } from "./claims/file/explain.js";
export { type ClaimResult, type ClaimsOptions, type ClaimsReport, verifyClaims } from "./claims/file/verify.js";
export { explainPropositions } from "./claims/propositions/explain.js";
export { type DualMap, lagrangeToConicDual } from "./claims/propositions/forms.js";
export {
  checkPropositions,
  type PropositionsOptions,
  type PropositionsReport,
} from "./claims/propositions/propositions.js";
export type { Verdict } from "./claims/verdict.js";
export { ConesmithError, type ErrorCode, type Span } from "./exact/errors.js";
export type { Rational } from "./exact/rational.js";
export { parseJsonData } from "./formats/json.js";
export { type FileNames, nameSolution } from "./formats/names.js";
export { type ReadOptions, readProblem } from "./formats/read.js";
export { writeProblem } from "./formats/write.js";
export { parseExpression, parseModel } from "./language/parse.js";
export { printExpr, printModel } from "./language/print.js";
export { ModelBuilder } from "./model/builder.js";
export { checkModel } from "./model/check.js";
export { type Evaluation, evaluate } from "./model/evaluate.js";
export type { Constraint, Model, Objective } from "./model/model.js";
export { terms } from "./model/term.js";
export type { Data, DataValue, Nested, Point, Scalar, SparseValue } from "./model/values.js";
export { renderHtml } from "./render/html.js";
export { modelToLatex, render } from "./render/index.js";
export { applyRule, type Derivation, type MapOptions, mapPoint, type Step } from "./rewrite/derivation.js";
export type { Document } from "./rewrite/document.js";
export { explainDerivation } from "./rewrite/explain.js";
export type { Form, MapSetting, PointMap, Rewrite, Rule, RuleOptions } from "./rewrite/rule.js";
export type { Solution, SolveOptions } from "./solve/solve.js";
export type { Iteration, SolveStatus } from "./solver/types.js";
