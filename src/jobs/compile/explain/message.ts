/** Why a message from Slack or a conversation is in or out. */

import type { Item, JudgedMessage } from "../../../base/item.ts";
import { isJudged, parentOf } from "../../../base/item.ts";
import { listed, plural } from "../../../base/text/strings.ts";
import type { Flaw } from "../../../base/verdict.ts";
import type { Agent } from "../../../config/schema.ts";
import type { Payload } from "../../../payload/assemble.ts";
import { TUNING } from "../../../payload/fit/tuning.ts";
import { type Builder, scaled } from "../build.ts";

interface Reason {
  why: string;
  fix?: string;
}

export type ExplainMessage = (message: JudgedMessage) => Reason;

export const ALIKE: [why: string, fix: string] = [
  "It is one of a run of messages that are nearly the same, of which a few are shown with a count.",
  "Pin it in Slack. `recall` has it.",
];

const FLAWS: Record<Flaw, string> = {
  alike: ALIKE[0],
  courtesy: "It says nothing by itself, as a greeting or thanks does.",
  paste: "It is only a paste or a link.",
  repeat: "A later message says the same, word for word.",
  slight: "It says too little that is new to its channel or named in the notes.",
  answer: "It is the agent's answer, and no turn that is kept needs it.",
  echo: "It is a post of ours, which only quotes others.",
};

/** What speaks for a message, as a sentence. */
function groundsOf({ verdict: { grounds }, signs, isOwners }: JudgedMessage): string {
  const { words, note, replies } = grounds;
  const all = [
    words.length > 0 && `its rarest words in its channel are ${listed(words.map((word) => `"${word}"`))}`,
    note && `it shares words with ${note.title}${note.isAfterEdit ? "" : ", which was edited later"}`,
    isOwners && "the owner said it",
    signs?.isPinned && "it is pinned",
    replies > 0 && `it has ${plural(replies, "reply", "replies")}`,
    signs?.reactions && `it has ${plural(signs.reactions, "reaction")}`,
  ].filter(Boolean);
  return all.length > 0 ? ` For it: ${all.join("; ")}.` : "";
}

/** How a shown message needs another, if it does. */
function needOf(shown: Item, id: string): string | undefined {
  if (!isJudged(shown)) return undefined;
  if (shown.verdict.followUps.includes(id)) return `It follows up ${shown.id}, which is not shown without it.`;
  const isContext = shown.verdict.question === id || parentOf(shown)?.id === id;
  return isContext ? `${shown.id} makes no sense without it.` : undefined;
}

export function messageExplainer(payload: Payload, agent: Agent, { layout }: Builder): ExplainMessage {
  const shown = payload.sections.flatMap((section) => section.shown);
  const { share } = agent.history;
  const earlier = payload.sections.find(({ title }) => title === "Earlier");
  const hasItsShare =
    share < 1 && (earlier ? scaled(earlier.size, agent) : 0) / agent.budget.tokens > share - TUNING.historyStep;

  function whyIn(message: JudgedMessage, isWhole: boolean): Reason {
    const { id, section, group, time = 0, verdict } = message;
    const isThinned = payload.omissions.some((other) => other.group === group && (other.thinnedAt ?? 0) >= time);
    if (section !== "Earlier" && !isThinned) return { why: "It is in the part of its window that stays whole." };
    const need = shown.map(({ item }) => needOf(item, id)).find(Boolean);
    if (verdict.flaw || !isWhole)
      return {
        why:
          need ??
          (verdict.grounds.changesValue ? "It changes a value in something that is kept." : "There was room for it."),
      };
    return { why: `${need ?? "It is among the most worth keeping in its channel."}${groundsOf(message)}` };
  }

  function whyOut(message: JudgedMessage): Reason {
    const { section, weight, medium, verdict } = message;
    const isOld = section === "Earlier";
    const lead = isOld ? "It is from before its window." : "Its window does not fit whole.";
    if (isOld && share === 0) return { why: `${lead} Earlier is turned off.`, fix: "Raise history.share." };
    if (weight === 0) return { why: `${lead} Its channel has the weight 0.`, fix: "Raise it in slack.weights." };
    if (verdict.flaw && (isOld || verdict.flaw !== "slight")) {
      const fix = medium === "chat" ? "Pin it in Slack. `recall` has it." : "`recall` has it.";
      return { why: `${lead} ${FLAWS[verdict.flaw]}`, fix };
    }
    const isShared = medium === "chat" && agent.slack.channels.length > 1;
    return {
      why: `${lead} The room went to messages that are worth more for their size.${groundsOf(message)}`,
      fix:
        isOld && hasItsShare
          ? "Raise history.share."
          : `Raise budget.tokens${isShared ? ", or its channel in slack.weights" : ""}.`,
    };
  }

  return (message) => {
    const { item, form } = shown.find((one) => one.item.id === message.id) ?? {};
    const { why, fix } = form === undefined ? whyOut(message) : whyIn(message, form === "whole");
    const trimmed =
      item && isJudged(item) && item.isTrimmed ? " Its pastes and previews are left out; `recall` has them." : "";
    return { why: layout.label(why + trimmed), fix };
  };
}
