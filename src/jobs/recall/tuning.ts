/** Every tuned number of recall. docs/figures.md has the method. */
export const TUNING = {
  // Choosing what to read

  /** Notes and days are read, best first, until they come to this many characters. More finds more, and takes longer. */
  readChars: 250_000,
  /** The same, when looking for updates. */
  readForUpdates: 60_000,
  /** BM25 of a whole note or day: how soon repeats stop counting, and how much length counts against it. */
  wholeSaturation: 1.2,
  wholeLength: 0.75,

  // Ranking passages

  saturation: 1.2,
  length: 0.7,
  /** What a term counts for in the passages after its own, in those before, and when it is in the path or a heading. */
  following: [0.55, 0.3, 0.15, 0.08],
  preceding: [0.4, 0.25, 0.12, 0.08],
  context: 0.6,
  /** What another form or a part of a word counts for, against the word itself. Lower keeps exact matches ahead of false stems. */
  looseForm: 0.7,
  /** The weight of what only helps to rank: a part of an identifier, or a function word of another language. */
  hint: 0.2,
  /** The whole note's or day's score is added at this weight. Both are scaled so that the best is 1. */
  whole: 0.3,
  /** Factors for a passage by an author whom the query names, and for one from a time that it names. */
  author: 1.45,
  date: 3,
  /** The factor for a passage that has a time in it, when the query asks for one. */
  tellsWhen: 1.4,
  /** What a passage from that time scores with no term at all. */
  dateAlone: 0.05,
  /** The same when the query is only a time, so that "on Monday" is not answered by whatever says "Monday". */
  onlyDate: 0.5,

  // Stopping

  /** A passage that scores less than this share of the best is held back. */
  fallsAway: 0.18,
  /**
   * The share of the query, by the rarity of its terms, that one passage must have for a real match. With a name from
   * the query it needs only the second. Below the second and without a name, not even the closest are shown.
   */
  realMatch: 0.5,
  someMatch: 0.28,
  /** Counts: the passages that are shown when nothing really matches, without and with a name; and the topics that are named. */
  closest: 3,
  closestByName: 15,
  topics: 4,
  /** A term that so few passages have is worth showing them for, whatever else the query says. */
  rareUpTo: 3,
  /** A small budget names one topic for so many tokens, and below that no missing words either. */
  tokensPerTopic: 150,
  /** After this many passages that were too long, the budget counts as full. */
  mostMisses: 20,

  // Company

  /** The replies that come with the best hit. The thread's last few are first among them, as it often ends in the decision. */
  leadingReplies: 20,
  lastReplies: 3,
  /** Updates are looked for among all sources for so many of the best hits, and among what was read for a few more. */
  searchedHits: 3,
  checkedHits: 16,
  /** The least score of a stated change, of one among so many of the best hits, and of a passage that only gives another value. */
  leastUpdate: 0.25,
  leastAnswering: 0.14,
  answeringHits: 50,
  leastRestatement: 0.33,
  /** Of those that score this share of the likeliest, the newest is shown, and so many of the likeliest. */
  plausible: 0.55,
  likeliestUpdates: 2,
  /** Beside the note that a message fits best, it updates another only when that scores this share. */
  nearlyAsGood: 0.85,
} as const;
