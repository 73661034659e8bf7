import { groupBy } from "../../base/maps.ts";
import { remember } from "../../base/memo.ts";
import { fold } from "../../base/text/strings.ts";
import { DAY } from "../../base/time/zone.ts";
import { channelKey, isChannelId } from "../../config/channel-key.ts";
import { hasCode } from "./fault.ts";
import type { Candidate, Channel } from "./find.ts";
import { findByName } from "./find.ts";
import type { NameTable } from "./name-table.ts";
import type { People } from "./people.ts";
import type { Conversation, Transport } from "./transport.ts";

const CHANNEL_LIFE = DAY;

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

/** By id, and by each name under which a channel was asked for. */
export type ChannelTable = NameTable<{ value?: Channel }>;

/** Knows which channel an id or a name in the config stands for. */
export class ChannelNames {
  private readonly table: ChannelTable;
  private readonly people: People;
  private readonly transport: () => Promise<Transport>;
  private readonly life: number;
  private readonly lists = new Map<"joined" | "all", Promise<Conversation[]>>();

  /** With `asksAgain`, what earlier runs learned is not trusted. */
  constructor(table: ChannelTable, people: People, transport: () => Promise<Transport>, asksAgain = false) {
    this.table = table;
    this.people = people;
    this.transport = transport;
    this.life = asksAgain ? 0 : CHANNEL_LIFE;
  }

  async resolve(reference: string): Promise<Channel> {
    const key = channelKey(reference);
    const known = this.recall(reference);
    if (known && this.table.isFresh(key, this.life)) return known;
    const channel = await this.lookUp(key).catch((error) => {
      if (hasCode(error, "ambiguous")) this.table.put(key, {});
      throw error;
    });
    for (const name of [key, channel.id]) this.table.put(name, { value: channel });
    return channel;
  }

  /** What a reference last resolved to, without asking Slack. */
  recall(reference: string): Channel | undefined {
    return this.table.entries.get(channelKey(reference))?.value;
  }

  byId(id: string): Channel | undefined {
    return this.table.entries.get(id)?.value;
  }

  /** The labels of all channels that have been met. */
  labels(): string[] {
    return [...this.table.entries.values()].flatMap(({ value }) => value?.label ?? []);
  }

  /** Has the next run ask about this channel again. */
  doubt({ id }: Channel, now: number): void {
    for (const [key, { value, at }] of this.table.entries)
      if (value?.id === id) this.table.put(key, { value }, Math.min(at, now - CHANNEL_LIFE));
  }

  learn(id: string): Promise<void> {
    return this.table.once(id, async () => {
      if (this.table.isFresh(id, this.life)) return;
      const [joined] = await this.candidatesIn("joined", (one) => one.id === id);
      const other = joined ? undefined : await (await this.transport()).conversation(id);
      this.table.put(id, { value: (joined ?? (other && (await this.toCandidate(other, false))))?.channel });
    });
  }

  private async lookUp(key: string): Promise<Channel> {
    if (isChannelId(key)) {
      // History can be read without a :read scope, so an id is usable even when its name is not to be had.
      const failure = await this.learn(key).catch((error: unknown) => error);
      if (hasCode(failure, "missing_scope", "http_404", "unknown_method"))
        return { id: key, label: `#${key}`, isPrivate: true };
      if (failure) throw failure;
      const channel = this.byId(key);
      if (channel) return channel;
    }
    const source = await this.transport();
    const name = fold(key);
    return findByName(name, {
      candidates: (scope) => this.candidatesIn(scope, ({ is_im }) => Boolean(is_im) === name.startsWith("@")),
      knownId: this.recall(key)?.id,
      advice: () => (this.table.options.isExport ? "" : adviceFor(name, source)),
    });
  }

  private async candidatesIn(scope: "joined" | "all", isWanted: (one: Conversation) => boolean): Promise<Candidate[]> {
    const listed = await remember(this.lists, scope, async () => (await this.transport()).conversations(scope));
    const byName = groupBy(listed, ({ name = "" }) => fold(name));
    const hasTwin = ({ name = "" }: Conversation): boolean => byName.get(fold(name))?.length !== 1;
    const wanted = listed.filter(isWanted);
    // All people first, so that two of one name are both told apart.
    await Promise.allSettled(wanted.flatMap(peopleOf).map((id) => this.people.learnUser(id)));
    return Promise.all(wanted.map((one) => this.toCandidate(one, hasTwin(one))));
  }

  /** `hasTwin` says that a channel in another workspace has the same name. */
  private async toCandidate(conversation: Conversation, hasTwin: boolean): Promise<Candidate> {
    const { id, name = id, workspace, is_private, is_im, is_mpim } = conversation;
    const channel = { id, isPrivate: Boolean(is_private || is_im || is_mpim), isShared: isShared(conversation) };
    if (!is_im) {
      const full = workspace ? `${workspace}/${name}` : name;
      return { conversation, channel: { ...channel, label: `#${hasTwin ? full : name}` }, aliases: [name, full] };
    }
    const { people } = this;
    const ids = peopleOf(conversation);
    await Promise.allSettled(ids.map((one) => people.learnUser(one)));
    const humans = ids.filter((one) => !people.get(one)?.isBot);
    const label =
      (humans.length > 0 ? humans : ids).map((one) => `@${people.nameOf(one) ?? one}`).join(", ") || `@${id}`;
    const aliases = ids.flatMap((one) => [one, people.get(one)?.value, ...(people.get(one)?.otherNames ?? [])]);
    channel.isShared ||= ids.some((one) => people.get(one)?.isStranger);
    return { conversation, channel: { ...channel, label }, aliases: aliases.filter(Boolean).map((one) => `@${one}`) };
  }
}
