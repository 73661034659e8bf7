/** The two pictures of the status page. */

import { SECTIONS } from "../../base/item.ts";
import { type Markup, markup } from "../../base/text/markup.ts";
import { formatNumber, percent } from "../../base/text/strings.ts";
import { localStamp } from "../../base/time/zone.ts";
import { foldersIn, type Stats } from "../../payload/stats.ts";
import type { History } from "../compile/history.ts";

const COLOURS =
  "#3b6ea5 #7fa8d1 #2f7f6f #a08262 #4c9a6a #c9a227 #d9793b #8a8f3c #9a6fb0 #6b7fd7 #3fa3a3 #c25b78 #d1453b".split(" ");

const colourOf = (section: string): string => COLOURS[(SECTIONS as readonly string[]).indexOf(section)] ?? "#888";

const piece = (section: string, share: number, tip: string): Markup =>
  markup`<div title="${tip}" style="width:${(100 * share).toFixed(2)}%;background:${colourOf(section)}"></div>`;

/** The whole budget as one bar, and below it each section with its folders or channels. */
export function budgetChart(stats: Stats): Markup {
  const { sections, tokens: used, budgetTokens } = stats;
  const most = Math.max(...sections.map(({ tokens }) => tokens));
  const row = (kind: string, section: string, name: string, tokens: number): Markup =>
    markup`<tr class="${kind}"><td>${name}</td><td>${formatNumber(tokens)}</td><td>${piece(section, tokens / most, percent(tokens / used))}</td></tr>`;
  const rows = sections.map(({ title, tokens }) => [
    row("section", title, title, tokens),
    foldersIn(title, stats).map((part) => row("folder", title, part.name, part.tokens)),
  ]);
  const pieces = sections.map(({ title, tokens }) =>
    piece(title, tokens / budgetTokens, `${title}: ${formatNumber(tokens)} tokens`),
  );
  return markup`<h3>Where the tokens go</h3><div class="budget" role="img" aria-label="The budget by section">${pieces}</div>
<p class="dim">${formatNumber(used)} of ${formatNumber(budgetTokens)} tokens are used.</p><table>${rows}</table>`;
}

export function sizeChart({ payloads }: History, now: number, zone: string): Markup {
  const start = Math.min(now, ...payloads.map(({ at }) => at));
  const end = Math.max(now, start + 1, ...payloads.map(({ at }) => at));
  const most = Math.max(1, ...payloads.map(({ tokens }) => tokens));
  const x = (at: number): string => (45 + (370 * (at - start)) / (end - start)).toFixed(1);
  const y = (tokens: number): string => (120 - (110 * tokens) / most).toFixed(1);
  const steps = payloads.map(({ at, tokens }, index) =>
    index === 0 ? `M${x(at)} ${y(tokens)}` : `H${x(at)}V${y(tokens)}`,
  );
  return markup`<h3>Tokens over time</h3><svg viewBox="0 0 420 140" role="img" aria-label="Tokens over time">
<path d="M45 10V120H415" fill="none" stroke="#8886"/><path d="${steps.join("")}H415" fill="none" stroke="${COLOURS[0]}" stroke-width="2"/>
<text x="40" y="14" text-anchor="end">${formatNumber(most)}</text><text x="40" y="122" text-anchor="end">0</text>
<text x="45" y="136">${localStamp(start, zone)}</text><text x="415" y="136" text-anchor="end">${localStamp(end, zone)}</text></svg>`;
}
