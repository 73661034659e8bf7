import fs from "node:fs";
import { afterEach, expect, test, vi } from "vitest";
import { HOUR, NOW, team } from "../../support/team.ts";
import { openClawSession, SESSIONS, withHomes } from "../../support/transcripts.ts";

const WRITERS = { ...SESSIONS, openclaw: openClawSession };

afterEach(() => vi.useRealTimers());

function firm(runtime = "claude-code") {
  const ops = withHomes(team());
  return {
    ...ops,
    say: (folder, hoursAgo, word) => WRITERS[runtime](ops, ops.at(folder), [[hoursAgo, `Said ${word}.`, "Noted."]]),
    /** Compiles this team at that time, and gives what each agent has heard. */
    async heard(hoursAgo, workspaces) {
      vi.setSystemTime(NOW - hoursAgo * HOUR);
      const agents = Object.entries(workspaces).map(([name, workspace]) => [name, { workspace, conversations: {} }]);
      for (const workspace of Object.values(workspaces)) fs.mkdirSync(ops.at(workspace), { recursive: true });
      ops.write({ "agents.config.json": JSON.stringify({ timezone: "UTC", agents: Object.fromEntries(agents) }) });
      return (await ops.compile()).payloads.map(({ text }) => text.match(/(?<=Said )\w+/g)?.join() ?? "");
    },
    /** All transcripts are read again. */
    loseArchives: () => fs.rmSync(ops.at(".boot-payload/archive"), { recursive: true, force: true }),
  };
}

test.each(Object.keys(WRITERS))(
  "in %s, an outer agent gets only what is said after an inner one left",
  async (runtime) => {
    const ops = firm(runtime);
    ops.say("boss/hr", 5, "before");
    expect(await ops.heard(4, { boss: "boss", hr: "boss/hr" })).toEqual(["", "before"]);
    await ops.heard(3, { boss: "boss" });
    ops.say("boss/hr/drafts", 2, "after");
    ops.loseArchives();
    expect(await ops.heard(1, { boss: "boss" })).toEqual(["after"]);
  },
);

test("a new agent in a removed one's folder gets none of its past, which is still there when that one is back", async () => {
  const ops = firm();
  ops.say("desk", 5, "before");
  await ops.heard(4, { boss: "boss", hr: "desk" });
  await ops.heard(3, { boss: "boss" });
  ops.say("desk/drafts", 2, "after");
  expect(await ops.heard(1, { boss: "boss", design: "desk" })).toEqual(["", "after"]);
  expect(await ops.heard(0, { design: "desk", hr: "hr" })).toEqual(["after", "before"]);
});

test("nor of one whose archive was erased", async () => {
  const ops = firm();
  ops.say("desk", 5, "before");
  await ops.heard(4, { hr: "desk" });
  await ops.cli(["forget", "--agent", "hr", "--archive", "--yes"]);
  fs.rmSync(ops.at("desk"), { recursive: true });
  expect(await ops.heard(3, { design: "desk" })).toEqual([""]);
});

test("one agent can move out and another in at once", async () => {
  const ops = firm();
  ops.say("desk", 5, "before");
  await ops.heard(4, { hr: "desk" });
  fs.renameSync(ops.at("desk"), ops.at("moved"));
  expect(await ops.heard(3, { hr: "moved", intern: "desk" })).toEqual(["before", ""]);
});

test("a renamed agent, and one that shared its folder, can still read all that was said there", async () => {
  const ops = firm();
  const both = { a: { workspace: "desk", output: "a.md" }, b: { workspace: "desk", conversations: {} } };
  vi.setSystemTime(NOW - 6 * HOUR);
  ops.write({ "agents.config.json": JSON.stringify({ agents: both }), "desk/memory/.keep": "" });
  await ops.compile();
  ops.say("desk", 5, "before");
  await ops.heard(4, { b: "desk" });
  ops.loseArchives();
  expect(await ops.heard(3, { c: "desk" })).toEqual(["before"]);
});
