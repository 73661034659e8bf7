/** Apart from the reader of transcripts, because hooks need it and must start fast. */

/** Whether an OpenClaw session's key is that of a channel or a group. */
export const isSharedSession = (key: string): boolean => /:(?:channel|group|room|slash):/.test(key);

/** The id of the Slack conversation that a session's key names. */
export const slackIdIn = (key: string): string | undefined =>
  /^agent:[^:]+:slack:(?:[^:]+:)?(?:channel|group):([a-z\d]+)(?::|$)/i.exec(key)?.[1]?.toUpperCase();
