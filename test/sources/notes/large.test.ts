import fs from "node:fs";
import os from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { pack, utf8Of } from "../../../src/base/text/packed.ts";
import { createTermCounter } from "../../../src/base/text/term-counts.ts";
import { startHelper } from "../../../src/sources/notes/helper.ts";
import { everythingIn, walk } from "../../../src/sources/notes/walk.ts";
import { manyNotes, prose, team } from "../../support/team.ts";

function withCores(cores) {
  const spy = vi.spyOn(os, "availableParallelism").mockReturnValue(cores);
  onTestFinished(() => spy.mockRestore());
}

const asLoaded = (loaded) => loaded;

/** The thread always gets the first notes. The run may take the last ones itself. */
const ENDS = ["0", "z"];

test.each(ENDS)(
  "notes are stripped and their terms counted, and what cannot be read is left to the run (%s)",
  (end) => {
    withCores(2);
    const ops = team({
      ...manyNotes(700, 5),
      [`vault/${end}/x.md`]: "\0\0\0binary",
      [`vault/${end}/y.md`]: "---\nprivate: true\n---\nShy.",
      [`vault/${end}/z.md`]: "Pay <!-- late --> by Friday.",
    });
    const { files } = walk(everythingIn(ops.at("vault")));
    const helper = startHelper(files, false, asLoaded);
    const stripped = new Map(files.map(({ path }) => [path, helper.take(path)?.stripped]));
    expect(["x", "y", "z"].map((name) => stripped.get(`${end}/${name}.md`))).toEqual([
      undefined,
      "private",
      expect.objectContaining({ text: "Pay by Friday." }),
    ]);
    expect([...stripped.values()].filter(Boolean)).toHaveLength(702);
    const text = pack("Café on Friday.");
    helper.count([pack("Another."), text]);
    expect(helper.counted(text)).toEqual(createTermCounter()(utf8Of(text)));
  },
);

test("while the thread is behind, the run reads notes from the far end", () => {
  withCores(2);
  const ops = team(manyNotes(700, 5));
  const { files } = walk(everythingIn(ops.at("vault")));
  const completed = [];
  const helper = startHelper(files, false, (loaded, batch) => {
    completed.push(batch.at(-1));
    return loaded;
  });
  const answers = vi.spyOn(Atomics, "load").mockReturnValue(0);
  onTestFinished(() => answers.mockRestore());
  helper.take(files[0].path);
  expect([completed.at(0), completed.at(-1)]).toEqual([files.at(-1), files[49]]);
});

test("a file with two paths is stripped for each by the rules of its own place", () => {
  withCores(2);
  const ops = team({ ...manyNotes(700, 5), "vault/Mine/.obsidian/app.json": "{}", "vault/Mine/A.md": "x %%y%% z" });
  const { files } = walk(everythingIn(ops.at("vault")));
  const inVault = files.find(({ path }) => path === "Mine/A.md");
  const helper = startHelper(
    [{ path: "Plain.md", file: inVault.file }, inVault, ...files.filter((other) => other !== inVault)],
    false,
    asLoaded,
  );
  expect(["Plain.md", "Mine/A.md"].map((path) => helper.take(path)?.stripped.text)).toEqual(["x %%y%% z", "x z"]);
});

test.each(ENDS)("a note that is read in a batch is redacted before it is cached (%s)", async (end) => {
  withCores(2);
  const key = `ghp_${"a1".repeat(18)}`;
  const ops = team({ ...manyNotes(700, 5), [`vault/${end}/z.md`]: `The key is ${key}.` });
  await ops.compile();
  const stored = JSON.stringify(ops.tree(".boot-payload"));
  expect([stored.includes("The key is [REDACTED:github]."), stored.includes(key)]).toEqual([true, false]);
});

test.each(ENDS)("a note that is found to be private in a batch leaves the cache (%s)", async (end) => {
  withCores(2);
  const file = `vault/${end}/z.md`;
  const ops = team({ [file]: "The safe is behind the heron." });
  await ops.compile();
  expect(JSON.stringify(ops.tree(".boot-payload/cache/notes"))).toContain("heron");
  ops.write({ ...manyNotes(700, 5), [file]: "---\nprivate: true\n---\nThe safe is behind the heron." });
  const { text } = await ops.compile();
  expect(text + JSON.stringify(ops.tree(".boot-payload/cache"))).not.toMatch(/heron|z\.md/);
});

test("a private note is not named when it goes away after the second thread has read it", async () => {
  withCores(2);
  const ops = team({ ...manyNotes(700, 5), "vault/0/z.md": "---\nprivate: true\n---\nThe safe is behind the heron." });
  // The thread has an `fs` of its own, so only the run finds the note gone.
  const { statSync } = fs;
  const spy = vi
    .spyOn(fs, "statSync")
    .mockImplementation((file, options) => statSync(`${file}`.replace("z.md", "gone.md"), options));
  onTestFinished(() => spy.mockRestore());
  expect((await ops.compile()).text).not.toMatch(/heron|z\.md/);
});

test("a second thread changes neither the payload nor the search index", async () => {
  const ops = team({ ...manyNotes(3000, 60), "vault/z.md": "\0\0\0binary" }, { budget: { tokens: 400_000 } });
  const results = [];
  for (const cores of [1, 2]) {
    withCores(cores);
    fs.rmSync(ops.at(".boot-payload"), { recursive: true, force: true });
    const { text } = await ops.compile();
    results.push([
      text,
      Object.entries(ops.tree(".boot-payload/cache/notes")).filter(([name]) => name.includes(".terms")),
    ]);
  }
  expect(results[0][0]).toContain("Fact 2999.");
  expect(results[1]).toEqual(results[0]);
});

test("a large cache file is read piece by piece, and built again when a byte of it is wrong", async () => {
  const long = `Prices: ${prose(1, 60_000)}\n\n## Terms\n\nPay in 30 days, café included.`;
  const ops = team(
    { "vault/Long.md": long, "vault/Host.md": "![[Long#Terms]]" },
    { budget: { tokens: 4000 }, docs: [{ root: "vault", pin: ["Host.md"] }] },
  );
  // A note is cached only once it has been unchanged for two seconds.
  await sleep(2100);
  const anew = async () => {
    fs.rmSync(ops.at(".boot-payload/cache/last"), { recursive: true, force: true });
    return (await ops.compile()).text;
  };
  const cold = await anew();
  expect(cold).toMatch(/Embedded: Long.md#Terms\n\n#+ Terms\n\nPay in 30 days, café included\.\n/);
  expect(await anew()).toBe(cold);
  const [[name, stored]] = Object.entries(ops.tree(".boot-payload/cache/notes")).filter(([, text]) =>
    text.includes("30 days"),
  );
  ops.write({ [name]: stored.replace("30 days", "90 days") });
  expect(await anew()).toBe(cold);
});
