import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

export default defineConfig({
  root: fileURLToPath(new URL("..", import.meta.url)),
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: "test/support/tools.ts",
    testTimeout: 120_000,
    hookTimeout: 120_000,
    isolate: false,
  },
});
