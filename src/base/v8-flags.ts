/** V8's defaults suit a server that runs for days on many cores. A run is over in a second or two. */

const V8_GROWTH = 2;
/** Each agent's payload leaves garbage. With more agents than this, a larger space for new objects pays again. */
const FEW_AGENTS = 3;
const FEW_CORES = 2;

/** An unknown flag would print an error, so it is set only up to the last version of Node that is known to have it. */
function setFlag(flag: string, lastNode = 22): void {
  if (Number.parseInt(process.versions.node, 10) <= lastNode)
    process.getBuiltinModule("node:v8").setFlagsFromString(flag);
}

const setGrowth = (factor: number): void => setFlag(`--semi-space-growth-factor=${factor}`);

export function tuneForShortRun(): void {
  const cores = process.getBuiltinModule("node:os").availableParallelism();
  // Nearly all that a run allocates lives to its end, so V8 would keep enlarging the space for new objects, to no gain.
  // The start of a second thread undoes this, which suits the batches of a cold run.
  setGrowth(1);
  // V8 has a dozen hidden classes for strings, by width and by how each was made. Code that meets more than four turns slow.
  setFlag("--max-valid-polymorphic-map-count=24");
  if (cores > FEW_CORES) return;
  // Here V8's own threads, which optimise code and collect garbage, take their time from the run.
  setFlag("--no-turbo-inlining");
  setFlag("--no-parallel-scavenge");
  // About four times V8's own. After an edit, most functions are done before their optimised code would be ready.
  setFlag("--interrupt-budget=300000", 20);
}

export function letHeapGrowFor(agents: number): void {
  if (agents > FEW_AGENTS) setGrowth(V8_GROWTH);
}
