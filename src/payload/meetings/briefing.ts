/** Finds the notes and the facts that are about the people and companies of today's and tomorrow's events. */

import type { CalendarEvent, Fact, Guest, Note } from "../../base/item.ts";
import { partition } from "../../base/maps.ts";
import { lazy } from "../../base/memo.ts";
import { domainOf, isMailProvider } from "../../base/text/mail-domain.ts";
import { escapeRegExp, fold } from "../../base/text/strings.ts";
import type { Catalogue } from "../catalogue.ts";
import { companyFinder, companyIn, isCompany, wordsOf } from "./companies.ts";

const TUNING = {
  /** More would bury the note that matters. */
  notesPerEvent: 4,
  notesPerClue: 2,
  /** A word of a title, or a guest's name, that leads to more notes is everywhere. A domain always counts. */
  mostNotes: 8,
};

type IsEveryday = (word: string) => boolean;

/** What an event says of whom it is with. */
interface Clues {
  /** Its title and the outside guests' names; and the colleagues' names, which matter least. */
  phrases: string[];
  colleagues: string[];
  /** Companies, each in one word: from the guests' domains, and from the title's uncommon words. */
  companies: string[];
  titleWords: string[];
  /** What a text about an outside guest may hold: their address, their full name, or their company's domain. */
  mentions: string[];
}

/** Outlook writes "Ortiz, Sam". A guest with no name may have it in their address. */
const fullNameOf = ({ name, address = "" }: Guest): string =>
  name?.replace(/^([^,]+), ([^,]+)$/, "$2 $1") ?? address.replace(/@.*/, "").replace(/[._-]/g, " ");

function cluesOf({ title, guests }: CalendarEvent, isEveryday: IsEveryday): Clues {
  const coming = guests.filter(({ hasDeclined }) => !hasDeclined);
  const [colleagues, outsiders] = partition(coming, ({ isColleague }) => isColleague === true);
  const addresses = outsiders.flatMap(({ address }) => address ?? []);
  const domains = addresses.map(domainOf).filter((domain) => !isMailProvider(domain));
  // A name counts as one only in the middle of a sentence.
  const phraseOf = (guest: Guest): string => `with ${fullNameOf(guest)}`;
  return {
    phrases: [title, title.replaceAll(" and ", " & "), ...outsiders.map(phraseOf)],
    colleagues: colleagues.map(phraseOf),
    companies: [...new Set(domains.map(companyIn))].filter(Boolean),
    titleWords: wordsOf(title).filter((word) => /^\D{4}/.test(word) && !isEveryday(word)),
    mentions: [
      ...new Set(
        [...addresses, ...outsiders.map(fullNameOf).filter((name) => name.includes(" ")), ...domains].map(fold),
      ),
    ],
  };
}

/** Finds any of some mentions as whole words. */
const patternOf = (mentions: string[]): RegExp =>
  new RegExp(`(?<![\\w.-])(?:www\\.)?(?:${mentions.map(escapeRegExp).join("|")})(?![\\w-])`, "gi");

/** The notes that hold each mention, in their order. Every text is searched once. */
function holdersOf(mentions: string[], notes: Note[]): Map<string, Note[]> {
  const holders = new Map(mentions.map((mention): [string, Note[]] => [mention, []]));
  if (mentions.length === 0) return holders;
  const pattern = patternOf([...holders.keys()]);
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
  const findCompany = lazy(() => companyFinder(likeliest));
  const best = (notes: Note[] = [], most = TUNING.mostNotes): Note[] =>
    notes.length > most ? [] : notes.slice(0, TUNING.notesPerClue);
  const notesOf = ({ phrases, colleagues, companies, titleWords, mentions }: Clues): Note[] => [
    ...companies.flatMap((company) => best(findCompany()(company, true), Infinity)),
    ...findNamed(phrases, isEveryday),
    ...titleWords.flatMap((word) => best(findCompany()(word, false))),
    ...mentions.flatMap((mention) => best(holders.get(mention))),
    ...findNamed(colleagues, isEveryday),
  ];
  const notes = new Map(
    near.map((clues) => [clues.event, [...new Set(notesOf(clues))].slice(0, TUNING.notesPerEvent)]),
  );

  const titles = [...notes.values()].flat().flatMap(({ names = [] }) => names);
  const phrases = [...near.flatMap((clues) => [...clues.phrases, ...clues.colleagues]), ...titles].map(
    (phrase) => ` ${wordsOf(phrase).join(" ")} `,
  );
  const companies = near.flatMap((clues) => [...clues.companies, ...clues.titleWords]);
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
