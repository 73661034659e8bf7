import { digest } from "../../base/hash.ts";
import type { Item, Warning } from "../../base/item.ts";
import { type Memo, oncePerOptions, remember } from "../../base/memo.ts";
import { withFields } from "../../base/objects.ts";
import type { Text } from "../../base/text/packed.ts";
import { pack, unpack, utf8Of } from "../../base/text/packed.ts";
import { applyEdits, editsFor } from "../../base/text/prose.ts";
import { linkResolver, splitLink } from "./links.ts";
import type { NoteFacts } from "./parse.ts";
import { passageOf } from "./passage.ts";
import { maskNoteCode } from "./tidy.ts";

const MAX_DEPTH = 4;
const MOST_EMBEDS = 200;
const BLOCK_REFERENCE = /\(\(([\da-f-]{36})\)\)/g;

/** A note that the agent may see. */
export interface Page {
  /** The `docs` root that it lies in, if any. */
  root?: string;
  path: string;
  linkNames?: string[];
  note: NoteFacts;
  item: Item;
}

/** Completes a page's item: block references become their text, and embeds are attached as excerpts. */
export type Expand = (page: Page, warn: (warning: Warning) => void) => Item;

/** Finding a passage takes a parse of its note. So where it lies is remembered, and none of its words. */
function passageIn(text: Text, fragment: string, memo: Memo): Text | undefined {
  if (fragment === "") return text;
  if (typeof text === "string") return passageOf(text, fragment);
  const place = memo(digest(`${text.digest}#${fragment}`), () => {
    const passage = pack(passageOf(unpack(text), fragment) ?? "");
    return { ...passage, within: undefined, start: utf8Of(text).indexOf(utf8Of(passage)) };
  });
  // A block is shown without its id, and so may not stand in the note word for word.
  if (place.start < 0) return passageOf(unpack(text), fragment);
  const { start, size, length } = place;
  return { within: text.within, start: text.start + start, size, length, digest: place.digest };
}

/** An embed can reach only `pages`, so never a private or excluded note. */
export function embedsWithin(pages: Page[], memo: Memo): Expand {
  const resolverIn = oncePerOptions((root?: string) =>
    linkResolver(pages.filter((page) => root === undefined || page.root === root)),
  );
  /** Roots can hold the same names, and a link means the one in its own. */
  const resolve = (link: string, { root, path }: Page): Page | undefined =>
    resolverIn(root)(link, path) ?? resolverIn(undefined)(link, path);
  let blocks: Map<string, { page: Page; text: string }> | undefined;
  const blockOf = (id: string): { page: Page; text: string } | undefined => {
    blocks ??= new Map(
      pages.flatMap((page) =>
        Object.entries(page.note.blocks ?? {}).map(([key, text]) => [key, { page, text }] as const),
      ),
    );
    return blocks.get(id);
  };

  function withReferences(text: string, depth = 1): string {
    if (depth > MAX_DEPTH || text.search(BLOCK_REFERENCE) < 0) return text;
    let count = 0;
    const edits = editsFor(maskNoteCode(text), BLOCK_REFERENCE, ([, id = ""]) => {
      const line = blockOf(id)
        ?.text.split("\n", 1)[0]
        ?.replace(/^- (?:#+ )?/, "");
      // References that multiply at each level would otherwise grow without bound.
      return line === undefined || (depth > 1 && ++count > 3)
        ? undefined
        : `(${withReferences(line.slice(0, 1000), depth + 1)})`;
    });
    return applyEdits(text, edits);
  }

  const excerpts = new Map<string, { excerpt?: Item }>();
  function locate(link: string, from: Page): { page: Page; excerpt: Item } | undefined {
    const blockId = /^\(\((.+)\)\)$/.exec(link)?.[1];
    const block = blockId === undefined ? undefined : blockOf(blockId);
    const { note, fragment } = block ? { note: "", fragment: link } : splitLink(link);
    const page = block?.page ?? (note === "" ? from : resolve(note, from));
    if (!page) return undefined;
    const { id, title, section, trust, file, place } = page.item;
    const { excerpt } = remember(excerpts, `${id}#${fragment}`, () => {
      const text = block?.text ?? passageIn(page.item.text, fragment, memo);
      const name = fragment && !block ? `${title}#${fragment}` : title;
      return text?.length
        ? {
            excerpt: {
              id: `${id}#${fragment}`,
              excerptOf: id,
              takenFrom: place,
              title: name,
              section,
              trust,
              file,
              text: block || page.note.refers ? withReferences(unpack(text)) : text,
            },
          }
        : {};
    });
    return excerpt && { page, excerpt };
  }

  /** The passages that a page embeds, and those that they embed in turn. */
  function excerptsOf(host: Page, warn: (warning: Warning) => void): Item[] {
    const embeds = new Set<Item>();
    let level = (host.note.embeds ?? []).map((link) => ({ link, from: host }));
    for (let depth = 1; level.length > 0; depth++) {
      const found = level.flatMap(({ link, from }) => locate(link, from) ?? []);
      level = [];
      for (const { page, excerpt } of found) {
        if (page === host || embeds.has(excerpt)) continue;
        if (depth > MAX_DEPTH || embeds.size >= MOST_EMBEDS) {
          const message = `embeds deeper than ${MAX_DEPTH}, or past the first ${MOST_EMBEDS}, stay links, from ${excerpt.title} on.`;
          warn({ source: "docs", path: host.path, message });
          return [...embeds];
        }
        embeds.add(excerpt);
        const inner = page.note.embeds?.filter((link) => unpack(excerpt.text).includes(`[[${link}]]`)) ?? [];
        level.push(...inner.slice(0, MOST_EMBEDS).map((link) => ({ link, from: page })));
      }
    }
    return [...embeds];
  }

  return (host, warn) => {
    const item = host.note.refers ? { ...host.item, text: withReferences(unpack(host.item.text)) } : host.item;
    const embeds = host.note.embeds ? excerptsOf(host, warn) : [];
    return embeds.length > 0 ? withFields(item, { embeds }) : item;
  };
}
