import fs from "node:fs";
import { expect, test } from "vitest";
import { writeState } from "../../../src/base/files/state.ts";
import { HOUR, NOW, prose, team } from "../../support/team.ts";

const PRIVATE = "---\nprivate: true\n---\n";
const BLOCK = "11111111-2222-3333-4444-555555555555";
const PAY = `- Wages rise\n  id:: ${BLOCK}\n\n## Terms\n\nWages: 900`;
const holders = (ops) =>
  Object.entries(ops.tree(".boot-payload")).flatMap(([file, text]) => (text.includes("Wages") ? [file] : []));

test.each([
  ["as it is", (ops) => ops.write({ "vault/HR/Pay.md": PRIVATE + ops.read("vault/HR/Pay.md") })],
  ["and is rewritten", (ops) => ops.write({ "vault/HR/Pay.md": `${PRIVATE}- Wages rise\n  id:: ${BLOCK}` })],
])(
  "a note that becomes private %s leaves every cache and kept payload, also of agents that are not compiled",
  async (_, hide) => {
    const ops = team(
      {
        "vault/HR/Pay.md": `${PAY}\n\n## Rest\n\n${prose(1, 3000)}`,
        "vault/Host.md": `Host. ![[HR/Pay#Terms]] ((${BLOCK}))`,
        "vault/Pay.md": "Open.",
      },
      { budget: { tokens: 2000 }, docs: [{ root: "vault", pin: ["Host.md", "Pay.md"] }] },
      { agents: { sales: { workspace: "sales", docs: [{ root: "vault/HR" }] } } },
    );
    for (const hour of [0, 1]) {
      ops.write({ "ops/memory/MEMORY.md": `Round ${hour}.` });
      expect((await ops.compile({ now: NOW + hour * HOUR })).text).toContain("#### Embedded: HR/Pay.md#Terms");
    }
    expect(holders(ops)).toHaveLength(5);
    hide(ops);
    expect((await ops.compile({ now: NOW + 2 * HOUR, agents: ["ops"] })).faults).toEqual([]);
    expect(holders(ops)).toEqual([]);
    const { changed } = await ops.json(["diff", "--agent", "ops", "--at", "2026-03-12 12:00"]);
    expect(changed).toContainEqual(expect.objectContaining({ lines: ["- Round 0.", "+ Round 1."] }));
    expect(changed.map(({ id }) => id)).not.toContain("docs:Pay.md");
  },
);

test("a note that was renamed as it became private leaves too, and again after a second time in the open", async () => {
  const ops = team({ "ops/memory/working-context/pay.md": "Wages rise by nine percent." });
  for (const round of [1, 2]) {
    await ops.compile();
    expect(holders(ops), `round ${round}`).not.toEqual([]);
    fs.rmSync(ops.at("ops/memory/working-context"), { recursive: true });
    ops.write({ "ops/memory/working-context/hr.md": `${PRIVATE}Wages rise by nine percent.` });
    await ops.compile();
    expect(holders(ops)).toEqual([]);
    ops.write({ "ops/memory/working-context/hr.md": "Wages rise by nine percent." });
  }
});

test.each([
  ["in whole", {}],
  ["by its task alone", { budget: { tokens: 2000 } }],
])("a note that was shown %s under an earlier name leaves, with its earlier versions", async (_, agent) => {
  const text = (more) => `${prose(1, 3000)}\n\n- [ ] Wages${more} 📅 2026-03-13\n\nWages: 900\n\nMore.\n\nAnd more.`;
  const ops = team({ "vault/Gone.md": "- [ ] Rent 📅 2026-03-13" }, agent);
  for (const more of [" first", ""]) {
    ops.write({ "vault/Pay.md": text(more) });
    await ops.compile();
  }
  fs.renameSync(ops.at("vault/Pay.md"), ops.at("vault/HR.md"));
  fs.rmSync(ops.at("vault/Gone.md"));
  await ops.compile();
  ops.write({ "vault/HR.md": PRIVATE + text("") });
  await ops.compile();
  expect(holders(ops)).toEqual([]);
  expect(JSON.stringify(ops.tree(".boot-payload/history"))).toContain("Rent");
});

test("a private note's task leaves a payload that was kept before there was a manifest", async () => {
  const ops = team({ "vault/Pay.md": `${PRIVATE}Done with.` });
  const body = Buffer.from("• Due 2026-03-13: Wages (Pay.md)\n");
  const file = ops.at(".boot-payload/history/sales/0123456789abcdef.payload");
  writeState(file, [["task:2026-03-13:Pay.md:2", "Tasks", 0, body.length]], { body });
  expect(holders(ops)).toHaveLength(1);
  await ops.compile();
  expect(holders(ops)).toEqual([]);
});

test("doctor names a note that is private only by a guess, and the payload does not", async () => {
  const ops = team({
    "vault/Venue.md": "Private: yes\nSeats: 40",
    "vault/Pay.md": `${PRIVATE}X.`,
    "vault/Field.md": "private:: true",
    "vault/A.md": "A.",
  });
  expect(JSON.stringify(await ops.compile(), (key, value) => (key === "bytes" ? undefined : value))).not.toContain(
    "Venue",
  );
  expect((await ops.json(["doctor"])).checks.filter(({ name }) => name === "private")).toMatchObject([
    { status: "warn", message: expect.stringContaining("vault/Venue.md") },
  ]);
});
