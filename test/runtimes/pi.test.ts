import { expect, test } from "vitest";
import { createExtension } from "../../src/runtimes/pi/extension.ts";
import { team } from "../support/team.ts";

test("the system prompt holds still, a change comes once, and a compaction takes old updates away", async () => {
  const ops = team();
  const compile = async (note) => {
    ops.write({ "ops/memory/working-context/now.md": note });
    return (await ops.compile({ now: undefined })).text;
  };
  const on = {};
  const first = await compile("Book a van.");
  createExtension({ payload: ops.at("ops/memory/boot-payload.md"), strict: false })({
    on: (event, handle) => Object.assign(on, { [event]: handle }),
  });
  const prompt = () => on.before_agent_start({ systemPrompt: "Own.", prompt: "Hi." });
  const { systemPrompt } = prompt();
  expect(systemPrompt).toContain(`Own.\n\n${first}`);

  const second = await compile("Book a bus.");
  const { message, ...rest } = prompt();
  expect([rest, message.content.includes("Book a bus."), prompt().message]).toEqual([
    { systemPrompt },
    true,
    undefined,
  ]);
  const messages = [{ content: "Hi." }, message];
  expect(on.context({ messages }).messages).toEqual(messages);
  on.session_compact();
  expect([prompt().systemPrompt.includes(second), on.context({ messages }).messages]).toEqual([true, [messages[0]]]);
});
