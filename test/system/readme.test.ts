import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { escapeRegExp } from "../../src/base/text/strings.ts";
import { freshClone, sh } from "../support/install.ts";
import { ROOT, team } from "../support/team.ts";

const README = fs.readFileSync(path.join(ROOT, "README.md"), "utf8");
const blocks = (language) =>
  [...README.matchAll(new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, "gm"))].map(([, text]) => text);

test("a new user can run the README's commands in order, and gets the payload that it shows", async () => {
  const clone = await freshClone();
  // The scheduler is a stand-in, so that no timer is left on the machine.
  const user = team({
    "home/Vault/Prices.md": "Bread costs 4.",
    "bin/systemctl": "#!/bin/sh\n",
    "bin/launchctl": "#!/bin/sh\n",
  });
  for (const name of ["systemctl", "launchctl"]) fs.chmodSync(user.at(`bin/${name}`), 0o755);
  const env = {
    HOME: user.at("home"),
    npm_config_prefix: user.at("global"),
    PATH: `${user.at("bin")}:${user.at("global/bin")}:${process.env.PATH}`,
  };
  // `.ci/run` has just run `npm test`.
  const script = blocks("sh")
    .join("")
    .replace(/^npm test$/m, "");
  const output = await sh(clone, ["bash", "-ec", script], env);

  const sample = fs.readFileSync(path.join(clone, "examples/agents/sales/memory/boot-payload.md"), "utf8");
  const shown = blocks("markdown")[0]
    .split("…")
    .map((part) => part.trim());
  expect(sample).toMatch(new RegExp(shown.map(escapeRegExp).join("[^]*")));
  for (const payload of [path.join(clone, "boot-payload.md"), user.at("home/agents/assistant/memory/boot-payload.md")])
    expect(fs.readFileSync(payload, "utf8")).toContain("Bread costs 4.");
  expect(output).toContain("claude-code: 100% of the payload arrives.");
  expect(output).not.toMatch(/^(?:warn|fail) /m);
  expect(await sh(clone, ["git", "status", "--porcelain"])).toBe("");
  expect(Number.parseInt(await sh(clone, ["du", "-sm", user.at("global")]), 10)).toBeLessThan(145);
});
