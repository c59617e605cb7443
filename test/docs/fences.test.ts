import { expect, test } from "vitest";
import { commandsOf, fencesOf, missingFrom } from "./fences.js";

test("a text block is the output of the commands before it, and of nothing else", () => {
  const page =
    "```cone a.cone\nvar x\n```\n\n```text\nstray\n```\n\n- item\n  ```sh\n  conesmith\n  ```\n```text\nok\n```\n";
  expect(fencesOf(page)).toEqual([
    { language: "cone", file: "a.cone", code: "var x\n", line: 1 },
    { language: "text", code: "stray\n", line: 5 },
    { language: "sh", code: "conesmith\n", line: 10, output: "ok\n" },
  ]);
});

test("every line of a shell block is run, left to CI, or refused", () => {
  expect(commandsOf("npm test\n\nnpx conesmith solve \\\na # exits 2\n")).toEqual([
    { command: "conesmith solve  a # exits 2", status: 2 },
  ]);
  expect(() => commandsOf("cat a.cone")).toThrow("no test runs this line");
});

test("expected output must come in order, with gaps only at the dots", () => {
  expect(missingFrom("a \nb\nc\n", "a\n...\nc\n")).toBeUndefined();
  expect(missingFrom("a\nb\nc\n", "a\nc\n")).toBe("a\nc");
  expect(missingFrom("a\nb\nc\n", "c\n...\na\n")).toBe("a");
});
