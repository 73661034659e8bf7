/**
 * Nearly all that a run allocates while it reads lives to its end, so V8 keeps enlarging the space for new objects, to no gain.
 * Holding that space at its first size saves 30 MB, and a tenth of a warm compile.
 */

const V8_DEFAULT = 2;
/** Each agent's payload leaves garbage. With more agents than this, a larger space pays again. */
const FEW_AGENTS = 3;

/** An unknown flag would print an error, so later versions of Node are left alone. */
function setGrowth(factor: number): void {
  if (Number.parseInt(process.versions.node, 10) <= 22)
    process.getBuiltinModule("node:v8").setFlagsFromString(`--semi-space-growth-factor=${factor}`);
}

export const keepHeapSmall = (): void => setGrowth(1);

export function letHeapGrowFor(agents: number): void {
  if (agents > FEW_AGENTS) setGrowth(V8_DEFAULT);
}
