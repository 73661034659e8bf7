import { OPEN } from "../../src/base/audience.ts";
import { merge } from "../../src/base/collected.ts";
import { createTokenCounter } from "../../src/base/tokens/count.ts";
import { createClean } from "../../src/clean/clean.ts";
import { assemble } from "../../src/payload/assemble.ts";
import { Layout } from "../../src/payload/layout.ts";
import { toItem } from "../../src/sources/custom/items.ts";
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
  kind: "note",
  id: `docs:${n}`,
  section: "Reference",
  trust: "own",
  audience: OPEN,
  title: `F${n % 13}/Note ${n}.md`,
  text: `${prose(n, words)} End ${n}.`,
  ...more,
});
export function message(n, hoursAgo, words = 20, more = {}) {
  const { text = `Message ${n}. ${prose(n, words)}`, group = "#ops" } = more;
  const [id, time] = [`slack:${n}`, NOW - hoursAgo * HOUR];
  const place = { section: "Slack", medium: "chat", group, where: group };
  return {
    kind: "message",
    id,
    key: String(n),
    ...place,
    trust: "external",
    audience: OPEN,
    author: "Ada",
    time,
    text,
    said: text,
    ...more,
  };
}
export const range = (length, make) => Array.from({ length }, (_, n) => make(n));

/** An item of the kind that its section holds. */
export const itemIn = ({ waits, parent, ...given }) => ({
  ...toItem(given, "ops", "UTC"),
  time: given.time,
  waits,
  parent,
});
