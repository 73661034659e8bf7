import { expect, test } from "vitest";
import { SECTIONS } from "../../src/base/item.ts";
import { loadConfig } from "../../src/config/load.ts";
import { startRun } from "../../src/jobs/run.ts";
import { collectorsOf } from "../../src/sources/index.ts";
import { event, ics } from "../support/calendar.ts";
import { configWith } from "../support/custom.ts";
import { say, slackTeam } from "../support/slack.ts";
import { entry, HOUR, jsonl, NOW, NOW_ISO } from "../support/team.ts";

/** A note's text and the keys of its lines are the only fields that may be held as bytes. */
const unpacked = ({ text, signals, ...item }) => ({
  ...item,
  text: text,
  signals: signals && { ...signals, lineKeys: [...signals.lineKeys] },
});

test.each(["docs", "memory", "daily", "feedback", "inbox", "slack", "tickets", "calendar", "prs"])(
  "the %s source keeps the contract",
  async (name) => {
    const ops = await slackTeam([say(1, "Now."), say(-1, "Later.")], {
      files: {
        "vault/A.md": "A.",
        "work.ics": ics(event("F.", "20260313T090000Z")),
        "ops/memory/MEMORY.md": "B.",
        "journal/2026-03-12.md": "C.",
        "ops/memory/feedback-log.jsonl": jsonl(entry("a", "D."), entry("b", "Later.", { ts: "2026-03-13" })),
        "inbox/a.jsonl": jsonl(
          { id: "a", ts: NOW_ISO, channel: "email", text: "E." },
          { id: "b", ts: "2026-03-13", channel: "email", text: "Later." },
        ),
      },
    });
    const source = `{ name: "tickets", collect: () => ({ items: [ticket, { ...ticket, id: "t2", time: ${NOW + HOUR} }] }) }, { name: "prs", command: ["echo", "G."] }`;
    const agent = {
      docs: [{ root: "vault" }],
      dailyNotes: { dirs: ["journal"] },
      inbox: {},
      calendar: {},
      slack: { channels: ["ops"] },
    };
    ops.write({
      "config.mjs": configWith(source, {
        top: { ...ops.shared, calendars: [{ name: "work", path: "work.ics" }] },
        agent,
      }),
    });
    const config = await loadConfig(ops.at("config.mjs"));
    const collect = async () => {
      const [run, [agent]] = [startRun(config, { now: NOW }), config.agents];
      const { items } = await collectorsOf(agent, run.sources)
        .find((candidate) => candidate.name === name)
        .collect();
      return items.map(unpacked);
    };
    const before = ops.tree();
    const items = await collect();
    expect(items).toEqual([
      expect.objectContaining({
        id: expect.any(String),
        text: expect.any(String),
        trust: expect.stringMatching(/^(own|external)$/),
      }),
    ]);
    expect(SECTIONS).toContain(items[0].section);
    expect(JSON.parse(JSON.stringify(items))).toEqual(await collect());
    expect(ops.tree()).toEqual(before);
  },
);
