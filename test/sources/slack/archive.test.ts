import fs from "node:fs";
import path from "node:path";
import { describe, expect, test, vi } from "vitest";
import { exportFiles, exportTeam } from "../../support/export.ts";
import { range } from "../../support/items.ts";
import { FAULTS, reply, say, slackTeam, tsAt } from "../../support/slack.ts";
import { count, DAY, HOUR, NOW, prose, ROOT, section } from "../../support/team.ts";

const ARCHIVE = ".boot-payload/archive";
const stored = (ops, folder = ".boot-payload") => Object.values(ops.tree(folder)).join("\n");
const threads = (length, fromHoursAgo, hoursApart = 1) =>
  range(length, (n) => {
    const asked = say(fromHoursAgo + n * hoursApart, `Question ${n};`);
    return [asked, reply(asked, fromHoursAgo + n * hoursApart - 0.5, `Answer ${n};`)];
  }).flat();
const repliesAsked = (ops) => ops.slack.callsTo("conversations.replies").map(({ ts }) => ts);

describe("the week", () => {
  test("is shown whole, and a quiet thread costs a call only when it has moved", async () => {
    const ops = await slackTeam(threads(70, 70), { slack: { scan: 10 } });
    const { text } = await ops.compile();
    expect([count(text, "Question "), count(text, "Answer ")]).toEqual([70, 70]);
    const { messages } = ops.slack.channels[0];
    messages.push(reply(messages[8], 65, "One more."));
    ops.slack.calls = [];
    expect((await ops.compile({ now: NOW + HOUR })).text).toMatch(/Answer 4;\n.*One more/);
    expect(repliesAsked(ops)).toEqual([messages[8].ts]);
  });

  test("gives a small budget to the newest messages and the active threads first", async () => {
    const old = say(900, "Which carrier?");
    const week = threads(100, 70).map((message) => ({ ...message, text: `${message.text} ${prose(1, 25)}` }));
    const { text } = await exportTeam([old, reply(old, 1, "Rail."), ...week], {
      agent: { budget: { tokens: 5000 }, slack: { messages: 20 } },
    }).compile();
    const first = ["Which carrier?", "Rail.", ...range(20, (n) => [`Question ${n};`, `Answer ${n};`]).flat()];
    expect(first.filter((part) => !text.includes(part))).toEqual([]);
    expect(count(text, "Question ")).toBeLessThan(100);
  });

  test("under a rate limit, every channel's active threads come first, and the rest makes nothing stale", async () => {
    const channels = range(5, (n) => ({
      id: `C2${n}0`,
      name: `c${n}`,
      messages: [...threads(2, 2), ...threads(6, 100), ...threads(6, 900)],
    }));
    const ops = await slackTeam([], { channels, slack: { channels: channels.map(({ name }) => name) } });
    const anHoursWait = (response) => response.writeHead(429, { "retry-after": "3600" }).end();
    ops.slack.fault = ({ method }) =>
      method === "conversations.replies" && repliesAsked(ops).length > 25 ? anHoursWait : undefined;
    const first = await ops.compile();
    expect([first.code, count(first.text, "Answer "), count(first.text, "[1 reply not shown]")]).toEqual([0, 25, 15]);
    expect(
      repliesAsked(ops)
        .slice(0, 10)
        .every((ts) => ts > tsAt(5)),
    ).toBe(true);
    for (const answers of [40, 55, 70]) {
      ops.slack.calls = [];
      const { code, text } = await ops.compile();
      expect([code, count(text, "Answer ")]).toEqual([0, answers]);
    }
  });

  /** Answers this many calls for threads after each of `slack.calls = []`, and then asks for a wait. */
  function limitTo(ops, calls, seconds = 3600) {
    const wait = (response) => response.writeHead(429, { "retry-after": String(seconds) }).end();
    const isOver = () => repliesAsked(ops).length > calls && (seconds > 0 || repliesAsked(ops).length === calls + 1);
    ops.slack.calls = [];
    ops.slack.fault = ({ method }) => (method === "conversations.replies" && isOver() ? wait : undefined);
  }

  test("new replies come before a second look at active threads, which can wait without making anything stale", async () => {
    const channels = [{ id: "C200", name: "sales", messages: threads(1, 30) }];
    const ops = await slackTeam(threads(20, 2), { channels, slack: { channels: ["ops", "sales"] } });
    await ops.compile();
    channels[0].messages.push(reply(channels[0].messages[0], 0.1, "Just now."));
    limitTo(ops, 1);
    expect(await ops.compile()).toMatchObject({ code: 0, text: expect.stringContaining("Just now.") });
  });

  test("second looks leave calls for the rest of the week", async () => {
    const ops = await slackTeam(threads(200, 1, 0.1));
    await ops.compile();
    const parent = say(100, "Late question?");
    ops.slack.channels[0].messages.push(parent, reply(parent, 99, "Late answer."));
    limitTo(ops, 180);
    expect(await ops.compile()).toMatchObject({ code: 0, text: expect.stringContaining("Late answer.") });
  });

  test("quiet threads beyond the scan take turns, and those that wait stay shown and make nothing stale", async () => {
    const quiet = range(6, (n) => say(900 + n, `Old ${n};`));
    const ops = await slackTeam(
      quiet.flatMap((parent, n) => [parent, reply(parent, 100 + n, "Settled.")]),
      {
        slack: { scan: 10 },
      },
    );
    await ops.compile();
    ops.slack.channels[0].messages.push(...range(60, (n) => say(300 + n, "Between.")));
    await ops.compile();
    ops.slack.channels[0].messages.push(reply(quiet[4], 0.1, "Reopened."));
    const runs = [];
    for (const hours of [1, 2, 3]) {
      limitTo(ops, 2);
      const { code, text } = await ops.compile({ now: NOW + hours * HOUR });
      runs.push([code, count(section(text, "Slack"), "Settled."), text.includes("Reopened.")]);
    }
    expect(runs).toEqual([
      [0, 6, false],
      [0, 6, false],
      [0, 6, true],
    ]);
  });

  test("the archive gets its turn even when active threads met the rate limit", async () => {
    const ops = await slackTeam([...threads(4, 2), ...threads(3, 900)]);
    limitTo(ops, 2, 0);
    expect(count((await ops.compile()).text, "Answer ")).toBe(7);
  });
});

