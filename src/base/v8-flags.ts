/** V8's defaults suit a server that runs for days on many cores. A run is over in a second or two. */

/** Each agent's payload leaves garbage. With more agents than this, a larger space for new objects pays again. */
const FEW_AGENTS = 3;
const FEW_CORES = 2;

/** It is switched on and off while code runs, which not every flag of V8 survives: `--regexp-tier-up` crashes it. */
interface Flag {
  ours: string;
  usual: string;
  /** An unknown flag would print an error, so it is set only up to the last version of Node that is known to have it. */
  lastNode: number;
}

/** Nearly all that a warm run allocates lives to its end. */
const WITH_LITTLE_GARBAGE: Flag[] = [
  // V8 would keep enlarging the space for new objects, to no gain.
  { ours: "--semi-space-growth-factor=1", usual: "--semi-space-growth-factor=2", lastNode: 22 },
  // A full collection waits for the event loop, or until the heap is far over its limit. Most runs end before either.
  { ours: "--incremental-marking-soft-trigger=90", usual: "--incremental-marking-soft-trigger=0", lastNode: 22 },
];

const ON_ANY_MACHINE: Flag[] = [
  ...WITH_LITTLE_GARBAGE,
  // V8 has a dozen hidden classes for strings, by width and by how each was made. Code that meets more than four turns slow.
  { ours: "--max-valid-polymorphic-map-count=24", usual: "--max-valid-polymorphic-map-count=4", lastNode: 22 },
  // A small function that runs once for each note would be done before enough others had joined its batch.
  { ours: "--no-baseline-batch-compilation", usual: "--baseline-batch-compilation", lastNode: 22 },
  // A regular expression would be compiled twice: to bytecode for its first use, and to machine code for its second.
  { ours: "--regexp-tier-up-ticks=0", usual: "--regexp-tier-up-ticks=1", lastNode: 22 },
];

/** Here V8's own threads, which optimise code and collect garbage, take their time from the run. */
const ON_FEW_CORES: Flag[] = [
  { ours: "--no-turbo-inlining", usual: "--turbo-inlining", lastNode: 22 },
  { ours: "--no-parallel-scavenge", usual: "--parallel-scavenge", lastNode: 22 },
  { ours: "--no-concurrent-array-buffer-sweeping", usual: "--concurrent-array-buffer-sweeping", lastNode: 22 },
  // After an edit, most functions are done before their optimised code would be ready.
  { ours: "--interrupt-budget=300000", usual: "--interrupt-budget=67584", lastNode: 20 },
];

/** Every run needs these of Node's modules. */
const MODULES = ["node:crypto", "node:perf_hooks", "node:timers/promises", "node:zlib"];

const chosen = new Set<Flag>();

function setAll(value: "ours" | "usual"): void {
  for (const flag of chosen) process.getBuiltinModule("node:v8").setFlagsFromString(flag[value]);
}

export function tuneForShortRun(): void {
  // First, for the reason that `pauseTuning` gives.
  for (const name of MODULES) process.getBuiltinModule(name);
  const hasFewCores = process.getBuiltinModule("node:os").availableParallelism() <= FEW_CORES;
  for (const flag of hasFewCores ? [...ON_ANY_MACHINE, ...ON_FEW_CORES] : ON_ANY_MACHINE)
    if (Number.parseInt(process.versions.node, 10) <= flag.lastNode) chosen.add(flag);
  setAll("ours");
}

/**
 * Node's own code comes compiled, but V8 takes it only under its usual flags. Otherwise a module loads four times as
 * slowly, and a thread needs twice as long to start. Gives the function that ends the pause.
 */
export function pauseTuning(): () => void {
  setAll("usual");
  return () => setAll("ours");
}

/** For a run that leaves much garbage. */
export function letHeapGrow(): void {
  const resume = pauseTuning();
  for (const flag of WITH_LITTLE_GARBAGE) chosen.delete(flag);
  resume();
}

export function letHeapGrowFor(agents: number): void {
  if (agents > FEW_AGENTS) letHeapGrow();
}
