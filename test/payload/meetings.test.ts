import fs from "node:fs";
import { expect, test } from "vitest";
import { event, guest, ics, ME, withCalendar } from "../support/calendar.ts";
import { DAY, entry, jsonl, manyNotes, NOW, prose, rareWord, section } from "../support/team.ts";

const CLIENTS = {
  "vault/Clients/Copperleaf Dental.md": "They pay late.",
  "vault/Clients/Harbor & Pine.md": "Three inns.",
  "vault/Clients/Inn on the hill.md": "---\nwebsite: https://www.ioth.example\n---\nTwelve rooms.",
  "vault/Clients/Bakery.md": "Noor Haddad owns it.",
  "vault/People/Gideon Marsh.md": "Signs the contracts.",
  "vault/Clients/The Müller Bau GmbH.md": "Scaffolding.",
  "vault/Clients/Northwind/Overview.md": "Ships.",
  "vault/Gmail.md": "Filters for gmail.com.",
};

/** The clients' notes are long and old, so that no room is found for them unless a meeting asks. */
function teamWith(...events) {
  const clients = Object.entries(CLIENTS).map(([file, text], n) => [file, `${text}\n\n${prose(n, 260)}`]);
  const ops = withCalendar(ics(...events), {
    files: { ...manyNotes(150, 60), ...Object.fromEntries(clients) },
    agent: { budget: { tokens: 5000 } },
    calendar: { me: ME },
  });
  for (const [n, file] of Object.keys(ops.tree("vault")).entries()) {
    const edited = new Date(NOW - (file in CLIENTS ? 900 : 5 + n / 10) * DAY);
    fs.utimesSync(ops.at(file), edited, edited);
  }
  return ops;
}

const clientsIn = (text) =>
  Object.keys(CLIENTS)
    .filter((file) => text.includes(`### ${file.slice(6)}\n`))
    .map((file) => file.replace(/.*\/|\.md/g, ""));

test.each([
  ["a company in its title", "Copperleaf kickoff", [], ["Copperleaf Dental"]],
  ["a guest's domain", "Call", [guest("Sam", "sam@mail.copperleaf.co.uk")], ["Copperleaf Dental"]],
  ["a domain that spells the name out", "Call", [guest("Dana", "dana@harborandpine.example")], ["Harbor & Pine"]],
  ["a domain that a note holds", "Call", [guest("Jo", "jo@ioth.example")], ["Inn on the hill"]],
  ["a guest that a note mentions", "Call", [guest("Haddad, Noor", "nh@gmail.com")], ["Bakery"]],
  ["a guest's own note", "Call", ["ATTENDEE:mailto:gideon.marsh@lund.example"], ["Gideon Marsh"]],
  ["a company in lower case", "copperleaf follow-up", [], ["Copperleaf Dental"]],
  ["a name with its sign spelled out", "Harbor and Pine review", [], ["Harbor & Pine"]],
  ["a domain with no umlaut", "Call", [guest("K", "k@mueller-bau.example")], ["The Müller Bau GmbH"]],
  ["a company's folder", "Call", [guest("X", "x@northwind.example")], ["Overview"]],
  ["a domain with a word before the name", "Call", [guest("X", "x@getbakery.example")], ["Bakery"]],
  ["nobody that is known", "Call", [guest("Kim Vo", "kim@gmail.com")], []],
  ["a private event", "Copperleaf kickoff", ["CLASS:PRIVATE"], []],
  ["a declined event", "Copperleaf kickoff", [guest("Ada", ME, "DECLINED")], []],
])("tomorrow's meeting brings the notes of %s", async (_, title, lines, notes) => {
  const { text } = await teamWith(event(title, "20260313T090000Z", ...lines)).compile();
  expect(clientsIn(text)).toEqual(notes);
  for (const note of notes) expect(section(text, "Calendar")).toMatch(new RegExp(`Notes: .*${note}.md`));
});

test("a later meeting brings its note only the day before, and the stable tier stays as it is", async () => {
  const ops = teamWith(event("Copperleaf kickoff", "20260314T090000Z"));
  const [before, after] = [await ops.compile(), await ops.compile({ now: NOW + DAY })];
  expect([clientsIn(before.text), clientsIn(section(after.text, "Notes in play"))]).toEqual([
    [],
    ["Copperleaf Dental"],
  ]);
  expect(section(after.text, "Reference")).toBe(section(before.text, "Reference"));
});

test("when not all facts fit, those about a meeting's people and company go first", async () => {
  const fact = (id, subject, summary, ts) => entry(id, summary, { type: "fact", subject, ts });
  const log = jsonl(
    fact("a", "Gideon", "He wants paper copies.", "2025-01-01T00:00:00Z"),
    fact("b", "Copperleaf Dental", "Their year ends in June.", "2025-01-02T00:00:00Z"),
    fact("c", "Contracts", "Only Gideon Marsh may sign.", "2025-01-03T00:00:00Z"),
    ...Array.from({ length: 200 }, (_, n) =>
      fact(`f${n}`, rareWord(n), `It has ${rareWord(n + 500)} in stock, ${prose(n, 12)}.`, "2026-01-01T00:00:00Z"),
    ),
  );
  const factsWith = async (...events) => {
    const files = { "ops/memory/feedback-log.jsonl": log };
    const { text } = await withCalendar(ics(...events), { files, agent: { budget: { tokens: 4000 } } }).compile();
    return section(text, "Facts").match(/paper copies|ends in June|may sign/g) ?? [];
  };
  expect(await factsWith()).toEqual([]);
  expect(
    await factsWith(event("Call", "20260313T090000Z", guest("Gideon Marsh", "g@copperleaf.example"))),
  ).toHaveLength(3);
});

test("when not all events fit, the soonest stay and the rest are counted", async () => {
  const events = Array.from({ length: 300 }, (_, n) =>
    event(`Slot ${n} ${prose(n, 10)}`, `202603${12 + Math.floor(n / 50)}T09${String(n % 50).padStart(2, "0")}00Z`),
  );
  const { text } = await withCalendar(ics(...events), { agent: { budget: { tokens: 4000 } } }).compile();
  const shown = [...text.matchAll(/Slot (\d+)/g)].map(([, n]) => Number(n));
  expect(shown.length).toBeGreaterThan(50);
  expect(shown).toEqual([...shown.keys()]);
  expect(text).toContain(`${300 - shown.length} more events here not shown.`);
});

test("a client's own note comes before its many others, and before colleagues'", async () => {
  const colleagues = ["Ann Aa", "Bo Bb", "Cy Cc", "Di Dd"];
  const notes = ["Clients/Orbit", ...Array.from({ length: 12 }, (_, n) => `Calls/Orbit call ${n}`), ...colleagues];
  const guests = [...colleagues.map((name, n) => guest(name, `p${n}@lund.example`)), guest("Kim", "kim@orbit.example")];
  const files = Object.fromEntries(notes.map((note) => [`vault/${note}.md`, `About ${note}.`]));
  const { text } = await withCalendar(ics(event("Call", "20260313T090000Z", ...guests)), {
    files,
    calendar: { me: ME },
  }).compile();
  expect(section(text, "Calendar")).toContain("Notes: Clients/Orbit.md, ");
});
