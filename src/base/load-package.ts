import { createRequire } from "node:module";

/** Loads a package when it is first needed. Unlike `import()`, it is synchronous. */
export const loadPackage: <Module>(name: string) => Module = createRequire(import.meta.filename);
