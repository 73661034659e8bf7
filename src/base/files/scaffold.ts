import fs from "node:fs";
import path from "node:path";

export interface Scaffolded {
  created: string[];
  /** Files that were there already, and were left as they are. */
  kept: string[];
}

/** Writes each file that does not exist yet. A name that ends in a slash is a folder. */
export function scaffold(files: Record<string, string>): Scaffolded {
  const result: Scaffolded = { created: [], kept: [] };
  for (const [file, text] of Object.entries(files)) {
    const exists = fs.lstatSync(file, { throwIfNoEntry: false }) !== undefined;
    result[exists ? "kept" : "created"].push(file);
    if (exists) continue;
    fs.mkdirSync(file.endsWith("/") ? file : path.dirname(file), { recursive: true });
    if (!file.endsWith("/")) fs.writeFileSync(file, text, { flag: "wx" });
  }
  return result;
}
