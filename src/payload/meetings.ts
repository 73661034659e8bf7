/** Finds the notes and the facts that are about the people and companies of today's and tomorrow's events. */

import type { CalendarEvent, Fact, Note } from "../base/item.ts";
import { escapeRegExp, fold } from "../base/text/strings.ts";
import type { Catalogue } from "./catalogue.ts";

const TUNING = {
  /** More would bury the note that matters. */
  notesPerEvent: 4,
  /** A company's name that starts more titles points to none of them. */
  mostTitles: 3,
  /** A guest whom more notes mention is everywhere. Of fewer, only the likeliest come. */
  mostMentions: 8,
  notesPerMention: 2,
  /** A shorter title may start a domain by chance. */
  shortestName: 5,
};

/** An address there says nothing of a company. */
const MAIL_PROVIDER =
  /^(?:gmail|googlemail|outlook|hotmail|live|msn|yahoo|ymail|aol|icloud|me|mac|proton|protonmail|pm|fastmail|hey|zoho|gmx|web|t-online|orange|free|mail|yandex|qq|163|126|naver)\.\w{2,3}(?:\.\w\w)?$/;

type IsEveryday = (word: string) => boolean;

/** What an event says of whom it is with. */
interface Clues {
  /** Its title and its guests' names. */
  phrases: string[];
  /** Each in one word, as a domain has it. */
  companies: string[];
  /** What a text about an outside guest may hold: their address, their full name, or their company's domain. */
  mentions: string[];
}

const wordsOf = (text: string): string[] =>
  fold(text)
    .normalize("NFD")
    .replace(/\p{Diacritic}/gu, "")
    .match(/[\p{L}\p{N}\p{M}]+/gu) ?? [];

/** Outlook writes "Ortiz, Sam". A guest with no name may have it in their address. */
const fullNameOf = (name: string | undefined, address = ""): string =>
  name?.replace(/^([^,]+), ([^,]+)$/, "$2 $1") ?? address.replace(/@.*/, "").replace(/[._-]/g, " ");

/** The part before the ending, which may be in two parts, as `co.uk` is. */
const companyIn = (domain: string): string =>
  wordsOf(/([^.]+)(?:\.\w{2,3}\.\w\w|\.[^.]+)$/.exec(domain)?.[1] ?? "").join("");

function cluesOf({ title, guests }: CalendarEvent, isEveryday: IsEveryday): Clues {
  const coming = guests.filter(({ hasDeclined }) => !hasDeclined);
  const outsiders = coming.filter(({ isColleague }) => !isColleague);
  const domains = outsiders
    .flatMap(({ address }) => address?.split("@")[1] ?? [])
    .filter((one) => !MAIL_PROVIDER.test(one));
  const namesInTitle = (title.match(/\p{Lu}[\p{L}\p{N}]{3,}/gu) ?? []).filter((word) => !isEveryday(fold(word)));
  const fullNames = outsiders
    .map(({ name, address }) => fullNameOf(name, address))
    .filter((name) => name.includes(" "));
  return {
    phrases: [title, ...coming.map(({ name, address }) => `with ${fullNameOf(name, address)}`)],
    companies: [...new Set([...domains.map(companyIn), ...namesInTitle.flatMap(wordsOf)])].filter(Boolean),
    mentions: [...new Set([...outsiders.flatMap(({ address }) => address ?? []), ...fullNames, ...domains].map(fold))],
  };
}

/** "Harbor & Pine" is `harborandpine`, `harborpine`, `harbor` and `harborpinegroup`. */
function isCompany(name: string, company: string): boolean {
  return [name, name.replaceAll("&", " and ")].map(wordsOf).some((words) => {
    const starts = words.map((_, last) => words.slice(0, last + 1).join(""));
    const whole = words.join("");
    return (
      starts.includes(company) || (whole.length >= TUNING.shortestName && words.length > 1 && company.startsWith(whole))
    );
  });
}

/** Finds any of some mentions as whole words. */
const patternOf = (mentions: string[]): RegExp =>
  new RegExp(`(?<![\\w.-])(?:${mentions.map(escapeRegExp).join("|")})(?![\\w-])`, "gi");

/** The notes that hold each mention, in their order. Every text is searched once. */
function holdersOf(mentions: string[], notes: Note[]): Map<string, Note[]> {
  const holders = new Map(mentions.map((mention): [string, Note[]] => [mention, []]));
  if (mentions.length === 0) return holders;
  const pattern = patternOf([...holders.keys(), ...mentions.map((mention) => `www.${mention}`)]);
  for (const note of notes) {
    const found = `${note.moreProperties ?? ""}\n${note.text}`.match(pattern)?.map(fold) ?? [];
    const withDomains = found.flatMap((mention) => [mention, mention.replace(/^www\.|.*@/, "")]);
    for (const mention of new Set(withDomains)) holders.get(mention)?.push(note);
  }
  return holders;
}

export interface Briefing {
  /** The notes of each near event, best first. */
  notes: Map<CalendarEvent, Note[]>;
  isNeeded(fact: Fact): boolean;
}

export function briefingFor(
  events: CalendarEvent[],
  { likeliest, findNamed }: Catalogue,
  isEveryday: IsEveryday,
): Briefing {
  const near = events.filter(({ isNear }) => isNear).map((event) => ({ event, ...cluesOf(event, isEveryday) }));
  const mentions = near.flatMap((clues) => clues.mentions);
  const holders = holdersOf(mentions, likeliest);
  const titledAs = (company: string): Note[] =>
    likeliest.filter(({ names = [] }) => names.some((name) => isCompany(name, company)));
  const unlessCommon = (notes: Note[] = [], most: number): Note[] => (notes.length > most ? [] : notes);
  const notesOf = ({ phrases, companies, mentions }: Clues): Note[] => [
    ...findNamed(phrases, isEveryday),
    ...companies.flatMap((company) => unlessCommon(titledAs(company), TUNING.mostTitles)),
    ...mentions.flatMap((one) => unlessCommon(holders.get(one), TUNING.mostMentions).slice(0, TUNING.notesPerMention)),
  ];
  const notes = new Map(
    near.map((clues) => [clues.event, [...new Set(notesOf(clues))].slice(0, TUNING.notesPerEvent)]),
  );

  const titles = [...notes.values()].flat().flatMap(({ names = [] }) => names);
  const phrases = [...near.flatMap((clues) => clues.phrases), ...titles].map(
    (phrase) => ` ${wordsOf(phrase).join(" ")} `,
  );
  const companies = near.flatMap((clues) => clues.companies);
  const pattern = mentions.length > 0 ? patternOf(mentions) : undefined;
  return {
    notes,
    isNeeded: ({ group: subject, said }) =>
      phrases.some((phrase) => phrase.includes(` ${wordsOf(subject).join(" ")} `)) ||
      companies.some((company) => isCompany(subject, company)) ||
      (pattern !== undefined && said.search(pattern) >= 0),
  };
}

/** An event that says which notes are about it, so that the agent can `read` one that found no room. */
export const withNotesNamed = (event: CalendarEvent, notes: Note[] = []): CalendarEvent =>
  notes.length > 0 ? { ...event, text: `${event.text}\nNotes: ${notes.map(({ title }) => title).join(", ")}` } : event;
