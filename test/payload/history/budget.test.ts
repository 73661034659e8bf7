import fs from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { exportFiles, exportTeam } from "../../support/export.ts";
import { chatter, countHeld, earlierIn, held, news, shareOf } from "../../support/history.ts";
import { say, USERS } from "../../support/slack.ts";
import { count, DAY, HOUR, manyNotes, NOW, prose, section, team } from "../../support/team.ts";

const agent = { budget: { tokens: 10_000 } };

function channels(messages, slack = {}, more = {}) {
  const files = { ...exportFiles(messages), "export/users.json": JSON.stringify(USERS) };
  const own = { ...agent, ...more, slack: { channels: Object.keys(messages), ...slack } };
  return team(files, own, { slack: { export: "export" } });
}

test("Earlier takes all the room that is free, up to history.share, and a tenth beside a large vault and a busy week", async () => {
  const compiled = (messages, more, files) => exportTeam(messages, { files, agent: { ...agent, ...more } }).compile();
  const old = news(600);
  const crowded = await compiled([...old, ...news(500, 0.01, 0.25, 1)], {}, manyNotes(100));
  expect(shareOf(await compiled(old), "Earlier")).toBeGreaterThan(0.92);
  expect(shareOf(await compiled(old, { history: { share: 0.3 } }), "Earlier")).toBeCloseTo(0.3, 1);
  expect(shareOf(crowded, "Earlier")).toBeGreaterThan(0.04);
  expect(crowded.stats.tokens).toBeGreaterThan(9500);
});

test("a week of chatter stays whole while it takes half of the budget, however much is older", async () => {
  const week = chatter(140, 1);
  const { text } = await exportTeam([...news(600), ...week], { agent }).compile();
  expect([countHeld(text, week), text.includes("Thinned")]).toEqual([140, false]);
});

test("a larger one stays whole when all that is older fits beside it", async () => {
  const [week, old] = [chatter(260, 1, 0.5), news(20)];
  expect(countHeld((await exportTeam([...old, ...week], { agent }).compile()).text, [...old, ...week])).toBe(280);
});

