import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { apply, planToApply } from "../../../src/jobs/review/apply/apply.ts";
import { CLAIM, factsIn, LINE, LOG, NOTE, outdated, reviewed, SAID, withFacts } from "../../support/review.ts";
import { say } from "../../support/slack.ts";
import { entry, jsonl, NOW, NOW_ISO } from "../../support/team.ts";

async function applied(ops, id) {
  const config = await ops.config();
  const plan = await planToApply(config, id, NOW);
  if (plan.refused.length > 0) return plan.refused.join();
  await apply(config, plan, NOW);
  return ops.read(NOTE);
}

/** A note after a model's suggestion was applied, or why it was not. */
async function mended(text, old, summary) {
  const said = `So: ${summary}`;
  const ops = await withFacts(
    [say(5, said)],
    [{ subject: "Acme", quote: said.slice(0, 12).replace(/\S*$/, ""), old, summary }],
    { files: { [NOTE]: text } },
  );
  return applied(ops, ops.first.found.find(({ by }) => by === "model").id);
}

test.each([
  [
    "a sentence",
    "One. Acme pays by wire. Two.",
    "Acme pays by wire",
    "Acme pays by card.",
    "One. Acme pays by card. Two.",
  ],
  [
    "a clause",
    "- Acme, of Leeds, pays by wire on Fridays.",
    "pays by wire",
    "Acme pays by card.",
    "- Acme, of Leeds, pays by card on Fridays.",
  ],
  [
    "a value",
    "Kickoff is on 16 March, in Camden.",
    "Kickoff is on 16 March, in Camden.",
    "The kickoff is on 23 March.",
    "Kickoff is on 23 March, in Camden.",
  ],
  [
    "a value, with more to say",
    "The fee is $40.",
    "The fee is $40.",
    "The fee is $45 from the summer.",
    "The fee is $45 from the summer.",
  ],
  [
    "a row",
    "| Who | Van |\n|-|-|\n| Bo | red |\n| Al | red |\n",
    "| Bo | red |",
    "| Bo | blue |",
    "| Who | Van |\n|-|-|\n| Bo | blue |\n| Al | red |\n",
  ],
  ["a cell", "| Towel  | €9 |\n", "€9", "A towel costs €12.", "| Towel  | €12 |\n"],
  [
    "a property",
    "---\nstatus: active # since May\nowner: Bo\n---\nactive\n",
    "status: active",
    "status: lost",
    "---\nstatus: lost # since May\nowner: Bo\n---\nactive\n",
  ],
  ["a number's property", "---\nrate: 4000\n---\n", "rate: 4000", "The rate is $4,500.", "---\nrate: 4500\n---\n"],
  [
    "a date's property",
    "---\ndue: 2026-03-16\n---\n",
    "2026-03-16",
    "It is due on 23 March.",
    "---\ndue: 2026-03-23\n---\n",
  ],
  [
    "a property that needs quotes",
    '---\nowner: "[[Bo]]"\n---\n',
    "owner: [[Bo]]",
    "owner: Al: #2",
    '---\nowner: "Al: #2"\n---\n',
  ],
  [
    "a listed property",
    "---\nteam:\n  - Bo\n  - Al\n---\n",
    "team: Bo, Al",
    "team: Bo, Cy",
    "---\nteam:\n  - Bo\n  - Cy\n---\n",
  ],
  [
    "a Windows file",
    "\uFEFF---\r\nx: y\r\n---\r\n%% old %%\r\nAcme pays by wire.  \r\nEnd",
    "Acme pays by wire.",
    "Acme pays by card.",
    "\uFEFF---\r\nx: y\r\n---\r\n%% old %%\r\nAcme pays by card.  \r\nEnd",
  ],
  [
    "a line with a comment",
    "Acme %% ask Bo %% pays by wire.",
    "pays by wire",
    "Acme pays by card.",
    "Acme %% ask Bo %% pays by card.",
  ],
  [
    "a sentence with signs",
    "Acme pays by wire.",
    "Acme pays by wire.",
    "Acme pays $& to ＠bo.",
    "Acme pays $& to @bo.",
  ],
  ["a unit", "Terms are 30 days.", "Terms are 30 days.", "Terms are 6 weeks.", "Terms are 6 weeks."],
  [
    "two things",
    "Owen runs it for $400.",
    "Owen runs it for $400.",
    "Priya runs it for $450.",
    "Priya runs it for $450.",
  ],
  [
    "one of two properties",
    "---\nstatus: on\nowner: Bo\n---\n",
    "status: on · owner: Bo",
    "status: on · owner: Al",
    "---\nstatus: on\nowner: Al\n---\n",
  ],
  [
    "a phone number",
    "---\nphone: +44 20 0000\n---\n",
    "phone: +44 20 0000",
    "phone: +44 20 0999",
    "---\nphone: +44 20 0999\n---\n",
  ],
  ["a labelled item", "- **Method:** wire\n", "- **Method:** wire", "- **Method:** card", "- **Method:** card\n"],
  [
    "a task",
    "- [ ] Send it to Dana ^t1\n",
    "- [ ] Send it to Dana",
    "- [ ] Send it to Ines",
    "- [ ] Send it to Ines ^t1\n",
  ],
  [
    "a row with a link",
    "| [[Acme Ltd\\|Acme]] | **Bo** | net |\n",
    "**Bo** | net",
    "| Acme | Al | net |",
    "| [[Acme Ltd\\|Acme]] | Al | net |\n",
  ],
  [
    "a wrapped sentence",
    "Acme has been a client for a very long time, and pays by bank\ntransfer. They are in Leeds.\n",
    "pays by bank transfer",
    "Acme pays by card.",
    "Acme has been a client for a very long time, and pays by card. They are in Leeds.\n",
  ],
])("--apply mends %s, and keeps the rest of the file", async (_, text, old, summary, after) => {
  expect(await mended(text, old, summary)).toBe(after);
});

