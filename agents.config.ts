// An invented team at an invented company. `npm start` compiles it; `boot-payload init` starts your own.
import { defineConfig, type Source } from "boot-payload";
import turns from "./examples/chat.json" with { type: "json" };

const vault = "examples/vault";

// A source of your own. A real agent's conversations come from its runtime, through the `conversations` key.
const chat: Source = {
  name: "chat",
  collect: () => ({
    items: turns.map(({ time, from, text }) => ({
      id: time,
      section: "Conversations",
      trust: "own",
      title: from,
      time,
      text,
    })),
  }),
};

export default defineConfig({
  timezone: "America/New_York",
  slack: { export: "examples/slack-export" },
  inbox: { dir: "examples/inbox" },
  calendars: [{ name: "work", path: "examples/calendar.ics" }],
  agents: {
    ops: {
      workspace: "examples/agents/ops",
      role: "Personal operations",
      docs: [{ root: vault, include: ["Company/**", "Personal/**", "Daily/**"], pin: ["Company/People.md"] }],
      slack: { channels: ["general"] },
      inbox: { channels: ["email", "whatsapp", "imessage"] },
    },
    sales: {
      workspace: "examples/agents/sales",
      role: "Sales and agency",
      docs: [{ root: vault, include: ["Company/**", "Sales/**"], pin: ["Sales/Pricing.md"], properties: ["stage"] }],
      slack: { channels: ["sales", "general"] },
      inbox: { channels: ["email"] },
      calendar: { from: ["work"] },
      sources: [chat],
    },
    product: {
      workspace: "examples/agents/product",
      role: "Product",
      // Far too small on purpose, to show what happens when not everything fits.
      budget: { tokens: 2000 },
      docs: [{ root: vault, include: ["Company/**", "Product/**"] }],
      slack: { channels: ["product", "general"] },
    },
  },
});
