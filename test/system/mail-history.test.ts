import net from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { dovecot, MAILBOXES } from "../support/dovecot.ts";
import { ADA, letter } from "../support/mail.ts";
import { count, NOW_ISO, section } from "../support/team.ts";

const SAM = "Sam Ortiz <sam@client.example>";

async function server(messages, more = {}) {
  const ops = await dovecot(messages, MAILBOXES);
  const use = (account) =>
    ops.configure({ inbox: { history: true } }, { inbox: { accounts: [{ ...ops.account, ...account }] } });
  use(more);
  return {
    ...ops,
    use,
    async earlier() {
      await ops.cli(["compile", "--now", NOW_ISO]);
      return section(ops.read("ops/memory/boot-payload.md"), "Earlier");
    },
    archived: () => count(Object.values(ops.tree(".boot-payload/archive")).join(), '"author"'),
  };
}

test("read and sent mail is archived once, bulk mail is not even fetched, and deleted mail goes", async () => {
  const ops = await server({
    "1:2,S": letter("a", SAM, "From now on Gideon Marsh signs our contracts.", { day: "2021-05-03" }),
    "2:2,": letter("b", SAM, "Are you at the quarry?", { subject: "Today", day: "2026-03-12" }),
    "3:2,S": letter("c", SAM, "Ten percent off zeppelins.", { subject: "Sale", Precedence: "bulk" }),
  });
  await ops.asOwner(async (client) => {
    await client.append(
      "Gesendet",
      letter("d", ADA, "We will post them to Camden.", { to: SAM, day: "2021-05-04", answers: ["a"] }),
    );
    await client.append("Archive", letter("e", SAM, "Our auditor is Quillon.", { subject: "Audit" }), ["\\Seen"]);
  });
  expect(await ops.sync()).toMatchObject([{ pending: 1, warnings: [], history: { archived: 3, waiting: 0 } }]);
  expect(await ops.bodies()).toBe(3);
  expect(await ops.earlier()).toMatch(
    /Gideon Marsh signs our contracts\.\n {2}↳ .*to sam@client.example: We will post[\s\S]*Quillon/,
  );

  await ops.asOwner(async (client) => {
    expect(await client.search({ seen: false })).toHaveLength(1);
    await client.messageMove({ subject: "Contract" }, "Archive");
  });
  expect(await ops.sync()).toMatchObject([{ history: { archived: 0 } }]);
  expect(await ops.bodies()).toBe(0);

  await ops.asOwner(async (client) => {
    await client.messageFlagsAdd({ subject: "Today" }, ["\\Seen"]);
    await client.mailboxOpen("Archive");
    await client.messageMove({ subject: "Audit" }, "Trash");
  });
  expect(await ops.sync()).toMatchObject([{ pending: 0, history: { archived: 1 } }]);
  expect((await ops.earlier()).match(/Gideon|Quillon|quarry|zeppelin/g)).toEqual(["Gideon", "quarry"]);
});

test("an account for one folder shows only that, and the user's replies there", async () => {
  const ops = await server({ "1:2,S": letter("p", SAM, "Private quarry matters.") }, { mailbox: "Clients" });
  await ops.asOwner(async (client) => {
    await client.mailboxCreate("Clients");
    await client.append("Clients", letter("a", SAM, "Gideon Marsh signs our contracts."), ["\\Seen"]);
    await client.append("Archive", letter("q", SAM, "Filed zeppelin matters."), ["\\Seen"]);
    await client.append(
      "Gesendet",
      letter("b", ADA, "We will post them to Camden.", { to: SAM, day: "2026-02-03", answers: ["a"] }),
    );
    await client.append("Gesendet", letter("c", ADA, "I need a biopsy.", { to: "dr@clinic.example" }));
  });
  await ops.sync();
  expect((await ops.earlier()).match(/Gideon|Camden|quarry|zeppelin|biopsy/g)).toEqual(["Gideon", "Camden"]);
});

test("a sync that meets its deadline keeps what it has, Status says so, and the next goes on", async () => {
  const mails = Array.from({ length: 600 }, (_, n) => [
    `${1000 + n}:2,S`,
    letter(`m${n}`, SAM, `Number ${n}.`, { subject: `Mail ${n}` }),
  ]);
  const ops = await server(Object.fromEntries(mails));
  // It stops passing on the server's answers in the second batch, once.
  let stalls = true;
  const proxy = net.createServer((client) => {
    const upstream = net.connect(ops.plain, "127.0.0.1");
    let isStalled = false;
    upstream.on("data", (data) => {
      isStalled ||= stalls && data.includes("Mail 300");
      if (!isStalled) client.write(data);
    });
    client.pipe(upstream);
    for (const socket of [client, upstream])
      socket.on("error", () => {}).on("close", () => [client, upstream].map((one) => one.destroy()));
  });
  await new Promise((resolve) => proxy.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void proxy.close());
  ops.use({ port: proxy.address().port, secure: false, ca: undefined, deadlineSeconds: 15 });

  const [first] = await ops.sync();
  expect([first.failure, first.history]).toEqual([undefined, { archived: 250, waiting: 350 }]);
  await ops.earlier();
  expect(ops.read("ops/memory/boot-payload.md")).toContain("350 older mails are not archived yet");
  stalls = false;
  expect(await ops.sync()).toMatchObject([{ history: { archived: 350, waiting: 0 } }]);
  expect(ops.archived()).toBe(600);
});
