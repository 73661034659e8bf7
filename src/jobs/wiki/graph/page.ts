/** The graph as one page. It is laid out here, so the page opens at once, and it loads nothing. */

import { hash } from "node:crypto";
import fs from "node:fs";
import {
  forceCollide,
  forceLink,
  forceManyBody,
  forceSimulation,
  forceX,
  forceY,
  type SimulationNodeDatum,
} from "d3-force";
import { builtFile } from "../../../base/files/install.ts";
import { groupBy } from "../../../base/maps.ts";
import { Markup, markup } from "../../../base/text/markup.ts";
import { plural } from "../../../base/text/strings.ts";
import type { Graph } from "./graph.ts";
import { radiusOf, type ViewerData } from "./viewer/data.ts";

/** Half of d3's usual number, which looks the same. */
const STEPS = 150;

const STYLE = `
:root { color-scheme: light dark; font: 14px/1.4 system-ui, sans-serif; }
body { margin: 0; display: flex; height: 100vh; background: Canvas; color: CanvasText; }
aside { width: 19rem; flex: none; padding: 1rem; overflow: auto; overflow-wrap: anywhere; border-right: 1px solid #8884; }
canvas { flex: 1; min-width: 0; height: 100%; cursor: grab; touch-action: none; }
h1 { font-size: 1.2rem; margin: 0; } h2 { font-size: 1rem; margin: 1rem 0 .25rem; }
p { margin: .25rem 0 .75rem; opacity: .75; }
input { width: 100%; box-sizing: border-box; padding: .4rem; font: inherit; }
button { all: unset; display: block; padding: .1rem 0; cursor: pointer; }
button:hover, button:focus-visible { text-decoration: underline; }
i { display: inline-block; width: .65em; height: .65em; margin-right: .45em; border-radius: 50%; }
@media (max-width: 40rem) { body { flex-direction: column-reverse; } aside { width: auto; height: 40%; } canvas { min-height: 0; width: 100%; } }`;

function laidOut(graph: Graph): ViewerData {
  const places = new Map(graph.nodes.map(({ id }, place) => [id, place]));
  const links = graph.links.map(({ source, target }): [number, number] => [
    places.get(source) ?? 0,
    places.get(target) ?? 0,
  ]);
  const ends = groupBy(links.flat(), (place) => place);
  const points: SimulationNodeDatum[] = graph.nodes.map(() => ({}));
  forceSimulation(points)
    .force("links", forceLink(links.map(([source, target]) => ({ source, target }))).distance(40))
    .force("apart", forceManyBody().strength(-80).theta(1.2))
    .force(
      "room",
      forceCollide(({ index = 0 }) => 2 + radiusOf(ends.get(index)?.length ?? 0)),
    )
    .force("x", forceX().strength(0.06))
    .force("y", forceY().strength(0.08))
    .alphaDecay(1 - 0.001 ** (1 / STEPS))
    .stop()
    .tick(STEPS);
  const groups = [...groupBy(graph.nodes, ({ group }) => group)]
    .sort(([, a], [, b]) => b.length - a.length)
    .map(([name]) => name);
  const nodes = graph.nodes.map(({ id, title, group }, place) => {
    const { x = 0, y = 0 } = points[place] ?? {};
    return { id, title, group: groups.indexOf(group), x: Math.round(x), y: Math.round(y) };
  });
  return { nodes, links, groups };
}

export function asPage(graph: Graph, name: string): string {
  const script = fs.readFileSync(builtFile("graph-viewer.js"), "utf8");
  const data = JSON.stringify(laidOut(graph)).replaceAll("<", "\\u003c");
  return markup`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${hash("sha256", script, "base64")}'">
<title>${name}: links</title>
<style>${new Markup(STYLE)}</style>
<aside>
<h1>${name}</h1>
<p>${plural(graph.nodes.length, "note")}, ${plural(graph.links.length, "link")}. Drag to move, scroll to zoom, click a note for its links.</p>
<input type="search" placeholder="Find a note" aria-label="Find a note">
<div id="panel" aria-live="polite"></div>
</aside>
<canvas role="img" aria-label="The notes and their links"></canvas>
<script type="application/json" id="data">${new Markup(data)}</script>
<script>${new Markup(script)}</script>
</html>
`.text;
}
