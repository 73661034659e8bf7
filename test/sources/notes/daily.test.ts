import { expect, test } from "vitest";
import { section, team } from "../../support/team.ts";

const PERIODIC = "vault/.obsidian/plugins/periodic-notes/data.json";
const CORE = "vault/.obsidian/daily-notes.json";
const day = { enabled: true, folder: "Log", format: "YYYY/[Day] DD.MM.YYYY" };
const inFormat = (format, name) => ({
  [CORE]: JSON.stringify({ folder: "Days", format }),
  [`vault/Days/${name}.md`]: "Today.",
});

test.each([
  [
    "Periodic Notes",
    {
      [PERIODIC]: JSON.stringify({ daily: day }),
      [CORE]: '{"folder":"Old"}',
      "vault/Log/2026/Day 12.03.2026.md": "Today.",
    },
  ],
  [
    "its calendar sets",
    { [PERIODIC]: JSON.stringify({ calendarSets: [{ day }] }), "vault/Log/Moved/Here/Day 12.03.2026.md": "Today." },
  ],
  [
    "the core plugin, when Periodic Notes is off",
    {
      [PERIODIC]: JSON.stringify({ daily: day }),
      "vault/.obsidian/community-plugins.json": "[]",
      "vault/Log/2026/Day 12.03.2026.md": "No.",
      ...inFormat("", "2026-03-12"),
    },
  ],
  ["Obsidian's defaults", { "vault/.obsidian/app.json": "{}", "vault/2026-03-12.md": "Today." }],
  ["German", inFormat("D. MMMM YYYY", "12. März 2026")],
  ["Russian", inFormat("YYYY/MMMM/D MMMM, dddd", "2026/марта/12 марта, четверг")],
  ["French", inFormat("ddd Do MMM YYYY", "jeu. 12 mars 2026")],
  ["Japanese", inFormat("YYYY年M月D日(ddd)", "2026年3月12日(木)")],
  [
    "Logseq's Org journals",
    {
      "vault/logseq/config.edn": "{}",
      "vault/journals/2026_03_12.org": "Today.\n:PROPERTIES:\n:created_at: 1773316800000\n:END:",
    },
  ],
])("today's note is found by %s", async (_, files) => {
  for (const agent of [{}, { docs: [], dailyNotes: { dirs: ["vault"] } }]) {
    const { text, stats } = await team(files, agent).compile();
    expect([section(text, "Daily notes").match(/^[^#\n].*/gm), stats.warnings]).toEqual([["Today."], []]);
  }
});

test("a month name that two languages share is read in the vault's own", async () => {
  const files = { ...inFormat("MMMM D YYYY", "listopad 12 2026"), "vault/Days/ožujak 2 2026.md": "Spring." };
  expect(section((await team(files).compile({ now: Date.parse("2026-10-12T12:00Z") })).text, "Daily notes")).toContain(
    "Today.",
  );
});

test("a journal folder in which nothing can be dated is a warning", async () => {
  const { stats } = await team({ "diary/Last Tuesday.md": "Rain." }, { dailyNotes: { dirs: ["diary"] } }).compile();
  expect(stats.warnings).toEqual([
    { source: "daily", path: "diary", message: expect.stringContaining("Check dailyNotes.dirs") },
  ]);
});
