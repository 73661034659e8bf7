import { expect, test } from "vitest";
import { configWith } from "../../support/custom.ts";
import { NOW_ISO, section, team } from "../../support/team.ts";

async function compileWith(ops, sources, options) {
  ops.write({ "config.mjs": configWith(sources, options) });
  const { code, stdout } = await ops.cli(["compile", "--config", "config.mjs", "--json", "--now", NOW_ISO]);
  const { agents } = JSON.parse(stdout);
  return { code, agents: agents.length, stats: agents[0], text: ops.read("ops/memory/boot-payload.md") };
}
const tickets = (body) => `{ name: "tickets", async collect(context) { ${body} } }`;

test("a user's source is external by default, gets its context, and a bad item costs only itself", async () => {
  const body = `console.log("Chatter."); setInterval(() => {}, 1000);
    const items = [{ ...ticket, time: context.now, extra: () => {} }, { id: "t2", section: "Nowhere", text: "x" }];
    return { items, warnings: [[context.agent, context.timezone, context.signal.aborted].join()] };`;
  const { text, stats } = await compileWith(team(), tickets(body));
  expect(section(text, "Working context")).toContain("### Tickets (external)\n\nThree are open.");
  expect(stats.warnings.map(({ message }) => message)).toEqual([
    "ops,UTC,false",
    expect.stringContaining("items[1] was skipped: section"),
  ]);
});

test("a rejection that a source or its config leaves unhandled is a warning", async () => {
  const head = 'Promise.reject(new Error("at load"));';
  const { text, stats, code } = await compileWith(
    team(),
    tickets('Promise.reject(new Error("stray")); return { items: [ticket] };'),
    { head },
  );
  expect([code, text.includes("Three are open.")]).toEqual([0, true]);
  expect(stats.warnings.map(({ message }) => message).join()).toMatch(/unhandled: at load.*unhandled: stray/);
});

test("however a source fails, its last good items stand in, and the other sources and agents go on", async () => {
  const failures = {
    'throw new Error("no route");': "no route",
    "return 42;": "must return",
    'const both = [Promise.reject(new Error("first")), Promise.reject(new Error("second"))]; await both[0];': "first",
    'await new Promise(() => setTimeout(() => { throw new Error("later"); }));': "later",
    "await new Promise(() => {});": "did not answer",
    "process.exit(0);": "exit code 0",
  };
  const ops = team({ "ops/memory/MEMORY.md": "The rest goes on." });
  const good = (_, n) => tickets(`return { items: [{ ...ticket, id: "t${n}", text: "Good ${n}." }] };`);
  await compileWith(ops, Object.keys(failures).map(good).join());
  const { text, stats, code, agents } = await compileWith(
    ops,
    [...Object.keys(failures).map(tickets), good("", 9)].join(),
  );
  expect([
    code,
    agents,
    text
      .match(/Good \d/g)
      .join("")
      .replace(/\D/g, ""),
    text.includes("The rest goes on."),
  ]).toEqual([3, 2, "0123459", true]);
  expect(stats.stale).toEqual(
    Object.values(failures).map((message) => ({
      source: "tickets",
      since: "2026-03-12T12:00:00.000Z",
      message: expect.stringContaining(message),
    })),
  );
});

test("a source that loops for ever is ended at the deadline", async () => {
  const ops = team({ "ops/memory/MEMORY.md": "The rest goes on." });
  const body = "for (;;);";
  const { text, agents } = await compileWith(ops, tickets(body), { top: { slack: { deadlineSeconds: 0.3 } } });
  expect([agents, text]).toEqual([
    2,
    expect.stringMatching(/The rest goes on[\s\S]*MISSING: tickets. It did not answer within 0.3 s/),
  ]);
});