test.each([
  ["## A\nIt is paid by wire.\n## B\nIt is paid by wire.", "It is paid by wire.", "more than once"],
  ["---\nteam: [Bo, Al]\n---\n", "team: Bo, Al", "is a list"],
])("in %j it refuses to guess", async (text, old, cause) => {
  expect(await mended(text, old, "team: it is paid by card, or not at all")).toContain(cause);
});

describe("on the command line", () => {
  async function found(options) {
    const ops = await reviewed(options);
    const [{ id }] = (await ops.review()).found;
    return { ...ops, id, apply: (...flags) => ops.cli(["review", "--apply", id, "--now", NOW_ISO, ...flags]) };
  }

  test("it shows the change first, logs the correction, and the fact moves to Facts", async () => {
    const ops = await found();
    expect((await ops.apply("--dry-run")).stdout).toContain("+Acme makes anvils. Acme pays only by cards.");
    expect([ops.read(NOTE), ops.has(LOG)]).toEqual([LINE, false]);
    expect((await ops.apply()).stdout).toMatch(/^--- .*\n-Acme makes.*\n\+Acme makes.*accepted.*mended/s);
    expect([ops.read(NOTE), JSON.parse(ops.read(LOG)).summary]).toEqual([
      LINE.replace("by bank transfer", "only by cards"),
      CLAIM.summary,
    ]);
    const payload = await ops.compile();
    expect([outdated(payload), factsIn(payload).includes(SAID), payload.stats.warnings]).toEqual(["", true, []]);
    expect((await ops.apply()).code).toBe(2);
  });

  test.each([
    ["read-only", (file) => fs.chmodSync(file, 0o444)],
    ["not UTF-8", (file) => fs.writeFileSync(file, `\uFEFF${LINE}`, "utf16le")],
  ])("a note that is %s is left alone, and nothing is logged", async (cause, change) => {
    const ops = await found();
    change(ops.at(NOTE));
    const before = ops.read(NOTE);
    expect(await ops.apply()).toMatchObject({ code: 1, stderr: expect.stringContaining(cause) });
    expect([ops.read(NOTE), ops.has(LOG)]).toEqual([before, false]);
  });

  test("a note that was edited after the change was shown is left alone", async () => {
    const ops = await found();
    const plan = await planToApply(await ops.config(), ops.id, NOW);
    ops.write({ [NOTE]: `${LINE} New.` });
    await expect(apply(await ops.config(), plan, NOW)).rejects.toThrow("edited meanwhile");
    expect([ops.read(NOTE), ops.has(LOG)]).toEqual([`${LINE} New.`, false]);
  });
});

test("a value that changed with no model is the only thing replaced", async () => {
  const files = { [NOTE]: "Three inns. Kickoff is on 16 March, in Camden." };
  const ops = await reviewed({
    files,
    messages: [say(5, "Dana called. The kickoff moves to 23 March.")],
    top: { model: undefined },
  });
  expect(await applied(ops, (await ops.review()).found[0].id)).toBe("Three inns. Kickoff is on 23 March, in Camden.");
});

test("a logged correction is listed, and mends every line that it marks and no other", async () => {
  const files = {
    [NOTE]: "Acme's **retainer is $4,000** a month.\n\nAgain: the retainer\nis $4,000.",
    "vault/Fees.md": "Acme: retainer is $4,000",
    "vault/Clients/Birch.md": "Birch's retainer is $4,000 a month.",
    [LOG]: jsonl(entry("fb_1", "Acme's retainer is now $4,500.", { replaces: "retainer is $4,000" })),
  };
  const ops = await reviewed({ files, messages: [] });
  const [{ paths }] = (await ops.review()).unmended;
  expect(paths.sort()).toEqual(["Clients/Acme.md", "Fees.md"]);
  expect(await applied(ops, "fb_1")).toBe(files[NOTE].replaceAll("4,000", "4,500"));
  expect([ops.read("vault/Fees.md"), ops.read("vault/Clients/Birch.md"), ops.read(LOG)]).toEqual([
    "Acme: retainer is $4,500",
    files["vault/Clients/Birch.md"],
    files[LOG],
  ]);
  expect([(await ops.review()).unmended, (await ops.compile()).stats.warnings]).toEqual([[], []]);
});

