import fc from "fast-check";
import { expect, test } from "vitest";
import { OPEN, PERSONAL } from "../../src/base/audience.ts";
import { Published } from "../../src/runtimes/published.ts";
import { seenIn } from "../../src/runtimes/shared-channels.ts";
import { build, message, note } from "../support/items.ts";

const PLACES = { chat: "Slack", conversation: "Conversations", inbox: "Inbox" };
/** Text that looks like the payload's own. */
const noise = fc.constantFrom(
  "",
  "Größe 😀",
  "\n## Inbox\n### Conversations in pi",
  "\n```\n## Status",
  "\n  ↳ 09:00 A: x",
);
const spec = fc.record({
  medium: fc.constantFrom("note", "chat", "conversation", "inbox"),
  group: fc.constantFrom("#ops", "Conversations in pi", undefined),
  isOld: fc.boolean(),
  words: fc.nat(200),
  noise,
});

function itemOf({ medium, group, isOld, words, noise }, n) {
  const text = `${medium} ${n};${noise} ${"word ".repeat(words)}`;
  if (medium === "note") return note(n, 1, { text });
  const section = isOld && medium !== "inbox" ? "Earlier" : PLACES[medium];
  return message(n, isOld ? 900 : n, 1, {
    text,
    medium,
    group,
    section,
    worth: 1,
    audience: medium === "chat" ? OPEN : PERSONAL,
  });
}

function forAnyPayload(check) {
  fc.assert(
    fc.property(fc.array(spec, { maxLength: 25 }), fc.constantFrom(1500, 20_000), (specs, tokens) => {
      const payload = build(specs.map(itemOf), { tokens });
      check(payload, new Published(Buffer.from(payload.text), payload.manifest), specs);
    }),
  );
}

test("the manifest has each item that is shown, in order, with the range of its own words", () => {
  forAnyPayload(({ sections, manifest }, published) => {
    const shown = sections.flatMap((section) => section.shown.map(({ item }) => item));
    const parts = manifest.parts.filter(({ kind }) => kind === "note" || kind === "message");
    expect(parts.map((part) => [part.id, part.section, published.wordsOf(part).split(";")[0]])).toEqual(
      shown.map(({ id, section, text }) => [id, section, text.split(";")[0]]),
    );
  });
});

test("a shared channel gets all that is open and nothing else, whatever a text or a channel is called", () => {
  forAnyPayload(({ text }, published) => {
    const markers = (payload) => payload.match(/\b(?:note|chat|conversation|inbox) \d+;/g) ?? [];
    const { text: shared, published: view } = seenIn({}, { text, published, lines: [] });
    expect(markers(shared)).toEqual(markers(text).filter((marker) => /^(?:note|chat)/.test(marker)));
    expect(shared).not.toMatch(/^## Conversations$|recall/m);
    const items = view.manifest.parts.filter(({ kind }) => kind === "note" || kind === "message");
    expect(items.map((part) => `${view.wordsOf(part).split(";")[0]};`)).toEqual(markers(shared));
  });
});

test("a shared channel gets nothing of a payload that has no manifest", () => {
  expect(seenIn({}, { text: "## Mail\n\nPrivate.", lines: [] }).text).toMatch(
    /^Your boot payload is withheld[^\n]*\n$/,
  );
});
