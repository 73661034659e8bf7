/** `compile --from`: one payload from some folders, with no config. It leaves nothing behind but the payload and its stats. */

import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { causeOf, UsageFault } from "../../base/errors.ts";
import { realPath, resolvePath } from "../../base/files/paths.ts";
import { readText } from "../../base/files/read.ts";
import { listed, plural } from "../../base/text/strings.ts";
import { localDate } from "../../base/time/zone.ts";
import { daysForExport } from "../../config/for-export.ts";
import { resolveConfig } from "../../config/load.ts";
import type { Config } from "../../config/schema.ts";
import { isPayload } from "../../payload/header.ts";
import { isVault } from "../../sources/notes/vault.ts";
import { hasMemory, isSlackExport, notesBeside, type Root, rootsIn, rulesIn } from "../../sources/recognise.ts";

export interface Recognised {
  path: string;
  kind: "vault" | "workspace" | "slack-export";
  /** What it is read as, in words. */
  says: string;
}

export interface FromOptions {
  output?: string;
  /** In tokens. */
  budget?: number;
  dryRun?: boolean;
  now?: number;
}

function kindOf(place: string): Recognised["kind"] {
  try {
    if (isSlackExport(place)) return "slack-export";
    fs.readdirSync(place);
  } catch (error) {
    const isFile = fs.existsSync(place) && fs.statSync(place).isFile();
    throw new UsageFault(`${place}: ${isFile ? "it is a file. Give the folder that holds it." : causeOf(error)}`);
  }
  return hasMemory(place) ? "workspace" : "vault";
}

function notesIn(folder: string): Root[] {
  const roots = rootsIn(folder);
  if (roots.length > 0) return roots;
  throw new UsageFault(
    `${folder} holds no markdown notes, and is no workspace or Slack export. Check the path. PDFs and Word files are read only with a config.`,
  );
}

function inWords(place: string, kind: Recognised["kind"]): string {
  if (kind === "vault") return isVault(place) ? "a vault" : "a folder of notes";
  const rules = rulesIn(place);
  return `an agent's workspace${rules.length > 0 ? `. Not read, as a runtime loads them itself: ${listed(rules)}` : ""}`;
}

function theOnly(places: string[], what: string): string | undefined {
  if (places.length <= 1) return places[0];
  throw new UsageFault(`${places.join(" and ")} are each ${what}, and a payload has one. Compile them one at a time.`);
}

/** With no notes to share it with, the export's older messages may have this much of the budget. */
const EARLIER_ALONE = 0.8;

/** The agent's settings for an export, and what to say of it. */
async function slackOf(place: string, isAlone: boolean, now: number): Promise<{ settings: object; says: string }> {
  const { open, closed, direct, lastDay } = await (await import("../../sources/slack/export.ts")).contentsOf(place);
  const channels = [...open, ...closed];
  const days = daysForExport(lastDay, now);
  const history = { share: isAlone ? EARLIER_ALONE : undefined };
  const end = days && lastDay ? `, up to ${localDate(lastDay, "UTC")}` : "";
  const unread = direct > 0 ? `. Not read: ${plural(direct, "direct conversation")}, which only a config can name` : "";
  return {
    settings: { slack: { channels, days }, history },
    says: `a Slack export with ${plural(channels.length, "channel")}${end}${unread}`,
  };
}

/** Gives `work` a config for these folders. Its state folder is a temporary one, so that no other config's is touched. */
export async function withConfigFor<Result>(
  given: string[],
  { output = "boot-payload.md", budget, dryRun, now = Date.now() }: FromOptions,
  work: (config: Config, found: Recognised[]) => Promise<Result>,
): Promise<Result> {
  const places = [
    ...new Map(given.map((place) => resolvePath(".", place)).map((place) => [realPath(place), place])).values(),
  ];
  const kinds = new Map(places.map((place) => [place, kindOf(place)]));
  const ofKind = (kind: Recognised["kind"]): string[] => places.filter((place) => kinds.get(place) === kind);
  const workspace = theOnly(ofKind("workspace"), "an agent's workspace");
  const slackExport = theOnly(ofKind("slack-export"), "a Slack export");
  const file = resolvePath(".", output);
  const isTaken = fs.existsSync(file) && (fs.statSync(file).isDirectory() || !isPayload(readText(file) ?? ""));
  if (isTaken && !dryRun)
    throw new UsageFault(`${file} exists, and is not a payload. Pass --output with another name.`);

  const slack = slackExport ? await slackOf(slackExport, places.length === 1, now) : undefined;
  const roots = [...ofKind("vault").flatMap(notesIn), ...(workspace ? notesBeside(workspace) : [])];
  const found = [...kinds].map(
    ([place, kind]): Recognised => ({
      path: place,
      kind,
      says: (kind === "slack-export" && slack?.says) || inWords(place, kind),
    }),
  );
  const temporary = fs.mkdtempSync(path.join(os.tmpdir(), "boot-payload-from-"));
  try {
    const agent = {
      workspace: workspace ?? temporary,
      output: file,
      budget: { tokens: budget },
      docs: [...new Map(roots.map((entry) => [realPath(entry.root), entry])).values()],
      ...slack?.settings,
    };
    const value = { slack: { export: slackExport }, agents: { assistant: agent } };
    return await work(
      {
        ...resolveConfig(value, path.join(temporary, "agents.config.json")),
        from: found.map((one) => `${one.path} is ${one.says}.`),
      },
      found,
    );
  } finally {
    fs.rmSync(temporary, { recursive: true, force: true });
  }
}
