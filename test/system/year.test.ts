import fs from "node:fs";
import { expect, test } from "vitest";
import { review } from "../../src/jobs/review/review.ts";
import { appendFeedback } from "../../src/sources/feedback/append.ts";
import { DAY, HOUR, NOW, team } from "../support/team.ts";

const GOODS =
  "apron basket candle dish easel flask globe hamper inkwell jug kettle lamp mirror napkin oilcan pitcher quilt rug stool tray".split(
    " ",
  );
const priced = (goods, price) => `The ${goods} costs ${price} euros`;

test.each([
  ["one note and one channel, by --replaces", () => "all", "replaces"],
  ["a note and a channel for each subject, by --replaces", (goods) => goods, "replaces"],
  ["one note and one channel, by --supersedes and --replaces", () => "all", "supersedes"],
])("a year of daily corrections and reviews stays small and current: %s", async (_, fileOf, link) => {
  const ops = team({ "vault/.keep": "" });
  for (const goods of GOODS) fs.appendFileSync(ops.at(`vault/${fileOf(goods)}.md`), `${priced(goods, 100)}.\n`);
  const config = await ops.config();
  const current = new Map(GOODS.map((goods) => [goods, { price: 100 }]));
  for (let day = 0; day < 365; day++) {
    const [goods, now] = [GOODS[day % GOODS.length], NOW + day * DAY];
    const { price, id } = current.get(goods);
    const entry = {
      type: "preference_correction",
      summary: `${priced(goods, price + 1)}.`,
      channel: fileOf(goods),
      replaces: priced(goods, price),
      supersedes: link === "supersedes" ? id : undefined,
    };
    current.set(goods, { price: price + 1, id: appendFeedback(entry, config.agents[0], now).id });
    expect((await review(config, { now: now + HOUR })).applied).toHaveLength(1);
    if (day % 28 !== 0 || day === 0) continue;

    const { text, stats } = await ops.compile({ now: now + 2 * HOUR });
    expect(stats.tokens).toBeLessThan(3000);
    expect(stats.warnings.filter(({ path }) => path.startsWith("memory/"))).toEqual([]);
    // What each line leaves the agent to believe: the price in its mark, else its own.
    const lines = text.split("\n").filter((line) => !line.includes("Replaces the wording"));
    const believed = new Set(lines.flatMap((line) => line.match(/The \w+ costs \d+ euros/g)?.at(-1) ?? []));
    expect([...believed].sort()).toEqual([...current].map(([name, latest]) => priced(name, latest.price)));
  }
});
