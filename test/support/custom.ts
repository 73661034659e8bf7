import { resolveConfig } from "../../src/config/load.ts";
import { NOW_ISO } from "./team.ts";

export const ticket = {
  id: "t1",
  section: "Working context",
  title: "Tickets",
  text: "Three are open.",
  time: NOW_ISO,
};
export const tickets = (collect) => ({ name: "tickets", collect });
export const configWith = (ops, source, top = {}, agent = {}) =>
  resolveConfig(
    { timezone: "UTC", ...top, agents: { ops: { workspace: "ops", sources: [source], ...agent } } },
    ops.at("agents.config.json"),
  );
