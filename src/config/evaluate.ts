import { builtFile } from "../base/files/install.ts";
import { isRecord } from "../base/text/json.ts";

/** Runs a config that is code, and gives its default export. Only a process of `callIsolated` may call this. */
export async function evaluate(source: string, filename: string): Promise<unknown> {
  const { createJiti } = await import("jiti");
  // The alias lets a config import us under a global install, where no node_modules lies above it.
  const jiti = createJiti(filename, {
    alias: { "boot-payload": builtFile("index.js") },
    moduleCache: false,
    interopDefault: false,
  });
  const module = await jiti.evalModule(source, { filename, async: true, forceTranspile: true });
  return isRecord(module) && "default" in module ? module.default : module;
}
