// An invented team at an invented company. `npm start` compiles it; `boot-payload init` starts your own.
import { defineConfig } from "boot-payload";

const vault = "examples/vault";

export default defineConfig({
  timezone: "America/New_York",
  slack: { export: "examples/slack-export" },
  inbox: { dir: "examples/inbox" },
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
    },
    product: {
      workspace: "examples/agents/product",
      role: "Product",
      docs: [{ root: vault, include: ["Company/**", "Product/**"] }],
      slack: { channels: ["product", "general"] },
    },
  },
});
