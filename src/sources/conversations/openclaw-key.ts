/** Apart from the reader of transcripts, because hooks need it and must start fast. */

/** Whether an OpenClaw session's key is that of a channel or a group. */
export const isSharedSession = (key: string): boolean => /:(?:channel|group|room|slash):/.test(key);
