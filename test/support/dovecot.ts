import fs from "node:fs";
import { ImapFlow } from "imapflow";
import { onTestFinished } from "vitest";
import { freePort } from "./http.ts";
import { eventually, makeCertificate, NOW, NOW_ISO, start, team } from "./team.ts";

export const PASSWORD = "correct-horse";

/** Settings for a server with a folder for each use. The one for sent mail is known only by its mark. */
export const MAILBOXES = `disable_plaintext_auth = no
namespace inbox {
 inbox = yes
${Object.entries({ Gesendet: "Sent", Archive: "Archive", Trash: "Trash" })
  .map(([name, use]) => ` mailbox ${name} {\n  auto = create\n  special_use = \\${use}\n }`)
  .join("\n")}
}`;

/** A real Dovecot on loopback, over `messages` by maildir file name. It needs root. */
export async function dovecot(messages, settings = "") {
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
    account,
    use,
    deliver,
    /** Works in the Inbox as the user's own mail program would. Gives its UIDVALIDITY. */
    async asOwner(work) {
      const auth = { user: "ada", pass: PASSWORD };
      const client = new ImapFlow({
        host: "127.0.0.1",
        port: plain,
        secure: false,
        doSTARTTLS: false,
        auth,
        logger: false,
      });
      await client.connect();
      const { uidValidity } = await client.mailboxOpen("INBOX");
      await work?.(client);
      await client.logout();
      return uidValidity;
    },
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
