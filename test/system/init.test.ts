import { expect, test } from "vitest";
import { loadConfig } from "../../src/config/load.ts";
import { RUNTIMES } from "../../src/runtimes/index.ts";
import { count, team } from "../support/team.ts";

/** A machine whose home is the folder `home`. */
function machine(files) {
  const place = team({ "home/.profile": "", ...files });
  const inFolder = (folder, ...args) => place.cli(args, { cwd: place.at(folder), env: { HOME: place.at("home") } });
  return { ...place, inFolder };
}

test("init takes the workspace that it is run in, compiles, and names one next step with the runtime in use", async () => {
  const { inFolder, read } = machine({
    "work/MEMORY.md": "Ada founded us.",
    "work/GEMINI.md": "Mine.",
    "home/.codex/x": "",
  });
  const { stdout } = await inFolder("work", "init");
  expect(read("work/memory/boot-payload.md")).toContain("Ada founded us.");
  expect(stdout).toMatch(/\nNext.*\n {2}boot-payload wire --runtime gemini +# or codex\n$/);
});

test("init names Obsidian's vaults, and reads none unasked", async () => {
  const place = machine({ "diary/Monday.md": "Dear diary.", "new/.keep": "" });
  const vaults = { a: { path: place.at("gone"), ts: 2 }, b: { path: place.at("diary"), ts: 1 } };
  place.write({
    "home/.config/obsidian/obsidian.json": JSON.stringify({ vaults }),
    "home/snap/obsidian/current/.config/obsidian/obsidian.json": "{",
  });
  const { stdout } = await place.inFolder("new", "init", "--yes");
  expect(stdout).toContain(`Obsidian knows ${place.at("diary")}. `);
  expect(place.read("new/assistant/memory/boot-payload.md")).not.toContain("Dear diary.");
  place.write({ "new/agents.config.ts": place.read("new/agents.config.ts").replace("// { root", "{ root") });
  expect((await place.inFolder("new", "compile", "--stdout")).stdout).toContain("Dear diary.");
});

test("init takes a Slack export of any age, with its public channels", async () => {
  const place = machine({
    "export/channels.json": '[{ "id": "C1", "name": "shop" }]',
    "export/groups.json": '[{ "id": "G1", "name": "board" }]',
    "export/shop/2020-01-06.json": '[{ "ts": "1578304800.000100", "user": "U1", "text": "The oven is mended." }]',
  });
  const { stdout } = await place.inFolder(".", "init", "new", "--slack-export", "export");
  expect((await loadConfig(place.at("new/agents.config.ts"))).agents[0].slack.channels).toEqual(["shop"]);
  expect(place.read("new/assistant/memory/boot-payload.md")).toContain("The oven is mended.");
  expect(stdout).toContain("private channels and direct messages are not read");
});

test.each(RUNTIMES.map(({ name }) => name))(
  "what init writes for %s needs no change after wire and doctor",
  async (runtime) => {
    const place = machine({
      "work/memory/MEMORY.md": "Ada founded us.",
      "work/.obsidian/app.json": "{}",
      "work/Prices.md": "Bread costs 4.",
    });
    if (runtime === "openclaw")
      place.write({
        "home/.openclaw/openclaw.json": JSON.stringify({
          agents: { list: [{ id: "baker", workspace: place.at("work") }] },
        }),
      });
    await place.inFolder("work", "init", ...(runtime === "openclaw" ? [] : ["--runtime", runtime]));
    const { remaining } = JSON.parse((await place.inFolder("work", "wire", "--runtime", runtime, "--json")).stdout);
    // The advice on subfolders depends on whether the temporary folder lies in a git repository.
    const steps = remaining.filter((step) => !step.startsWith("If you will start it in a subfolder"));
    expect(steps).toEqual([expect.stringMatching(/^Start |gateway restart/)]);
    const { checks } = JSON.parse((await place.inFolder("work", "doctor", "--json")).stdout);
    // A schedule, and trusting the folder in the runtime, are steps that only the user can take.
    const complaints = checks.filter(
      ({ status, name, fix }) => status !== "ok" && name !== "schedule" && !/trust/.test(fix),
    );
    expect(complaints).toEqual([]);
    const { stdout } = await place.inFolder("work", "compile", "--stdout");
    expect([stdout.includes("Bread costs 4."), /### (?:AGENTS|CLAUDE|GEMINI)/.test(stdout)]).toEqual([true, false]);
  },
);

test.each([
  ["claude-code", true, "HEARTBEAT.md"],
  ["openclaw", false, "HEARTBEAT.md, SOUL.md and USER.md"],
])("for %s, a workspace's rule files are read or named", async (runtime, isRead, unread) => {
  const { inFolder } = machine({
    "work/MEMORY.md": "Ada founded us.",
    "work/SOUL.md": "Be kind.",
    "work/USER.md": "Ada cannot eat nuts.",
    "work/HEARTBEAT.md": "Check the oven.",
    "work/plans/Spring.md": "Open a second shop.",
  });
  const init = await inFolder("work", "init", "--runtime", runtime);
  expect(init.stdout).toContain(`are not read: ${unread}. `);
  const { stdout, stderr } = await inFolder("work", "compile", "--stdout");
  const facts = ["Be kind.", "Ada cannot eat nuts.", "Check the oven.", "Open a second shop."];
  expect(facts.map((fact) => count(stdout, fact))).toEqual([Number(isRead), Number(isRead), 0, 1]);
  expect(stderr).toBe("");
});

test("init does not suggest OpenClaw when that lists other agents only", async () => {
  const place = machine({ "work/SOUL.md": "Be kind.", "home/.codex/x": "" });
  const agents = { list: [{ id: "baker", workspace: place.at("bakery") }] };
  place.write({ "home/.openclaw/openclaw.json": JSON.stringify({ agents }) });
  expect((await place.inFolder("work", "init")).stdout).toMatch(/boot-payload wire\n$/);
  expect((await loadConfig(place.at("work/agents.config.ts"))).agents[0].runtime).toBe("codex");
});

test("init in a vault reads that vault", async () => {
  const { inFolder, read } = machine({ "vault/.obsidian/app.json": "{}", "vault/Prices.md": "Bread costs 4." });
  await inFolder("vault", "init");
  expect(read("vault/assistant/memory/boot-payload.md")).toContain("Bread costs 4.");
});
