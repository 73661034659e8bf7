import { termsOf } from "../../base/text/words.ts";

/** Common kinds of mistake, each in the words that people use for it. */
const KINDS: Record<string, RegExp> = {
  approval:
    /\b(?:(?:un)?approv\w*|sign(?:ed|s)?[- ]?off|permission|go-ahead|okay(?:ed)?|green light|(?:without|before) (?:asking|checking with|confirm\w*|a review)|(?:ask|check|confirm)\w*(?: \w+){0,2} (?:first|before))\b/g,
  length:
    /\b(?:too long|verbose|wordy|lengthy|long-winded|rambl\w+|short(?:er|en)?|brief(?:er)?|concise|wall of text|overlong)\b/g,
  timezone: /\b(?:time[- ]?zones?|utc|local time)\b/g,
  tone: /\b(?:(?:in)?formal\w*|casual\w*|tone|stiff|chatty)\b/g,
  invented: /\b(?:made up|make up|invent\w*|hallucinat\w*|fabricat\w*|unsourced|(?:no|without a) source)\b/g,
  outdated: /\b(?:outdated|out[- ]of[- ]date|stale|obsolete|old|last year'?s)\b/g,
  spelling: /\b(?:typos?|misspel\w*|spel(?:l\w*|t))\b/g,
  attachment: /\battach\w*/g,
  tests: /\b(?:tests|test suite|untested|testing)\b/g,
  emoji: /\bemojis?\b/g,
  twice: /\b(?:twice|duplicat\w*|double[- ]\w+ed)\b/g,
};
const SAME: [RegExp, string][] = [
  [/\b(?:sent|emailed|emailing|mailed)\b/g, "send email"],
  [/\b(?:incorrect\w*|mistaken\w*|mixed up|mix up)\b/g, "wrong"],
  [/\b(?:forgot\w*|left out|left off|omit\w*|missing|missed)\b/g, "forget"],
  [/\b(?:pricing|rates?|fees?)\b/g, "price"],
  [/\b(?:customers?|prospects?)\b/g, "client"],
];

/** Words that most complaints use. `IGNORED` ones count for nothing, and `GENERIC` ones for little. */
const IGNORED = new Set(
  termsOf(
    "user agent prefers wants handles always never instead without still must please said told asked use used get got make made rejected corrected mistake error time first",
  ),
);
const GENERIC = new Set(
  termsOf(
    "wrong forget update send email draft reply message client meeting call proposal report summary note team post write wrote answer response slack channel weekly",
  ),
);
const WEIGHTS = { kind: 1.6, word: 1, generic: 0.35 };
/** Two entries are alike when they share a kind of mistake or two distinctive words, and that is a fair part of both. */
const LEAST_SHARED = 1.35;
const LEAST_COSINE = 0.3;

type Profile = Map<string, number>;

function profileOf(summary: string): Profile {
  const profile: Profile = new Map();
  // A name says whom a mistake concerned, not what it was.
  const names = new Set(
    termsOf(
      summary.match(/(?<=[\p{Ll},] )\p{Lu}\p{Ll}+|^(?!\p{L}+ed )\p{Lu}\p{Ll}+(?= \p{Lu}\p{Ll})/gu)?.join(" ") ?? "",
    ),
  );
  let text = summary.slice(0, 600).toLowerCase();
  for (const [kind, pattern] of Object.entries(KINDS)) {
    const rest = text.replace(pattern, " ");
    if (rest !== text) profile.set(`#${kind}`, WEIGHTS.kind);
    text = rest;
  }
  for (const [pattern, word] of SAME) text = text.replace(pattern, word);
  for (const term of termsOf(text)) {
    if (!IGNORED.has(term) && !/^\d+$/.test(term))
      profile.set(term, GENERIC.has(term) || names.has(term) ? WEIGHTS.generic : WEIGHTS.word);
  }
  return profile;
}

function areAlike(a: Profile, b: Profile): boolean {
  let [shared, dot] = [0, 0];
  for (const [term, weight] of a) {
    shared += Math.min(weight, b.get(term) ?? 0);
    dot += weight * (b.get(term) ?? 0);
  }
  return shared >= LEAST_SHARED && dot >= LEAST_COSINE * Math.hypot(...a.values()) * Math.hypot(...b.values());
}

/**
 * Groups of at least `least` entries about the same mistake. Each member is like the group's centre, and all
 * share one distinctive word, so that a chain of slight likenesses cannot join unrelated entries.
 */
export function repeatedMistakes<Entry extends { summary: string }>(entries: Entry[], least: number): Entry[][] {
  const open = new Set(entries.map((entry) => ({ entry, profile: profileOf(entry.summary) })));
  const groups: Entry[][] = [];
  for (const centre of open) {
    const alike = [...open].filter(
      (other) =>
        other === centre || other.entry.summary === centre.entry.summary || areAlike(centre.profile, other.profile),
    );
    const distinctive = [...centre.profile].filter(([, weight]) => weight >= WEIGHTS.word);
    const candidates = distinctive.map(([term]) => alike.filter(({ profile }) => profile.has(term)));
    const group = candidates.reduce(
      (best, next) => (next.length > best.length ? next : best),
      distinctive.length > 0 ? [] : alike,
    );
    if (group.length < least) continue;
    for (const member of group) open.delete(member);
    groups.push(group.map(({ entry }) => entry));
  }
  return groups;
}
