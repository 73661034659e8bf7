import type { Command } from "commander";
import { oneLine, plural } from "../../../base/text/strings.ts";
import type { Answer } from "../../../jobs/wiki/ask/ask.ts";
import { clockOf, configFor, operate, reportChange, type WikiFlags, wikiAt, wikiCommand } from "./shared.ts";

function answerLines({ claims }: Answer): string[] {
  if (claims.length === 0) return ["The wiki does not know."];
  return claims.flatMap(({ claim, quote, page, sources, disputed, stale }) => [
    `${stale ? "Stale, as its source has changed: " : ""}${disputed ? "Disputed: " : ""}${claim}`,
    ...(quote === claim ? [] : [`  “${quote}”`]),
    `  ${page}${sources.length > 0 ? `, from ${sources.map(({ source, page }) => (page ? `${source} p. ${page}` : source)).join(", ")}` : ""}`,
  ]);
}

async function runAsk(folder: string, words: string[], flags: WikiFlags & { save?: boolean }): Promise<void> {
  const { ask } = await import("../../../jobs/wiki/ask/ask.ts");
  const { saveAnswer } = await import("../../../jobs/wiki/ask/save.ts");
  const root = await wikiAt(folder);
  const config = await configFor(root, flags);
  const { model, redact } = (await import("../../../jobs/wiki/model.ts")).modelFor(config, root);
  const answer = await ask(root, redact(oneLine(words.join(" "))), model, await clockOf(flags, config));
  const saves = flags.save && answer.claims.length > 0;
  const saved = saves
    ? await operate(root, "ask --save", flags, (operation) => saveAnswer(operation, answer))
    : undefined;
  reportChange(flags, { ...answer, ...saved }, () => [
    ...answerLines(answer),
    ...(answer.dropped > 0 ? [`Dropped ${plural(answer.dropped, "claim")} whose quotation is not in the wiki.`] : []),
    ...(flags.save ? [saved ? `Saved as ${saved.draft}.` : "Nothing was saved."] : []),
  ]);
}

export function askCommand(wiki: Command): void {
  wikiCommand(wiki, "ask", {
    summary: "Answer from the wiki's pages, with checked quotations",
    example: '"How hot is the kiln?"',
    changes: true,
    asks: true,
  })
    .argument("<question...>")
    .option("--save", "keep the answer as a draft")
    .action(runAsk);
}
