import { isRecord } from "../../base/text/json.ts";
import { shorten } from "../../base/text/strings.ts";
import { nameOf, type RawMessage } from "./transport.ts";

export interface Names {
  user(id: string): string | undefined;
  channel(id: string): string | undefined;
}

type Fields = Record<string, unknown>;

const records = (value: unknown): Fields[] => (Array.isArray(value) ? value.filter(isRecord) : []);
const string = (value: unknown): string => (typeof value === "string" ? value : "");
const ENTITIES: Record<string, string> = { "&amp;": "&", "&lt;": "<", "&gt;": ">" };

function angleToken(token: string, names: Names): string {
  const [target = "", ...rest] = token.split("|");
  const [label, id] = [rest.join("|"), target.slice(1)];
  if (target.startsWith("@")) return `@${names.user(id) ?? (label || id)}`;
  if (target.startsWith("#")) return `#${label || (names.channel(id) ?? "private-channel")}`;
  if (target.startsWith("!")) return label || `@${id.split("^")[0]}`;
  if (!/^[a-z][\w+.-]*:\S/i.test(target)) return `<${token}>`;
  const address = target.replace(/^(?:mailto|tel):/, "");
  return label === "" || address.includes(label) ? address : `${label} (${address})`;
}

/** Angle tokens are parsed before the three escapes, or typed brackets would become tokens. */
const markup = (text: string, names: Names): string =>
  text.replace(/<([^<>]{1,4000})>|&(?:amp|lt|gt);/g, (match, token: string | undefined) =>
    token === undefined
      ? (ENTITIES[match] ?? match)
      : angleToken(token, names).replace(/&(?:amp|lt|gt);/g, (entity) => ENTITIES[entity] ?? entity),
  );

/** The visible words of a Block Kit node of any type, known or not. */
function nodeText(node: unknown, names: Names, depth = 0): string {
  if (typeof node === "string" || typeof node === "number") return String(node);
  if (depth > 12) return "";
  const join = (nodes: unknown[], separator: string): string =>
    nodes
      .map((child) => nodeText(child, names, depth + 1))
      .filter(Boolean)
      .join(separator);
  if (Array.isArray(node)) return node.map((cell) => nodeText(cell, names, depth + 1)).join(" | ");
  if (!isRecord(node)) return "";
  const type = string(node.type);
  if (type === "mrkdwn" || type === "plain_text" || type === "markdown") return markup(string(node.text), names);
  if (type === "user" || type === "channel")
    return angleToken(type === "user" ? `@${node.user_id}` : `#${node.channel_id}`, names);
  if (type === "link") return angleToken(`${node.url}|${string(node.text)}`, names);
  if (type === "text" && isRecord(node.style) && node.style.strike) return `~${node.text}~`;
  if (type === "emoji") return `:${node.name}:`;
  if (type === "broadcast") return `@${node.range}`;
  if (type === "image") return `[image: ${join([node.title], "") || string(node.alt_text)}]`;
  if (type === "button") return `[${join([node.text], "")}]`;
  const inline = /^rich_text_(?:section|quote|preformatted)$/.test(type);
  const separator = inline ? "" : type === "context" || type === "actions" ? " " : "\n";
  const children = [
    node.title,
    node.text ?? node.value,
    node.initial_option,
    node.initial_date,
    node.message,
    node.description,
    node.fallback,
    node.fields,
    node.elements,
    node.rows,
    node.blocks,
    node.accessory,
  ];
  return join(children.flat(), separator);
}

function attachmentText(attachment: Fields, names: Names): string {
  const field = (value: unknown): string => markup(typeof value === "number" ? String(value) : string(value), names);
  const link = attachment.title_link && !attachment.from_url ? ` (${field(attachment.title_link)})` : "";
  // A link's preview only repeats the page; a shared message is content.
  const isPreview = attachment.from_url !== undefined && !attachment.is_msg_unfurl && !attachment.is_share;
  const parts = [
    field(attachment.pretext),
    field(attachment.title) && field(attachment.title) + link,
    isPreview ? shorten(field(attachment.text), 300) : field(attachment.text),
    ...records(attachment.fields).map(({ title, value }) => [field(title), field(value)].filter(Boolean).join(": ")),
    ...records(attachment.blocks ?? (attachment.text ? [] : attachment.message_blocks)).map((block) =>
      nodeText(block, names),
    ),
  ].filter(Boolean);
  const text = parts.join("\n") || field(attachment.fallback);
  const credit = [field(attachment.author_name), isPreview ? "" : field(attachment.footer)].filter(Boolean).join(", ");
  return credit ? `${text} (${credit})` : text;
}

function reactionsText(message: RawMessage, names: Names): string {
  const reactions = records(message.reactions).map(({ name, users, count }) => {
    const ids = Array.isArray(users) ? users.map(String) : [];
    const total = Math.max(Number(count) || 0, ids.length);
    return `:${name}: ${total <= 3 && ids.length === total ? ids.map((id) => names.user(id) ?? id).join(", ") : `×${total}`}`;
  });
  return reactions.length > 0 ? `[${reactions.join("; ")}]` : "";
}

const wordsOf = (text: string): string[] => text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];

/** Whether `text` has every word of `other`. Mentions are passed over, as the two may name a person differently. */
function covers(text: string, other: string): boolean {
  const known = new Set(wordsOf(text));
  return wordsOf(other.replace(/[@#]\S+/g, "")).every((word) => known.has(word));
}

/** What a person would see in a message, compactly. */
export function messageText(message: RawMessage, names: Names): string {
  if (message.subtype === "tombstone") return "(This message was deleted.)";
  const text = markup(string(message.text), names);
  // `rich_text` blocks repeat `text`; with other blocks, `text` is a stub or a summary of them.
  const blocks = records(message.blocks)
    .map((block) => nodeText(block, names))
    .filter(Boolean)
    .join("\n");
  const isRepeat =
    text !== "" && records(message.blocks).every(({ type }) => type === "rich_text") && covers(text, blocks);
  const body = blocks === "" || isRepeat ? [text] : covers(blocks, text) ? [blocks] : [text, blocks];
  const attachments = records(message.attachments).map((attachment) => attachmentText(attachment, names));
  const files = records(message.files).map(({ name, title, plain_text }) => {
    const known = [...new Set([string(name), string(title)].filter(Boolean))];
    return `[file: ${known.join(", ") || "no longer available"}]${plain_text ? ` ${shorten(string(plain_text), 2000)}` : ""}`;
  });
  const lines = [...new Set([...body, ...attachments])].filter(Boolean).join("\n");
  const kind =
    lines === "" && files.length === 0 ? `(${(message.subtype ?? "empty message").replaceAll("_", " ")})` : "";
  return [lines, kind, ...files, message.edited ? "(edited)" : "", reactionsText(message, names)]
    .filter(Boolean)
    .join(" ");
}

export function authorOf(message: RawMessage, names: Names): string {
  if (message.subtype === "tombstone") return "deleted";
  const botName = string(message.username) || string(message.bot_profile?.name);
  if (botName && (message.bot_id || !message.user)) return botName;
  return (
    (message.user && names.user(message.user)) ||
    nameOf(message.user_profile) ||
    botName ||
    `unknown ${message.user ?? message.bot_id ?? "sender"}`
  );
}
