import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { conesmith, ROOT, scratchProject } from "../support/built.js";

const folder = scratchProject();

it("check exits with 0 for what certify wrote, 1 if a step is altered, and 2 if the file is cut short", async () => {
  const model = join(ROOT, "docs/examples/paper/example-3.cone");
  const made = await conesmith(["certify", model, "--json", "--out", "whole.json"], folder);
  expect(JSON.parse(made.stdout)).toMatchObject({ gap: "1" });
  const text = readFileSync(join(folder, "whole.json"), "utf8");
  const altered = JSON.parse(text);
  altered.parts[0].primal.faces[0][0] = "-1";
  writeFileSync(join(folder, "altered.json"), JSON.stringify(altered));
  writeFileSync(join(folder, "short.json"), text.slice(0, -20));
  const runs = await Promise.all(
    ["whole", "altered", "short"].map((name) => conesmith(["check", `${name}.json`], folder)),
  );
  expect(runs.map(({ status }) => status)).toEqual([0, 1, 2]);
  expect(runs[0].stdout).toContain("The duality gap is 1.");
  expect(runs[1].stdout).toContain("primal: face 1");
  expect(runs[2].stderr).toContain("short.json: this is not a certificate");
});
