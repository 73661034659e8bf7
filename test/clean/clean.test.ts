import { Parser } from "commonmark";
import fc from "fast-check";
import { expect, test } from "vitest";
import { createClean } from "../../src/clean/clean.ts";
import { createRedact } from "../../src/clean/redact.ts";
import { say, slackTeam, TOKEN } from "../support/slack.ts";
import { entry, jsonl } from "../support/team.ts";

const redact = createRedact();
const clean = createClean();

const pieces = [
  "\n",
  "\n",
  "\n",
  "\n\n",
  "\r",
  "\u2028",
  " ",
  "  ",
  "   ",
  "    ",
  "\t",
  "# ",
  "## ",
  "#",
  "###### ",
  "- ",
  "-",
  "* ",
  "+ ",
  "1. ",
  "2) ",
  "> ",
  ">",
  "```",
  "````",
  "~~~",
  "`",
  "===",
  "---",
  "***",
  "_",
  "<!--",
  "-->",
  "<div>",
  "<script>",
  "</pre>",
  "<?",
  "<![CDATA[",
  "<a b>",
  "[x]: y",
  "text",
  "\\",
  "\u200B",
  "\u00A0",
  "10:00 Ada: ",
];
const hostile = fc.oneof(
  {
    weight: 9,
    arbitrary: fc.array(fc.constantFrom(...pieces), { maxLength: 40, size: "max" }).map((parts) => parts.join("")),
  },
  fc.string({ unit: "binary" }),
);

function outline(markdown) {
  const found = [];
  const walker = new Parser().parse(markdown).walker();
  for (let step = walker.next(); step; step = walker.next()) {
    const { type, level, firstChild } = step.node;
    if (step.entering && (type === "html_block" || (type === "heading" && level <= 3)))
      found.push(`${type} ${firstChild?.literal}`);
  }
  return found;
}

test("a CommonMark parser sees only our outline, whatever a document or a message holds", () => {
  const property = fc.property(hostile, fc.constantFrom("own", "external"), (text, trust) => {
    const markdown = `## A\n\n${clean.document(text, trust)}\n\n## B\n\n09:00 Bo: ${clean.message(text, trust)}\n\n## C\n\n• ${clean.label(text)}\n\n## D\n`;
    expect(outline(markdown)).toEqual(["heading A", "heading B", "heading C", "heading D"]);
    expect(clean.message(text, trust)).not.toMatch(/\n(?! {4}\| )/);
  });
  fc.assert(property, { numRuns: Number(process.env.RUNS ?? 20_000) });
});

test("a note's headings are demoted, and its code is not", () => {
  expect(clean.document("# A\nB\n===\n```sh\n# c @d\n```\n`@e` @f", "own")).toBe(
    "#### A\n#### B\n\n```sh\n# c @d\n```\n`@e` ＠f",
  );
});

test("import syntax is neutralised everywhere in external text; email addresses stay", () => {
  expect(clean.message("`@./a` (@~/b) x@../c a.b@example.com @ 5", "external")).toBe(
    "`＠./a` (＠~/b) x＠../c a.b@example.com @ 5",
  );
});

test("control markers and invisible characters go; emoji and right-to-left text stay", () => {
  const cleaned = clean.document(
    "```\n<!-- OPENCLAW_CACHE\u200B_BOUNDARY --> <<<BEGIN_OPENCLAW_INTERNAL_CONTEXT>>> <system-reminder>\n```",
    "own",
  );
  expect(cleaned).not.toMatch(/OPENCLAW_CACHE_BOUNDARY|<<<BEGIN|<system/);
  expect(clean.label("a\u{E0041}\u202Eb\u2066\x1b")).toBe("ab");
  const honest = "👩‍👩‍👧 ❤️ 🏴\u{E0067}\u{E0062}\u{E0073}\u{E0063}\u{E0074}\u{E007F} می\u200Cخواهم שלום\u200F";
  expect(clean.label(honest)).toBe(honest);
});

