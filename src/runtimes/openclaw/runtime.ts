import fs from "node:fs";
import path from "node:path";
import { UsageFault } from "../../base/errors.ts";
import { realPath } from "../../base/files/paths.ts";
import { readText } from "../../base/files/read.ts";
import { valueAt } from "../../base/text/json.ts";
import { LIMITS } from "../limits.ts";
import type { Runtime } from "../runtime.ts";
import { NOT_WIRED, shareWithin } from "../settings.ts";
import { stubTrouble } from "../stub.ts";
import { BOOTSTRAP_FILES, capsOf, charsOf } from "./caps.ts";
import {
  hasPlaceFor,
  listsNoAgents,
  matchingAgent,
  type OpenClaw,
  type OpenClawAgent,
  openClawFolder,
  readOpenClaw,
} from "./config.ts";
import {
  hookChanges,
  hookName,
  loggingAbility,
  pluginChanges,
  serverChanges,
  serversOf,
  setting,
  updatesAbility,
} from "./extras.ts";

const INJECT = 'Set contextInjection to "always" in openclaw.json.';
/** Prose has about four; this leaves room for any real payload. */
const CHARS_PER_TOKEN = 8;
/** For the lines that the hook may add. */
const MARGIN = 1000;

/** When OpenClaw gives the agent its bootstrap files, and ours with them. */
const injectionOf = ({ settings }: OpenClaw, agent: OpenClawAgent | undefined): unknown =>
  valueAt(settings, [...(agent?.entry ?? []), "contextInjection"]) ??
  valueAt(settings, ["agents", "defaults", "contextInjection"]);

