import fs from "node:fs";
import net from "node:net";
import { ImapFlow } from "imapflow";
import { expect, onTestFinished, test } from "vitest";
import { mail } from "../support/mail.ts";
import { eventually, makeCertificate, NOW, NOW_ISO, program, start, team } from "../support/team.ts";

const PASSWORD = "correct-horse";

async function listen(onConnection) {
  const server = net.createServer(onConnection);
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  return server;
}

async function freePort() {
  const server = await listen();
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** A real Dovecot on loopback, over `messages` by maildir file name. It needs root. */
async function dovecot(messages, settings = "") {
  const ops = team({
    ".env": `IMAP_PASSWORD=${PASSWORD}\nWRONG=wrong-horse\n`,
    "mail/new/.keep": "",
    "mail/tmp/.keep": "",
  });
  const [plain, port] = [await freePort(), await freePort()];
  const deliver = async (more) => {
    for (const [name, text] of Object.entries(more)) {
      ops.write({ [`mail/cur/${name}`]: text });
      fs.utimesSync(ops.at(`mail/cur/${name}`), NOW / 1000 - 3600, NOW / 1000 - 3600);
    }
    await start("chown", ["-R", "nobody:nogroup", ops.at("mail")]).done;
  };
  fs.chmodSync(ops.dir, 0o755);
  await deliver(messages);
  await makeCertificate(ops.dir);
  ops.write({
    "dovecot.conf": `base_dir = ${ops.at("run")}\nstate_dir = ${ops.at("run")}\nlog_path = ${ops.at("log")}\nprotocols = imap\nlisten = 127.0.0.1
ssl_cert = <${ops.at("cert.pem")}\nssl_key = <${ops.at("key.pem")}\nmail_location = maildir:${ops.at("mail")}\nauth_failure_delay = 0
${settings}
passdb {\n driver = static\n args = password=${PASSWORD}\n}\nuserdb {\n driver = static\n args = uid=nobody gid=nogroup home=${ops.at("mail")}\n}
service imap-login {\n inet_listener imap {\n  port = ${plain}\n }\n inet_listener imaps {\n  port = ${port}\n }\n}\n`,
  });
  const server = start("/usr/sbin/dovecot", ["-F", "-c", ops.at("dovecot.conf")]);
  onTestFinished(() => server.child.kill() && server.done);
  const log = () => (ops.has("log") ? ops.read("log") : server.output.stderr);
  await eventually(log).toContain("starting up");
  const account = { type: "imap", host: "127.0.0.1", port, user: "ada", ca: "cert.pem" };
  const use = (...accounts) =>
    ops.configure({ inbox: {} }, { inbox: { accounts: accounts.map((more) => ({ ...account, ...more })) } });
  use({});
  return {
    ...ops,
    plain,
    use,
    deliver,
    sync: async () => (await ops.json(["inbox", "sync", "--now", NOW_ISO])).accounts,
    items: async () => (await ops.json(["inbox", "list"])).items,
    /** How many bodies the server sent in its last session, which it logs a little after that has ended. */
    async bodies() {
      const session = [...log().matchAll(/Login:.*session=<([^>]+)>/g)].at(-1)[1];
      const summary = () =>
        log()
          .split("\n")
          .find((line) => line.includes(session) && line.includes("body_count="));
      await eventually(summary).toBeDefined();
      return Number(/body_count=(\d+)/.exec(summary())[1]);
    },
  };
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

  const owner = async (work) => {
    const client = new ImapFlow({
      host: "127.0.0.1",
      port: ops.plain,
      secure: false,
      doSTARTTLS: false,
      auth: { user: "ada", pass: PASSWORD },
      logger: false,
    });
    await client.connect();
    const { uidValidity } = await client.mailboxOpen("INBOX");
    await work?.(client);
    await client.logout();
    return uidValidity;
  };
  const validity = await owner();
  // Dovecot takes a new one from the clock, in seconds.
  await eventually(() => Math.floor(Date.now() / 1000)).toBeGreaterThan(Number(validity));
  for (const name of fs.readdirSync(ops.at("mail")).filter((file) => file.startsWith("dovecot")))
    fs.rmSync(ops.at(`mail/${name}`));
  expect(await owner()).not.toBe(validity);
  await ops.sync();
  expect([await ops.items(), await ops.bodies()]).toEqual([items, 0]);

  await owner((client) => client.messageFlagsAdd({ subject: "unread" }, ["\\Answered"]));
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
