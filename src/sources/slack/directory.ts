import { messageOf } from "../../base/errors.ts";
import { groupBy } from "../../base/maps.ts";
import { remember } from "../../base/memo.ts";
import { fold } from "../../base/text/strings.ts";
import { DAY } from "../../base/time/zone.ts";
import type { Tools } from "../tools.ts";
import { hasCode } from "./fault.ts";
import { type Candidate, type Channel, findByName, isId, keyOf } from "./find.ts";
import { authorOf } from "./format/author.ts";
import type { Names } from "./format/markup.ts";
import { messageText } from "./format/message.ts";
import { namesakesAmong, type Person, toPerson } from "./people.ts";
import type { Conversation, RawMessage, Transport } from "./transport.ts";

const USER_LIFE = 7 * DAY;
const CHANNEL_LIFE = DAY;
const FORGET_AFTER = 90 * DAY;

type Known<Entry> = Entry & { at: number; exportStamp?: string };

interface Stored {
  /** People and bots. */
  users: Record<string, Known<Person>>;
  /** By id, and by each name under which a channel was asked for. */
  channels: Record<string, Known<{ value?: Channel }>>;
}

/** The names of users and channels, looked up one by one as they are met, and kept between runs. */
export interface Directory {
  names: Names;
  /** Looks up the names that these messages use. Never throws, and gives false when another run may do better. */
  learn(messages: RawMessage[]): Promise<boolean>;
  resolve(reference: string): Promise<Channel>;
  /** What a reference last resolved to, without asking Slack. */
  recall(reference: string): Channel | undefined;
  /** The labels of all channels that have been met. */
  labels(): string[];
  /** Has the next run ask about this channel again. */
  doubt(channel: Channel): void;
  /** Why names could not be looked up. */
  faults: Set<string>;
}

interface DirectoryOptions {
  transport(): Promise<Transport>;
  cacheName: `slack/${string}`;
  isExport: boolean;
  exportStamp?: string;
  freshChannels?: boolean;
}

const isShared = ({ is_ext_shared, is_pending_ext_shared, is_shared, is_org_shared }: Conversation): boolean =>
  Boolean(is_ext_shared || is_pending_ext_shared || (is_shared && !is_org_shared));

const peopleOf = ({ is_im, user, members = [] }: Conversation): string[] =>
  is_im ? [...new Set(user && members.length < 2 ? [user] : members)] : [];

/** What to do when a name is not found. */
function adviceFor(name: string, { missingScopes }: Transport): string {
  const isDirect = name.startsWith("@");
  const ofChannels = missingScopes.has("channels:read") ? "channels:read" : "groups:read";
  const scope = isDirect ? "im:read" : name.startsWith("mpdm-") ? "mpim:read" : ofChannels;
  const usual = isDirect
    ? " It exists once that person has written to the bot."
    : " If it is private, run /invite with the bot's name there.";
  const lacking = ` The app lacks the scope ${scope}, and cannot list that kind. Add it and ${scope.replace("read", "history")} under OAuth & Permissions, and reinstall the app.`;
  return missingScopes.has(scope) ? (scope === "groups:read" ? usual : "") + lacking : usual;
}

