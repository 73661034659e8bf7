import type { UserConfig } from "./config/schema.ts";

export type { Section } from "./base/item.ts";
export type { Source, SourceContext, SourceItem, SourceResult } from "./base/source.ts";
export type { UserConfig } from "./config/schema.ts";
export type { Stats } from "./payload/stats.ts";
export { type ContentBlock, payloadBlocks } from "./runtimes/content-blocks.ts";

/** Gives a config file its types. The config is checked when it is loaded. */
export const defineConfig = (config: UserConfig): UserConfig => config;
