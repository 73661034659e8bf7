/**
 * Nearly all that a compile allocates lives to its end, so V8 keeps enlarging the space for new objects, to no gain. Holding that
 * space at its first size saves 30 MB, and a tenth of a warm compile. An unknown flag would print an error, so later versions are left alone.
 */
export function keepHeapSmall(): void {
  if (Number.parseInt(process.versions.node, 10) <= 22)
    process.getBuiltinModule("node:v8").setFlagsFromString("--semi-space-growth-factor=1");
}