export function openDirectory(
  { transport, cacheName, isExport, exportStamp, freshChannels }: DirectoryOptions,
  { clock, cache, clean }: Tools,
): Directory {
  const stored = cache.read<Stored>(cacheName);
  const users = new Map(Object.entries(stored?.users ?? {}));
  const channels = new Map(Object.entries(stored?.channels ?? {}));
  const faults = new Set<string>();
  const lists = new Map<"joined" | "all", Promise<Conversation[]>>();
  const lookups = new Map<string, Promise<void>>();
  let namesakes: Map<string, string> | undefined;
  // What an export said holds until the export changes.
  const isFresh = (known: Known<object> | undefined, life: number): boolean =>
    known !== undefined &&
    (isExport ? exportStamp !== undefined && known.exportStamp === exportStamp : Math.abs(clock.now - known.at) < life);
  const kept = <Entry>(table: Map<string, Known<Entry>>): Record<string, Known<Entry>> =>
    Object.fromEntries([...table].filter(([, { at }]) => clock.now - at < FORGET_AFTER));
  const channelLife = freshChannels ? 0 : CHANNEL_LIFE;
  const changed = (): void => cache.write<Stored>(cacheName, { users: kept(users), channels: kept(channels) });
  const list = (scope: "joined" | "all"): Promise<Conversation[]> =>
    remember(lists, scope, async () => (await transport()).conversations(scope));

  function putUser(id: string, person: Person): void {
    users.set(id, { ...person, at: clock.now, exportStamp });
    namesakes = undefined;
    changed();
  }

  function putChannel(key: string, value: Channel | undefined): void {
    channels.set(key, { value, at: clock.now, exportStamp });
    changed();
  }

  const names: Names = {
    user(id) {
      namesakes ??= namesakesAmong(users);
      return namesakes.get(id) ?? users.get(id)?.value;
    },
    isBot: (id) => users.get(id)?.isBot,
    bot: (id) => users.get(id)?.value,
    channel: (id) => channels.get(id)?.value?.label.replace(/^#/, ""),
  };

  const learnUser = (id: string): Promise<void> =>
    remember(lookups, `user ${id}`, async () => {
      if (isFresh(users.get(id), USER_LIFE) && users.get(id)?.otherNames) return;
      const source = await transport();
      const person = toPerson(await source.user(id), clean.redact);
      putUser(id, person);
      for (const other of source.usersNamed(person.value ?? "")) putUser(other.id, toPerson(other, clean.redact));
    });

  const learnBot = (id: string): Promise<void> =>
    remember(lookups, `bot ${id}`, async () => {
      if (isFresh(users.get(id), USER_LIFE)) return;
      const name = await (await transport()).botName(id);
      putUser(id, { value: name && clean.redact(name), isBot: true });
    });

  /** `hasTwin` says that a channel in another workspace has the same name. */
  async function toCandidate(conversation: Conversation, hasTwin: boolean): Promise<Candidate> {
    const { id, name = id, workspace, is_private, is_im, is_mpim } = conversation;
    const channel = { id, isPrivate: Boolean(is_private || is_im || is_mpim), isShared: isShared(conversation) };
    if (!is_im) {
      const full = workspace ? `${workspace}/${name}` : name;
      return { conversation, channel: { ...channel, label: `#${hasTwin ? full : name}` }, aliases: [name, full] };
    }
    const ids = peopleOf(conversation);
    await Promise.allSettled(ids.map(learnUser));
    const people = ids.some((one) => !names.isBot(one)) ? ids.filter((one) => !names.isBot(one)) : ids;
    const label = people.map((one) => `@${names.user(one) ?? one}`).join(", ") || `@${id}`;
    const aliases = ids.flatMap((one) => [one, users.get(one)?.value, ...(users.get(one)?.otherNames ?? [])]);
    channel.isShared ||= ids.some((one) => users.get(one)?.isStranger);
    return { conversation, channel: { ...channel, label }, aliases: aliases.filter(Boolean).map((one) => `@${one}`) };
  }

  async function candidatesIn(scope: "joined" | "all", isWanted: (one: Conversation) => boolean): Promise<Candidate[]> {
    const listed = await list(scope);
    const byName = groupBy(listed, ({ name = "" }) => fold(name));
    const hasTwin = ({ name = "" }: Conversation): boolean => byName.get(fold(name))?.length !== 1;
    const wanted = listed.filter(isWanted);
    // All people first, so that two of one name are both told apart.
    await Promise.allSettled(wanted.flatMap(peopleOf).map(learnUser));
    return Promise.all(wanted.map((one) => toCandidate(one, hasTwin(one))));
  }

  const learnChannel = (id: string): Promise<void> =>
    remember(lookups, `channel ${id}`, async () => {
      if (isFresh(channels.get(id), channelLife)) return;
      const [joined] = await candidatesIn("joined", (one) => one.id === id);
      const other = joined ? undefined : await (await transport()).conversation(id);
      putChannel(id, (joined ?? (other && (await toCandidate(other, false))))?.channel);
    });

  async function lookUp(key: string): Promise<Channel> {
    if (isId(key)) {
      // History can be read without a :read scope, so an id is usable even when its name is not to be had.
      const failure = await learnChannel(key).catch((error: unknown) => error);
      if (hasCode(failure, "missing_scope", "http_404", "unknown_method"))
        return { id: key, label: `#${key}`, isPrivate: true };
      if (failure) throw failure;
      const channel = channels.get(key)?.value;
      if (channel) return channel;
    }
    const source = await transport();
    const name = fold(key);
    return findByName(name, {
      candidates: (scope) => candidatesIn(scope, ({ is_im }) => Boolean(is_im) === name.startsWith("@")),
      knownId: channels.get(key)?.value?.id,
      advice: () => (isExport ? "" : adviceFor(name, source)),
    });
  }

  return {
    names,
    faults,
    async learn(messages) {
      // Format each message once and record the ids that it asks for: those are exactly the names that will be shown.
      const wanted = new Set<Promise<void>>();
      const noting: Names = {
        user: (id) => void wanted.add(learnUser(id)),
        isBot: (id) => void wanted.add(learnUser(id)),
        bot: (id) => void wanted.add(learnBot(id)),
        channel: (id) => void wanted.add(learnChannel(id)),
      };
      for (const message of messages) {
        authorOf(message, noting);
        messageText(message, { names: noting, zone: clock.zone, redact: (text) => text });
      }
      const errors = (await Promise.allSettled(wanted)).flatMap((result) =>
        result.status === "rejected" ? [result.reason] : [],
      );
      for (const error of errors) faults.add(`Some names could not be looked up. ${messageOf(error)}`);
      return !errors.some((error) => hasCode(error, "deadline", "unreachable"));
    },
    async resolve(reference) {
      const key = keyOf(reference);
      const known = channels.get(key);
      if (known?.value && isFresh(known, channelLife)) return known.value;
      const channel = await lookUp(key).catch((error) => {
        if (hasCode(error, "ambiguous")) putChannel(key, undefined);
        throw error;
      });
      putChannel(key, channel);
      putChannel(channel.id, channel);
      return channel;
    },
    recall: (reference) => channels.get(keyOf(reference))?.value,
    labels: () => [...channels.values()].flatMap(({ value }) => value?.label ?? []),
    doubt({ id }) {
      for (const known of channels.values())
        if (known.value?.id === id) known.at = Math.min(known.at, clock.now - CHANNEL_LIFE);
      changed();
    },
  };
}
