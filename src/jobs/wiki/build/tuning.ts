export const TUNING = {
  /** In characters. A longer chunk has more claims than a small model lists in one answer; a shorter one repeats the instruction more often. */
  longestChunk: 8000,
  shortestChunk: 4000,
  /** For one answer, with any thinking before it. */
  answerTokens: 6000,
  /** After this many unusable answers in a row, the model is taken to be unfit. */
  unusableInARow: 4,
  /** The subjects that a chunk names, shown to the model so that it spells them alike. */
  mostKnownSubjects: 40,

  /** The most claims that one page's prose is written from. A subject's other claims are listed below it. */
  claimsForProse: 40,
  /** The share of a sentence's words that its cited claims must have. Higher drops honest paraphrase; lower lets invention through. */
  wordsFromClaims: 0.6,
  /** How alike two claims must be, but for a value or a "not", to be shown as differing. */
  alikeButForValue: 0.6,
  alikeButForNegation: 0.8,
  /** On a subject's page, and on the overview. */
  mostRelated: 12,
  mostInOverview: 50,

  /** For the estimate, in tokens for each token of source: the claims that come back, and then writing the pages. */
  claimsPerToken: 0.8,
  pagesPerToken: 1.2,
} as const;
