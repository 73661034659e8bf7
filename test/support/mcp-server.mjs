// An MCP server on stdio with the tools that the protocol's own test server lacks.
import fs from "node:fs";
import { McpServer } from "@modelcontextprotocol/server";
import { StdioServerTransport } from "@modelcontextprotocol/server/stdio";

const server = new McpServer({ name: "test", version: "1" });
const say = (text, more) => ({ content: [{ type: "text", text }], ...more });
const tool = (name, annotations, answer) =>
  server.registerTool(name, { annotations }, () => {
    fs.appendFileSync("calls", `${name}\n`);
    return answer();
  });

tool("list_open", undefined, () => say('[{"id":7,"title":"Kiln is cold"}]'));
tool("summary", { readOnlyHint: true, destructiveHint: true }, () =>
  say("Found one.", { structuredContent: { rows: [{ id: 7 }] } }),
);
tool("purge", { destructiveHint: true }, () => say("Purged."));
tool("overwrite", { readOnlyHint: false }, () => say("Overwritten."));
tool("create", { readOnlyHint: false, destructiveHint: false }, () => say("Created."));
tool("refuse", undefined, () => say("No such team.", { isError: true }));
tool("flood", undefined, () => say("a".repeat(2 * 2 ** 20)));
tool("deluge", undefined, () => say("a".repeat(20 * 2 ** 20)));
tool("die", undefined, () => {
  console.error("Out of coal.");
  process.exit(1);
});
tool("hang", undefined, () => {
  fs.writeFileSync("pid", String(process.pid));
  return new Promise(() => setInterval(() => {}, 1000));
});

await server.connect(new StdioServerTransport());
