import fs from "node:fs";
import { expect, test } from "vitest";
import { letter } from "../support/mail.ts";
import { recorder } from "../support/records.ts";
import { CLAIM, SAID, withFacts } from "../support/review.ts";
import { say } from "../support/slack.ts";
import { entry, jsonl, NOW_ISO, team } from "../support/team.ts";
import { PAYLOAD, wired } from "../support/wired.ts";

/** `ops` becomes `help`. `more` are other agents that join. */
function rename(ops, more = {}) {
  const { agents, ...top } = JSON.parse(ops.read("agents.config.json"));
  const { ops: help, ...others } = agents;
  ops.write({ "agents.config.json": JSON.stringify({ ...top, agents: { help, ...others, ...more } }) });
}

async function payload(ops) {
  await ops.cli(["compile", "--now", NOW_ISO]);
  return ops.read(PAYLOAD);
}

const SALES = { agents: { sales: { workspace: "sales", docs: [{ root: "vault" }] } } };

test("what an agent was made to forget stays forgotten under its new name, even before a compile", async () => {
  const ops = team({ "vault/Plans.md": "We buy Zanzibar Mills." }, {}, SALES);
  await ops.compile();
  await ops.cli(["forget", "Zanzibar Mills", "--agent", "ops", "--yes"]);
  rename(ops);
  expect((await ops.cli(["read", "--agent", "help", "Plans"])).stdout).toContain("(forgotten)");
  expect(await payload(ops)).not.toContain("Zanzibar");
});

test("so do its erased conversations", async () => {
  const ops = recorder();
  ops.append(ops.claude.file, ops.claude.turn("a", null, "We buy Zanzibar Mills."));
  expect(await payload(ops)).toContain("Zanzibar");
  await ops.cli(["forget", "--agent", "ops", "--archive", "--yes"]);
  rename(ops);
  expect(await payload(ops)).not.toContain("Zanzibar");
});

test("its facts follow it, and a new agent of the old name gets none of its past", async () => {
  const ops = await withFacts([say(5, SAID)], [{ ...CLAIM, old: undefined }]);
  await ops.compile();
  rename(ops, { ops: { workspace: "new" } });
  expect(await payload(ops)).toMatch(/\[fa_\w+\]: Acme will not/);
  expect(JSON.stringify(ops.tree(".boot-payload/history/ops"))).not.toContain("Acme");
});

test("a copy of a workspace takes nothing from its agent", async () => {
  const ops = team({ "vault/Plans.md": "We buy Zanzibar Mills." });
  await ops.compile();
  await ops.cli(["forget", "Zanzibar Mills", "--agent", "ops", "--yes"]);
  fs.cpSync(ops.at("ops"), ops.at("sales"), { recursive: true });
  ops.configure({}, SALES);
  expect(await payload(ops)).not.toContain("Zanzibar");
});

test("a rename does not clear guard's alarm", async () => {
  const ops = team({ "ops/AGENTS.md": "Ask first.\n" });
  await ops.compile();
  await ops.cli(["guard", "lock"]);
  fs.rmSync(ops.at("ops/AGENTS.md"));
  rename(ops);
  expect(await ops.cli(["guard", "check"])).toMatchObject({ code: 1, stdout: expect.stringContaining("removed") });
});

test.each([
  ["renamed", (ops) => rename(ops), ["--agent", "help"]],
  ["removed", (ops) => ops.write({ "agents.config.json": JSON.stringify(SALES) }), ["--remove", "--agent", "ops"]],
])("the locked wiring of an agent that was %s is unlocked by the command that wire names", async (_, change, flags) => {
  const ops = wired({}, {}, SALES);
  await ops.connect("claude-code");
  await ops.cli(["guard", "lock"]);
  change(ops);
  const { stderr } = await ops.cli(["wire", ...flags], ops.options);
  await ops.cli(/`boot-payload (guard unlock.*?)`/.exec(stderr)[1].split(" "), ops.options);
  expect(await ops.cli(["wire", ...flags], ops.options)).toMatchObject({ code: 0 });
});

test.each([
  ["is kept", [], true],
  ["stays erased", ["forget", "--channel", "work", "--yes"], false],
])("when a Maildir is moved, its archive %s", async (_, command, isKept) => {
  const at = (path) => ({ inbox: { accounts: [{ type: "maildir", name: "work", path }] } });
  const agent = { inbox: { history: true } };
  const files = { "old/cur/1:2,S": letter("a", "Sam <sam@client.example>", "Gideon signs our contracts.") };
  const ops = team(files, agent, at("old"));
  for (const args of [["inbox", "sync"], command, ["inbox", "sync"]]) if (args.length > 0) await ops.cli(args);
  fs.renameSync(ops.at("old"), ops.at("new"));
  if (isKept) fs.rmSync(ops.at("new/cur/1:2,S"));
  ops.configure(agent, at("new"));
  await ops.cli(["inbox", "sync"]);
  expect((await ops.cli(["recall", "Gideon"])).stdout.includes("signs our contracts")).toBe(isKept);
});

test.each([["Zanzibar Mills"], ["--agent", "ops", "--archive"]])(
  "forget %s reaches a removed agent's payload",
  async (...args) => {
    const ops = recorder();
    ops.append(ops.claude.file, ops.claude.turn("a", null, "We buy Zanzibar Mills."));
    await payload(ops);
    ops.write({ "agents.config.json": JSON.stringify({ agents: { sales: { workspace: "sales" } } }) });
    expect([(await ops.cli(["forget", ...args, "--yes"])).code, ops.has(PAYLOAD)]).toEqual([0, false]);
  },
);

test("forget reaches the log and the payload of a removed agent that had no archive, but not those of the team's original", async () => {
  const log = jsonl(entry("fb_1", "We buy Zanzibar Mills."));
  const ops = team({ "ops/memory/feedback-log.jsonl": log }, { output: "ops/boot.md" }, SALES);
  await ops.compile();
  const copy = team();
  fs.cpSync(ops.at("."), copy.at("."), { recursive: true });
  copy.write({ "agents.config.json": JSON.stringify(SALES) });
  await copy.cli(["forget", "Zanzibar Mills", "--yes"]);
  const holding = (one) => Object.values(one.tree("ops")).filter((text) => text.includes("Zanzibar")).length;
  expect([holding(ops), holding(copy)]).toEqual([3, 0]);
});
