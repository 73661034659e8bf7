import { expect, test } from "vitest";
import { freshClone, sh } from "../support/install.ts";
import { scratch, team } from "../support/team.ts";

test("it installs from a git URL, and a config can import it", async () => {
  const [clone, prefix] = [await freshClone(), scratch()];
  await sh(prefix, ["npm", "install", "--global", "--install-links", "--prefix", prefix, `git+file://${clone}`]);
  const config =
    'import { defineConfig } from "boot-payload";\nexport default defineConfig({ agents: { ops: { workspace: "ops" as string } } });';
  const ops = team({ "agents.config.ts": config });
  await sh(ops.dir, [`${prefix}/bin/feedback-log`, "--type", "session_close", "--summary", "It installs."]);
  expect(await sh(ops.dir, [`${prefix}/bin/boot-payload`, "compile", "--stdout"])).toContain("It installs.");
});
