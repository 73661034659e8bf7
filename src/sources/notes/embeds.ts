import type { Warning } from "../../base/collected.ts";
import type { Note } from "../../base/item.ts";
import { referenceTo } from "../../base/item.ts";
import { lazy, oncePerOptions, remember } from "../../base/memo.ts";
import { applyEdits, editsFor } from "../../base/text/prose.ts";
import { linkResolver, splitLink } from "./links.ts";
import type { ParsedNote } from "./parse.ts";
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
  note: ParsedNote;
  item: Note;
}

type Warn = (warning: Warning) => void;

/** Resolves embeds and block references. They can reach only `pages`, so never a private or excluded note. */
export class Embeds {
  private readonly pages: Page[];
  private readonly excerpts = new Map<string, { excerpt?: Note }>();
  private readonly resolverIn = oncePerOptions((root?: string) =>
    linkResolver(this.pages.filter((page) => root === undefined || page.root === root)),
  );
  private readonly blocks = lazy(() => {
    const blocksOf = (page: Page) =>
      Object.entries(page.note.blocks ?? {}).map(([id, text]) => [id, { page, text }] as const);
    return new Map(this.pages.flatMap(blocksOf));
  });

  constructor(pages: Page[]) {
    this.pages = pages;
  }

  /** Completes a page's item: block references become their text, and embeds are attached as excerpts. */
  expand(host: Page, warn: Warn): Note {
    const item = host.note.refers ? { ...host.item, text: this.withReferences(host.item.text) } : host.item;
    const embeds = host.note.embeds ? this.excerptsOf(host, warn) : [];
    return embeds.length > 0 ? { ...item, embeds } : item;
  }

  /** Roots can hold the same names, and a link means the one in its own. */
  private resolve(link: string, { root, path }: Page): Page | undefined {
    return this.resolverIn(root)(link, path) ?? this.resolverIn(undefined)(link, path);
  }

  private withReferences(text: string, depth = 1): string {
    if (depth > MAX_DEPTH || text.search(BLOCK_REFERENCE) < 0) return text;
    let count = 0;
    const edits = editsFor(maskNoteCode(text), BLOCK_REFERENCE, ([, id = ""]) => {
      const line = this.blocks()
        .get(id)
        ?.text.split("\n", 1)[0]
        ?.replace(/^- (?:#+ )?/, "");
      // References that multiply at each level would otherwise grow without bound.
      return line === undefined || (depth > 1 && ++count > 3)
        ? undefined
        : `(${this.withReferences(line.slice(0, 1000), depth + 1)})`;
    });
    return applyEdits(text, edits);
  }

  private locate(link: string, from: Page): { page: Page; excerpt: Note } | undefined {
    const blockId = /^\(\((.+)\)\)$/.exec(link)?.[1];
    const block = blockId === undefined ? undefined : this.blocks().get(blockId);
    const { note, fragment } = block ? { note: "", fragment: link } : splitLink(link);
    const page = block?.page ?? (note === "" ? from : this.resolve(note, from));
    if (!page) return undefined;
    const { id, title, section, trust, audience } = page.item;
    const { excerpt } = remember(this.excerpts, `${id}#${fragment}`, (): { excerpt?: Note } => {
      const text = block?.text ?? passageOf(page.item.text, fragment);
      const name = fragment && !block ? `${title}#${fragment}` : title;
      return text?.length
        ? {
            excerpt: {
              id: `${id}#${fragment}`,
              kind: "note",
              takenFrom: referenceTo(page.item),
              title: name,
              section,
              trust,
              audience,
              text: block || page.note.refers ? this.withReferences(text) : text,
            },
          }
        : {};
    });
    return excerpt && { page, excerpt };
  }

  /** The passages that a page embeds, and those that they embed in turn. */
  private excerptsOf(host: Page, warn: Warn): Note[] {
    const embeds = new Set<Note>();
    let level = (host.note.embeds ?? []).map((link) => ({ link, from: host }));
    for (let depth = 1; level.length > 0; depth++) {
      const found = level.flatMap(({ link, from }) => this.locate(link, from) ?? []);
      level = [];
      for (const { page, excerpt } of found) {
        if (page === host || embeds.has(excerpt)) continue;
        if (depth > MAX_DEPTH || embeds.size >= MOST_EMBEDS) {
          const message = `embeds deeper than ${MAX_DEPTH}, or past the first ${MOST_EMBEDS}, stay links, from ${excerpt.title} on.`;
          warn({ source: "docs", path: host.path, message });
          return [...embeds];
        }
        embeds.add(excerpt);
        const inner = page.note.embeds?.filter((link) => excerpt.text.includes(`[[${link}]]`)) ?? [];
        level.push(...inner.slice(0, MOST_EMBEDS).map((link) => ({ link, from: page })));
      }
    }
    return [...embeds];
  }
}
