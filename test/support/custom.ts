import { NOW_ISO } from "./team.ts";

export const ticket = {
  id: "t1",
  section: "Working context",
  title: "Tickets",
  text: "Three are open.",
  time: NOW_ISO,
};

/** A config that is code. `sources` is the text of the agent's list, and `head` goes above the export. */
export const configWith = (sources, { top = {}, agent = {}, head = "" } = {}) => `${head}
const ticket = ${JSON.stringify(ticket)};
export default {
  ...${JSON.stringify({ timezone: "UTC", ...top })},
  agents: { ops: { ...${JSON.stringify({ workspace: "ops", ...agent })}, sources: [${sources}] }, sales: { workspace: "." } },
};`;
