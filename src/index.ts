import type { UserConfig } from "./config/schema.ts";

export type { UserConfig } from "./config/schema.ts";
export type { Section, SourceItem } from "./item.ts";
export { type ContentBlock, payloadBlocks } from "./payload/content-blocks.ts";
export type { Stats } from "./payload/stats.ts";
export type { Source, SourceContext, SourceResult } from "./source.ts";

/** Gives a config file its types. The config is checked when it is loaded. */
export const defineConfig = (config: UserConfig): UserConfig => config;
