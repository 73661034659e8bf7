import { expect, test } from "vitest";
import { exportTeam } from "../../support/export.ts";
import { NOW_ISO } from "../../support/team.ts";

const said = (time, text) => ({ ts: (Date.parse(time) / 1000).toFixed(6), user: "U1", text });

/** A team whose messages lie on both sides of a change of the clocks, and a compile that says whether it started Intl. */
function onBothSides() {
  const ops = exportTeam([said("2026-03-08T06:30:00Z", "Before."), said("2026-03-08T07:30:00Z", "After.")]);
  async function compile(timezone, before = "") {
    ops.configure({ slack: { channels: ["ops"] } }, { timezone, slack: { export: "export" } });
    ops.write({
      "ops/memory/working-context.md": `Run ${performance.now()}.`,
      "watch.cjs": `${before}; Intl.DateTimeFormat = class extends Intl.DateTimeFormat { constructor(...args) { super(...args); console.error("Intl"); } };`,
    });
    const env = { NODE_OPTIONS: `--require ${JSON.stringify(ops.at("watch.cjs"))}` };
    const { stderr } = await ops.cli(["compile", "--now", NOW_ISO], { env });
    const clocks = ops.read("ops/memory/boot-payload.md").match(/^\d\d:\d\d/gm);
    return { clocks, startedIntl: stderr.includes("Intl") };
  }
  return compile;
}

test("a later compile gives the same times from the offsets that the first one kept", async () => {
  const compile = onBothSides();
  expect(await compile("America/New_York")).toEqual({ clocks: ["01:30", "03:30"], startedIntl: true });
  expect(await compile("America/New_York")).toEqual({ clocks: ["01:30", "03:30"], startedIntl: false });
});

test("kept offsets serve neither another zone nor other rules", async () => {
  const compile = onBothSides();
  await compile("America/New_York");
  expect((await compile("Europe/Berlin")).clocks).toEqual(["07:30", "08:30"]);
  const upgrade = 'Object.defineProperty(process.versions, "tz", { value: "2099a" })';
  expect((await compile("Europe/Berlin", upgrade)).startedIntl).toBe(true);
});
