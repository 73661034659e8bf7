/** The one rule for who sees what. Every reader of folders asks it, through `Scope.refuses`. */

import path from "node:path";
import { realPath } from "../../base/files/paths.ts";
import type { Section } from "../../base/item.ts";
import { oncePerOptions } from "../../base/memo.ts";
import type { Agent, Config } from "../../config/schema.ts";
import { dateInPath } from "./dated.ts";
import { matcherOf } from "./globs.ts";

/** Why a file is not read as a note: it is in another agent's memory or the inbox, or the agent has or excludes it in its own workspace. */
export type Refusal = "workspace" | "inbox" | "memory.exclude";

/** A folder with a reader of its own. Its real path ends in a slash. */
interface Reserved {
  folder: string;
  holds: "own memory" | "memory" | "inbox";
  /** Of the agent's own memory, its `memory.exclude`. */
  exclude?: string[];
}

/** What one agent may read, as plain data, so that agents with the same access share their reading. */
export interface Access {
  /** Innermost first. */
  reserved: Reserved[];
  /** The real path, in lower case, of each MEMORY.md at the root of a workspace. */
  memoryFiles: { file: string; isOwn: boolean }[];
  /** The real paths of the agent's `docs` roots. */
  roots: string[];
}

const asFolder = (folder: string): string => path.join(realPath(folder), "/");

export const MEMORY = "memory/";
export const PROPOSALS_FILE = "proposed-config-changes.md";
const LONG_TERM = /^memory\.md$/i;
const WORKING_CONTEXT = /^working-context(?:\/.+)?\.md$/i;

/** The section that a file gets for its name and place below `memory/`. Any other note there ranks like a vault note. */
export function memorySection(file: string): Section | undefined {
  if (LONG_TERM.test(file)) return "Long-term memory";
  if (WORKING_CONTEXT.test(file)) return "Working context";
  return /\.md$/i.test(file) && dateInPath(file) ? "Daily notes" : undefined;
}

/** Whether `memory.exclude` leaves a path out. Its patterns start below memory/, and may name that folder too. */
export function memoryExcluder(exclude: string[]): (file: string) => boolean {
  const matches = matcherOf(exclude);
  return (file) => file.startsWith(MEMORY) && (matches(file.slice(MEMORY.length)) || matches(file));
}

/** Gives the function that works out each agent's access. */
export function accessRules({ agents, inbox }: Pick<Config, "agents" | "inbox">, isDefaultInbox: boolean) {
  const memoryOf = oncePerOptions((workspace: string) => asFolder(path.join(workspace, "memory")));
  const fileOf = oncePerOptions((workspace: string) =>
    realPath(path.join(realPath(workspace), "MEMORY.md")).toLowerCase(),
  );
  // Many vaults have a folder of notes called inbox, which is not ours unless the config uses it.
  const hasInbox = !isDefaultInbox || inbox.accounts.length > 0 || agents.some((agent) => agent.inbox);

  /** `places` are the folders that the agent is about to read. */
  return (agent: Pick<Agent, "workspace" | "docs" | "memory">, places: string[], followsLinks: boolean): Access => {
    const own = memoryOf(agent.workspace);
    const mayMeetOwn =
      followsLinks || places.map(asFolder).some((place) => own.startsWith(place) || place.startsWith(own));
    const reserved = [...new Set(agents.map(({ workspace }) => memoryOf(workspace)))].map(
      (folder): Reserved =>
        folder === own && mayMeetOwn
          ? { folder, holds: "own memory", exclude: agent.memory.exclude }
          : { folder, holds: "memory" },
    );
    if (hasInbox) reserved.push({ folder: asFolder(inbox.dir), holds: "inbox" });
    reserved.sort((a, b) => b.folder.length - a.folder.length);
    const ownFile = fileOf(agent.workspace);
    const mayMeetFile = followsLinks || places.some((place) => ownFile.startsWith(asFolder(place).toLowerCase()));
    const memoryFiles = agents
      .map(({ workspace }) => fileOf(workspace))
      .map((file) => ({ file, isOwn: file === ownFile && mayMeetFile }));
    return { reserved, memoryFiles, roots: agent.docs.map(({ root }) => asFolder(root)) };
  };
}

export type AccessRules = ReturnType<typeof accessRules>;

const memoryFileAt = (file: string, { memoryFiles }: Access): Access["memoryFiles"][number] | undefined =>
  memoryFiles.find((memory) => memory.file.length === file.length && memory.file === file.toLowerCase());

/** Whether a file, by its real path, is some agent's memory or lies in the inbox. */
export const isPersonal = (file: string, access: Access): boolean =>
  memoryFileAt(file, access) !== undefined || access.reserved.some(({ folder }) => file.startsWith(folder));

/**
 * Why an agent may not read a file, or a folder that ends in a slash, by its real path. An agent's `memory/` and the inbox
 * reach another agent only through a `docs` root that is that folder or lies inside it. Its root MEMORY.md reaches none.
 * `readsWorkspace` is for the reader of the agent's own memory; other readers leave its files to that one.
 */
export function refusalOf(file: string, access: Access, readsWorkspace = false): Refusal | undefined {
  const { reserved, roots } = access;
  if (memoryFileAt(file, access)?.isOwn === false) return "workspace";
  const around = reserved.find(({ folder }) => file.startsWith(folder));
  if (!around) return undefined;
  const below = file.slice(around.folder.length);
  const asFile = file.endsWith("/") ? `${below}any/name` : below;
  if (around.exclude?.length && memoryExcluder(around.exclude)(MEMORY + asFile)) return "memory.exclude";
  if (roots.some((root) => root.startsWith(around.folder) && file.startsWith(root))) return undefined;
  if (around.holds !== "own memory") return around.holds === "inbox" ? "inbox" : "workspace";
  const isTaken = memorySection(below) !== undefined || below === PROPOSALS_FILE;
  return isTaken && !readsWorkspace ? "workspace" : undefined;
}
