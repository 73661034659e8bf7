import { onTestFinished, vi } from "vitest";
import { range } from "./items.ts";
import { say } from "./slack.ts";
import { rareWord } from "./team.ts";

export const ARCHIVE = ".boot-payload/archive";

/** One message a day, the newest an hour old. */
export const daily = (days) => range(days, (n) => say(1 + n * 24, `Order ${n}; ${rareWord(n)}`));

/** The numbers of the orders in a text. */
export const ordersIn = (text) => [...new Set(text.match(/(?<=Order )\d+(?=;)/g))].map(Number).sort((a, b) => a - b);

export const storedOrders = (ops) => ordersIn(ops.has(ARCHIVE) ? Object.values(ops.tree(ARCHIVE)).join() : "");

/** Sets the machine's clock, which is not the same as pinning a run's with `now`. */
export function setClock(time) {
  vi.useFakeTimers({ toFake: ["Date"], now: time });
  onTestFinished(() => void vi.useRealTimers());
}
