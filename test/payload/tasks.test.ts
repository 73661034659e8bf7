import { expect, test } from "vitest";
import { tasksOf } from "../../src/sources/notes/tasks.ts";
import { range } from "../support/items.ts";
import { count, manyNotes, prose, section, team } from "../support/team.ts";

test.each([
  "- [ ] Pay rent 📅 2026-03-13",
  "  * [/] Pay rent 📅2026-03-13 ^ab12",
  "> 1. [!] Pay rent 🗓️ [[2026-03-13]]",
  "- [ ] Pay rent [due:: 2026-03-13]",
  "- [ ] Pay rent [dueDate:: 2026-03-13]",
  "- [ ] Pay (due:: 2026-03-13T09:00) rent",
  "- [ ] Pay rent due:: [[2026-03-13]]",
  "- TODO Pay rent\n  DEADLINE: <2026-03-13 Fri>",
  "\t- LATER Pay rent\n\t  id:: 1\n\t  SCHEDULED: <2026-03-13 Fri 09:00 .+1m>",
  "- DOING Pay rent\n  SCHEDULED: <2026-03-01 Sun>\n  DEADLINE: <2026-03-13 Fri>",
  "** TODO Pay rent\nDEADLINE: <2026-03-13 Fri>",
])("%j is an open task", (text) => {
  expect(tasksOf(text)).toEqual([{ due: "2026-03-13", text: "Pay rent" }]);
});

test.each([
  "- [x] Pay rent 📅 2026-03-13",
  "- [-] Pay rent 📅 2026-03-13",
  "- DONE Pay rent\n  DEADLINE: <2026-03-13 Fri>",
  "- Rent 📅 2026-03-13",
  "- [ ] Pay rent 📅 2026-02-30",
  "- [ ] Pay rent\n- Other\n  DEADLINE: <2026-03-13 Fri>",
  "```\n- [ ] Pay rent 📅 2026-03-13\n```",
])("%j is not", (text) => {
  expect(tasksOf(text).filter(({ closed }) => !closed)).toEqual([]);
});

const task = (words, due) => `- [ ] ${words} 📅 ${due}\n`;

test("tasks come from every note that the agent may see, whole or not, and the long overdue are counted", async () => {
  const files = {
    ...manyNotes(60),
    "vault/Long.md": `---\npriority: low\n---\n${prose(1, 9000)}\n\n${task("Sign lease", "2026-03-13")}${task("Far off", "2026-05-01")}`,
    "vault/Old.md": `---\npriority: low\n---\n${task("Given up", "2025-01-01")}${task("Forgotten", "2025-02-01")}`,
    "vault/Shy.md": `---\nprivate: true\n---\n${task("See doctor", "2026-03-13")}`,
    "vault/Hidden.md": `Text.\n%%\n${task("Commented out", "2026-03-13")}%%`,
    "vault/.obsidian/app.json": "{}",
    "ops/memory/2026-02-01.md": task("Call Bo", "2026-03-10"),
    "ops/memory/2026-02-02.md": task("Call Bo", "2026-03-10"),
  };
  const ops = team(files, { budget: { tokens: 4000 } });
  expect(section((await ops.compile()).text, "Tasks").match(/^• .*/gm)).toEqual([
    "• Overdue since 2026-03-10: Call Bo (memory/2026-02-02.md)",
    "• Due tomorrow, 2026-03-13 Friday: Sign lease (Long.md)",
    "• Not listed: 2 open tasks overdue by more than 30 days, in Old.md.",
  ]);
  ops.configure({ budget: { tokens: 4000 }, tasks: { days: 60 } });
  expect(section((await ops.compile({ light: true })).text, "Tasks")).toContain("Far off");
});

test("a task that a later daily note ticks off is not open", async () => {
  const { text } = await team({
    "ops/memory/2026-02-01.md": task("Call Bo", "2026-03-10") + task("Call Cy", "2026-03-10"),
    "ops/memory/2026-02-02.md": "- [x] Call Bo 📅 2026-03-10 ✅ 2026-02-02\n",
  }).compile();
  expect(section(text, "Tasks").match(/Call \w+/g)).toEqual(["Call Cy"]);
});

test("a flood of tasks keeps the nearest, and says how many more there are", async () => {
  const files = {
    "vault/All.md": range(300, (n) => task(`Chore ${n}`, "2026-03-20")).join("") + task("Now", "2026-03-12"),
  };
  const tasks = section((await team(files).compile()).text, "Tasks");
  expect(tasks).toContain("Due today, 2026-03-12 Thursday: Now");
  expect([count(tasks, "Chore"), count(tasks, "201 open tasks further from today")]).toEqual([99, 1]);
});

test("tasks with the same words stay apart under other headings, in other series, and in one note", async () => {
  const [open, done] = [task("Ship", "2026-03-13"), "- [x] Ship 📅 2026-03-13\n"];
  const { text } = await team({
    "ops/memory/acme/2026-02-01.md": open,
    "ops/memory/beta/2026-02-02.md": done,
    "ops/memory/2026-02-01.md": `## Gamma\n${open}`,
    "ops/memory/2026-02-02.md": `## Delta\n${done}`,
    "ops/memory/proposed-config-changes.md": open,
    "vault/Two.md": `# Two\n${open}${open}${done}`,
  }).compile();
  expect(section(text, "Tasks").match(/(?<=Ship \().*(?=\))/g)).toEqual([
    "Two.md",
    "Two.md",
    "memory/2026-02-01.md#Gamma",
    "memory/acme/2026-02-01.md",
  ]);
});
