import type { Item, Message } from "../../base/item.ts";
import { isMessage } from "../../base/item.ts";
import { groupBy } from "../../base/maps.ts";
import { MINUTE } from "../../base/time/zone.ts";

/** A message can wait this long for the agent's turn. */
const SAME_TIME = 30 * MINUTE;

/** What Slack and a runtime write differently: addresses, emoji, and our own additions. */
const NOT_WORDS = /\w+:\/\/[^\s|>)]+|:[\w+-]+:|\[[^\]]*\]|\(edited\)/g;
/** What tells two people of one name apart. */
const NAMESAKE = String.raw`(?: \([^()]{1,60}\))?`;
/** A runtime may drop a mention, which Slack writes as a name of one to three words. */
const MENTIONS = [0, 1, 2].map(
  (more) => new RegExp(String.raw`<[@#!][^<>]*>|[@#]\S+(?: \p{Lu}\S*){0,${more}}${more > 0 ? NAMESAKE : ""}`, "gu"),
);

/** The ways in which a message can be read, as words and numbers alone. */
function readingsOf(text: string): string[] {
  const plain = text.replace(NOT_WORDS, "");
  return MENTIONS.map(
    (mention) =>
      plain
        .replace(mention, "")
        .toLowerCase()
        .match(/\p{N}+(?:[.,:]\p{N}+)*|\p{L}+/gu)
        ?.join(" ") ?? "",
  );
}

/** All items, less the turns of conversations that Slack has too. An answer that Slack lacks stays. */
export function withoutEchoes(items: Item[]): Item[] {
  const messages = items.filter(isMessage);
  const spoken = messages.filter(({ medium }) => medium === "conversation");
  if (spoken.length === 0) return items;
  const slotOf = ({ time = 0 }: Item): number => Math.floor(time / SAME_TIME);
  const slots = new Set(spoken.flatMap((item) => [-1, 0, 1].map((step) => slotOf(item) + step)));
  const posts = messages.filter((item) => item.medium === "chat" && slots.has(slotOf(item)));
  const bySlot = groupBy(
    posts.map((item) => ({ slot: slotOf(item), readings: readingsOf(item.text) })),
    ({ slot }) => slot,
  );
  const isEcho = (item: Message): boolean => {
    const near = [-1, 0, 1]
      .flatMap((step) => bySlot.get(slotOf(item) + step) ?? [])
      .flatMap(({ readings }) => readings);
    // An answer was shortened, so only its start can be compared.
    const isCut = item.parent !== undefined && item.text.includes("…");
    const text = isCut ? item.text.slice(0, item.text.lastIndexOf("…")) : item.text;
    const isSame = (said: string, posted: string): boolean =>
      isCut ? posted.startsWith(said.slice(0, -1)) : said === posted;
    return readingsOf(text).some((said) => said !== "" && near.some((posted) => isSame(said, posted)));
  };
  const echoes = new Set(spoken.filter(isEcho).map(({ id }) => id));
  return items
    .filter(({ id }) => !echoes.has(id))
    .map((item) =>
      isMessage(item) && item.parent && echoes.has(item.parent.id) ? { ...item, parent: undefined } : item,
    );
}
