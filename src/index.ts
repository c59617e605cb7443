export { ConesmithError, type ErrorCode, type Span } from "./exact/errors.js";