test("else its older days compete on worth, the last day stays whole, and Status says so", async () => {
  const decision = say(150.1, "Tarnwick has gone bankrupt, so their pallets stay here.");
  const [lastDay, before, old] = [chatter(120, 0.1, 0.19), chatter(700, 30, 0.19).slice(120), news(100)];
  const { text } = await exportTeam([...old, ...before, decision, ...lastDay], { agent }).compile();
  expect([countHeld(text, lastDay), countHeld(text, old), text.includes(decision.text)]).toEqual([120, 100, true]);
  expect(text).toMatch(/- Thinned to what seems most worth keeping: #ops up to 2026-03-1\d \d\d:\d\d\./);
});

test("a day that is too large keeps its newest messages and the morning's decision", async () => {
  const decision = say(11.5, "Tarnwick has gone bankrupt, so their pallets stay here.");
  const today = chatter(1000, 0.01, 0.01);
  const { text } = await exportTeam([decision, ...today], { agent }).compile();
  expect(held(text, [decision, ...today.slice(0, 50)])).not.toContain(false);
});

test("greetings do not fill the room that a thinned window leaves", async () => {
  const greetings = chatter(2000, 60, 0.05).map((message) => ({ ...message, text: "thanks everyone!" }));
  const { text } = await exportTeam(greetings, { agent: { ...agent, slack: { messages: 5 } } }).compile();
  expect(count(text, "thanks everyone")).toBe(5);
});

test.each([
  [{}, 1],
  [{ "#Random": 0.25 }, 0.25],
  [{ random: 0 }, 0],
])(
  "with the weights %j, one busy channel gets %d times the room of another, and a quiet one keeps all",
  async (weights, ratio) => {
    const messages = { sales: news(500, 240, 1, 1), random: news(500, 240, 1, 2), quiet: chatter(5, 5000) };
    const earlier = earlierIn(await channels(messages, { weights }).compile());
    expect(countHeld(earlier, messages.random) / countHeld(earlier, messages.sales)).toBeCloseTo(ratio, 1);
    expect(countHeld(earlier, messages.quiet)).toBe(5);
  },
);

test("a weight for a channel that the agent does not list is refused, with the nearest name", async () => {
  await expect(channels({ random: [] }, { weights: { rnadom: 1 } }).config()).rejects.toThrow(
    /slack.weights: "rnadom" is not in slack.channels.*random/,
  );
});

test("a few new messages leave Earlier as it is, a flood leaves the stable tier, and the cache changes nothing", async () => {
  const old = [...news(600), ...news(20, 30, 1, 1)];
  const files = { "vault/Plan.md": "The plan." };
  const ops = exportTeam([...old, ...news(4, 9, 0.5, 2), ...news(400, -8, 0.01, 3)], { agent, files });
  const at = (hours) => ops.compile({ now: NOW + hours * HOUR });
  const [night, noon, evening] = [await at(-11), await at(0), await at(11)];
  expect(earlierIn(noon)).toBe(earlierIn(night));
  expect(section(evening.text, "Reference")).toBe(section(night.text, "Reference"));
  expect(shareOf(evening, "Earlier")).toBeLessThan(0.5);
  const later = (await ops.compile({ now: NOW + 9 * DAY })).text;
  fs.rmSync(ops.at(".boot-payload/cache"), { recursive: true });
  expect((await ops.compile({ now: NOW + 9 * DAY })).text).toBe(later);
});

test("the cached choice follows a new note, a new owner and an edited message", async () => {
  const plain = say(2000, "The van is off the road for good, so take the train.");
  const own = { ...agent, budget: { tokens: 2000 }, slack: { channels: ["ops"] } };
  const ops = exportTeam([...news(300), plain], { agent: own, files: { "vault/Plan.md": "The plan." } });
  const line = async () => /.*The van.*/.exec((await ops.compile()).text)?.[0].slice(11);
  expect(await line()).toBeUndefined();
  ops.write({ "vault/Van.md": "A van does the road trips." });
  expect(await line()).toBe(`Ada: ${plain.text}`);
  ops.post([...news(300), { ...plain, text: "The van is back on the road." }]);
  expect(await line()).toBe("Ada: The van is back on the road.");
  ops.configure(own, { slack: { export: "export", owner: ["U1"] } });
  expect((await ops.compile()).text).not.toContain("(external)");
});

test("whatever the mix of days, the payload fits, and shows no message twice and no reply without its parent", async () => {
  const drawn = fc.record({
    hours: fc.integer({ min: 1, max: 400 }),
    answers: fc.option(fc.nat(150)),
    asks: fc.boolean(),
  });
  const property = fc.asyncProperty(
    fc.array(drawn, { minLength: 100, maxLength: 150 }),
    fc.integer({ min: 700, max: 5000 }),
    async (list, tokens) => {
      const posts = list.map(({ hours, asks }, n) => {
        const [{ ts, text }] = news(1, hours - n / 1000, 1, n);
        return { ts, user: `U${1 + (n % 2)}`, text: asks ? text.replace(".", "?") : text };
      });
      const messages = posts.map((post, n) => {
        const at = list[n].answers;
        return posts[at]?.ts < post.ts && list[at].answers === null ? { ...post, thread_ts: posts[at].ts } : post;
      });
      const { text, stats } = await exportTeam(messages, { agent: { budget: { tokens } } }).compile();
      const ids = stats.manifest.parts.flatMap(({ id }) => id ?? []);
      expect([stats.tokens <= tokens, new Set(ids).size]).toEqual([true, ids.length]);
      expect(stats.manifest.parts.filter(({ parent }) => parent && !ids.includes(parent))).toEqual([]);
      expect(text).toContain("contract");
    },
  );
  await fc.assert(property, { seed: 7, numRuns: 30 });
});

test("working context comes before Earlier, and a week that the vault makes way for stays whole", async () => {
  const context = { "ops/memory/working-context.md": `${prose(1, 6500)} The end.` };
  const beside = await exportTeam(news(600), { agent, files: context }).compile();
  expect([shareOf(beside, "Working context") > 0.65, beside.stats.omitted]).toEqual([true, []]);
  const week = chatter(90, 1);
  const files = { ...manyNotes(100), "ops/memory/2026-01-05.md": "An old day." };
  expect(countHeld((await exportTeam([...news(600), ...week], { agent, files }).compile()).text, week)).toBe(90);
});

test("a fact does not lose its place to a long chain of its author's later numbers", async () => {
  const fact = say(2000, "Tarnwick pays 900 a month.", { pinned_to: ["C100"] });
  const chain = chatter(500, 1500).map((message, n) => ({ ...message, text: `${n} ${prose(n, 10)}` }));
  expect((await exportTeam([fact, ...chain], { agent: { budget: { tokens: 2000 } } }).compile()).text).toContain(
    fact.text,
  );
});

test("a message comes with its retraction in another channel", async () => {
  const plan = say(2000, "We take the Harwich ferry.", { pinned_to: ["C100"] });
  const later = say(1000, "actually Harwich is off");
  const ops = channels({ ops: [plan], chat: [later, ...news(100)] }, {}, { budget: { tokens: 3000 } });
  expect(held((await ops.compile()).text, [plan, later])).toEqual([true, true]);
});

test("the weights also share a day that is too large", async () => {
  const messages = { sales: chatter(600, 0.01, 0.01), random: news(600, 0.01, 0.01) };
  const { stats } = await channels(messages, { weights: { random: 0.25 }, messages: 999 }).compile();
  const [sales, random] = ["#sales", "#random"].map((label) => stats.folders.find(({ name }) => name === label).tokens);
  expect(random / sales).toBeLessThan(0.35);
});
