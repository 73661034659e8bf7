import { Markup, markup } from "../../base/text/markup.ts";
import { formatNumber, kilobytes } from "../../base/text/strings.ts";
import { formatAge, localStamp } from "../../base/time/zone.ts";
import type { Stats } from "../../payload/stats.ts";
import type { ListedSuggestion } from "../compile/suggestions.ts";
import type { ListedFact } from "../review/facts.ts";
import { budgetChart, sizeChart } from "./charts.ts";
import { earlierSentence, leftOutGroups, leftOutSentences } from "./left-out.ts";
import type { AgentStatus, Details, Status } from "./status.ts";
import { runsInWords, scheduleAdvice } from "./words.ts";

/** What the page has besides the status. */
interface Shown {
  details: Details;
  facts: ListedFact[];
}

const MOST_LISTED = 200;
/** A longer list starts folded. */
const MOST_UNFOLDED = 12;

const STYLE = new Markup(`
:root { color-scheme: light dark; font: 15px/1.45 system-ui, sans-serif; --line: #8884; --dim: #777; }
body { max-width: 70rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere; }
h1 { font-size: 1.4rem; margin: 0; } h2 { font-size: 1.15rem; margin: 0; } h2 span { font-size: .85rem; margin-left: .5rem; }
h3, .topic > summary { font-size: .85rem; font-weight: bold; margin: 1rem 0 .4rem; color: var(--dim); }
section { border: 1px solid var(--line); border-radius: 8px; padding: 1rem 1.25rem; margin: 1rem 0; }
li { white-space: pre-line; margin: .2rem 0; } p, ul { margin: .25rem 0; } ul { padding-left: 1.2rem; font-size: .9rem; } summary { cursor: pointer; }
.dim { color: var(--dim); } .ok { color: #2e8b57; } .warn { color: #b07d00; } .bad { color: #d1453b; }
.columns { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(22rem, 100%), 1fr)); gap: 0 2.5rem; }
.budget { display: flex; height: 1.6rem; border-radius: 4px; overflow: hidden; background: var(--line); }
table { width: 100%; border-collapse: collapse; font-size: .9rem; } td { padding: 1px .5rem 1px 0; }
td:nth-child(2) { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums; } td:last-child { width: 35%; }
td div { height: .7rem; border-radius: 2px; min-width: 2px; }
.folder { color: var(--dim); font-size: .8rem; } .folder td:first-child { padding-left: 1rem; } .folder div { height: .4rem; opacity: .6; }
svg { width: 100%; max-width: 30rem; } svg text { font-size: 11px; fill: var(--dim); }
`);

