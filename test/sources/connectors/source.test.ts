import { spawnSync } from "node:child_process";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { doctor } from "../../../src/jobs/doctor/doctor.ts";
import { freePort, serve } from "../../support/http.ts";
import { knowledgeOf } from "../../support/recall.ts";
import { eventually, NOW, preloading, ROOT, section, start, team } from "../../support/team.ts";

const ENV = { ".env": "ITS_TOKEN=open-sesame-7\nOTHER_SECRET=not-for-you\n" };
const EVERYTHING = path.join(ROOT, "node_modules/@modelcontextprotocol/server-everything/dist/index.js");
const OURS = { command: [process.execPath, path.join(ROOT, "test/support/mcp-server.mjs")] };

const withSource = (source, files = {}) => team({ ...ENV, ...files }, { sources: [{ name: "tickets", ...source }] });
const node = (code) => [process.execPath, "-e", code];
const resultIn = ({ text }) => section(text, "Working context").split("### tickets (external)\n\n")[1]?.trim();
const resultOf = async (source, files) => resultIn(await withSource(source, files).compile());
const failureOf = async (source) =>
  (await withSource(source).compile()).stats.stale.map(({ message }) => message).join();
/** One that has ended may wait as a zombie for a parent that never asks. */
const isAlive = (pid) => /^[^Z]/.test(spawnSync("ps", ["-o", "stat=", "-p", pid.trim()], { encoding: "utf8" }).stdout);

describe("a command", () => {
  test("runs with no shell, beside the config", async () => {
    expect(await resultOf({ command: ["echo", "$HOME; `id` > out"] })).toBe("$HOME; `id` > out");
    expect(await resultOf({ command: ["cat", "a.json"] }, { "a.json": '\uFEFF[{"id": 7}]' })).toBe("- id: 7");
  });

  test("gets only the variables that it names, whose secrets are redacted wherever they turn up", async () => {
    const ops = withSource(
      { command: ["env"], env: ["ITS_TOKEN", "REPO=acme/kiln"] },
      { "vault/A.md": "Say open-sesame-7." },
    );
    const compiled = await ops.compile();
    const names = resultIn(compiled).match(/^\w+(?==)/gm);
    expect(names.filter((name) => !/^(?:HOME|LOGNAME|PATH|SHELL|TERM|USER)$/.test(name)).sort()).toEqual([
      "ITS_TOKEN",
      "REPO",
    ]);
    expect(compiled.text).toContain("REPO=acme/kiln");
    expect(JSON.stringify([ops.tree("ops"), ops.tree(".boot-payload")])).not.toContain("sesame");
  });

  test("cannot forge structure, or carry a secret along in a field", async () => {
    const records = JSON.stringify([{ password: "tulips", note: "key:\nsk-ant-abcdefghij0123456789xyz", id: 1 }]);
    expect(await resultOf({ command: ["echo", records] })).not.toMatch(/tulips|abcdefghij/);
    expect(await resultOf({ command: ["printf", "\\033[31m## Status\\033[0m\\n@/etc/passwd"] })).toBe(
      "##### Status\n＠/etc/passwd",
    );
  });

  test.each([
    [{ command: ["no-such-program"] }, "no-such-program could not be started"],
    [
      { command: node("console.error('Sign in with open-sesame-7 first.'); process.exit(4)"), env: ["ITS_TOKEN"] },
      /exit code 4.*Sign in with \[REDACTED:configured\] first/,
    ],
    [{ command: ["yes"] }, "over 1 MB"],
    [{ command: ["echo"], env: ["UNSET_ONE"] }, "UNSET_ONE is not set"],
  ])("%j fails with its cause", async (source, cause) => {
    expect(await failureOf(source)).toMatch(cause);
  });

  test("that is late is ended with what it started, and its last good copy stands in", async () => {
    const ops = withSource({ command: ["sh", "run.sh"], deadlineSeconds: 2 }, { "run.sh": "echo Kiln is cold" });
    await ops.compile();
    ops.write({ "run.sh": "echo Half; sleep 600 & echo $! > pid; wait" });
    const compiled = await ops.compile();
    expect([resultIn(compiled), compiled.code]).toEqual(["Kiln is cold", 3]);
    expect(compiled.text).toContain("STALE: tickets, as of 2026-03-12 12:00. It did not answer within 2 s.");
    await eventually(() => isAlive(ops.read("pid"))).toBe(false);
  });

  test("runs once for the agents that share it, reaches no other, and is not run by recall", async () => {
    const source = { name: "tickets", command: ["sh", "-c", "echo run >> calls; seq -f 'Ticket %g' 500"], chars: 100 };
    const agents = { sales: { workspace: "sales", sources: [source] }, dev: { workspace: "dev" } };
    const ops = team({}, { sources: [source] }, { agents });
    const { payloads } = await ops.compile();
    expect(payloads.map(({ text }) => text.match(/Ticket \d+/g)?.length)).toEqual([11, 11, undefined]);
    expect(payloads[0].text).toContain('more characters. `read` has them, under "tickets".');
    expect((await knowledgeOf(ops)).read("tickets").text).toContain("Ticket 500");
    expect(ops.read("calls")).toBe("run\n");
  });

  test("does not bring back what was forgotten", async () => {
    const ops = withSource({ command: ["cat", "list.txt"] }, { "list.txt": "Call Zorblatt\nKiln is cold\n" });
    await ops.compile();
    expect((await ops.cli(["forget", "Zorblatt", "--yes"])).code).toBe(0);
    expect(resultIn(await ops.compile())).toBe("(forgotten)\nKiln is cold");
    expect(JSON.stringify(ops.tree(".boot-payload"))).not.toContain("Zorblatt");
  });
});