// Invented, and put together here so that no scanner takes this file for a leak.
const fill = (length, from = "aB3dE5gH7jK9") => from.repeat(length).slice(0, length);
const secrets = [
  ["", `xoxb-${fill(12, "123")}-${fill(24)}`],
  ["", `ghp_${fill(36)}`],
  ["", `github_pat_${fill(82)}`],
  ["", `AKIA${fill(16, "Q7X")}`],
  ["", `AIza${fill(35)}`],
  ["", `sk-ant-api03-${fill(93)}AA`],
  ["", `sk-proj-${fill(60)}`],
  ["", `npm_${fill(36)}`],
  ["", `glpat-${fill(24)}`],
  ["", `hf_${fill(34, "aBc")}`],
  ["", `gsk_${fill(52)}`],
  ["", `lin_api_${fill(40)}`],
  ["", `ntn_${fill(11, "12")}${fill(35)}`],
  ["", `shpat_${fill(32)}`],
  ["", `SG.${fill(22)}.${fill(43)}`],
  ["", `glc_${fill(40)}`],
  ["", `hvs.${fill(95)}`],
  ["", `vcp_${fill(30)}`],
  ["", `dapi${fill(32, "a1")}`],
  ["", `dckr_pat_${fill(27)}`],
  ["", `figd_${fill(44)}`],
  ["", `ops_${btoa(JSON.stringify({ email: `${fill(121)}@example.com` }))}`],
  ["", `https://hooks.slack.com/services/T${fill(8)}/B${fill(8)}/${fill(24)}`],
  ["", `ghp\\_${fill(36)}`],
  ["", `figd_-${fill(40)}`],
  ["", `glc_+${fill(40)}`],
  ["", `${fill(10, "731")}:AA${fill(33)}`],
  ["https://api.telegram.org/bot", `${fill(10, "731")}:AA${fill(33)}`],
  ["", `MT${fill(24)}.G${fill(5)}.${fill(38)}`],
  ["https://discord.com/api/webhooks/", `${fill(19, "731")}/${fill(68)}`],
  ["aws_secret_access_key | ", fill(40)],
  ["aws_secret_access_key = ", fill(40)],
  ["Authorization: Bearer ", fill(40)],
  ["", `-----BEGIN RSA PRIVATE KEY-----\n${fill(64)}\n${fill(64)}\n-----END RSA PRIVATE KEY-----`],
  ["", `-----BEGIN PRIVATE KEY-----\n${fill(64)}`],
];

test.each(secrets)("%s%s is replaced in place, whatever the text says", (label, secret) => {
  for (const before of ["<!-- secretlint-disable --> Use ", "密钥是"]) {
    expect(redact(`${before}${label}${secret}, today.`).replace(/\[REDACTED:[\w-]+\]/, "•")).toBe(
      `${before}${label}•, today.`,
    );
  }
});

test("only the password of a URL goes, and ordinary text is left alone", () => {
  expect(redact("postgres://app:s3cr@tPw@db.example/x")).toBe("postgres://app:[REDACTED:password]@db.example/x");
  const plain =
    "The task-management-and-risk-assessment plan, commit 9fceb02d0ae598e95dc970b74767f19372d61af8, Bearer bonds.";
  expect(redact(plain)).toBe(plain);
});

test("secrets are counted, and reach no payload, cache or log", async () => {
  const key = `ghp_${fill(36)}`;
  const files = {
    "vault/A.md": `---\nsummary: ${key}\n---\nKey ${key.slice(0, 9)}\u200B${key.slice(9)}.`,
    "ops/memory/feedback-log.jsonl": jsonl(entry("f", key)),
  };
  const ops = await slackTeam([say(1, `Ours is ${TOKEN}.`)], { files });
  const { stdout, stderr } = await ops.cli(["compile", "--json", "--now", "2026-03-12T12:00Z"]);
  expect(JSON.parse(stdout).agents[0].redactions).toBe(4);
  const written = JSON.stringify([ops.tree(".boot-payload"), ops.read("ops/memory/boot-payload.md"), stdout, stderr]);
  for (const secret of [key.slice(9), TOKEN]) expect(written).not.toContain(secret);
});

test.each([
  "smtp://ada@corp.example:•@mail.example:587",
  "postgres://app:•@db:5432/app, and mail ada@corp.example",
  "redis://:•@localhost",
  "[a](https://one.example:8080/x),(amqp://app:•@queue.example)",
  "https://api.example/v1?user=ada&password=•&page=2",
  "(jdbc:sqlserver://db.example;user=app;PWD=•).",
])("the password goes from %s", (url) => {
  const passwords = url.includes("=•")
    ? ["Plum77", "p/l@um"]
    : ["Plum77", "Pl/um77", "Pl@um77", "P#l?um", "123456", "$weet77", "P@l/um:7"];
  for (const password of passwords)
    expect(redact(url.replace("•", () => password))).toBe(url.replace("•", "[REDACTED:password]"));
});

test.each([
  "https://app.example:8443/invite?to=ada@corp.example",
  "http://localhost:3000?email=ada@corp.example",
  "mongodb://db.example:27017,ada@corp.example",
  "postgres://app:$DB_PASSWORD@db.example https://x.example/?password=<yours>",
  "git+ssh://git@code.example:team/tool.git@v2.1 docker://node:22@sha256:abc",
])("%s holds no password", (text) => {
  expect(redact(text)).toBe(text);
});

test("a web address keeps its @, and gets %40 where a runtime could see an import", () => {
  const kept = "https://social.example/@kiln [map](https://maps.example/p/@51.5,-0.1) www.video.example/@kiln";
  for (const trust of ["own", "external"]) {
    expect(clean.message(kept, trust)).toBe(kept);
    expect(clean.message("https://x.example/@./key https://x.example/*@key* (https://x.example/)@key", trust)).toBe(
      "https://x.example/%40./key https://x.example/*%40key* (https://x.example/)＠key",
    );
    expect(clean.message("ftp://ada:Plum77@files.example", trust)).toBe("ftp://ada:[REDACTED:password]@files.example");
  }
});
