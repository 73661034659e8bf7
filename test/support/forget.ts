import fs from "node:fs";
import { reply, say, slackTeam, TOKEN } from "./slack.ts";
import { entry, jsonl, NOW_ISO } from "./team.ts";
import { SESSIONS, withHomes } from "./transcripts.ts";

export const SECRET = "quince harbour";
export const LOG = "ops/memory/feedback-log.jsonl";

/** Every file whose bytes match, in one or two bytes a character. */
export const filesHolding = (ops, pattern = /quince/i) =>
  Object.keys(ops.tree()).filter((file) => pattern.test(fs.readFileSync(ops.at(file), "latin1").replaceAll("\0", "")));

/** Two agents that share a channel, with the secret in every source of `ops`, compiled once. */
export async function withSecret() {
  const parent = say(3, `Remember: ${SECRET}.`);
  const ops = await slackTeam(
    [say(900, `Long ago we chose ${SECRET}.`), say(4, "Lunch at noon."), parent, reply(parent, 2, "Noted, thanks.")],
    {
      files: {
        "vault/Plans.md": `Ship in May.\n- [ ] Visit ${SECRET} 📅 2026-03-13`,
        "vault/Private.md": `---\nprivate: true\n---\n${SECRET}`,
        "inbox/drop.jsonl": jsonl({ id: "d", ts: NOW_ISO, channel: "email", text: `Re: ${SECRET}` }),
        [LOG]: jsonl(
          entry("a", "Never name Quince-Harbour."),
          entry("b", "Keep drafts short.", { detail: `As with ${SECRET}.` }),
        ),
      },
    },
  );
  const slack = { channels: ["ops"] };
  ops.configure(
    { slack, inbox: {}, conversations: {} },
    { ...ops.shared, agents: { sales: { workspace: "sales", slack } } },
  );
  withHomes(ops);
  fs.appendFileSync(ops.at(".env"), `SLACK_BOT_TOKEN=${TOKEN}\n`);
  SESSIONS["claude-code"](ops, ops.at("ops"), [
    [5, "Hello there.", "Hello."],
    [1, `Please forget ${SECRET}.`, `I will not say ${SECRET} again.`],
  ]);
  for (const text of [`About ${SECRET}`, "Ordinary mail"])
    await ops.cli(["inbox", "add", "--channel", "email", "--from", "Mara", "--text", text, "--now", NOW_ISO]);
  await ops.compile();
  return ops;
}
