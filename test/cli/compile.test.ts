import fs from "node:fs";
import path from "node:path";
import { countTokens } from "gpt-tokenizer/encoding/o200k_base";
import { expect, test } from "vitest";
import { loadConfig } from "../../src/config/load.ts";
import { payloadBlocks } from "../../src/index.ts";
import { compile } from "../../src/jobs/compile/compile.ts";
import { exportFiles } from "../support/export.ts";
import { entry, jsonl, NOW_ISO, ROOT, run, scratch, section, team } from "../support/team.ts";

const PAYLOAD = "ops/memory/boot-payload.md";
const everything = {
  "vault/Prices.md": "---\ntags: [x]\n---\nBasic costs 40.",
  "ops/memory/MEMORY.md": "Ada founded us.",
  "ops/memory/2026-03-12.md": "Counted the stock.",
  "ops/memory/working-context.md": "The van is at the garage.",
  "ops/memory/feedback-log.jsonl": jsonl(entry("f1", "Quote in euros.")),
  "inbox/mail.jsonl": jsonl({ v: 1, id: "m1", ts: NOW_ISO, channel: "email", from: "Bo", text: "Are you open?" }),
};

test("compile writes the sections in order, with stats that are true of the file", async () => {
  const ops = team(everything, { inbox: {} });
  const {
    agents: [stats],
  } = await ops.json(["compile", "--now", NOW_ISO]);
  const text = ops.read(PAYLOAD);
  const titles = ["Reference", "Long-term memory", "Daily notes", "Feedback", "Working context", "Inbox", "Status"];
  expect(text.match(/(?<=^## ).*/gm)).toEqual(titles);
  expect(stats.sections.map(({ title }) => title)).toEqual(titles);
  expect(stats).toMatchObject({
    version: 1,
    changed: true,
    compiledAt: "2026-03-12T12:00:00.000Z",
    tokens: countTokens(text),
    bytes: Buffer.byteLength(text),
  });
  expect(JSON.parse(ops.read("ops/memory/boot-payload.stats.json"))).toEqual(stats);
  const [stable, changing] = payloadBlocks(ops.at(PAYLOAD));
  expect(stable.text + changing.text).toBe(text);
  expect(stable.cache_control).toEqual({ type: "ephemeral" });
  expect(changing.text).toMatch(/^## Daily notes/);
});

test("an unchanged payload is not rewritten, and a mode that the user set is kept", async () => {
  const ops = team(everything);
  await ops.compile();
  const before = fs.statSync(ops.at(PAYLOAD));
  expect(before.mode & 0o777).toBe(0o600);
  expect((await ops.json(["compile", "--now", "2026-03-12T23:00:00Z"])).agents[0].changed).toBe(false);
  expect(fs.statSync(ops.at(PAYLOAD)).ino).toBe(before.ino);
  fs.chmodSync(ops.at(PAYLOAD), 0o640);
  ops.write({ "vault/New.md": "New." });
  expect((await ops.compile()).stats.changed).toBe(true);
  expect(fs.statSync(ops.at(PAYLOAD)).mode & 0o777).toBe(0o640);
});

test.each(["--dry-run", "--stdout"])("%s writes nothing", async (flag) => {
  const ops = team(everything);
  const before = ops.tree();
  const { code, stdout } = await ops.cli(["compile", flag]);
  expect([code, stdout.includes("Basic costs 40.")]).toEqual([0, flag === "--stdout"]);
  expect(ops.tree()).toEqual(before);
});

test("a missing folder is named and exits 3, and the rest still compiles", async () => {
  const ops = team(everything, { docs: [{ root: "gone" }, { root: "vault" }] });
  const { code, stderr } = await ops.cli(["compile"]);
  expect(code).toBe(3);
  expect(JSON.parse(stderr.split("\n")[0]).msg).toContain("gone: it does not exist");
  expect(section(ops.read(PAYLOAD), "Status")).toContain("MISSING: docs");
  expect(ops.read(PAYLOAD)).toContain("Basic costs 40.");
});

test("an agent that cannot be written does not stop the others", async () => {
  const ops = team(
    { blocker: "a file" },
    { output: "blocker/payload.md" },
    { agents: { sales: { workspace: "sales" } } },
  );
  expect((await ops.cli(["compile"])).code).toBe(1);
  expect(ops.has("sales/memory/boot-payload.md")).toBe(true);
});

test.each([
  [["compile", "--agent", "opps"], 'Did you mean "ops"?'],
  [["compile", "--now", "soon"], "not a time"],
  [["compile", "--jsno"], "--json"],
])("wrong usage exits 2: %j", async (args, hint) => {
  expect(await team().cli(args)).toMatchObject({ code: 2, stderr: expect.stringContaining(hint) });
});

test("a month later, the sample team's kickoff is still known, and stands beside its note", async () => {
  const config = { ...(await loadConfig(path.join(ROOT, "agents.config.ts"))), stateDir: scratch() };
  const { payloads } = await compile(config, {
    agents: ["sales"],
    dryRun: true,
    now: Date.parse("2026-04-12T12:00:00Z"),
  });
  const text = payloads[0].text;
  expect(section(text, "Earlier")).toContain("the kickoff moves to 23 March");
  expect(section(text, "Possibly outdated")).toMatch(
    /Pine.md .*: "Kickoff is on 16 March.*\n.*\(2026-03-12\).*23 March/,
  );
});

test("the sample team shows a fact corrected in a thread, and a superseded price", async () => {
  const dir = scratch();
  for (const name of ["agents.config.ts", "examples"])
    fs.cpSync(path.join(ROOT, name), path.join(dir, name), { recursive: true });
  const { code, stdout } = await run("boot-payload", ["compile", "--stdout", "--now", "2026-03-12T16:30:00-04:00"], {
    cwd: dir,
  });
  expect(code).toBe(0);
  const shown = /```markdown\n([\s\S]*?)```/.exec(fs.readFileSync(path.join(ROOT, "README.md"), "utf8"))[1];
  for (const line of shown.split(/\n|…/)) expect(stdout).toContain(line);
  expect(stdout).toMatch(/\$4,000 a month.*SUPERSEDED/);
  expect(stdout).toContain("the kickoff moves to 23 March");
  expect(stdout).not.toContain("Bands are reviewed");
});

test.each([
  ["beside", (ops) => ops.at("ops")],
  ["far from", () => scratch()],
])("the hint in Status works in a workspace %s the config", async (_, place) => {
  const ops = team(everything);
  const workspace = place(ops);
  ops.write({ "agents.config.json": JSON.stringify({ agents: { ops: { workspace, docs: [{ root: "vault" }] } } }) });
  const [, hint] = /`boot-payload (recall .*) "some words"`/.exec((await ops.compile()).text);
  expect((await ops.cli([...hint.split(" "), "basic"], { cwd: workspace })).stdout).toContain("Basic costs 40.");
});

test("an agent's duration does not hold another's wait", async () => {
  const ops = team({ "ops/memory/MEMORY.md": "Ada founded us." });
  const slow = "{ name: 'slow', collect: () => new Promise((done) => setTimeout(done, 1500, { items: [] })) }";
  ops.write({
    "own.config.mjs": `export default { agents: { slow: { workspace: "slow", sources: [${slow}] }, ops: { workspace: "ops" } } };`,
    "slow/memory/MEMORY.md": "A.",
  });
  const [waited, other] = (await ops.json(["compile", "--config", "own.config.mjs"])).agents;
  expect(waited.durationMs - other.durationMs).toBeGreaterThan(750);
});

test("a note's date is the day that it states, also west of Greenwich", async () => {
  const files = exportFiles({
    shop: [
      {
        ts: `${Date.parse("2026-03-11T15:00Z") / 1000}.000100`,
        user: "U1",
        text: "The bakery lease now renews on 1 June instead of 1 April.",
      },
    ],
  });
  const note = "---\nupdated: 2026-01-20\n---\nThe bakery lease renews on 1 April.";
  const ops = team(
    { ...files, "vault/Lease.md": note },
    { slack: { channels: ["shop"] } },
    { timezone: "America/New_York", slack: { export: "export" } },
  );
  expect(section((await ops.compile()).text, "Possibly outdated")).toContain("Lease.md (2026-01-20)");
});
