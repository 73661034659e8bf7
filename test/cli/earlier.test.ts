import { expect, test } from "vitest";
import { exportTeam } from "../support/export.ts";
import { DAY, NOW, NOW_ISO, section } from "../support/team.ts";

const messages = Array.from({ length: 60 }, (_, n) => ({
  ts: `${(NOW - (30 + n) * DAY) / 1000}.000100`,
  user: "U1",
  text: `Oven number ${n} is mended, and the baker may use it again.`,
}));
const crowded = () => exportTeam(messages, { agent: { budget: { tokens: 4000 } } });

test("the report and the status page say that Earlier is a selection", async () => {
  const ops = crowded();
  const { stdout } = await ops.cli(["compile", "--now", NOW_ISO]);
  await ops.cli(["status", "--html", "status.html", "--now", NOW_ISO]);
  for (const text of [stdout, ops.read("status.html")])
    expect(text).toMatch(/Earlier is a selection of \d+ older items/);
});

test("explain names Slack's settings for a message that Earlier has no room for", async () => {
  const ops = crowded();
  const earlier = section((await ops.compile()).text, "Earlier");
  const { text } = messages.find((message) => !earlier.includes(message.text));
  const { items } = JSON.parse((await ops.cli(["explain", text, "--json", "--now", NOW_ISO])).stdout);
  expect(items).toMatchObject([{ section: "Earlier", form: "none", fix: expect.stringContaining("history.share") }]);
});
