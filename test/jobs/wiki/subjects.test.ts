import { expect, test } from "vitest";
import { differencesAmong } from "../../../src/jobs/wiki/build/differences.ts";
import { mergeSubjects } from "../../../src/jobs/wiki/build/subjects.ts";

const about = (subject, ...aliases) => ({ subject, aliases, claim: "x", quote: "x", source: "raw/a.md" });
const namesOf = (claims, pages = []) =>
  mergeSubjects(claims, pages).map(({ name, aliases }) => [name, ...aliases].join(" = "));

test.each([
  ["Harbor Mill", "the harbor-mill"],
  ["Zoë Café", "ZOE CAFE\u0301"],
  ["Москва", "МОСКВА"],
  ["Οδυσσέας", "ΟΔΥΣΣΕΑΣ"],
  ["トウキョウ", "ﾄｳｷｮｳ"],
  ["Straße", "STRASSE"],
  ["GPT-4", "GPT 4"],
])("%s and %s are one subject", (a, b) => expect(namesOf([about(a), about(a), about(b)])).toEqual([a]));

test.each([
  ["C", "C++"],
  ["C#", "C++"],
  ["Python 3.1", "Python 31"],
  ["東京", "京都"],
  ["カード", "カート"],
  ["काम", "कम"],
  ["мой", "мои"],
])("%s and %s are two subjects", (a, b) => expect(namesOf([about(a), about(b)])).toHaveLength(2));

test("an alias merges subjects across scripts and along a chain, unless two subjects claim it", () => {
  const tokyo = [about("Tokyo", "東京"), about("Tokyo"), about("東京", "Токио", "Tokyo"), about("Токио")];
  expect(namesOf(tokyo)).toEqual(["Tokyo = Токио = 東京"]);
  expect(namesOf([about("Ada Lee", "Ada"), about("Ada Ek", "Ada"), about("Ada")])).toEqual([
    "Ada",
    "Ada Ek",
    "Ada Lee",
  ]);
});

test("a page that exists keeps its name, and its aliases count", () => {
  const [subject] = mergeSubjects(
    [about("Big oven")],
    [{ path: "wiki/tools/Kiln.md", name: "Kiln", aliases: ["big oven"] }],
  );
  expect(subject).toMatchObject({ name: "Kiln", path: "wiki/tools/Kiln.md" });
});

test.each([
  ["Harbor was founded in 1998.", "Harbor was founded in 2001.", true],
  ["The retainer is $4,000 a month.", "Harbor's retainer is $4,500 a month.", true],
  ["Harbor is based in Lisbon.", "Harbor is based in Porto.", true],
  ["Harbor ships on Sundays.", "Harbor does not ship on Sundays.", true],
  ["Harborの従業員は40人です。", "Harborの従業員は55人です。", true],
  ["The retainer is $4,000 a month.", "The retainer is 4000 dollars a month.", false],
  ["Harbor sold 5 kilns in 2020.", "Harbor sold 6 kilns in 2021.", false],
  ["Harbor has 40 staff.", "Harbor has 3 offices.", false],
  ["Harbor opened on 3 May.", "Harbor opened on 3 May 2020.", false],
])("%s / %s: differing is %s", (a, b, expected) => {
  const claims = (...sources) => [a, b].map((claim, n) => ({ claim, quote: claim, source: sources[n] }));
  expect(differencesAmong(claims("a", "b"), ["Harbor"])).toHaveLength(Number(expected));
  expect(differencesAmong(claims("a", "a"), ["Harbor"])).toEqual([]);
});

test("a third source that gives a disputed number in other words takes its side", () => {
  const said = [
    "The kiln reaches 1,240 degrees.",
    "The kiln reaches 1,100 degrees.",
    "Its top heat is 1,240 degrees.",
    "It is blue.",
  ];
  const claims = said.map((claim, n) => ({ claim, quote: claim, source: `raw/${n}.md` }));
  expect(differencesAmong(claims, ["Kiln"])).toEqual([claims.slice(0, 3)]);
});
