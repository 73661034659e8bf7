/** A message as Slack sends it. Only `ts` is certain; blocks, attachments and files are read defensively. */
export interface RawMessage {
  ts: string;
  text?: string;
  subtype?: string;
  user?: string;
  username?: string;
  bot_id?: string;
  bot_profile?: { name?: string };
  user_profile?: Profile;
  thread_ts?: string;
  reply_count?: number;
  latest_reply?: string;
  edited?: unknown;
  blocks?: unknown;
  attachments?: unknown;
  files?: unknown;
  reactions?: unknown;
}

export interface Profile {
  display_name?: string;
  real_name?: string;
  name?: string;
}

export interface RawUser extends Profile {
  id: string;
  is_bot?: boolean;
  profile?: Profile;
}

export interface Conversation {
  id: string;
  name?: string;
  is_private?: boolean;
  is_im?: boolean;
  is_mpim?: boolean;
  /** The other person in a direct message. */
  user?: string;
}

export interface Page {
  messages: RawMessage[];
  cursor?: string;
  /** Slack withholds older history. */
  limited?: boolean;
  /** Files of an export that could not be read. */
  faults?: { path: string; message: string }[];
}

/** Where messages come from: the Web API or an export. Everything above this is the same for both. */
export interface Transport {
  conversations(scope: "joined" | "all"): Promise<Conversation[]>;
  conversation(id: string): Promise<Conversation | undefined>;
  user(id: string): Promise<RawUser | undefined>;
  /** Newest first. */
  history(channel: string, limit: number, cursor?: string): Promise<Page>;
  /** The parent, then its replies, oldest first. Empty for a thread that is gone. */
  replies(channel: string, ts: string, cursor?: string): Promise<Page>;
}

/** Timestamps are strings, as a float cannot hold their six decimals. */
export const timeOf = (ts: string | undefined): number => Math.floor(Number(ts ?? 0) * 1000) || 0;

export const compareTs = (a: string, b: string): number => a.length - b.length || (a < b ? -1 : a > b ? 1 : 0);

export const isReply = ({ ts, thread_ts }: RawMessage): boolean =>
  thread_ts !== undefined && thread_ts !== null && thread_ts !== ts;

export const nameOf = (user: (Profile & { profile?: Profile }) | undefined): string | undefined =>
  [user?.profile?.display_name, user?.display_name, user?.profile?.real_name, user?.real_name, user?.name].find(
    Boolean,
  );
