/** Every tuned number of the search for facts. `npm run bench:model` measures what they do. */
export const TUNING = {
  // Messages

  /** In one request. More saves sending the notes again, and loses more when an answer cannot be used. */
  messageTokens: 10_000,
  /** The neighbours that go with a message. */
  before: 4,
  after: 3,
  /** Messages this young are read first, and in their order. Older ones are read from the newest back. */
  newHours: 48,
  /** In characters. What goes on beyond this is a paste. */
  longestMessage: 8000,
  longestNeighbour: 600,

  // Beside them

  /** Notes that come to no more than this are sent whole, so that a message need share no word with its line. */
  wholeVaultTokens: 5000,
  /** Of more notes, the lines that go with a request, and the most for one message. */
  lineTokens: 2500,
  linesPerMessage: 6,
  /** In characters. */
  longestLine: 800,
  /** The standing facts that go with a request, and the share of that which goes by time and not by subject. */
  factTokens: 2500,
  nearestFacts: 0.25,

  // Choosing those lines

  /** A line that scores less than this share of a message's best is not sent. */
  fallsAway: 0.35,
  /** Notes are read, best first, until they come to this many characters. */
  readChars: 120_000,
  /** What a note gains by having many of the terms. A message has far more than a query, and every long note has some. */
  coverage: 0.05,
  /** What a term counts for when it is only in the line's path or heading, or only in the message before. */
  context: 0.6,
  previous: 0.5,
  /** How much a line's length counts against it, and the number of terms at which it neither gains nor loses. */
  length: 0.3,
  usualTerms: 12,
  mostTerms: 300,

  // Answers

  answerTokens: 6000,
  /** What a request needs of the cap besides what it is about: the instruction, the schema and a short answer. */
  overheadTokens: 1200,
  /** In characters. */
  longestSubject: 60,
  longestSummary: 300,
  /** After so many unusable answers in a row, the run asks no more. */
  unusableInARow: 3,
  /** Each about one message makes its next request a quarter of the size. After these it is asked alone, and then passed over. */
  triesInCompany: 3,
  triesPerMessage: 5,
} as const;
