import fs from "node:fs";
import net from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { dovecot, PASSWORD } from "../support/dovecot.ts";
import { mail } from "../support/mail.ts";
import { eventually, NOW, NOW_ISO, program, start } from "../support/team.ts";

async function listen(onConnection) {
  const server = net.createServer(onConnection);
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  return server;
}

test("pending mail is read over TLS, left unseen, and known again after UIDVALIDITY changes", async () => {
  const ops = await dovecot({
    "1:2,": mail("unread"),
    "2:2,S": mail("read"),
    "3:2,FS": mail("flagged"),
    "4:2,R": mail("answered"),
  });
  const files = fs.readdirSync(ops.at("mail/cur"));
  await ops.sync();
  const items = await ops.items();
  expect(items.map(({ subject }) => subject).sort()).toEqual(["flagged", "unread"]);
  expect([fs.readdirSync(ops.at("mail/cur")), await ops.bodies()]).toEqual([files, 2]);

  const validity = await ops.asOwner();
  // Dovecot takes a new one from the clock, in seconds.
  await eventually(() => Math.floor(Date.now() / 1000)).toBeGreaterThan(Number(validity));
  for (const name of fs.readdirSync(ops.at("mail")).filter((file) => file.startsWith("dovecot")))
    fs.rmSync(ops.at(`mail/${name}`));
  expect(await ops.asOwner()).not.toBe(validity);
  await ops.sync();
  expect([await ops.items(), await ops.bodies()]).toEqual([items, 0]);

  await ops.asOwner((client) => client.messageFlagsAdd({ subject: "unread" }, ["\\Answered"]));
  await ops.sync();
  expect(await ops.items()).toMatchObject([{ subject: "flagged" }]);
});

test("a wrong password, an unknown certificate and a silent server each cost only their account", async () => {
  const ops = await dovecot({ "1:2,": mail("unread") });
  const silent = await listen((socket) => socket.on("error", () => {}));
  onTestFinished(() => void silent.close());
  ops.use(
    { name: "starttls", secure: false, port: ops.plain },
    { passwordEnv: "WRONG" },
    { ca: undefined },
    { port: silent.address().port, deadlineSeconds: 1 },
    { mailbox: "Nope" },
  );
  const accounts = await ops.sync();
  expect(accounts.map(({ failure, pending }) => failure ?? pending)).toEqual([
    1,
    expect.stringContaining("Check WRONG"),
    expect.stringContaining("not trusted"),
    expect.stringContaining("within 1 s"),
    expect.stringContaining('no mailbox "Nope"'),
  ]);
  expect(JSON.stringify([accounts, ops.tree(".boot-payload")])).not.toContain("-horse");
});

test("a server that takes only OAuth says so, and tokenCommand gets in with a token that is never stored", async () => {
  const ops = await dovecot({ "1:2,": mail("unread", `It is ${PASSWORD}.`) }, "auth_mechanisms = xoauth2");
  ops.write({ ".env": "IMAP_PASSWORD=some-password\n", "token.txt": `${PASSWORD}\n` });
  ops.use(
    {},
    { tokenCommand: "cat token.txt" },
    { tokenCommand: ["cat", "token.txt"] },
    { tokenCommand: "cat token.txt; cat token.txt >&2; exit 4" },
    { tokenCommand: "sleep 600; true", deadlineSeconds: 1 },
    { tokenCommand: ["no-such-program"] },
    { tokenCommand: "echo expired" },
  );
  const accounts = await ops.sync();
  expect(accounts.map(({ failure, pending }) => failure ?? pending)).toEqual([
    expect.stringMatching(/takes only OAuth.*tokenCommand/),
    1,
    1,
    expect.stringContaining("exit code 4"),
    expect.stringContaining("`tokenCommand` gave no token within 1 s"),
    expect.stringContaining("could not be started"),
    expect.stringContaining("refused the token"),
  ]);
  expect(JSON.stringify([accounts, ops.tree(".boot-payload"), ops.tree("inbox")])).not.toContain(PASSWORD);
});

test("50,000 messages: a kill midway repeats nothing, and a sync with nothing new downloads no body", async () => {
  const ops = await dovecot(
    Object.fromEntries(Array.from({ length: 50_000 }, (_, n) => [`${n}:2,${n % 25 ? "S" : ""}`, mail(`Number ${n}`)])),
  );
  const killed = start(process.execPath, [program("boot-payload"), "inbox", "sync", "--now", NOW_ISO], {
    cwd: ops.dir,
  });
  await eventually(() => ops.read("log")).toContain("Login:");
  killed.child.kill("SIGKILL");
  expect(await ops.sync()).toMatchObject([{ pending: 2000, added: 2000 }]);
  expect(await ops.sync()).toMatchObject([{ pending: 2000, added: 0 }]);
  expect(await ops.bodies()).toBe(0);
});

test("mail that has waited for longer than the account's days is kept and counted", async () => {
  const ops = await dovecot({ "1:2,": mail("recent"), "2:2,F": mail("lease"), "3:2,R": mail("answered") });
  for (const name of ["2:2,F", "3:2,R"]) fs.utimesSync(ops.at(`mail/cur/${name}`), NOW / 1000 - 9e6, NOW / 1000 - 9e6);
  await ops.sync();
  expect((await ops.items()).map(({ subject }) => subject)).toEqual(["lease", "recent"]);
  expect((await ops.compile()).text).toContain("1 unanswered message in imap from over 14 days ago");
});
