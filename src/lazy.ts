import { createRequire } from "node:module";

/** Loads a package at the moment it is first needed, so that the pure stages can stay synchronous. */
export const loadPackage: <Module>(name: string) => Module = createRequire(import.meta.filename);
