/** The few lines by which a runtime that runs our code in its own process finds that code. */

import fs from "node:fs";
import { pathToFileURL } from "node:url";
import { builtFile } from "../base/files/install.ts";
import { parseJson } from "../base/text/json.ts";

/** A module whose default export is what `maker`, of our built `module`, makes of these options. */
export function stubText(module: string, maker: string, options: object): string {
  const url = JSON.stringify(pathToFileURL(builtFile(module)).href);
  return `// Written by \`boot-payload wire\`.\nimport { ${maker} } from ${url};\n\nexport default ${maker}(${JSON.stringify(options, null, 2)});\n`;
}

export const stubOptions = (text: string): unknown => parseJson(/\((\{.*\})\);\s*$/s.exec(text)?.[1] ?? "");

/** Why a stub does not serve this payload, if it does not. */
export function stubTrouble(text: string, payload: string): string | undefined {
  const module = /from "(file:[^"]+)"/.exec(text)?.[1];
  if (!module || !fs.existsSync(new URL(module))) return "Its hook imports a boot-payload that has moved.";
  return text.includes(JSON.stringify(payload)) ? undefined : "Its hook serves another file.";
}