describe("the archive", () => {
  test("fills backwards over several runs, and then costs no call", async () => {
    const ops = await slackTeam(threads(300, 200, 24), { slack: { scan: 10, messages: 10 } });
    ops.slack.pageSize = 40;
    const runs = [];
    for (let run = 0; run < 3; run++) {
      ops.slack.calls = [];
      const { text } = await ops.compile();
      runs.push([count(stored(ops, ARCHIVE), "Answer "), /#ops is watched back to (\S+)\./.exec(text)?.[1]]);
    }
    expect(runs).toEqual([
      [250, "2025-06-27"],
      [300, undefined],
      [300, undefined],
    ]);
    expect(ops.slack.calls).toHaveLength(1);
  });

  test("fills a gap that an outage left", async () => {
    const ops = await slackTeam([say(2000, "Before.")], { slack: { scan: 5 } });
    await ops.compile({ now: NOW - 1900 * HOUR });
    ops.slack.channels[0].messages.push(...range(30, (n) => say(1000 + n, `During ${n};`)));
    expect(count((await ops.compile()).text, "During ")).toBe(30);
  });

  test("a failing spare call is not repeated, and costs nothing", async () => {
    const ops = await slackTeam([say(1, "Now."), ...threads(1, 900)]);
    ops.slack.fault = ({ method }) => (method === "conversations.replies" ? FAULTS[503] : undefined);
    expect([(await ops.compile()).code, repliesAsked(ops).length]).toEqual([0, 1]);
  });

  test("takes edits, and a deleted message leaves the whole state folder", async () => {
    const [kept, gone] = [say(900, "The fee is $30."), say(800, "The vault code is 7731.")];
    const ops = await slackTeam([
      kept,
      reply(kept, 899, "Regret this."),
      reply(kept, 898, "Fine."),
      gone,
      say(700, "Later."),
    ]);
    expect((await ops.compile()).text).toMatch(/Regret this[\s\S]*7731/);
    ops.slack.channels[0].messages = [
      { ...kept, text: "The fee is $35." },
      reply(kept, 898, "Fine."),
      say(700, "Later."),
    ];
    expect((await ops.compile()).text).toMatch(/\$35[\s\S]*Fine/);
    expect(stored(ops)).not.toMatch(/code is 7731|Regret this/);
  });

  test("keeps what a free plan withholds, also when the cache is lost and Slack is down", async () => {
    const ops = await slackTeam([...threads(1, 3000), say(1, "Now.")]);
    await ops.compile();
    Object.assign(ops.slack, { limited: true }).channels[0].messages = [say(1, "Now.")];
    expect((await ops.compile()).text).toContain("Answer 0;");
    fs.rmSync(ops.at(".boot-payload/cache"), { recursive: true });
    ops.write({ ".env": "" });
    expect(await ops.compile()).toMatchObject({ code: 3, text: expect.stringMatching(/Answer 0;[\s\S]*Now\./) });
  });

  test("is versioned, redacted and its owner's alone, and a new message rewrites one week", async () => {
    const secret = `ghp_${"a1B2".repeat(9)}`;
    const ops = await slackTeam([say(900, `Use ${secret}`), say(500, "Then."), say(2, "Now.")]);
    await ops.compile();
    const weeks = Object.keys(ops.tree(ARCHIVE)).filter((file) => file.endsWith(".jsonl"));
    const inodes = () => weeks.map((file) => fs.statSync(ops.at(file)).ino);
    expect(weeks.map((file) => [ops.read(file).split("\n")[0], fs.statSync(ops.at(file)).mode & 0o777])).toEqual(
      Array(3).fill(['{"v":1}', 0o600]),
    );
    expect([stored(ops).includes(secret), fs.statSync(ops.at(ARCHIVE)).mode & 0o777]).toEqual([false, 0o700]);
    const before = inodes();
    ops.slack.channels[0].messages.push(say(1, "More."));
    await ops.compile();
    expect(inodes().map((inode, n) => inode === before[n])).toEqual([true, true, false]);
  });

  test("names a damaged line of an old week for as long as it is there", async () => {
    const ops = await slackTeam([say(900, "Old."), say(1, "Now.")]);
    await ops.compile();
    const [old] = Object.keys(ops.tree(ARCHIVE));
    ops.write({ [old]: `${ops.read(old)}{"ts":"17` });
    for (const _ of range(3, String)) expect((await ops.compile()).text).toContain("1 line could not be read");
  });

  test("names a damaged line or a newer file, and loses neither", async () => {
    const ops = await slackTeam([say(900, "Old."), say(1, "Now.")]);
    await ops.compile();
    const [old, recent] = Object.keys(ops.tree(ARCHIVE));
    ops.write({ [recent]: `${ops.read(recent)}{"ts":"17` });
    ops.slack.channels[0].messages.push(say(0.5, "More."));
    expect((await ops.compile()).text).toMatch(/2026-03-09.jsonl: 1 line could not be read/);
    expect(ops.read(recent)).toMatch(/More[\s\S]*\{"ts":"17\n/);
    ops.write({ [old]: '{"v":2}\nanything\n' });
    expect((await ops.compile()).text).toContain("format version 2");
    expect(ops.read(old)).toBe('{"v":2}\nanything\n');
  });

  test("is not written by a dry run", async () => {
    const ops = await slackTeam([say(900, "Old.")]);
    expect((await ops.compile({ dryRun: true })).text).toContain("Old.");
    expect(ops.has(".boot-payload")).toBe(false);
  });

  test("shows an agent only its own channels", async () => {
    const channels = [{ id: "C200", name: "board", messages: [say(900, "The board's secret is now $5.")] }];
    const top = { agents: { chief: { workspace: "chief", slack: { channels: ["board", "ops"] } } } };
    const { payloads } = await (await slackTeam([say(900, "Ours.")], { channels, top })).compile();
    expect(payloads.map(({ text }) => [text.includes("Ours."), text.includes("secret")])).toEqual([
      [true, false],
      [true, true],
    ]);
  });

  test("starts from the last good copy that version 1 stored", async () => {
    const ops = await slackTeam([say(1, "Now.")]);
    ops.slack.limited = true;
    fs.cpSync(path.join(ROOT, "test/sources/slack/v1"), ops.at(".boot-payload"), { recursive: true });
    await ops.compile();
    expect(section((await ops.compile()).text, "Earlier")).toMatch(/Which carrier\?\n.*Rail/);
  });
});

describe("an export", () => {
  test("is read once, whatever the day, and again when it changes", async () => {
    const ops = exportTeam([say(900, "Old."), say(1, "Now.")]);
    await ops.compile();
    const reads = vi.spyOn(fs, "readFileSync");
    const { text } = await ops.compile({ now: NOW + 20 * DAY });
    const read = reads.mock.calls.filter(([file]) => String(file).startsWith(ops.at("export")));
    reads.mockRestore();
    expect([read, count(section(text, "Earlier"), "Ada: ")]).toEqual([[], 2]);
    ops.post([say(900, "Old, edited."), say(1, "Now.")]);
    expect((await ops.compile()).text).toContain("Old, edited.");
  });

  test("deletes what it lacks within its own days, and keeps what an earlier one had before them", async () => {
    const asked = say(2000, "Which carrier?");
    const rest = [say(1000, "First."), reply(asked, 900, "Rail."), say(300, "Last.")];
    const ops = exportTeam([asked, reply(asked, 1999, "Thinking."), say(500, "Regretted."), ...rest]);
    await ops.compile();
    ops.post(rest);
    expect(section((await ops.compile()).text, "Earlier").match(/(?<=(Ada|Ben): ).*/g)).toEqual([
      "Which carrier?",
      "Thinking.",
      "Rail.",
      "First.",
      "Last.",
    ]);
  });

  test("that is older, or lacks the channel's folder, deletes nothing later", async () => {
    const asked = say(1000, "Which carrier?");
    const older = [say(2000, "First."), asked];
    const ops = exportTeam([...older, say(985, "Next day."), reply(asked, 400, "Rail.")]);
    const { text } = await ops.compile();
    ops.post(older);
    expect((await ops.compile()).text).toBe(text);
    fs.renameSync(ops.at("export/ops"), ops.at("export/other"));
    expect((await ops.compile()).text).toBe(text);
  });

  test("is kept whole through a mistyped channel, and when a token takes its place", async () => {
    const ops = await slackTeam([say(1, "Now.")], { files: exportFiles({ ops: [say(800 * 24, "Years ago.")] }) });
    ops.slack.limited = true;
    for (const [channel, top] of [
      ["ops", { slack: { export: "export" } }],
      ["opps", ops.shared],
      ["ops", ops.shared],
    ]) {
      ops.configure({ slack: { channels: [channel] } }, top);
      await ops.compile();
    }
    expect(stored(ops, ARCHIVE)).toMatch(/Years ago[\s\S]*Now/);
  });

  test("that retention has cut in one channel deletes nothing there", async () => {
    const [old, recent] = [say(2000, "Before retention."), say(300, "Recent.")];
    const ops = exportTeam([old, recent]);
    await ops.compile();
    ops.post([recent]);
    ops.write({ "export/other/2025-01-01.json": JSON.stringify([say(10_440, "Elsewhere.")]) });
    expect((await ops.compile()).text).toContain("Before retention.");
  });

  test("with a damaged file deletes nothing", async () => {
    const ops = exportTeam([say(900, "First."), say(500, "Middle."), say(300, "Last.")]);
    await ops.compile();
    ops.write({ "export/ops/2026-02-19.json": "[{" });
    expect((await ops.compile()).text).toMatch(/Middle\.[\s\S]*2026-02-19.json: skipped/);
  });
});