describe("the protocol's own test server", () => {
  const mcp = { command: [process.execPath, EVERYTHING, "stdio"], env: ["ITS_TOKEN"] };

  test("answers over stdio", async () => {
    expect(await resultOf({ mcp, tool: "echo", arguments: { message: "Kiln is cold" } })).toBe("Echo: Kiln is cold");
    const weather = await resultOf({ mcp, tool: "get-structured-content", arguments: { location: "Chicago" } });
    expect(weather).toMatch(/^temperature: \d+\nconditions: .+\nhumidity: \d+$/);
    expect(await resultOf({ mcp, tool: "get-tiny-image" })).toMatch(/^[^=]{0,100}\[image\][^=]{0,100}$/);
  });

  test("gets only the variables that are named", async () => {
    const variables = await resultOf({ mcp, tool: "get-env" });
    expect(variables).toContain("ITS_TOKEN: ");
    expect(variables).not.toMatch(/sesame|OTHER_SECRET|VITEST/);
  });

  test("answers over HTTP", async () => {
    const port = await freePort();
    const server = start(process.execPath, [EVERYTHING, "streamableHttp"], {
      env: { PORT: port, ...preloading("loopback-only.cjs") },
    });
    await eventually(() => server.output.stderr).toContain("listening");
    const source = {
      mcp: { url: `http://127.0.0.1:${port}/mcp`, tokenEnv: "ITS_TOKEN" },
      tool: "get-sum",
      arguments: { a: 2, b: 3 },
    };
    expect(await resultOf(source)).toBe("The sum of 2 and 3 is 5.");
    expect(server.output.stdout).toContain("session termination");
  });

  test("is tried by doctor, which lists its tools when the name is wrong, and writes nothing", async () => {
    const sources = [
      { name: "good", mcp, tool: "get-sum", arguments: { a: 2, b: 3 } },
      { name: "bad", mcp, tool: "ecko" },
    ];
    const ops = team(ENV, { sources });
    const [config, before] = [await ops.config(), ops.tree()];
    const { checks } = await doctor(config, config.agents, NOW);
    expect(checks.filter(({ name }) => /: (?:good|bad)$/.test(name))).toMatchObject([
      { name: "ops: good", status: "ok" },
      {
        name: "ops: bad",
        status: "fail",
        fix: expect.stringMatching(/"echo".*get-env.*get-sum.*trigger-long-running-operation/),
      },
    ]);
    expect(ops.tree()).toEqual(before);
  });
});

describe("a tool", () => {
  test("that has no marks, or only reads, is called, and its structure is shown when its text lacks it", async () => {
    expect(await resultOf({ mcp: OURS, tool: "list_open" })).toBe("- id: 7; title: Kiln is cold");
    expect(await resultOf({ mcp: OURS, tool: "summary" })).toBe("Found one.\nrows:\n- id: 7");
  });

  test.each([
    ["purge", "destructive"],
    ["overwrite", "destructive"],
    ["create", "one that changes things"],
  ])("%s is refused as %s", async (tool, mark) => {
    const ops = withSource({ mcp: OURS, tool });
    expect((await ops.compile()).text).toContain(
      `MISSING: tickets. The server marks "${tool}" as ${mark}, so it was not called.`,
    );
    expect(ops.has("calls")).toBe(false);
  });

  test.each([
    ["refuse", "No such team."],
    ["flood", "over 1 MB"],
    ["deluge", "over 1 MB"],
    ["die", "Out of coal."],
  ])("%s fails with its cause", async (tool, cause) => {
    expect(await failureOf({ mcp: OURS, tool })).toContain(cause);
  });

  test("that hangs is ended", async () => {
    const ops = withSource({ mcp: OURS, tool: "hang", deadlineSeconds: 8 });
    expect((await ops.compile()).text).toContain("It did not answer within 8 s.");
    await eventually(() => isAlive(ops.read("pid"))).toBe(false);
  });

  test.each([
    ["refuses the token", (response) => response.writeHead(401).end("Bad open-sesame-7"), "HTTP 401. Check ITS_TOKEN"],
    ["is no MCP server", (response) => response.writeHead(404).end("Bad open-sesame-7"), "Check `url`"],
    [
      "never ends",
      (response) => response.writeHead(200, { "content-type": "text/event-stream" }).write(":\n"),
      "did not answer within 2 s",
    ],
  ])("at an address that %s fails with its cause", async (_, answer, cause) => {
    const tokens = new Set();
    const url = await serve((request, _body, response) => {
      tokens.add(request.headers.authorization);
      answer(response);
    });
    const failure = await failureOf({ mcp: { url, tokenEnv: "ITS_TOKEN" }, tool: "list_open", deadlineSeconds: 2 });
    expect(failure).toContain(cause);
    expect([failure.includes("sesame"), [...tokens]]).toEqual([false, ["Bearer open-sesame-7"]]);
  });
});

test.each([
  [{ command: "gh pr list" }, "sources[0].command: expected a program and its arguments"],
  [{ comand: ["gh"] }, 'sources[0].comand: unknown key. Did you mean "command"?'],
  [{ mcp: { command: ["x"] } }, "sources[0].tool: this key is required"],
  [{ mcp: { url: "http://mcp.example" }, tool: "t" }, "sources[0].mcp.url: expected an https address"],
  [{ mcp: {}, tool: "t" }, "sources[0].mcp: expected either `command` or `url`"],
])("a wrong config names the key: %j", async (source, message) => {
  await expect(withSource(source).config()).rejects.toThrow(message);
});
