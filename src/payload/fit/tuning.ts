/** Every tuned number of `fit`. Unless it says otherwise, each is a share of the budget. */
export const TUNING = {
  // Between the tiers

  /** The changing tier gets one of these. Each further step is one more chance a day for the stable tier to change. */
  changingShares: [0.2, 0.35, 0.5, 0.72],
  /** The most that activity older than two days may take from the notes. */
  olderActivity: 0.3,
  /** Always set aside for notes in play, so that naming a note does not move the stable tier. */
  inPlay: 0.08,
  /** What the map and other notes get beside pins that fit. */
  besidePins: 0.04,
  /** What pins get when they cannot all fit. */
  overfullPins: 0.64,

  /** The most that facts leave for today's activity, when they do not all fit. */
  besideFacts: 0.2,

  // Between the windows and Earlier

  /** What Earlier gets however large the notes and the activity are, unless `history.share` is less. */
  leastEarlier: 0.1,
  /** The stable tier makes way for that and for the facts in these steps, so that a new day seldom moves it. */
  earlierStep: 0.05,
  /** Windows that take up to this stay whole, however much is older. Larger ones compete with Earlier on worth. */
  wholeWindows: 0.5,
  /** The room that goes by worth moves in these steps. Smaller ones waste less, and change Earlier more often in a day. */
  historyStep: 0.025,
  /** A count: the characters that Earlier's headings take. */
  headingChars: 400,
  /** A count. Follow-ups of follow-ups are guesses upon guesses, and would in the end bring a whole channel. */
  longestChain: 2,

  // The stable tier

  /** Of the room that pins leave. More names mean fewer whole notes. */
  map: 0.17,
  /** A small budget gives the map this share instead, up to `smallestMapTokens`. */
  mapWhenSmall: 0.3,
  smallestMapTokens: 600,
  /** Of the same room, for the briefs of likely notes that are too long to go in whole. */
  briefs: 0.025,
  /** Under `--light`, the map's share of that room. */
  lightMap: 0.4,
  /** Of the same room. A longer note waits until the others have had their turn, unless it has a priority. */
  longNote: 1 / 3,
  /** Of the room, what a whole MEMORY.md must leave for other notes, and what a cut one leaves. */
  leftByWhole: 0.1,
  leftByCut: 0.25,
  /** Room that no whole note fits is filled by cutting a long one, when it is at least this much. */
  worthACut: 0.1,

  // The changing tier

  /** Of the room: first for one item of every channel and file, then for each section. After that, urgency decides. */
  firstItems: 0.25,
  eachSection: 0.06,
  /** A longer message or document enters as a brief, and grows when its turn comes again. */
  longItem: 0.02,
  /** A count. A thread's replies beyond the newest few wait for the channel's other messages. */
  newestReplies: 10,
  /** Of the room, what a cut document leaves for less urgent items. */
  leftByDocuments: 0.3,
  /** Of the room, what notes that were just edited get before any activity, up to `inPlay`; and of that, their names. */
  edited: 0.3,
  editedNames: 0.25,
  /** For the map of the daily notes outside the window. */
  dailyMap: 0.04,
  /** A count. */
  mostInPlay: 100,

  // Searching

  /** Room below this is not worth cutting an item for. */
  crumb: 0.01,
  /** A count. After so many notes in a row that did not fit, the rest are not measured. */
  mostMisses: 40,
  /** Counts: the characters that a cut keeps at least, the items that share one room, and the tries for one cut. */
  shortestCut: 80,
  mostCuts: 8,
  mostGuesses: 10,
  /** Prose has about four. A note that is too long even at this many is not measured. */
  mostCharsPerToken: 16,
} as const;
