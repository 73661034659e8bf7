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
  /** In old exports only. */
  file?: unknown;
  comment?: { user?: string };
  reactions?: unknown;
  pinned_to?: unknown;
}

export interface Profile {
  display_name?: string;
  real_name?: string;
  name?: string;
}

export interface RawUser extends Profile {
  id: string;
  is_bot?: boolean;
  is_stranger?: boolean;
  is_owner?: boolean;
  profile?: Profile & { bot_id?: string };
}

export interface Conversation {
  id: string;
  name?: string;
  is_private?: boolean;
  is_im?: boolean;
  is_mpim?: boolean;
  is_member?: boolean;
  is_archived?: boolean;
  is_shared?: boolean;
  is_org_shared?: boolean;
  is_ext_shared?: boolean;
  is_pending_ext_shared?: boolean;
  previous_names?: string[];
  /** The other person in a direct message. */
  user?: string;
  /** An export names both people of a direct message. */
  members?: string[];
  /** The name of its workspace in an Enterprise Grid, unless it belongs to the whole organisation. */
  workspace?: string;
}

export interface Page {
  messages: RawMessage[];
  cursor?: string;
  /** Slack withholds older history. */
  limited?: boolean;
  /** Files of an export that could not be read. */
  faults?: { path: string; message: string }[];
  /** The first and the last day that an export has a file for, in any channel. */
  days?: [first: number, last: number];
  /** The messages from before an export that it records as deleted or edited. The edited ones are among its messages too. */
  earlier?: { deleted: string[]; edited: string[] };
}

/** Where messages come from: the Web API or an export. Everything above this is the same for both. */
export interface Transport {
  conversations(scope: "joined" | "all"): Promise<Conversation[]>;
  conversation(id: string): Promise<Conversation | undefined>;
  /** The scopes for want of which `conversations` left some kinds out. */
  missingScopes: Set<string>;
  user(id: string): Promise<RawUser | undefined>;
  /** Everyone who goes by a name, where that is known without a call. */
  usersNamed(name: string): RawUser[];
  botName(id: string): Promise<string | undefined>;
  /** Newest first. `latest` is the timestamp to start from. */
  history(channel: string, limit: number, cursor?: string, latest?: string): Promise<Page>;
  /** The parent, then its replies, oldest first. Empty for a thread that is not found. */
  replies(channel: string, ts: string, cursor?: string): Promise<Page>;
}

export const isReply = ({ ts, thread_ts }: RawMessage): boolean => Number(thread_ts) > 0 && thread_ts !== ts;

export const nameOf = (user: (Profile & { profile?: Profile }) | undefined): string | undefined =>
  [user?.profile?.display_name, user?.display_name, user?.profile?.real_name, user?.real_name, user?.name].find(
    Boolean,
  );

/** The text that stands in for a parent which an export lacks. */
export const MISSING_PARENT = "(The start of this thread is not in the export.)";