/** A bootstrap hook, with both of OpenClaw's caps raised to suit the budget. */
export const openclaw: Runtime = {
  name: "openclaw",
  home: openClawFolder,
  marks: [".openclaw", "SOUL.md"],

  plan(agent, { configFile, strict, removes }) {
    const config = readOpenClaw();
    const found = matchingAgent(agent, config);
    if (!removes && !hasPlaceFor(agent, config)) {
      throw new UsageFault(
        `${config.file} has no agent named "${agent.name}" or working in ${agent.workspace}. Use the same name or workspace in both.`,
      );
    }
    const { workspace, output, budget, tokenScale } = agent;
    const chars = (budget.chars ?? budget.bytes ?? Math.ceil((CHARS_PER_TOKEN * budget.tokens) / tokenScale)) + MARGIN;
    const room = Math.max(LIMITS.openclaw.totalChars, 2 * charsOf(workspace, BOOTSTRAP_FILES, chars));
    const { perFile, total } = capsOf(config, found);
    const byWorkspace = listsNoAgents(config);
    const options = { agentId: found?.id ?? agent.name, byWorkspace, workspace, payload: output, ...agent.openclaw };
    const internal = valueAt(config.settings, ["hooks", "internal"]);
    const narrows = valueAt(internal, ["enabled"]) === true && !valueAt(internal, ["entries"]);
    const remaining = [
      !found && `Set agents.defaults.workspace in ${config.file} to ${workspace}.`,
      narrows &&
        "Once one hook is named, OpenClaw loads only named hooks: run `openclaw hooks enable` for each other hook that you use.",
      output.startsWith(path.join(workspace, "memory/")) &&
        "Set `output` to a path outside memory/, where OpenClaw's search would index external text as trusted; then wire again.",
      injectionOf(config, found) === "never" && INJECT,
      valueAt(config.settings, ["plugins", "enabled"]) === false &&
        "Plugins are off, so a running conversation hears of changes only after a pause. Turn plugins.enabled on.",
      strict && "OpenClaw's hooks cannot block. A bad payload is announced to the agent instead.",
      "Run `openclaw gateway restart`.",
    ];
    return {
      changes: [
        ...hookChanges(agent, config, options),
        setting(config, perFile.path, Math.max(perFile.value, chars)),
        setting(config, total.path, Math.max(total.value, chars + room)),
        ...pluginChanges(agent, config, options),
        ...serverChanges(agent, config, found, configFile),
      ],
      remaining: remaining.filter((step) => typeof step === "string"),
    };
  },

  injects(agent, changed) {
    // A scheduled run does not see OPENCLAW_STATE_DIR, so the hook is also looked for where `wire` put it.
    const handler = path.join("hooks", hookName(agent), "handler.js");
    const places = [path.join(openClawFolder(), handler), ...changed.filter((file) => file.endsWith(`/${handler}`))];
    const found = places.find((file) => fs.existsSync(file));
    if (!found) return undefined;
    const config = readOpenClaw(found.slice(0, -handler.length));
    const matching = matchingAgent(agent, config);
    if (matching?.entry && realPath(matching.workspace) !== realPath(agent.workspace)) return [];
    if (injectionOf(config, matching) === "never") return [];
    const { perFile, total } = capsOf(config, matching);
    const arrivesWhole = (name: string, index: number): boolean => {
      const length = readText(path.join(agent.workspace, name))?.length ?? 0;
      const cap = name === "USER.md" ? LIMITS.openclaw.userFileChars : perFile.value;
      return (
        length <= cap && charsOf(agent.workspace, BOOTSTRAP_FILES.slice(0, index + 1), perFile.value) <= total.value
      );
    };
    return BOOTSTRAP_FILES.filter(arrivesWhole).map((name) => path.join(agent.workspace, name));
  },

  // The agent keeps MEMORY.md, and deletes BOOTSTRAP.md when it has been through it.
  rules: ({ workspace }) =>
    ["AGENTS.md", "SOUL.md", "IDENTITY.md", "USER.md"].map((name) => path.join(workspace, name)),

  servers: () => serversOf(readOpenClaw()),

  delivery(agent, payload) {
    const config = readOpenClaw();
    const found = matchingAgent(agent, config);
    const handler = readText(path.join(config.folder, "hooks", hookName(agent), "handler.js"));
    if (!handler && !(found && fs.existsSync(config.file))) return undefined;
    const asRootFile = BOOTSTRAP_FILES.findIndex(
      (name) => realPath(path.join(agent.workspace, name)) === realPath(agent.output),
    );
    if (asRootFile < 0) {
      if (!handler) return NOT_WIRED;
      const internal = valueAt(config.settings, ["hooks", "internal"]);
      const why = [
        (valueAt(internal, ["enabled"]) === false ||
          valueAt(internal, ["entries", hookName(agent), "enabled"]) !== true) &&
          "Its hook is not enabled.",
        stubTrouble(handler, agent.output),
        !found && config.agents.some(({ entry }) => entry) && "No OpenClaw agent has this name or workspace.",
      ].find(Boolean);
      if (why) return { share: 0, wired: true, why };
    }
    const injection = injectionOf(config, found);
    if (injection === "never") return { share: 0, wired: true, why: 'contextInjection is "never".', fix: INJECT };
    const { perFile, total } = capsOf(config, found);
    const before = charsOf(
      agent.workspace,
      asRootFile < 0 ? BOOTSTRAP_FILES : BOOTSTRAP_FILES.slice(0, asRootFile),
      perFile.value,
    );
    const share = shareWithin(Math.min(perFile.value, total.value - before), payload.length);
    if (share < 1)
      return {
        share,
        wired: true,
        why: `bootstrapMaxChars is ${perFile.value} and bootstrapTotalMaxChars ${total.value}, for ${payload.length} characters.`,
      };
    if (injection === "continuation-skip")
      return { share, wired: true, why: "With continuation-skip, later turns may come without it.", fix: INJECT };
    return found
      ? { share, wired: true }
      : {
          share,
          wired: true,
          why: "That holds only once an OpenClaw agent has this name or workspace; none has yet.",
          fix: `Set agents.defaults.workspace in ${config.file}.`,
        };
  },

  logging(agent) {
    const config = readOpenClaw();
    return loggingAbility(agent, config, matchingAgent(agent, config));
  },

  updates: (agent) => updatesAbility(agent, readOpenClaw()),
};
