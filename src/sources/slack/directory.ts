import { messageOf } from "../../base/errors.ts";
import type { Tools } from "../tools.ts";
import type { ChannelTable } from "./channel-names.ts";
import { ChannelNames } from "./channel-names.ts";
import { hasCode } from "./fault.ts";
import type { Channel } from "./find.ts";
import { authorOf } from "./format/author.ts";
import type { Names } from "./format/markup.ts";
import { messageText } from "./format/message.ts";
import type { Dated } from "./name-table.ts";
import { NameTable } from "./name-table.ts";
import type { Person } from "./people.ts";
import { People } from "./people.ts";
import type { RawMessage, Transport } from "./transport.ts";

interface Stored {
  users: Record<string, Dated<Person>>;
  channels: Record<string, Dated<{ value?: Channel }>>;
}

interface DirectoryOptions {
  transport(): Promise<Transport>;
  cacheName: `slack/${string}`;
  isExport: boolean;
  exportStamp?: string;
  freshChannels?: boolean;
}

/** The names of users and channels, looked up one by one as they are met, and kept between runs. */
export class Directory {
  readonly channels: ChannelNames;
  /** Why names could not be looked up. */
  readonly faults = new Set<string>();
  readonly names: Names = {
    user: (id) => this.people.nameOf(id),
    isBot: (id) => this.people.get(id)?.isBot,
    bot: (id) => this.people.get(id)?.value,
    channel: (id) => this.channels.byId(id)?.label.replace(/^#/, ""),
  };
  private readonly people: People;

  constructor({ transport, cacheName, freshChannels, ...source }: DirectoryOptions, { clock, cache, clean }: Tools) {
    const stored = cache.read<Stored>(cacheName);
    const options = { ...source, now: clock.now, onChange: () => cache.write(cacheName, { users, channels }) };
    const users: NameTable<Person> = new NameTable(stored?.users, options);
    const channels: ChannelTable = new NameTable(stored?.channels, options);
    this.people = new People(users, transport, clean.redact);
    this.channels = new ChannelNames(channels, this.people, transport, freshChannels);
  }

  /** Looks up the names that these messages use. Never throws, and gives false when another run may do better. */
  readonly learn = async (messages: RawMessage[]): Promise<boolean> => {
    // Format each message once and record the ids that it asks for: those are exactly the names that will be shown.
    const wanted = new Set<Promise<void>>();
    const noting: Names = {
      user: (id) => void wanted.add(this.people.learnUser(id)),
      isBot: (id) => void wanted.add(this.people.learnUser(id)),
      bot: (id) => void wanted.add(this.people.learnBot(id)),
      channel: (id) => void wanted.add(this.channels.learn(id)),
    };
    for (const message of messages) {
      authorOf(message, noting);
      messageText(message, { names: noting, zone: "UTC", redact: (text) => text });
    }
    const errors = (await Promise.allSettled(wanted)).flatMap((result) =>
      result.status === "rejected" ? [result.reason] : [],
    );
    for (const error of errors) this.faults.add(`Some names could not be looked up. ${messageOf(error)}`);
    return !errors.some((error) => hasCode(error, "deadline", "unreachable"));
  };
}
