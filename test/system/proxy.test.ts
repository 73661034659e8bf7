import fs from "node:fs";
import { expect, test } from "vitest";
import { TARGETS } from "../../src/jobs/schedule/units.ts";
import { event, ics } from "../support/calendar.ts";
import { serve } from "../support/http.ts";
import { claims, KEY, mockModel } from "../support/model.ts";
import { behindProxy, companyProxy } from "../support/proxy.ts";
import { slackStandIn, TOKEN } from "../support/slack.ts";
import { DAY, start, team } from "../support/team.ts";

const SAID = "Acme will not do a bank transfer, only cards.";
const LOGIN = "ada:tulip-9-harbor";

async function office(login) {
  const proxy = await companyProxy({ login });
  const message = { type: "message", ts: `${Math.floor(Date.now() / 1000) - 60}.000100`, user: "U1", text: SAID };
  const slack = await slackStandIn([{ id: "C100", name: "ops", messages: [message] }]);
  const model = await mockModel(() => claims({ subject: "Acme", quote: "only cards", summary: "Acme pays by card." }));
  const tomorrow = new Date(Date.now() + DAY).toISOString().replace(/[-:]|\.\d+/g, "");
  const calendar = await serve((_, __, response) => response.end(ics(event("Board lunch", tomorrow))));
  const ops = team(
    { "bin/systemctl": "#!/bin/sh\n" },
    { slack: { channels: ["ops"] }, calendar: {} },
    {
      slack: { apiUrl: behindProxy(slack.url), deadlineSeconds: 100 },
      calendars: [{ name: "work", urlEnv: "WORK_ICS" }],
      model: { provider: "openai", name: "small", baseUrl: behindProxy(model.url), apiKeyEnv: "MODEL_KEY" },
    },
  );
  fs.chmodSync(ops.at("bin/systemctl"), 0o755);
  const secrets = `SLACK_BOT_TOKEN=${TOKEN}\nMODEL_KEY=${KEY}\nWORK_ICS=${behindProxy(calendar)}/private.ics\n`;
  const dotEnv = (lines) => ops.write({ ".env": secrets + lines });
  dotEnv("");
  const shell = { HTTPS_PROXY: proxy.url, NODE_EXTRA_CA_CERTS: proxy.certificate };
  const payload = () => ops.read("ops/memory/boot-payload.md");
  return { ...ops, proxy, model, shell, dotEnv, payload };
}

const EMPTY = Object.fromEntries(Object.keys(process.env).map((name) => [name, undefined]));
const ALL_THREE = /^(?=[\s\S]*bank transfer)(?=[\s\S]*Board lunch)(?=[\s\S]*\[fa_\w+\]: Acme)/;

test.each(["systemd", "launchd"])("%s units reach Slack, the model and a calendar as the shell did", async (target) => {
  const ops = await office();
  const { files } = await ops.json(["schedule", "print", "--target", target, "--out", "out"], { env: ops.shell });
  for (const job of ["compile", "review", "compile"]) {
    const unit = fs.readFileSync(
      files.find((file) => new RegExp(`${job}\\.(?:service|plist)$`).test(file)),
      "utf8",
    );
    const [node, ...args] = TARGETS[target].commandIn(unit);
    const { code, stderr } = await start(node, args, { env: { ...EMPTY, ...TARGETS[target].environmentIn(unit) } })
      .done;
    expect(code, stderr).toBe(0);
  }
  expect(ops.payload()).toMatch(ALL_THREE);
  expect(new Set(ops.proxy.asked).size).toBe(3);
});

test("a proxy's password reaches no unit, and works from .env", async () => {
  const ops = await office(LOGIN);
  const env = { ...ops.shell, PATH: ops.at("bin"), XDG_CONFIG_HOME: ops.at("xdg") };
  const { stdout, stderr } = await ops.cli(["schedule", "install", "--target", "systemd"], { env });
  expect(stdout + stderr).toContain("The timers lack HTTPS_PROXY");
  expect(stdout + stderr + JSON.stringify(ops.tree("xdg"))).not.toContain("tulip");

  fs.copyFileSync(ops.proxy.certificate, ops.at("company.pem"));
  ops.dotEnv(`HTTPS_PROXY=${ops.proxy.url}\nNODE_EXTRA_CA_CERTS=company.pem\n`);
  for (const job of ["compile", "review", "compile"]) expect((await ops.cli([job], { env: EMPTY })).code).toBe(0);
  expect(ops.payload()).toMatch(ALL_THREE);
});

test.each([
  ["an unknown certificate", () => ({ NODE_EXTRA_CA_CERTS: undefined }), /not trusted.*NODE_EXTRA_CA_CERTS/],
  ["a wrong password", ({ url }) => ({ HTTPS_PROXY: url.replace("tulip", "daisy") }), /proxy answered HTTP 407/],
  ["a SOCKS proxy", () => ({ HTTPS_PROXY: "socks5://127.0.0.1:1" }), /not the address of an HTTP proxy/],
])("%s is named for each of the three", async (_, change, cause) => {
  const ops = await office(LOGIN);
  const { checks } = await ops.json(["doctor"], { env: { ...ops.shell, ...change(ops.proxy) } });
  const blamed = checks.filter(({ message, fix }) => cause.test(`${message} ${fix}`)).map(({ name }) => name);
  expect(blamed.join()).toMatch(/^(?=.*slack)(?=.*model)(?=.*calendar)/);
  expect(JSON.stringify(checks)).not.toMatch(/tulip|daisy/);
});

test("NO_PROXY, and plain HTTP to this machine, go past the proxy", async () => {
  const ops = await office();
  const model = { provider: "ollama", name: "small", baseUrl: ops.model.url };
  const { calendars } = JSON.parse(ops.read("agents.config.json"));
  ops.configure({ calendar: {} }, { model, calendars });
  await ops.cli(["doctor"], { env: { ...ops.shell, HTTP_PROXY: ops.proxy.url, NO_PROXY: "x.example, 127.0.0.1" } });
  ops.configure({}, { model });
  await ops.cli(["doctor"], { env: { ...ops.shell, HTTP_PROXY: ops.proxy.url } });
  expect([ops.proxy.asked, ops.model.requests.length]).toEqual([[], 2]);
});
