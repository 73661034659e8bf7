import { execFileSync } from "node:child_process";
import path from "node:path";
import { expect, test } from "vitest";
import { loadConfig } from "../src/config/load.ts";
import { blocksIn, codeSpansIn, PAGES, proseIn, readPage } from "./support/manual.ts";
import { ROOT, team } from "./support/team.ts";

const SHIPPED = ["README.md", "CHANGELOG.md", ...PAGES];

const anchorsIn = (page) =>
  proseIn(page)
    .match(/(?<=^#+ ).*/gm)
    .map((heading) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );

test("every link leads to a file of the installed package, and to a heading there", () => {
  const { files } = JSON.parse(readPage("package.json"));
  const tracked = execFileSync("find", ["README.md", ...files, "-type", "f"], { cwd: ROOT, encoding: "utf8" }).split(
    "\n",
  );
  const links = SHIPPED.flatMap((page) =>
    proseIn(page)
      .match(/(?<=\]\()(?!https:)[^)]+/g)
      ?.map((link) => ({ page, link })),
  ).filter(Boolean);
  const broken = links.filter(({ page, link }) => {
    const [name, anchor] = link.split("#");
    const file = name ? path.join(path.dirname(page), name) : page;
    return !tracked.includes(file) || (anchor && !anchorsIn(file).includes(anchor));
  });
  expect([broken, links.length > 50]).toEqual([[], true]);
});

test("the README leads to every page", () => {
  expect(PAGES.filter((page) => !readPage("README.md").includes(`](${page})`))).toEqual([]);
});

test("every npm script that is named exists", () => {
  const { scripts } = JSON.parse(readPage("package.json"));
  const named = SHIPPED.flatMap(codeSpansIn).flatMap((span) => /npm run (\S+)/.exec(span)?.[1] ?? []);
  expect(Object.keys(scripts)).toEqual(expect.arrayContaining([...new Set(named)]));
});

const CONFIGS = PAGES.flatMap((page) => blocksIn(page, "ts").map(({ text }) => [page, text]));

test.each(CONFIGS)("a config in %s is valid", async (_, text) => {
  const agent = (keys) => `agents: { sales: { workspace: "sales",\n${keys} } },`;
  const top = text.startsWith("// in an agent") ? agent(text) : `${agent("")}\n${text}`;
  const user = team({ "agents.config.ts": text.includes("export default") ? text : `export default {\n${top} };` });
  expect((await loadConfig(user.at("agents.config.ts"))).agents).toHaveLength(1);
});
