/** `npm run bench:mail-history`: 50,000 mails in a real Dovecot against 5,000. It needs root, and no time can make it fail. */
import { expect, test } from "vitest";
import { dovecot, MAILBOXES } from "../test/support/dovecot.ts";
import { letter } from "../test/support/mail.ts";
import { NOW, NOW_ISO, program } from "../test/support/team.ts";
import { mailbox } from "./generate.ts";
import { timed } from "./measure.ts";

const SAM = "Sam Ortiz <sam@client.example>";

async function measure(mails: number) {
  const ops = await dovecot({}, MAILBOXES);
  for (const [file, text] of mailbox(mails, NOW)) ops.write({ [`mail/${file}`]: text });
  await ops.deliver({ "fact:2,S": letter("fact", SAM, "Gideon Marsh signs our contracts.", { day: "2019-05-03" }) });
  ops.configure({ inbox: { history: true } }, { inbox: { accounts: [{ ...ops.account, deadlineSeconds: 3600 }] } });
  const run = (...args: string[]) => timed([program("boot-payload"), ...args, "--now", NOW_ISO], { cwd: ops.dir });

  const samples = {
    "The first sync, with no deadline": await run("inbox", "sync"),
    "A sync with nothing new": await run("inbox", "sync"),
    "The first compile": await run("compile"),
    "A later compile": await run("compile"),
    "A sync with one new mail": await ops
      .deliver({ "new:2,S": letter("new", SAM, "Our auditor is Quillon.", { day: "2026-03-12" }) })
      .then(() => run("inbox", "sync")),
    "The compile after that": await run("compile"),
    "`recall`": await run("recall", "who signs contracts"),
  };
  expect((await ops.cli(["recall", "who signs contracts", "--now", NOW_ISO])).stdout).toContain("Gideon Marsh");
  return samples;
}

test("mail history", { timeout: 3_600_000 }, async () => {
  const [large, small] = [await measure(50_000), await measure(5000)];
  const show = ({ ms, mb }) => `${(ms / 1000).toFixed(1)} s, ${Math.round(mb)} MB`;
  const rows = Object.entries(large).map(
    ([name, sample]) =>
      `| ${name} | ${(sample.ms / small[name].ms).toFixed(1)} | ${show(sample)} | ${show(small[name])} |`,
  );
  console.log(["| Case | Ratio | 50,000 mails | 5,000 mails |", "| --- | --- | --- | --- |", ...rows].join("\n"));
});
