/** Gives each person a name that is theirs alone. */

import { groupBy } from "../../base/maps.ts";
import { fold } from "../../base/text/strings.ts";
import type { Redact } from "../../clean/redact.ts";
import { nameOf, type RawUser } from "./transport.ts";

export interface Person {
  /** The name that Slack shows. */
  value?: string;
  /** The full name and the login, for telling apart people who show the same name. Version 1 did not store these two fields. */
  otherNames?: string[];
  isBot?: boolean;
  /** Slack says that they belong to another company. */
  isStranger?: boolean;
}

export function toPerson(user: RawUser | undefined, redact: Redact): Person {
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
export function namesakesAmong(users: Map<string, Person>): Map<string, string> {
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
