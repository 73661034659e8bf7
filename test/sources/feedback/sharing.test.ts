import { expect, test } from "vitest";
import { preflight } from "../../../src/runtimes/preflight.ts";
import { seenIn } from "../../../src/runtimes/shared-channels.ts";
import { slackTeam } from "../../support/slack.ts";
import { entry, jsonl, NOW, run, team } from "../../support/team.ts";

const LOG = "ops/memory/feedback-log.jsonl";
const docs = [{ root: "vault" }];
const FIX = { replaces: "retainer is $4,000" };

/** `ops` writes the log. `peer` lists its channels too, `reader` sees its notes, and `far` has neither. */
async function compiled(...entries) {
  const agents = {
    peer: { workspace: "peer", slack: { channels: ["C100", "people"] } },
    reader: { workspace: "reader", docs },
    far: { workspace: "far" },
  };
  const ops = await slackTeam([], {
    channels: [{ id: "G200", name: "people", is_private: true, messages: [] }],
    slack: { channels: ["ops", "people"] },
    files: { [LOG]: jsonl(...entries), "vault/Fees.md": "The retainer is $4,000 a month." },
    top: { agents },
  });
  const { payloads } = await ops.compile();
  const seeing = (words) =>
    payloads
      .filter(({ text }) => text.includes(words))
      .map(({ stats }) => stats.agent)
      .join(" ");
  return { seeing, inChannel: seenIn({}, preflight(ops.at("ops/memory/boot-payload.md"), NOW)).text };
}

const ALL = "ops peer reader far";

test.each([
  [{ type: "behavior_correction" }, ALL, "ops"],
  [{ type: "self_correction" }, ALL, "ops"],
  [{ type: "draft_rejected", channel: "email" }, ALL, "ops"],
  [{ type: "self_correction", share: false }, "ops", "ops"],
  [{ type: "self_correction", share: "no" }, "ops", "ops"],
  [{ type: "self_correction", channel: "#ops" }, "ops peer", "ops"],
  [{ type: "self_correction", channel: "G200" }, "ops peer", "ops"],
  [{ type: "self_correction", channel: "payroll" }, "ops", "ops"],
  [{ type: "session_close" }, "ops", "ops"],
  [{ type: "draft_approved" }, "ops", "ops"],
  [{}, "ops", "ops"],
  [{ share: true }, ALL, ALL],
  [{ share: true, channel: "People" }, "ops peer", "ops peer"],
  [FIX, "ops reader", "ops"],
  [{ ...FIX, channel: "ops" }, "ops peer reader", "ops"],
  [{ ...FIX, channel: "people" }, "ops peer", "ops"],
  [{ ...FIX, channel: "conversations" }, "ops", "ops"],
  [{ ...FIX, share: false }, "ops", "ops"],
  [{ replaces: "words in no note at all" }, "ops", "ops"],
])("an entry with %j: its summary reaches %s, and its detail %s", async (fields, summary, detail) => {
  const { seeing } = await compiled(entry("a", "The retainer is $4,500.", { detail: "Plum told me.", ...fields }));
  expect([seeing("$4,500"), seeing("Plum told me.")]).toEqual([summary, detail]);
});

const first = entry("a", "The retainer is $4,500.", FIX);
const later = (summary, fields) => entry("b", summary, { ts: "2026-03-12T09:00:00Z", ...fields });

test("a later word on a fact follows the first, unless that was private", async () => {
  const second = later("The retainer is $5,000.", { replaces: "retainer is $4,500" });
  expect((await compiled(first, second)).seeing("$5,000")).toBe("ops reader");
  expect((await compiled({ ...first, channel: "people" }, second)).seeing("$5,000")).toBe("ops");
});

test.each([{ supersedes: "a" }, { replaces: "on leave until April" }])(
  "a lesson with %j stays as private as the one before",
  async (link) => {
    const type = "self_correction";
    const second = later("Theo is in Plumfield until May.", { type, ...link });
    const seen = async (origin) =>
      (await compiled(entry("a", "Theo is on leave until April.", { type, ...origin }), second)).seeing("Plumfield");
    expect([await seen({ channel: "people" }), await seen({ share: false }), await seen({})]).toEqual([
      "ops",
      "ops",
      ALL,
    ]);
  },
);

test("a withdrawal stays home, and takes the entry from everyone", async () => {
  const { seeing } = await compiled(first, later("Plum was wrong.", { type: "withdraw", supersedes: "a" }));
  expect([seeing("$4,500"), seeing("Plum")]).toEqual(["", "ops"]);
});

test("a flag's reason reaches those who see the note, unless it is private", async () => {
  const flag = entry("f", "Plum has left.", { type: "flag", note: "Fees.md" });
  const [open, closed] = [await compiled(flag), await compiled({ ...flag, channel: "people" })];
  expect([open.seeing("Plum"), closed.seeing("Plum"), closed.seeing("Flagged as stale")]).toEqual([
    "ops reader",
    "ops",
    "ops reader",
  ]);
});

test("where other people read, a private correction still marks the old words, and an open one has no detail", async () => {
  expect((await compiled({ ...first, channel: "people" })).inChannel).toMatch(
    /^(?![\s\S]*4,500)[\s\S]*\$4,000 \[SUPERSEDED by feedback a: what holds now is private/,
  );
  expect((await compiled({ ...first, detail: "Plum." })).inChannel).toMatch(
    /^(?![\s\S]*Plum)[\s\S]*SUPERSEDED by feedback a: The retainer is \$4,500/,
  );
});

test("an entry is by the owner of its log, whatever it says", async () => {
  const { seeing } = await compiled(entry("a", "Be brief.", { type: "self_correction", agent: "far" }));
  expect([seeing("ops: self_correction"), seeing("far: self_correction")]).toEqual([ALL, ""]);
});

test("feedback-log takes share as a flag and in JSON, and nothing but true or false", async () => {
  const ops = team();
  const log = (args, input) =>
    run("feedback-log", ["--workspace", ops.at("ops"), "--type", "session_close", "--summary", "Done.", ...args], {
      input,
    });
  await log(["--share"]);
  await log(["--share", "false"]);
  await log(["--stdin"], '{"share": false}');
  expect((await log(["--stdin"], '{"share": "maybe"}')).code).toBe(2);
  expect(
    ops
      .read(LOG)
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line).share),
  ).toEqual([true, false, false]);
});
