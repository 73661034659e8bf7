import { expect, test } from "vitest";
import { section, team } from "../../support/team.ts";

const at = (x, y, more) => ({ x, y, width: 100, height: 100, ...more });

test("a canvas reads as its cards, by group and from the top, with its labelled arrows", async () => {
  const nodes = [
    at(0, 1010, { id: "c", type: "text", text: "Fire on Friday." }),
    at(0, 1000, { id: "g", type: "group", label: "Later" }),
    at(0, 200, { id: "f", type: "file", file: "Glaze.md" }),
    at(0, 300, { id: "l", type: "link", url: "https://example.com/kilns" }),
    at(0, 0, { id: "a", type: "text", text: "Rent the kiln." }),
  ];
  const edges = [
    { fromNode: "a", toNode: "c", label: "then" },
    { fromNode: "a", toNode: "f" },
  ];
  const ops = team({ "vault/Plan.canvas": `\uFEFF${JSON.stringify({ nodes, edges })}` });
  expect(section((await ops.compile()).text, "Reference")).toMatch(
    /Plan\.canvas\n\nRent the kiln\.\n\n.*Glaze.*\n\nhttps:\/\/example.com\/kilns\n\n#+ Later\n\nFire on Friday\.\n\n- Rent the kiln\. → Fire on Friday\.: then\n/,
  );
  expect((await ops.cli(["recall", "--agent", "ops", "Friday"])).stdout).toContain("Fire on Friday.");
});

test("a broken canvas is a warning that names it, and a new one is none", async () => {
  const { text, stats } = await team({
    "vault/Cut.canvas": '{"nodes":[{"id"',
    "vault/New.canvas": "{}",
    "vault/A.md": "Still here.",
  }).compile();
  expect(text).toContain("Still here.");
  expect(stats.warnings).toMatchObject([
    { path: expect.stringContaining("Cut.canvas"), message: expect.stringContaining("not valid JSON") },
  ]);
});

test("a canvas with the property `private` is kept out", async () => {
  const canvas = (flag) =>
    JSON.stringify({
      nodes: [at(0, 0, { type: "text", text: `Flag ${flag}.` })],
      metadata: { frontmatter: { private: flag } },
    });
  const { text } = await team({ "vault/A.canvas": canvas(true), "vault/B.canvas": canvas(false) }).compile();
  expect(text.match(/Flag \w+|\w\.canvas/g)).toEqual(["B.canvas", "Flag false"]);
});
