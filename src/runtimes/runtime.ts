import type { JsonPath } from "../base/text/json.ts";
import type { Agent } from "../config/schema.ts";
import type { HookJob } from "./hook.ts";
import type { WiredHook } from "./hook-settings.ts";

/** One thing that wiring needs to be true of a file. `wire` makes it so, and `wire --remove` undoes it. */
export type Change =
  /** The whole file is ours. `says` tells the user what it does, when it is not part of a hook. */
  | { kind: "file"; file: string; text: string; says?: string[] }
  /** A symbolic link of ours. */
  | { kind: "link"; file: string; target: string }
  /** A marked block in a markdown or TOML file. */
  | { kind: "block"; file: string; name: string; text: string }
  /** A value in a JSON or JSON5 file. */
  | { kind: "setting"; file: string; path: JsonPath; value: unknown }
  /** Our entries in a list there. */
  | { kind: "entries"; file: string; path: JsonPath; values: string[] }
  /** Our entry for one job among an event's hooks; without `group`, its absence. */
  | { kind: "hook"; file: string; event: string; job: HookJob; group?: object };

export interface Delivery {
  /** The share of the payload that reaches the model, from 0 to 1. */
  share: number;
  /** Whether the settings show any attempt to deliver it. */
  wired: boolean;
  /** What limits the share or, when it is 1, what could not be checked. */
  why?: string;
  /** The remedy, when it is not `wire`. */
  fix?: string;
}

/** Whether something works, and how or why not. */
export interface Ability {
  works: boolean;
  says: string;
  /** The remedy, when it is not `wire`. */
  fix?: string;
}

/** Our MCP server, as a runtime's settings start it. */
export interface Server {
  workspace: string;
  words: string[];
}

export interface Runtime {
  name: string;
  /** The user's folder that it makes when it first runs, and the files by which a workspace shows that it is used there. */
  home(): string;
  marks: string[];
  /** Throws when this agent cannot be wired, with the reason. */
  plan(
    agent: Agent,
    options: { configFile: string; strict: boolean; removes?: boolean },
  ): { changes: Change[]; remaining: string[] };
  /** The files that it gives the agent by itself, whole. Undefined when it is not wired. `changed` are the files that `wire` has changed. */
  injects(agent: Agent, changed: string[]): string[] | undefined;
  /** The files from which it takes rules for the agent, whether they exist or not. A name that ends in `/` is a folder of them. */
  rules(agent: Agent): string[];
  /** The servers of ours that it starts in a workspace. OpenClaw has one list for all. */
  servers(workspace: string): Server[];
  /** The hook that it runs before a prompt, where that is a command. */
  promptHook?(agent: Agent): WiredHook | undefined;
  /** Worked out from the runtime's own settings. Undefined when nothing says that the agent uses this runtime. */
  delivery(agent: Agent, payload: string): Promise<Delivery | undefined> | Delivery | undefined;
  /** Whether it was wired with `--strict`, where that can block. */
  isStrict?(agent: Agent): boolean;
  /** With the wiring as `plan` has it: whether the user's own settings let the agent log feedback with nobody there to approve it. */
  logging(agent: Agent): Ability;
  /** The same for whether a conversation hears what changes. */
  updates(agent: Agent): Promise<Ability> | Ability;
}
