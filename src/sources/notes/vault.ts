import fs from "node:fs";
import path from "node:path";
import { causeOf } from "../../base/errors.ts";
import { readText } from "../../base/files/read.ts";
import { loadPackage } from "../../base/load-package.ts";
import { isRecord } from "../../base/text/json.ts";
import { fold } from "../../base/text/strings.ts";
import { decodeTarget } from "./tidy.ts";

/** A vault's or a graph's own settings, as plain data, with folders relative to its root. */
export interface VaultSettings {
  app: "obsidian" | "logseq" | "none";
  /** The way from the top of the vault to the folder that we read: empty, or ending in a slash. */
  base: string;
  /** Path prefixes, or regular expressions between slashes. */
  ignored: string[];
  templates: string[];
  /** `format` is a moment.js format, and may hold folders. */
  daily?: { folder: string; format: string };
  faults: { path: string; message: string }[];
}

const trimSlashes = (folder: string): string => folder.replace(/^\.?\/+|\/+$/g, "");

function topOf(folder: string): string | undefined {
  if ([".obsidian", "logseq/config.edn"].some((mark) => fs.existsSync(path.join(folder, mark)))) return folder;
  return path.dirname(folder) === folder ? undefined : topOf(path.dirname(folder));
}

/** The settings of the vault that `folder` is, or lies in. */
export function readVaultSettings(folder: string): VaultSettings {
  const root = topOf(folder) ?? folder;
  const base = root === folder ? "" : `${path.relative(root, folder).normalize("NFC")}/`;
  const settings: VaultSettings = { app: "none", base, ignored: [], templates: [], faults: [] };
  const read = <Value>(file: string, parse: (text: string) => Value): Value | undefined => {
    try {
      const text = readText(path.join(root, file));
      return text?.trim() ? parse(text) : undefined;
    } catch (error) {
      const cause = error instanceof SyntaxError ? "it is not valid JSON. Mend it." : causeOf(error);
      settings.faults.push({ path: file, message: `its settings were not followed: ${cause}` });
      return undefined;
    }
  };
  const json = (file: string): Record<string, unknown> | undefined =>
    [read(`.obsidian/${file}`, JSON.parse)].find(isRecord);
  const text = (value: unknown): string => (typeof value === "string" ? trimSlashes(value.trim()) : "");

  if (fs.existsSync(path.join(root, ".obsidian"))) {
    settings.app = "obsidian";
    settings.ignored = [json("app.json")?.userIgnoreFilters].flat().filter((filter) => typeof filter === "string");
    settings.templates = [
      json("templates.json")?.folder,
      json("plugins/templater-obsidian/data.json")?.templates_folder,
    ]
      .map(text)
      .filter(Boolean);
    const daily = json("daily-notes.json");
    if (daily) settings.daily = { folder: text(daily.folder), format: text(daily.format) || "YYYY-MM-DD" };
  }
  const edn = fs.existsSync(path.join(root, "logseq/config.edn"))
    ? (read("logseq/config.edn", (source) => source.replace(/^\s*;.*$/gm, "")) ?? "")
    : undefined;
  if (
    edn !== undefined ||
    (settings.app === "none" && ["pages", "journals"].every((folder) => fs.existsSync(path.join(root, folder))))
  ) {
    const hidden = /:hidden\s*\[([^\]]*)\]/.exec(edn ?? "")?.[1]?.match(/(?<=")[^"\s][^"]*(?=")/g) ?? [];
    const format = /:journal\/file-name-format\s+"([^"]+)"/.exec(edn ?? "")?.[1] ?? "yyyy_MM_dd";
    settings.app = "logseq";
    settings.ignored.push(...hidden.map(trimSlashes));
    settings.daily ??= {
      folder: /:journals-directory\s+"([^"]+)"/.exec(edn ?? "")?.[1] ?? "journals",
      format: format.replaceAll("y", "Y").replaceAll("d", "D"),
    };
  }
  return settings;
}

const CONFLICT = /\((?:[^()/]{0,80} )?(?:conflicted copy|case conflict)[^/]*\)|\.sync-conflict-\d/i;
const LOGSEQ_COPIES = /(?:^|\/)logseq\/(?:bak|version-files)\//;

export const isConflictCopy = (file: string): boolean => CONFLICT.test(file);

/** Gives the reason why the vault's own settings or conventions leave a path out, if they do. */
export function skipRules(settings: VaultSettings): (file: string) => string | undefined {
  const filters = settings.ignored.filter(Boolean).map((filter): ((file: string) => boolean) => {
    try {
      const pattern = /^\/.+\/$/.test(filter) ? new RegExp(filter.slice(1, -1).normalize("NFC"), "i") : undefined;
      return (file) => pattern?.test(file) ?? fold(file).startsWith(fold(filter));
    } catch {
      // Obsidian passes over a filter that is no valid expression.
      return () => false;
    }
  });
  const { base, templates } = settings;
  // Naming an ignored folder as the root asks for its notes.
  const below = (tests: ((file: string) => boolean)[]) => tests.filter((matches) => base === "" || !matches(base));
  const [isIgnored, isTemplate] = [
    below(filters),
    below(templates.map((folder) => (file) => fold(file).startsWith(`${fold(folder)}/`))),
  ];
  return (file) => {
    if (isConflictCopy(file)) return "conflict-copy";
    if (LOGSEQ_COPIES.test(file)) return "backup";
    if (isTemplate.some((matches) => matches(base + file))) return "template";
    return isIgnored.some((matches) => matches(base + file)) ? "ignored" : undefined;
  };
}

/** The name by which the app links to a file. */
export function pageName(file: string, app: VaultSettings["app"]): string {
  const name = file.slice(file.lastIndexOf("/") + 1).replace(/\.md$/i, "");
  return app === "logseq" ? decodeTarget(name.replaceAll("___", "/")) : name;
}

/** A date (`2026-03-12`) in a moment.js format. */
function formatDate(date: string, format: string): string {
  if (/^YYYY\W?_?MM\W?_?DD$/.test(format))
    return format.replace("YYYY", date.slice(0, 4)).replace("MM", date.slice(5, 7)).replace("DD", date.slice(8));
  return loadPackage<typeof import("moment")>("moment").utc(date).format(format);
}

/** The date of the daily note at this path, if it is one. */
export function dailyDate(below: string, { daily, base }: VaultSettings): string | undefined {
  const file = base + below;
  if (!daily || (daily.folder && !fold(file).startsWith(`${fold(daily.folder)}/`))) return undefined;
  const name = file.slice(daily.folder ? daily.folder.length + 1 : 0).replace(/\.md$/i, "");
  if (!/\d\d/.test(name)) return undefined;
  const plain = datedName(name);
  if (plain && fold(formatDate(plain, daily.format)) === fold(name)) return plain;
  if (/^YYYY\W?_?MM\W?_?DD$/.test(daily.format)) return undefined;
  const parsed = loadPackage<typeof import("moment")>("moment").utc(name, daily.format);
  return parsed.isValid() && fold(parsed.format(daily.format)) === fold(name) ? parsed.format("YYYY-MM-DD") : undefined;
}

/** The date in a name such as `2026-03-12.md`, `2026_03_12.md` or `2026-03-12-stock-count.md`. */
export function datedName(file: string): string | undefined {
  const date = /(?:^|\/)(\d{4})[-_.]?(\d\d)[-_.]?(\d\d)(?!\d)[^/]*$/.exec(file)?.slice(1).join("-");
  return date && !Number.isNaN(Date.parse(date)) ? date : undefined;
}
