import { SECTIONS } from "../../base/item.ts";
import { Markup, markup } from "../../base/text/markup.ts";
import { formatNumber, kilobytes, percent } from "../../base/text/strings.ts";
import { formatAge, localStamp } from "../../base/time/zone.ts";
import type { Stats } from "../../payload/stats.ts";
import type { History } from "../compile/history.ts";
import type { AgentStatus, Details, Status } from "./status.ts";

const MOST_LISTED = 200;
const COLOURS = "#3b6ea5 #7fa8d1 #a08262 #4c9a6a #c9a227 #d9793b #8a8f3c #9a6fb0 #6b7fd7 #3fa3a3 #c25b78 #d1453b".split(
  " ",
);

const STYLE = new Markup(`
:root { color-scheme: light dark; font: 15px/1.45 system-ui, sans-serif; --line: #8884; --dim: #777; }
body { max-width: 62rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere; }
h1 { font-size: 1.4rem; margin: 0; } h2 { font-size: 1.15rem; margin: 0; } h3 { font-size: .85rem; margin: 1rem 0 .4rem; color: var(--dim); }
section { border: 1px solid var(--line); border-radius: 8px; padding: 1rem 1.25rem; margin: 1rem 0; }
li { white-space: pre-line; } p, ul { margin: .25rem 0; } ul { padding-left: 1.2rem; } summary { cursor: pointer; margin-top: .6rem; }
.dim { color: var(--dim); } .ok { color: #2e8b57; } .bad { color: #d1453b; } h2 span { font-size: .85rem; margin-left: .5rem; }
.columns { display: grid; grid-template-columns: repeat(auto-fit, minmax(19rem, 1fr)); gap: 0 2rem; }
table { width: 100%; border-collapse: collapse; font-size: .9rem; } td { padding: 1px .5rem 1px 0; white-space: nowrap; }
td:nth-child(2) { text-align: right; font-variant-numeric: tabular-nums; } td:last-child { width: 55%; }
.bar { height: .7rem; border-radius: 2px; min-width: 2px; } svg { width: 100%; } svg text { font-size: 11px; fill: var(--dim); }
`);

function sectionBars({ sections }: Stats): Markup {
  const most = Math.max(...sections.map(({ tokens }) => tokens));
  const rows = sections.map(({ title, tokens }) => {
    const colour = COLOURS[(SECTIONS as readonly string[]).indexOf(title)] ?? "#888";
    return markup`<tr><td>${title}</td><td>${formatNumber(tokens)}</td><td><div class="bar" style="width:${percent(tokens / most)};background:${colour}"></div></td></tr>`;
  });
  return markup`<div><h3>Where the tokens go</h3><table>${rows}</table></div>`;
}

function sizeChart({ payloads }: History, now: number, zone: string): Markup {
  const start = Math.min(now, ...payloads.map(({ at }) => at));
  const end = Math.max(now, start + 1, ...payloads.map(({ at }) => at));
  const most = Math.max(1, ...payloads.map(({ tokens }) => tokens));
  const x = (at: number): string => (45 + (370 * (at - start)) / (end - start)).toFixed(1);
  const y = (tokens: number): string => (120 - (110 * tokens) / most).toFixed(1);
  const steps = payloads.map(({ at, tokens }, index) =>
    index === 0 ? `M${x(at)} ${y(tokens)}` : `H${x(at)}V${y(tokens)}`,
  );
  return markup`<div><h3>Tokens over time</h3><svg viewBox="0 0 420 140" role="img" aria-label="Tokens over time">
<path d="M45 10V120H415" fill="none" stroke="#8886"/><path d="${steps.join("")}H415" fill="none" stroke="${COLOURS[0]}" stroke-width="2"/>
<text x="40" y="14" text-anchor="end">${formatNumber(most)}</text><text x="40" y="122" text-anchor="end">0</text>
<text x="45" y="136">${localStamp(start, zone)}</text><text x="415" y="136" text-anchor="end">${localStamp(end, zone)}</text></svg></div>`;
}

function list(title: string, lines: string[], open = false): Markup | false {
  const more =
    lines.length > MOST_LISTED &&
    markup`<li>… and ${formatNumber(lines.length - MOST_LISTED)} more in the stats file</li>`;
  const items = lines.slice(0, MOST_LISTED).map((line) => markup`<li>${line}</li>`);
  return (
    lines.length > 0 &&
    markup`<details${open && " open"}><summary>${title} (${formatNumber(lines.length)})</summary><ul>${items}${more}</ul></details>`
  );
}

const verdict = (ok: boolean): Markup =>
  ok ? markup`<span class="ok">healthy</span>` : markup`<span class="bad">needs attention</span>`;

function agentCard(status: AgentStatus, details: Details, now: number, zone: string): Markup {
  const { stats, history } = details.get(status.agent) ?? {};
  const stamp = (time: number | string): string => localStamp(new Date(time).getTime(), zone);
  const figures = stats && [
    `${formatAge(1000 * (status.ageSeconds ?? 0))} old`,
    kilobytes(stats.bytes),
    `${formatNumber(stats.tokens)} tokens, ${percent(status.budgetShare ?? 0)} of the budget`,
  ];
  const faults = [
    ...status.faults,
    ...status.stale.map(
      ({ source, since, message }) => `${source}${since ? `, stale since ${stamp(since)}` : ""}: ${message}`,
    ),
  ];
  return markup`<section><h2>${status.agent} ${verdict(status.ok)}</h2>
<p class="dim">${[...(figures ?? []), `next run ${stamp(status.nextRun)}`].join(" · ")}</p>
${faults.map((fault) => markup`<p class="bad">${fault}</p>`)}
<div class="columns">${stats && sectionBars(stats)}${history?.payloads[0] && sizeChart(history, now, zone)}</div>
${list("Failures", history?.troubles.toReversed().map(({ from, to, message }) => `${stamp(from)}${to > from ? ` to ${stamp(to)}` : ""}: ${message}`) ?? [], true)}
${list(
  "Warnings",
  status.warnings.map(({ source, path, message }) => `${path ?? source}: ${message}`),
  true,
)}
${list(
  "Possibly outdated",
  status.found.map(({ id, path, sentence, from, quote }) => `${id}: ${path}: "${sentence}"\n${from}: "${quote}"`),
  true,
)}
${list("Not in whole", stats?.omitted.map(({ id, reason, kept }) => `${id}: ${reason}${kept === "none" ? "" : `, kept as a ${kept}`}`) ?? [])}
</section>`;
}

/** One self-contained page: no script, no server, no network. */
export function statusPage(status: Status, details: Details, zone: string): string {
  const now = Date.parse(status.at);
  const jobs = status.jobs.map(({ job, ok, faults, notes, lastRun }) => {
    const last = lastRun ? `last run ${localStamp(Date.parse(lastRun), zone)}` : "not run yet";
    return markup`<li class="${ok ? "" : "bad"}">${job}: ${[`${last}.`, ...faults, ...notes].join(" ")}</li>`;
  });
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>boot-payload status</title><style>${STYLE}</style></head><body>
<h1>boot-payload: ${verdict(status.ok)}</h1><p class="dim">${localStamp(now, zone)}, ${zone}</p>
${status.agents.map((agent) => agentCard(agent, details, now, zone))}
<section><h2>Jobs</h2><ul>${jobs}</ul></section>
</body></html>
`.text;
}
