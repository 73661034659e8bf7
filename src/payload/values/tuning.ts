/** Tuned on public conversations with known updates, and on public vaults beside unrelated Slack. docs/figures.md has the method. */
export const MATCHING = {
  /** A value's context is so many content words on each side. Each weighs less by its distance, and by half at `halfAt`. */
  contextWords: 14,
  halfAt: 4,
  /** What counts less than the words before a value: those after it, those in other sentences, and the title or the thread's parent. */
  following: 0.8,
  otherSentence: 0.5,
  topic: 0.4,
  /** Numbers further apart than the first ratio are seldom the same quantity, and count half; beyond the second they never are. */
  usualRatio: 3,
  mostRatio: 10,
  /** The factors for a message that says which value it replaces. */
  namesOldValue: 1.6,
  namesOtherValue: 0.7,
  /** In a short message one shared word is enough, when it stands this close before both values and beside so few others. */
  shortMessage: 200,
  subjectWithin: 2,
  rareUpTo: 3,
  /** A word beside more values than this finds no candidates, though it still counts for them. */
  commonFrom: 300,
};
