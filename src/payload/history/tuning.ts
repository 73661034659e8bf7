import { DAY, HOUR, MINUTE } from "../../base/time/zone.ts";

/** Every tuned number of history. docs/figures.md has the method. */
export const TUNING = {
  // How rare a word is

  /** A young channel has said too little to tell, so it counts as having this many more messages of ordinary talk. */
  ordinaryMessages: 1000,
  /** Of those, a word is in this many, divided by its rank in the tokenizer's vocabulary. */
  usesTimesRank: 30_000,
  /** How much the uses after a message count against it. At 1, a decision would lose by being talked about. */
  laterUses: 0.75,

  // What a message says

  /** Only its rarest words count, or length alone would win. */
  countedWords: 3,
  /** The power of their rarity. Higher favours names over a plain sentence. */
  rarityPower: 3,
  /** A word that is only asked about, and a word of the question that a short answer settles. */
  asked: 0.3,
  answered: 0.7,
  /** A message that says less is not worth a place in Earlier, however much room there is. */
  leastMerit: 1,
  /** That holds in a busy channel, and not at all in a quiet one, as people who seldom write have a reason. In messages. */
  quietChannel: 100,
  busyChannel: 300,
  /** The most everyday words that leave a polite message a mere courtesy. */
  besideCourtesies: 2,

  // What adds to that, or multiplies it

  /** Times the rarity of the words that it shares with one note. A name there counts more. */
  note: 5,
  name: 2,
  /** What is left of that when the note was edited later, and so may say it already. */
  beforeEdit: 0.5,
  owner: 1.5,
  firstPerson: 1.6,
  othersFirstPerson: 1.2,
  bot: 0.3,
  /** A message with an address or a paste is often about something that the agent cannot see. */
  pointer: 0.5,
  /** Each times the logarithm of their number. */
  reactions: 0.4,
  replies: 0.2,
  /** This is added, as a pin needs no words to matter. */
  pin: 20,

  // Worth for its size and age

  /** At 1, only one-liners would stay. */
  sizePower: 0.5,
  /** What a line's date and author take, and more, as a short message says little however small it is. */
  overheadChars: 60,
  /** How much of its company's size counts as its own. That company may be worth having anyway. */
  company: 0.5,
  halfLife: 365 * DAY,

  // Notes

  /** Of the notes' text, so much is read, the last edited first. Of the other notes only the names count. */
  notesChars: 600_000,
  noteChars: 20_000,
  /** A word that more notes have points to none of them. */
  mostNotes: 8,

  // Company

  /** Up to this many words, a message leans on the one before it. */
  shortWords: 7,
  /** Up to this many, it may be nothing but a change to the one before. */
  briefWords: 20,
  /** A retraction says so within this many characters. */
  openingChars: 100,
  /** How far back a question is looked for: in messages, and in time. */
  questionReach: 4,
  questionTime: 4 * HOUR,
  /** A question that is kept comes with so many of its answers. */
  answers: 2,
  /** Of a mail thread's mails that name a number, so many of the last come with any before them. */
  lastNumbers: 3,
  /** A short message so soon after its author's last is an afterthought to it. */
  afterthoughtTime: 15 * MINUTE,
  /** How far back a retraction reaches that does not say what it takes back. */
  retractionReach: 100,
  retractionTime: 2 * DAY,
  /** A word that more messages have is no subject. */
  subjectMessages: 12,
  leastSubjectRarity: 0.6,

  // Runs

  /** So many alike are a run. A person may well post a list of similar facts, and so needs more. */
  botRun: 15,
  personRun: 20,
  /** So many posts a week of a bot that nobody prompted are a feed, alike or not. */
  feed: 40,
  promptTime: 10 * MINUTE,
  /** The share of their words that two posts of a bot have in common, and that two of its answers to people have. */
  alike: 0.6,
  alikeAnswers: 0.85,
  /** A count: the latest kinds of post that a post is compared with. */
  comparedKinds: 20,
  /** A run is shown by its newest, and by those that are least like the rest. */
  newestExamples: 2,
  oddExamples: 3,

  // Cutting, in characters

  /** A block this short is a command or a name, and stays. */
  shortBlock: 120,
  /** Up to this, so does a block of plain sentences. */
  proseBlock: 1000,
  /** Of a message that is only there so that another makes sense. */
  contextChars: 280,
  /** The newest messages that change a value are offered whatever their worth, as a note may need them. A count. */
  mostChanges: 1500,
} as const;
