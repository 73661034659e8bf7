import { merge } from "../../src/base/item.ts";
import { createTokenCounter } from "../../src/base/tokens/count.ts";
import { createClean } from "../../src/clean/clean.ts";
import { assemble } from "../../src/payload/assemble.ts";
import { Layout } from "../../src/payload/layout.ts";
import { HOUR, NOW, prose } from "./team.ts";

const countTokens = createTokenCounter();

/** The payload of these items, with no file read. */
export function build(items, budget, now = NOW) {
  const layout = new Layout({ clean: createClean(), countTokens, zone: "UTC" });
  const limits = { chars: Number.POSITIVE_INFINITY, bytes: Number.POSITIVE_INFINITY, ...budget };
  return assemble(merge([{ items }]), {
    name: "ops",
    flags: "--agent ops",
    budget: limits,
    now,
    zone: "UTC",
    light: false,
    taskDays: 14,
    valueTables: { remember: (_id, _basis, make) => make() },
    history: { share: 0.25, dailyNotesSince: 0 },
    layout,
  });
}

export const note = (n, words, more = {}) => ({
  id: `docs:${n}`,
  section: "Reference",
  trust: "own",
  group: `F${n % 13}`,
  title: `F${n % 13}/Note ${n}.md`,
  text: `${prose(n, words)} End ${n}.`,
  ...more,
});
export const message = (n, hoursAgo, words = 20, more = {}) => ({
  id: `slack:${n}`,
  section: "Slack",
  trust: "external",
  group: "#ops",
  title: "Ada",
  time: NOW - hoursAgo * HOUR,
  text: `Message ${n}. ${prose(n, words)}`,
  ...more,
});
export const range = (length, make) => Array.from({ length }, (_, n) => make(n));
