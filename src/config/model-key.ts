import type { ModelSettings } from "./schema.ts";

/** The variable that a provider's key is in by custom. That key goes only to the provider's own address. */
export const defaultKeyEnv = ({ provider }: ModelSettings): string => `${provider.toUpperCase()}_API_KEY`;
