import { fold } from "../base/text/strings.ts";

export const isChannelId = (reference: string): boolean => /^[CGD][A-Z0-9]{2,}$/.test(reference);

/** The same for each way in which a config can spell one name of a Slack conversation. */
export const channelKey = (reference: string): string =>
  isChannelId(reference) ? reference : fold(reference.trim().replace(/^#/, ""));
