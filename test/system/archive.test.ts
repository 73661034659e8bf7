import fs from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { ARCHIVE, ordersIn, setClock } from "../support/archive.ts";
import { range } from "../support/items.ts";
import { reply, say, slackTeam } from "../support/slack.ts";
import { DAY, HOUR, NOW } from "../support/team.ts";

const POSTS = 40;
/** Slack's retention takes the posts from this one on, once they are archived. */
const RETAINED = 25;

/** A post every two days, newest first. Every third has two replies. */
const channel = () =>
  range(POSTS, (n) => {
    const post = say(3 + n * 48, `Order ${n};`);
    return [post, ...(n % 3 === 0 ? [1, 2] : []).map((r) => reply(post, 3 + n * 48 - r, `Order ${r * 100 + n};`))];
  });

const last = (answer, messages) => ({ ...answer, messages, has_more: false, response_metadata: {} });
const ANSWERS = {
  sound: (answer) => answer,
  empty: (answer) => last(answer, []),
  "ends early": (answer, at) => last(answer, answer.messages.slice(0, at % 4)),
  "lacks its start": (answer, at) => ({ ...answer, messages: answer.messages.slice(at) }),
  "has a hole": (answer, at) => ({ ...answer, messages: answer.messages.toSpliced(1, at) }),
  "counts no replies": (answer) => ({
    ...answer,
    messages: answer.messages.map(({ reply_count, latest_reply, thread_ts, ...message }) => message).slice(0, 1),
  }),
  "not found": () => ({ ok: false, error: "thread_not_found" }),
  refused: () => ({ ok: false, error: "invalid_auth" }),
};

const reader = (workspace, days) => ({
  workspace,
  slack: { channels: ["ops"], scan: 8, messages: 8 },
  history: { days },
});
const CONFIGS = {
  usual: { ops: reader("ops") },
  renamed: { shop: reader("ops") },
  "beside a limit": { ops: reader("ops"), other: reader("other", 10) },
  "absent beside a limit": { other: reader("other", 10) },
  "absent beside no archive": { other: reader("other", 0) },
  "without the channel": { ops: { workspace: "ops" } },
};

/** The week is one that Slack still has. */
const FILES = [".boot-payload/cache", `${ARCHIVE}/slack/C100/progress.json`, `${ARCHIVE}/slack/C100/2026-02-09.jsonl`];

const step = fc.record({
  history: fc.constantFrom(...Object.keys(ANSWERS)),
  replies: fc.constantFrom(...Object.keys(ANSWERS)),
  at: fc.integer({ min: 1, max: 20 }),
  clock: fc.constantFrom(0, 13 * HOUR, 730 * DAY, 731 * DAY, 4000 * DAY, -400 * DAY),
  config: fc.constantFrom(...Object.keys(CONFIGS)),
  lost: fc.subarray(FILES),
  deletes: fc.option(fc.integer({ min: 0, max: RETAINED - 2 })),
});

test("after any faulty answers, clock jumps, config changes and lost files, all that its authors did not delete is there", async () => {
  const property = fc.asyncProperty(fc.array(step, { minLength: 1, maxLength: 6 }), async (steps) => {
    const threads = channel();
    const ops = await slackTeam(threads.flat());
    fs.mkdirSync(ops.at("other"));
    ops.slack.pageSize = 18;
    const compile = (time, agents) => {
      setClock(time);
      ops.write({ "agents.config.json": JSON.stringify({ ...ops.shared, timezone: "UTC", agents }) });
      return ops.compile({ now: undefined });
    };
    await compile(NOW, CONFIGS.usual);

    for (const { history, replies, at, clock, config, lost, deletes } of steps) {
      if (deletes !== null) threads[deletes] = [];
      ops.slack.channels[0].messages = threads.slice(0, RETAINED).flat();
      const faults = { "conversations.history": history, "conversations.replies": replies };
      ops.slack.distort = (answer, { method }) => (answer.messages ? ANSWERS[faults[method]](answer, at) : answer);
      for (const file of lost) fs.rmSync(ops.at(file), { recursive: true, force: true });
      await compile(NOW + clock, CONFIGS[config]);
    }

    ops.slack.distort = ANSWERS.sound;
    await compile(NOW + 2 * DAY, CONFIGS.usual);
    const { text, code } = await compile(NOW + 3 * DAY, CONFIGS.usual);
    expect([ordersIn(text), code]).toEqual([ordersIn(JSON.stringify(threads)), 0]);
  });
  await fc.assert(property, { numRuns: 60 });
});
