import { expect, test } from "vitest";
import { build, note, range } from "../support/items.ts";
import { count, manyNotes, prose, section, team } from "../support/team.ts";

const mapOf = (text) => section(text, "Reference").split("### Map of the other notes")[1];

test("each folder is named once, with its count, and `kept` says just what the map names", () => {
  const folders = { "Archive/": 2000, "Archive/2019/": 300, "People/": 40, "Zoning/": 30 };
  const notes = Object.entries(folders).flatMap(([folder, size], at) =>
    range(size, (n) => note(at * 10_000 + n, 150, { title: `${folder}Name ${at * 10_000 + n}.md` })),
  );
  const { text, omissions } = build(notes, { tokens: 8000 });
  const map = mapOf(text);
  expect(map.match(/^• .*?\)/gm)).toEqual([
    "• Archive/ (2,000)",
    "• Archive/2019/ (300)",
    "• People/ (40)",
    "• Zoning/ (30)",
  ]);
  expect(map).toMatch(/Zoning\/ \(30\): Name \d+; Name \d+/);
  const named = omissions.filter(({ kept }) => kept === "line").map(({ id }) => id.replace("docs:", "Name "));
  const onlyNamed = map.match(/Name \d+/g).filter((name) => !text.includes(`${name}.md`));
  expect(onlyNamed.sort()).toEqual(named.sort());
});

test("with more folders than room, a folder counts for the one above it", () => {
  const notes = range(1500, (n) => note(n, 150, { title: `Clients/Client ${n}/index.md` }));
  const counts = mapOf(build(notes, { tokens: 4000 }).text).match(/(?<=^• Clients\/.*?\()[\d,]+/gm);
  expect(Number(counts[0].replace(",", ""))).toBeGreaterThan(1400);
});

test("documents are named and counted, even when every note fits, and are never read", async () => {
  const { text, stats } = await team({
    "vault/Legal/Terms.md": "Net 30.",
    "vault/Legal/Lease.pdf": "%PDF unread words",
    "vault/Legal/Offer.docx": "PK unread words",
    "vault/Rates.csv": "unread,words",
    "vault/logo.png": "",
  }).compile();
  expect(mapOf(text)).toContain("• ./ (1 CSV): Rates.csv\n• Legal/ (1, 1 DOCX, 1 PDF): Lease.pdf; Offer.docx\n");
  expect(text).not.toMatch(/unread words|logo/);
  expect(stats.omitted).toContainEqual({ id: "docs:Rates.csv", reason: "document", kept: "line" });
});

test("an excluded document is not named", async () => {
  const files = { "vault/A.md": "A.", "vault/HR/Salaries.csv": "" };
  const { text } = await team(files, { docs: [{ root: "vault", exclude: ["HR/**"] }] }).compile();
  expect(text).not.toMatch(/HR|Salaries/);
});

const footer = (n) =>
  `[Edit this page](https://example.com/edit/${n}) or tell the librarians what is wrong with it, please.`;

test("a long line that many notes repeat is said once, and a short one stays", async () => {
  const files = range(12, (n) => [`vault/Invoice ${n}.md`, `Amount ${n}.\nstatus: paid\n\n${footer(n)}`]);
  const ops = team(Object.fromEntries(files));
  const { text } = await ops.compile();
  expect([count(text, "tell the librarians"), count(text, "\n[§1]\n"), count(text, "status: paid")]).toEqual([
    1, 12, 12,
  ]);
  expect((await ops.cli(["read", "Invoice 7"])).stdout).toContain("https://example.com/edit/7");
});

test("long lines that differ in a number or a name are all kept, as is code", async () => {
  const line = (n) => `The retainer for this client was agreed in the spring meeting at ${n} euros a month, plus tax.`;
  const code = "```sh\nrsync --archive --delete --verbose --exclude node_modules ./site backup:/srv/site\n```";
  const { text } = await team(
    Object.fromEntries(range(12, (n) => [`vault/${n}.md`, `${line(n)}\n\n${code}`])),
  ).compile();
  for (let n = 0; n < 12; n++) expect(text).toContain(line(n));
  expect(count(text, "rsync")).toBe(12);
});

test("a brief is no slogan, no empty callout and no empty heading", async () => {
  const body = (n) =>
    `# Person ${n}\n\n> [!info]\n\nWelcome to our wiki!\n\n## Links\n\n## About\n\nRuns kiln ${n}. ${prose(n, 200)}`;
  const files = range(9, (n) => [`vault/${n}.md`, `---\ndescription: A page of our fine wiki\n---\n${body(n)}`]);
  const { text } = await team(Object.fromEntries(files)).compile({ light: true });
  expect(count(text, "(brief)\n\nRuns kiln")).toBe(9);
  expect(text).not.toMatch(/Welcome|fine wiki|\[!info|Links/);
});

test.each([2000, 5000, 20_000])("with nothing but notes, nearly all of %i tokens are used", async (tokens) => {
  const { stats } = await team(manyNotes(40, 900), { budget: { tokens } }).compile();
  expect(stats.tokens / tokens).toBeGreaterThanOrEqual(0.95);
});
