/** Over SMS a reaction travels as words in the phone's language, such as `Liked “Which gate?”`. People type such words too. */

import { remember } from "../../../base/memo.ts";
import type { ChatMessage } from "../chat.ts";

const VERB = String.raw`Liked|Loved|Disliked|Laughed at|Emphasi[sz]ed|Questioned|Reacted (?:\S+|with a \w+) to|Removed (?:\S+|an? \w+(?: mark)?) from`;
const TO_WORDS = new RegExp(`^(?:${VERB}) [“"].*[”"]$`, "s");
const TO_MEDIA = new RegExp(`^(?:${VERB}) an? (?:image|movie|video|attachment|audio message|contact|sticker)$`);
/** A quotation with a few words before or after it. */
const QUOTATION = /^[^\n“„«「"]{0,40}[“„«「"](.+)[”“»」"][^\n]{0,30}$/s;

/** A long message is quoted by its start. */
function quotesOneOf(text: string, earlier: Set<string>): boolean {
  const quoted = QUOTATION.exec(text)?.[1]?.trim() ?? "";
  const isCut = quoted.length > 1 && quoted.endsWith("…");
  return isCut ? [...earlier].some((one) => one.startsWith(quoted.slice(0, -1))) : quoted !== "" && earlier.has(quoted);
}

/**
 * Either doubt leaves more pending: what may be the owner's reaction answers nothing, and another's words are dropped only
 * when they surely are one.
 */
export function withoutReactions(messages: ChatMessage[]): ChatMessage[] {
  const chats = new Map<string, Set<string>>();
  return messages.filter(({ chat, fromMe, text }) => {
    const earlier = remember(chats, chat, () => new Set<string>());
    const [hasWording, quotes] = [TO_WORDS.test(text), quotesOneOf(text, earlier)];
    earlier.add(text);
    return !TO_MEDIA.test(text) && !(fromMe ? hasWording || quotes : hasWording && quotes);
  });
}