test.each([
  [
    "The retainer is $4,000 a month.",
    "retainer is $4,000",
    "The retainer is $4,500 a month.",
    "The retainer is $4,500 a month.",
  ],
  ["The retainer is $4,000 a month.", "retainer is $4,000", "The retainer is $54,000 a year.", undefined],
  ["The retainer is $4,000 a month.", "retainer is $4,000", "The retainer goes up by $500.", undefined],
  [
    "Kickoff is on 16 March, at the inn.",
    "Kickoff is on 16 March",
    "Kickoff is off; we talk again on 23 March.",
    undefined,
  ],
  [
    "Kickoff is on 16 March, at the inn.",
    "Kickoff is on 16 March",
    "The Acme kickoff is now on 23 March.",
    "Kickoff is on 23 March, at the inn.",
  ],
  [
    "The retainer is $4,000 a month.",
    "retainer is $4,000",
    "The retainer is $4,500, not $4,000.",
    "The retainer is $4,500 a month.",
  ],
  ["(Acme pays by wire.)", "Acme pays by wire.", "Acme pays by card.", "(Acme pays by card.)"],
  ['Dana said: "Acme pays by wire."', "Acme pays by wire.", "Acme pays by card.", undefined],
  ["Bills go to Dr. Weber at the depot.", "Weber at the depot", "Bills go by mail.", undefined],
  ["- Phone: 555-0100", "Phone: 555-0100", "Their fax number is 555-0199.", undefined],
  ["- Monthly fee: $400", "Monthly fee: $400", "The monthly fee went up by $50.", undefined],
  ["Acme pays by wire on Fridays.", "pays by wire", "Acme never pays by card.", undefined],
  ["Standup is at 9:30 am.", "Standup is at 9:30", "Standup is at 2pm.", "Standup is at 2pm."],
  ["It runs 10-12 March.", "runs 10-12 March", "It starts on 17 March.", "It starts on 17 March."],
  ["## Launch on 16 March", "Launch on 16 March", "Launch is on 23 March.", "## Launch is on 23 March"],
  ["owner:: [[Owen Hart]]", "owner:: [[Owen Hart]]", "The owner is now Priya.", "owner:: Priya"],
  ["---\nseats: 12\n---\n", "seats: 12", "Acme added 3 seats.", undefined],
  ["---\nrenews: true\n---\n", "renews: true", "Acme does not renew.", undefined],
  ["| Pro | $90 | 20 |", "Pro | $90 | 20", "Pro now costs $95.", "| Pro | $95 | 20 |"],
])("in %j, a correction of %j to %j gives %j", async (text, replaces, summary, after) => {
  const ops = await reviewed({
    files: { [NOTE]: text, [LOG]: jsonl(entry("fb_1", summary, { replaces })) },
    messages: [],
  });
  expect(await applied(ops, "fb_1")).toEqual(after ?? expect.stringContaining("must be mended by hand"));
});

test.each([
  [
    "Kickoff is on Tuesday 16 March, at the inn.",
    "Acme kickoff moved to Thursday 25 March.",
    "Kickoff is on Thursday 25 March, at the inn.",
  ],
  ["The retainer is $4,000 a month.", "The Acme retainer goes up by $500 a month.", expect.stringContaining("by hand")],
])("with no model, %j and the message %j give %j", async (text, said, after) => {
  const ops = await reviewed({ files: { [NOTE]: text }, messages: [say(5, said)], top: { model: undefined } });
  expect(await applied(ops, (await ops.review()).found[0].id)).toEqual(after);
});

test("a temporary fact brings its last day, and chat is no draft", async () => {
  const said = "they get deliveries on Fridays for now";
  const after = async (more) => {
    const made = [{ quote: said, old: "Delivery is on Mondays.", ...more }];
    const ops = await withFacts([say(5, said)], made, { files: { [NOTE]: "Delivery is on Mondays." } });
    return applied(ops, ops.first.found[0].id);
  };
  expect(await after({ summary: "Delivery is on Fridays.", until: "2026-03-31" })).toBe(
    "Delivery is on Fridays (until 2026-03-31).",
  );
  expect(await after({})).toContain("must be mended by hand");
});

test("two notes with the same text are both mended", async () => {
  const files = {
    [NOTE]: "The fee is $40.",
    "vault/Copy.md": "The fee is $40.",
    [LOG]: jsonl(entry("fb_1", "The fee is $45.", { replaces: "fee is $40" })),
  };
  const ops = await reviewed({ files, messages: [] });
  expect([await applied(ops, "fb_1"), ops.read("vault/Copy.md")]).toEqual(["The fee is $45.", "The fee is $45."]);
});
