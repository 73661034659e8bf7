/** Gives each person a name that is theirs alone. */

import { groupBy } from "../../base/maps.ts";
import { fold } from "../../base/text/strings.ts";
import { DAY } from "../../base/time/zone.ts";
import type { Redact } from "../../clean/redact.ts";
import type { NameTable } from "./name-table.ts";
import type { Transport } from "./transport.ts";
import { nameOf, type RawUser } from "./transport.ts";

const USER_LIFE = 7 * DAY;

export interface Person {
  /** The name that Slack shows. */
  value?: string;
  /** The full name and the login, for telling apart people who show the same name. Version 1 did not store these two fields. */
  otherNames?: string[];
  isBot?: boolean;
  /** Slack says that they belong to another company. */
  isStranger?: boolean;
}

function toPerson(user: RawUser | undefined, redact: Redact): Person {
  const name = nameOf(user);
  const otherNames = [user?.profile?.real_name || user?.real_name, user?.name || user?.profile?.name];
  return {
    value: name && redact(name),
    otherNames: otherNames.map((other) => redact(other ?? "")),
    isBot: user?.profile?.bot_id ? true : user?.is_bot,
    isStranger: user?.is_stranger,
  };
}

/** For those who share their name, by id: that name with the first other one that differs for all of them, as in `Sam (Sam Okoro)`. */
function namesakesAmong(users: Map<string, Person>): Map<string, string> {
  const people = [...users].filter(([, { value, isBot }]) => value && !isBot);
  const names = new Map<string, string>();
  for (const group of groupBy(people, ([, { value = "" }]) => fold(value.trim())).values()) {
    if (group.length === 1) continue;
    const tellsApart = (place: number): boolean => {
      const others = group.map(([, { otherNames }]) => fold(otherNames?.[place] ?? ""));
      return !others.includes("") && new Set(others).size === group.length;
    };
    const place = [0, 1].find(tellsApart) ?? -1;
    for (const [id, { value, otherNames }] of group) names.set(id, `${value} (${otherNames?.[place] ?? id})`);
  }
  return names;
}

/** The people and bots that have been met. */
export class People {
  private readonly table: NameTable<Person>;
  private readonly transport: () => Promise<Transport>;
  private readonly redact: Redact;
  private namesakes: Map<string, string> | undefined;

  constructor(table: NameTable<Person>, transport: () => Promise<Transport>, redact: Redact) {
    this.table = table;
    this.transport = transport;
    this.redact = redact;
  }

  get(id: string): Person | undefined {
    return this.table.entries.get(id);
  }

  nameOf(id: string): string | undefined {
    this.namesakes ??= namesakesAmong(this.table.entries);
    return this.namesakes.get(id) ?? this.get(id)?.value;
  }

  learnUser(id: string): Promise<void> {
    return this.table.once(`user ${id}`, async () => {
      if (this.table.isFresh(id, USER_LIFE) && this.get(id)?.otherNames) return;
      const source = await this.transport();
      const person = toPerson(await source.user(id), this.redact);
      this.put(id, person);
      for (const other of source.usersNamed(person.value ?? "")) this.put(other.id, toPerson(other, this.redact));
    });
  }

  learnBot(id: string): Promise<void> {
    return this.table.once(`bot ${id}`, async () => {
      if (this.table.isFresh(id, USER_LIFE)) return;
      const name = await (await this.transport()).botName(id);
      this.put(id, { value: name && this.redact(name), isBot: true });
    });
  }

  private put(id: string, person: Person): void {
    this.table.put(id, person);
    this.namesakes = undefined;
  }
}
