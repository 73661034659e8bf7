/** On a terminal, `review` asks about each suggestion and each correction whose note is not mended. */

import { UsageFault } from "../../../base/errors.ts";
import { compareText } from "../../../base/text/strings.ts";
import type { Config } from "../../../config/schema.ts";
import { apply, planToApply } from "../../../jobs/review/apply/apply.ts";
import { decide } from "../../../jobs/review/decide.ts";
import type { Review } from "../../../jobs/review/review.ts";
import { type Ask, withTerminal } from "../../ask.ts";
import { print } from "../../program.ts";
import { suggestionLines } from "../../table.ts";
import { decisionRows, NEXT_COMPILE, planLines, row, unmendedRow } from "./lines.ts";

const KEYS = { accept: "a", apply: "p", reject: "r", skip: "s", quit: "q" } as const;

type Choice = keyof typeof KEYS;

async function choose(ask: Ask, choices: Choice[]): Promise<Choice> {
  const question = choices.map((choice) => `${choice} (${KEYS[choice]})`).join(", ");
  for (;;) {
    const answer = (await ask(question, "skip")).toLowerCase();
    const chosen = choices.find((choice) => answer === choice || answer === KEYS[choice]);
    if (chosen) return chosen;
  }
}

/** Shows the change that applying would make, so that each choice takes one key. */
async function settle(id: string, text: string, config: Config, now: number | undefined, ask: Ask): Promise<Choice> {
  const plan = await planToApply(config, id, now);
  print([text, ...planLines(plan)].join("\n"));
  const choice = await choose(ask, [
    ...(plan.isSuggestion ? (["accept"] as const) : []),
    ...(plan.changes.length > 0 ? (["apply"] as const) : []),
    ...(plan.isSuggestion ? (["reject"] as const) : []),
    "skip",
    "quit",
  ]);
  if (choice === "apply") print(decisionRows(await apply(config, plan, now)).join("\n"));
  if (choice === "accept" || choice === "reject")
    print(decisionRows(await decide(config, { accept: [], reject: [], [choice]: [id], now })).join("\n"));
  return choice;
}

export function walk({ found, unmended }: Review, config: Config, now: number | undefined): Promise<void> {
  // Of two messages about one line, the later must be decided on first.
  const suggestions = found.toSorted((a, b) => compareText(b.at, a.at));
  const rows = new Map([
    ...suggestions.map((one) => [one.id, row("outdated?", ...suggestionLines(one, config.timezone))] as const),
    ...unmended.map((one) => [one.id, unmendedRow(one)] as const),
  ]);
  return withTerminal("Stopped. What you decided so far stands.", async (ask) => {
    const choices: Choice[] = [];
    for (const [place, [id, text]] of [...rows].entries()) {
      print(`\n${place + 1} of ${rows.size}`);
      try {
        choices.push(await settle(id, text, config, now, ask));
      } catch (error) {
        if (!(error instanceof UsageFault)) throw error;
        print(`${id} is settled by an earlier choice, or waits for one that you skipped.`);
      }
      if (choices.includes("quit")) break;
    }
    if (choices.some((choice) => choice !== "skip" && choice !== "quit")) print(NEXT_COMPILE);
  });
}
