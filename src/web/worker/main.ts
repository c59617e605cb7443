import type { Request } from "../messages.js";
import { analyse } from "./analyse.js";

addEventListener("message", ({ data }: MessageEvent<Request>) => analyse(data, (message) => postMessage(message)));
