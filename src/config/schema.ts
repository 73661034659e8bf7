import * as z from "zod";
import type { Warning } from "../base/collected.ts";
import type { Source } from "../base/source.ts";
import { isCron } from "../base/time/cron.ts";
import { isZone } from "../base/time/zone.ts";
import type { Account } from "./accounts.ts";
import { accountSchema } from "./accounts.ts";
import { calendarSchema } from "./calendars.ts";
import { type Connector, connectorSchema } from "./connectors.ts";
import { DAYS } from "./days.ts";
import { variableName } from "./keys.ts";
import { modelSchema } from "./model.ts";
import { STATE_DIR } from "./read.ts";

const text = z.string().min(1);
const texts = z.array(text);
const count = z.int().min(0);
const size = z.int().positive();
const days = count.max(DAYS.most);
const cron = z.string().refine(isCron, {
  error: ({ input }) => `expected a cron expression such as "*/30 * * * *", without L, W or #, and not "${input}"`,
});
const memberId = z
  .string()
  .regex(
    /^[UW][A-Z0-9]+$/,
    'expected a member id such as "U012AB3CD". In Slack, open your profile, then ⋮ and "Copy member ID"',
  );
const url = z.url({ protocol: /^https?$/ });
const followSymlinks = z.boolean().default(false).describe("Follow symbolic links that lead out of this folder.");

const docs = z.strictObject({
  root: text.describe("A vault, a Logseq graph or any folder of notes."),
  include: texts.default(["**/*.md"]).describe("Globs, paths or folders below the root. Letter case is ignored."),
  exclude: texts.default([]).describe("Leaves out what `include` would take."),
  pin: texts.default([]).describe("Notes that go in whole before all others."),
  properties: texts
    .optional()
    .describe("The only frontmatter keys to show; `[]` shows none. Default: those that state something."),
  followSymlinks,
});

export const RUNTIME_NAMES = ["claude-code", "codex", "gemini", "openclaw", "pi", "opencode"] as const;

/** The process that evaluated the config has put `true` in place of the function. */
const ownCode = z.custom<Source>((value) => value instanceof Object && "collect" in value && value.collect === true);

const agent = z.strictObject({
  workspace: text.describe("The agent's folder, which holds `memory/`."),
  role: z.string().optional().describe("Shown in the payload's title."),
  runtime: z.enum(RUNTIME_NAMES).optional().describe("What `wire` sets up when it is given no `--runtime`."),
  output: text.optional().describe("The payload file. Default: `<workspace>/memory/boot-payload.md`."),
  schedule: cron.optional().describe("This agent's own compile schedule."),
  budget: z
    .strictObject({
      tokens: size.default(80_000).describe("The most tokens in the payload, after `tokenScale`."),
      chars: size.optional().describe("The most UTF-16 code units."),
      bytes: size.optional().describe("The most bytes."),
    })
    .prefault({}),
  contextWindow: size.default(200_000).describe("The model's window, for `contextShare` in the stats."),
  tokenScale: z.number().positive().default(1).describe("Tokens are the o200k count times this."),
  followSymlinks,
  docs: z.array(docs).default([]),
  memory: z
    .strictObject({
      exclude: texts
        .default([])
        .describe("Globs, paths or folders below `memory/` to leave out. All else there is read."),
    })
    .prefault({}),
  tasks: z
    .strictObject({ days: days.default(14).describe("How far ahead tasks are listed. 0 turns the section off.") })
    .prefault({}),
  calendar: z
    .strictObject({
      from: texts.optional().describe("Its calendars, by name. Default: all. Without `calendar`, it sees none."),
      days: count.max(366).default(7).describe("How many days after today are listed."),
    })
    .optional(),
  history: z
    .strictObject({
      days: days
        .optional()
        .describe(
          "Erases archived Slack messages, conversations and mail that are older. 0 keeps none. Default: no limit.",
        ),
      share: z.number().min(0).max(1).default(1).describe("The most of the budget for Earlier."),
    })
    .prefault({}),
  conversations: z
    .strictObject({
      from: z
        .array(z.enum(RUNTIME_NAMES))
        .default([...RUNTIME_NAMES])
        .describe("The runtimes whose transcripts are read. Without `conversations`, none are."),
      days: days.default(3).describe("How old a message in Conversations may be."),
    })
    .optional(),
  slack: z
    .strictObject({
      channels: texts.default([]).describe("Names, ids, or `@name` for a direct message."),
      weights: z
        .record(z.string(), z.number().min(0))
        .default({})
        .describe("How channels share the room when not all fits, by their names in `channels`. The default is 1."),
      messages: count.default(50).describe("A channel's newest messages, which go in first."),
      days: days.default(DAYS.slack).describe("How old a message in Slack may be."),
      threadHours: count.max(876_000).default(48).describe("A thread with a reply this recent goes in first."),
      scan: count.default(999).describe("How many messages, of any age, to search for such threads."),
    })
    .prefault({}),
  dailyNotes: z
    .strictObject({
      days: days.default(3).describe("Today and the days before it. Tomorrow's note is shown too."),
      dirs: texts.default([]).describe("Vaults, graphs or journal folders to read besides `memory/`."),
    })
    .prefault({}),
  feedback: z
    .strictObject({
      days: days.default(14).describe("How long an entry stays in Feedback."),
      from: z
        .union([z.literal("all"), texts], 'expected "all" or a list of agent names')
        .default("all")
        .describe("Whose feedback this agent sees, as far as it is shared: `all`, or a list of agents."),
    })
    .prefault({}),
  inbox: z
    .strictObject({
      channels: texts.default(["email", "whatsapp", "imessage"]).describe("Without `inbox`, the agent sees none."),
      accounts: texts.optional().describe("Only the items of these accounts, by name."),
      from: texts.optional().describe("Only these senders, such as `*@client.example`. Default: all."),
      notFrom: texts.default([]).describe("Never these senders."),
      history: z.boolean().default(false).describe("Also keep the mail that was read or answered, and your own."),
    })
    .optional(),
  guard: z
    .strictObject({ files: texts.default([]).describe("More files for `guard`, relative to the workspace.") })
    .prefault({}),
  openclaw: z
    .strictObject({
      cacheMinutes: count.default(10).describe("A conversation keeps its snapshot while its turns are this close."),
      maxAgeMinutes: count.default(120).describe("The oldest that such a snapshot may get."),
      inboxInSharedChannels: z.boolean().default(false).describe("Also give the Inbox to channels and groups."),
    })
    .prefault({}),
  sources: z.array(z.union([ownCode, connectorSchema])).default([]),
});

