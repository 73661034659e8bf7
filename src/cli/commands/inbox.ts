import type { Command } from "commander";
import { Fault } from "../../base/errors.ts";
import type { NewItem } from "../../sources/inbox/store.ts";
import { type CommonFlags, describe, parseNow, report, setUp } from "../program.ts";

async function runSync(flags: CommonFlags): Promise<void> {
  const { config, now } = await setUp(flags);
  const { accounts, faults, notes = [] } = await (await import("../../sources/inbox/sync.ts")).syncInbox(config, now);
  const log = (await import("../log.ts")).createConsole();
  for (const note of notes) log.warn({}, note);
  for (const fault of faults) log.error({}, fault);
  process.exitCode = faults.length > 0 ? 3 : 0;
  const lines = accounts.map(({ account, pending, added, failure, history }) => {
    const archived =
      history && `; ${history.archived} archived${history.waiting > 0 ? `, ${history.waiting} to go` : ""}`;
    return `${account}: ${failure ? "failed; " : ""}${pending} waiting, ${added} new${archived ?? ""}`;
  });
  report(flags, { accounts }, () =>
    lines.length > 0 ? lines : ["inbox.accounts is empty: there is nothing to sync."],
  );
}

async function runList(flags: CommonFlags & { agent?: string; all?: boolean }): Promise<void> {
  const { config, now } = await setUp(flags);
  const agent =
    flags.agent === undefined ? undefined : (await import("../../config/load.ts")).findAgent(config, flags.agent);
  const { items, warnings } = (await import("../../sources/inbox/list.ts")).listInbox(config, {
    agent,
    now,
    all: flags.all,
  });
  const log = (await import("../log.ts")).createConsole(config.secrets);
  for (const { path, message } of warnings) log.warn({}, path ? `${path}: ${message}` : message);
  const { inboxLines } = await import("../table.ts");
  report(flags, { items }, () => (items.length > 0 ? inboxLines(items, config.timezone) : ["Nothing is pending."]));
}

async function runAdd(flags: CommonFlags & NewItem & { ts?: string }): Promise<void> {
  const { config, now } = await setUp(flags);
  const text = flags.text === "-" ? await (await import("node:stream/consumers")).text(process.stdin) : flags.text;
  const time = (await parseNow(flags.ts, config.timezone, "--ts")) ?? now ?? Date.now();
  const item = await (await import("../../sources/inbox/store.ts")).addItem(config, { ...flags, text }, time);
  const log = (await import("../log.ts")).createConsole(config.secrets);
  const { unreadWarnings } = await import("../../sources/inbox/list.ts");
  for (const { message } of unreadWarnings([item], config.agents)) log.warn({}, message);
  report(flags, item, () => [item.id]);
}

async function runDone(ids: string[], flags: CommonFlags): Promise<void> {
  const { config, now = Date.now() } = await setUp(flags);
  const result = await (await import("../../sources/inbox/store.ts")).markDone(config, ids, now);
  report(flags, result, () => result.done.map((id) => `done: ${id}`));
  if (result.unknown.length > 0)
    throw new Fault(`The inbox has no item ${result.unknown.join(", ")}. \`boot-payload inbox list\` shows the ids.`);
}

export function inboxCommands(program: Command): void {
  const inbox = describe(program.command("inbox"), {
    summary: "Email, iMessage, WhatsApp and other pending messages",
    example: "boot-payload inbox sync",
    group: true,
  });
  const command = (name: string, summary: string, args = ""): Command =>
    describe(inbox.command(name), {
      summary,
      example: `boot-payload inbox ${name}${args}`,
      timed: true,
      reports: true,
    });

  command("sync", "Read every account; it marks nothing as seen").action(runSync);
  command("list", "Show what is pending", " --agent ops")
    .option("--agent <name>", "only what this agent sees")
    .option("--all", "also what is done")
    .action(runList);
  command("add", "Add another program's message, and print its id", ' --channel email --from Ada --text "Call me back"')
    .requiredOption("--channel <name>", "agents see it when their config names this channel")
    .requiredOption("--from <name>", "who sent it")
    .requiredOption("--text <text>", "the message, or - for standard input")
    .option("--subject <text>", "its subject")
    .option("--id <id>", "your own id; adding it again updates and reopens the item")
    .option("--ts <time>", "when it came (default: now)")
    .option("--account <name>", "for agents that name their accounts")
    .action(runAdd);
  command("done", "Mark items as done, for good", " email_1f0c2ab9d3")
    .argument("<id...>", "ids, as `inbox list` and the payload show them")
    .action(runDone);
}
