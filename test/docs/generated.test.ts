// Two pages are written from the code. After a change to a rule or an example: npm test -- generated --update
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { applyRule, derive, FORMS, modelToLatex, parseModel, printModel, RULES } from "../../src/index.js";

const NOTICE = "<!-- Written by test/docs/generated.test.ts. -->";
const KEEPS = { points: "the same points", value: "the same value", bound: "a bound" };
const fenced = (model) => `\`\`\`cone\n${printModel(model)}\`\`\``;

function planText(plan) {
  const linked = ({ name }) => `[${name}](#${name})`;
  return plan
    .map((stage) => (Array.isArray(stage) ? `repeat (${stage.map(linked).join(", ")})` : linked(stage)))
    .join(", ");
}

function ruleSection(rule) {
  const before = parseModel(rule.example);
  const facts = `- **Applies where** ${rule.guard}\n- **Keeps** ${KEEPS[rule.keeps]}.`;
  return [`### ${rule.name}`, rule.reason, facts, fenced(before), "becomes", fenced(applyRule(before, rule).model)];
}

test("docs/rules.md lists every form and rule", async () => {
  const forms = FORMS.map(
    (form) => `| \`${form.name}\` | ${planText(form.plan)} | ${form.otherwise ? planText(form.otherwise) : ""} |`,
  );
  const page = [
    NOTICE,
    "# Rules",
    "A form is a list of rules, and each is skipped where its guard fails. [deriving.md](deriving.md) says what the forms\nare for, and [extending.md](extending.md) how to add a rule.",
    "## Forms",
    ["| Form | Rules | If the model is not a quadratic program |", "| --- | --- | --- |", ...forms].join("\n"),
    "## Rules",
    ...RULES.flatMap(ruleSection),
  ];
  await expect(`${page.join("\n\n")}\n`).toMatchFileSnapshot("../../docs/rules.md");
});

test("docs/gallery.md shows every example beside its dual", async () => {
  const folder = new URL("../../docs/examples/", import.meta.url);
  const sections = readdirSync(folder)
    .filter((name) => name.endsWith(".cone"))
    .sort()
    .flatMap((name) => {
      const text = readFileSync(new URL(name, folder), "utf8");
      const model = parseModel(text);
      const [primal, dual] = [model, derive(model, "dual").model].map((one) => `$$\n${modelToLatex(one)}\n$$`);
      const files = `[Model](examples/${name}), [data](examples/${name.replace(".cone", ".json")}).`;
      return [
        `## ${name.replace(".cone", "")}`,
        `${/^# (.*)/.exec(text)[1].replace(/\w+\[[^\]]*\]/g, "`$&`")} ${files}`,
        primal,
        "Its dual:",
        dual,
      ];
    });
  const lead = "Classic problems, each with the dual that `conesmith derive MODEL --to dual` ends in.";
  await expect(`${[NOTICE, "# Gallery", lead, ...sections].join("\n\n")}\n`).toMatchFileSnapshot(
    "../../docs/gallery.md",
  );
});