const seconds = z.number().positive().max(86_400);

export const configSchema = z.strictObject({
  timezone: z
    .string()
    .refine(isZone, 'expected an IANA zone such as "America/New_York"')
    .optional()
    .describe("Default: the system's."),
  stateDir: text.default(STATE_DIR).describe("The archive, caches, earlier payloads, locks and job state."),
  slack: z
    .strictObject({
      tokenEnv: variableName.default("SLACK_BOT_TOKEN").describe("The variable that holds the bot token."),
      apiUrl: url.optional().describe("Another base URL, such as GovSlack's."),
      deadlineSeconds: seconds
        .default(300)
        .describe("For all of a run's Slack calls, and for each of your own sources."),
      owner: z.array(memberId).default([]).describe("Your member ids. Your own messages are not labelled external."),
      export: text.optional().describe("A workspace export, folder or .zip, to read instead of the API."),
    })
    .prefault({}),
  inbox: z
    .strictObject({
      dir: text.default("inbox").describe("The inbox folder."),
      accounts: z.array(accountSchema).default([]),
    })
    .prefault({}),
  calendars: z.array(calendarSchema).default([]),
  model: modelSchema.optional(),
  review: z
    .strictObject({
      channel: text.optional().describe("The Slack channel for repeated mistakes."),
    })
    .prefault({}),
  schedule: z
    .strictObject({
      compile: cron.default("*/30 * * * *").describe("When payloads are compiled."),
      review: cron.default("0 7 * * *").describe("When feedback is reviewed."),
      inbox: cron.default("*/5 * * * *").describe("When inbox accounts are synced."),
      brief: cron.default("*/5 * * * *").describe("When to look for briefings that are due."),
      guard: cron.default("0 * * * *").describe("When locked files are checked."),
      name: z
        .string()
        .regex(/^[\w-]+$/, "expected letters, digits, _ and -")
        .default("boot-payload")
        .describe("Starts the names of units. Each config on a machine needs its own."),
    })
    .prefault({}),
  agents: z.record(z.string(), agent).refine((agents) => Object.keys(agents).length > 0, "expected at least one agent"),
});

/** The config as you write it. */
export type UserConfig = z.input<typeof configSchema>;

export type ParsedConfig = z.output<typeof configSchema>;

export type Docs = z.output<typeof docs>;

type AgentKeys = z.output<typeof agent>;

export interface History {
  /** Infinite, unless the user wrote a limit. */
  days: number;
  share: number;
}

export interface Agent extends Omit<AgentKeys, "sources" | "history"> {
  history: History;
  name: string;
  output: string;
  schedule: string;
  /** The sources that are the user's code, each with its place in `sources`. */
  ownSources: { name: string; index: number }[];
  connectors: Connector[];
}

/** The config with its defaults filled in and its paths made absolute. */
export interface Config extends Omit<ParsedConfig, "agents"> {
  file: string;
  /** For `compile --from`, which has no config file: a sentence about each folder that it was given. */
  from?: string[];
  /** The text of a config that is code. It is evaluated again to run each of the user's sources. */
  code?: string;
  warnings: Warning[];
  timezone: string;
  agents: Agent[];
  inbox: { dir: string; accounts: Account[] };
  /** The environment, over the `.env` beside the config. */
  env: Record<string, string | undefined>;
  /** The values of the variables that hold our own credentials. */
  secrets: string[];
}
