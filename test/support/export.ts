import fs from "node:fs";
import { USERS } from "./slack.ts";
import { team } from "./team.ts";

/** The files of a Slack export under `export/`, for messages by channel name. */
export function exportFiles(channels: Record<string, { ts: string }[]>): Record<string, string> {
  const days = new Map<string, object[]>();
  for (const [name, messages] of Object.entries(channels)) {
    for (const message of messages) {
      const file = `export/${name}/${new Date(Number(message.ts) * 1000).toISOString().slice(0, 10)}.json`;
      if (!days.has(file)) days.set(file, []);
      days.get(file)?.push(message);
    }
  }
  const list = Object.keys(channels).map((name, index) => ({ id: `C${100 + index}`, name }));
  return {
    "export/channels.json": JSON.stringify(list),
    ...Object.fromEntries([...days].map(([file, messages]) => [file, JSON.stringify(messages)])),
  };
}

/** The agent `ops`, reading `#ops` from an export. `post` replaces the export. */
export function exportTeam(messages, { files = {}, agent = {}, top = {} } = {}) {
  const exported = (list) => ({ ...exportFiles({ ops: list }), "export/users.json": JSON.stringify(USERS) });
  const own = { ...agent, slack: { channels: ["ops"], ...agent.slack } };
  const ops = team({ ...exported(messages), ...files }, own, { ...top, slack: { ...top.slack, export: "export" } });
  const post = (list) => {
    fs.rmSync(ops.at("export"), { recursive: true });
    ops.write(exported(list));
  };
  return { ...ops, post };
}
