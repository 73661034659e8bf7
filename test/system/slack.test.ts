import https from "node:https";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { FAULTS, reply, say, slackTeam, TOKEN, tsAt } from "../support/slack.ts";
import { count, HOUR, makeCertificate, manyNotes, NOW, NOW_ISO, prose, section, team } from "../support/team.ts";

test("for any history, page size and passing faults, every reply of the window appears once", async () => {
  const thread = fc.record({
    age: fc.integer({ min: 50, max: 3000 }),
    replies: fc.array(fc.record({ age: fc.integer({ min: 0, max: 49 }), broadcast: fc.boolean() }), { maxLength: 7 }),
  });
  const ops = await slackTeam([], { slack: { messages: 5 } });
  const faults = fc.array(fc.option(fc.constantFrom(...Object.values(FAULTS)), { freq: 2, nil: undefined }), {
    maxLength: 4,
  });
  const property = fc.asyncProperty(
    fc.array(thread, { maxLength: 25, size: "max" }),
    fc.integer({ min: 1, max: 30 }),
    fc.boolean(),
    faults,
    async (threads, pageSize, latestReply, script) => {
      const messages = threads.flatMap(({ age, replies }, t) => {
        const parent = say(age, `parent ${t};`, { ts: tsAt(age, t) });
        return [
          parent,
          ...replies.map(({ age, broadcast }, r) =>
            reply(parent, age, `reply ${t}-${r};`, {
              ts: tsAt(age, 100 + t * 10 + r),
              subtype: broadcast ? "thread_broadcast" : undefined,
            }),
          ),
        ];
      });
      const pending = [...script];
      Object.assign(ops.slack, { pageSize, latestReply, fault: () => pending.shift() }).channels[0].messages = messages;
      const { text, code } = await ops.compile({ dryRun: true });
      expect(code).toBe(0);
      for (const message of messages.filter(({ thread_ts }) => thread_ts)) expect(count(text, message.text)).toBe(1);
    },
  );
  await fc.assert(property, { numRuns: 30 });
});

test.each([5000, 6000, 7000, 9000, 14_000])(
  "a full, busy channel leaves a stable tier of %i tokens the same in nine of ten compiles",
  async (tokens) => {
    const messages = Array.from({ length: 600 }, (_, n) => say(36 - n / 12.5, prose(n, 2 + ((n * n * 31) % 53))));
    const files = {
      ...manyNotes(80),
      "x/channels.json": '[{"id":"C100","name":"ops"}]',
      "x/ops/2026-03-12.json": JSON.stringify(messages),
    };
    const ops = team(files, { budget: { tokens }, slack: { channels: ["ops"] } }, { slack: { export: "x" } });
    const tiers = [];
    for (let tick = -20; tick <= 20; tick++) {
      const { text, stats } = await ops.compile({ now: NOW + (tick * HOUR) / 2, dryRun: true });
      expect(stats.tokens / tokens).toBeGreaterThanOrEqual(0.95);
      tiers.push(section(text, "Reference"));
    }
    expect(tiers.filter((tier, tick) => tick > 0 && tier !== tiers[tick - 1]).length).toBeLessThanOrEqual(4);
  },
);

test("a certificate that is not trusted is named as the cause, and the advice mends it", async () => {
  const ops = team({ ".env": `SLACK_BOT_TOKEN=${TOKEN}` });
  await makeCertificate(ops.dir);
  let calls = 0;
  const server = https.createServer({ key: ops.read("key.pem"), cert: ops.read("cert.pem") }, (_, response) => {
    calls++;
    response.end(JSON.stringify({ ok: true, channels: [{ id: "C01", name: "general" }], messages: [say(1, "Tea.")] }));
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close());
  const apiUrl = `https://127.0.0.1:${server.address().port}/`;
  ops.configure({ slack: { channels: ["general"] } }, { slack: { apiUrl } });
  const compile = (env) => ops.cli(["compile", "--stdout", "--now", NOW_ISO], { env });

  const refused = await compile();
  expect([refused.code, calls]).toEqual([3, 0]);
  expect(refused.stdout).toMatch(/not trusted \(DEPTH_ZERO_SELF_SIGNED_CERT\).*NODE_EXTRA_CA_CERTS/);
  expect((await compile({ NODE_EXTRA_CA_CERTS: ops.at("cert.pem") })).stdout).toContain("Tea.");
});
