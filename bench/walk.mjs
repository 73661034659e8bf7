// The least that any tool must do: list a folder and read each note.
import fs from "node:fs";
import path from "node:path";

for (const entry of fs.readdirSync(process.argv[2], { recursive: true, withFileTypes: true })) {
  if (entry.name.endsWith(".md")) fs.readFileSync(path.join(entry.parentPath, entry.name), "utf8");
}
