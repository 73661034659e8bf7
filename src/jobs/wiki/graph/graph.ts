/** `wiki graph`: the notes and the links between them. */

import { groupBy } from "../../../base/maps.ts";
import { markup } from "../../../base/text/markup.ts";
import { lastPart } from "../../../base/text/strings.ts";
import { createRedact } from "../../../clean/redact.ts";
import { visible } from "../../../clean/visible.ts";
import { isGenerated, linksOf } from "../links.ts";
import type { Vault } from "../pages.ts";
import { MEDIA } from "../source-text.ts";

export interface Graph {
  /** `id` is the file's path, and `group` the top of its category, or else its top folder. */
  nodes: { id: string; title: string; group: string }[];
  /** `count` says how often the source links to the target. */
  links: { source: string; target: string; count: number }[];
}

/** Private notes and templates are left out, and so are the links of the generated index, which lead everywhere. */
export function graphOf(vault: Vault): Graph {
  const redact = createRedact();
  const safe = (text: string): string => redact(visible(text)).replace(/[\uFFFE\uFFFF]/g, "");
  const folderOf = (file: string): string => /^(.+?)\//.exec(file)?.[1] ?? "";
  const pages = vault.pages.filter(({ note, skipped }) => note && !skipped);
  const documents = vault.files.filter(
    ({ path }) => vault.isWiki && path.startsWith("raw/") && !/\.md$/i.test(path) && !MEDIA.test(path),
  );
  const nodes = [
    ...pages.map(({ path, name, values }) => ({
      id: path,
      title: values("title")[0] ?? name,
      group: (path.startsWith("wiki/") && values("category")[0]?.split(">")[0]?.trim()) || folderOf(path),
    })),
    ...documents.map(({ path }) => ({ id: path, title: lastPart(path), group: folderOf(path) })),
  ];
  const ids = new Set(nodes.map(({ id }) => id));
  const links = linksOf(vault)
    .filter((link) => !isGenerated(link))
    .map(({ from, to = "" }) => ({ source: from.path, target: to }))
    .filter(({ source, target }) => source !== target && ids.has(source) && ids.has(target));
  return {
    nodes: nodes.map(({ id, title, group }) => ({ id: safe(id), title: safe(title), group: safe(group) })),
    links: [...groupBy(links, ({ source, target }) => `${source}\0${target}`).values()].flatMap((same) =>
      same
        .slice(0, 1)
        .map(({ source, target }) => ({ source: safe(source), target: safe(target), count: same.length })),
    ),
  };
}

export const asGraphml = ({ nodes, links }: Graph): string =>
  markup`<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="label" for="node" attr.name="label" attr.type="string"/>
  <key id="group" for="node" attr.name="group" attr.type="string"/>
  <key id="weight" for="edge" attr.name="weight" attr.type="int"/>
  <graph edgedefault="directed">
${nodes.map(({ id, title, group }) => markup`    <node id="${id}"><data key="label">${title}</data><data key="group">${group}</data></node>\n`)}${links.map(({ source, target, count }) => markup`    <edge source="${source}" target="${target}"><data key="weight">${count}</data></edge>\n`)}  </graph>
</graphml>
`.text;
