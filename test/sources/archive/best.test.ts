import fc from "fast-check";
import { expect, test } from "vitest";
import { bestOf } from "../../../src/sources/archive/best.ts";
import { takeIn } from "../../../src/sources/archive/deletions.ts";
import { Archive } from "../../../src/sources/archive/store.ts";
import { itemMaker } from "../../../src/sources/slack/view.ts";
import { tsAt } from "../../support/slack.ts";
import { DAY, NOW, prose } from "../../support/team.ts";

test("after any additions, deletions and days, the short list gives what a fresh reading gives", () => {
  const step = fc.record({
    add: fc.array(fc.record({ hoursAgo: fc.nat(1500), words: fc.nat(30), changes: fc.boolean() }), {
      maxLength: 30,
      size: "max",
    }),
    remove: fc.option(fc.tuple(fc.nat(60), fc.nat(30))),
    days: fc.nat(9),
  });
  const property = fc.property(fc.array(step, { maxLength: 8 }), (steps) => {
    const archive = new Archive("", "memory");
    const archives = [{ name: "a", archive, toItem: itemMaker({ id: "C1", label: "#a" }) }];
    let [list, now] = [undefined, NOW];
    for (const { add, remove, days } of steps) {
      archive.put(
        add.map(({ hoursAgo, words, changes }) => ({
          ts: tsAt(hoursAgo),
          author: "Ada",
          text: `${prose(words, words)} ${changes ? "is now" : "is"} $5`,
        })),
        (fresh) => fresh,
      );
      const posts = remove ? [NOW - remove[0] * DAY, NOW - (remove[0] - remove[1]) * DAY] : undefined;
      takeIn(archive, [], { posts, served: new Set(), replies: new Map(), deleted: [] });
      now += days * DAY;
      const wanted = { since: now - 60 * DAY, before: now - 7 * DAY, until: null, tokens: 100 };
      const [warm, cold] = [bestOf(archives, wanted, list), bestOf(archives, wanted)];
      expect(warm.best.map(({ message }) => message.ts).sort()).toEqual(
        cold.best.map(({ message }) => message.ts).sort(),
      );
      list = warm.list;
    }
  });
  fc.assert(property);
});
