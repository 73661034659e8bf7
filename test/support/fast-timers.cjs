// Preloaded into a program: timers of a minute or more, in any of its threads, run a hundred times sooner.
const original = globalThis.setTimeout;

globalThis.setTimeout = (callback, delay, ...rest) =>
  original(callback, delay >= 60_000 ? delay / 100 : delay, ...rest);
