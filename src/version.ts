import { loadPackage } from "./lazy.ts";

export const VERSION: string = loadPackage<{ version: string }>("../package.json").version;