/** Messages set commands between backticks. */
const withCode = (message: string): Markup[] =>
  message.split(/`([^`]+)`/).map((part, index) => (index % 2 === 1 ? markup`<code>${part}</code>` : markup`${part}`));

function items(lines: (string | Markup)[], rest = "in the stats file"): Markup {
  const more =
    lines.length > MOST_LISTED &&
    markup`<li>… and ${formatNumber(lines.length - MOST_LISTED)} more ${withCode(rest)}</li>`;
  return markup`<ul>${lines.slice(0, MOST_LISTED).map((line) => markup`<li>${line}</li>`)}${more}</ul>`;
}

const topic = (title: string, lines: (string | Markup)[], rest?: string): Markup | false =>
  lines.length > 0 &&
  markup`<details class="topic"${lines.length <= MOST_UNFOLDED && " open"}><summary>${title} (${formatNumber(lines.length)})</summary>${items(lines, rest)}</details>`;

/** `unsure` is what to say when all is well for now, and nothing is known to keep it so. */
function verdict(ok: boolean, { scheduled }: Status, unsure: string): Markup {
  if (!ok) return markup`<span class="bad">needs attention</span>`;
  return scheduled ? markup`<span class="ok">healthy</span>` : markup`<span class="warn">${unsure}</span>`;
}

function leftOut(stats: Stats): Markup {
  const groups = leftOutGroups(stats);
  const folds = groups.map(({ title, ids }) => markup`<details><summary>${title}</summary>${items(ids)}</details>`);
  const [first = "No note, and no recent message."] = leftOutSentences(stats);
  const earlier = earlierSentence(stats);
  return markup`<h3>What was left out</h3>${groups.length === 0 || groups[0]?.isForRoom ? markup`<p>${first}</p>` : false}${folds}${earlier && markup`<p>${earlier}</p>`}`;
}

const outdated = ({ id, path, sentence, from, at, quote }: ListedSuggestion, zone: string): Markup =>
  markup`${path}: “${sentence}”\n${from}, ${localStamp(Date.parse(at), zone)}: “${quote}”\n<code class="dim">boot-payload review --accept ${id}</code>`;

const fact = ({ id, subject, from, at, quote, context, until }: ListedFact, zone: string): Markup =>
  markup`<b>${subject}</b>: “${quote}”${context && markup`\nBefore that, ${context.from}: “${context.quote}”`}\n<span class="dim">${from}${at ? `, ${localStamp(Date.parse(at), zone)}` : ""}${until && `, until ${until}`} · <code>${id}</code></span>`;

function agentCard(agent: AgentStatus, status: Status, { details, facts }: Shown, zone: string): Markup {
  const { stats, history } = details.get(agent.agent) ?? {};
  const stamp = (time: number | string): string => localStamp(new Date(time).getTime(), zone);
  const figures = stats ? [`${formatAge(1000 * (agent.ageSeconds ?? 0))} old`, kilobytes(stats.bytes)] : [];
  const faults = [
    ...agent.faults,
    ...agent.stale.map(
      ({ source, since, message }) => `${source}${since ? `, stale since ${stamp(since)}` : ""}: ${message}`,
    ),
  ];
  const failures = (history?.troubles ?? [])
    .toReversed()
    .map(({ from, to, message }) => `${stamp(from)}${to > from ? ` to ${stamp(to)}` : ""}: ${message}`);
  const hasCourse = history !== undefined && history.payloads.length > 0;
  return markup`<section><h2>${agent.agent} ${verdict(agent.ok, status, "fresh")}</h2>
<p class="dim">${[...figures, runsInWords(agent, status, zone)].join(" · ")}</p>
${faults.map((fault) => markup`<p class="bad">${withCode(fault)}</p>`)}
<div class="columns"><div>${stats && budgetChart(stats)}</div><div>
${topic(
  "Possibly outdated",
  agent.found.map((found) => outdated(found, zone)),
)}
${topic(
  "Facts",
  facts.filter(({ agents }) => agents.includes(agent.agent)).map((one) => fact(one, zone)),
  "in `boot-payload facts`",
)}
${topic("Tasks", stats?.tasks ?? [])}
${topic("Failures", failures)}
${topic(
  "Warnings",
  agent.warnings.map(({ source, path, message }) => `${path ?? source}: ${message}`),
)}
${stats && leftOut(stats)}
${hasCourse && sizeChart(history, Date.parse(status.at), zone)}
</div></div></section>`;
}

/** One self-contained page: no script, no server, no network. */
export function statusPage(status: Status, shown: Shown, zone: string): string {
  const jobs = status.jobs.map(
    (job) =>
      markup`<li class="${job.ok ? "" : "bad"}">${job.job}: ${[`${runsInWords(job, status, zone)}.`, ...job.faults, ...job.notes].join(" ")}</li>`,
  );
  const advice = scheduleAdvice(status);
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>boot-payload status</title><style>${STYLE}</style></head><body>
<h1>boot-payload: ${verdict(status.ok, status, status.scheduled === null ? "fresh" : "not scheduled")}</h1><p class="dim">${localStamp(Date.parse(status.at), zone)}, ${zone}</p>
${advice && markup`<p class="warn">${withCode(advice)}</p>`}
${status.agents.map((agent) => agentCard(agent, status, shown, zone))}
<section><h2>Jobs</h2><ul>${jobs}</ul></section>
</body></html>
`.text;
}
