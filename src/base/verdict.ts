/** What history makes of a message. The payload chooses by it, and `explain` puts it into words. */

/**
 * Why a message is not worth keeping for its own sake. `slight` says too little for Earlier, and `alike` is one of a run.
 * `answer` is an agent's, and `echo` a post of ours.
 */
export type Flaw = "courtesy" | "paste" | "repeat" | "slight" | "alike" | "answer" | "echo";

export interface Verdict {
  /** How much it says that matters. */
  merit: number;
  /** Its merit for its age, and for its size with its company. Only the order within its channel counts. */
  worth: number;
  flaw?: Flaw;
  /** Its text without pastes and previews, and as much of that as another message needs to make sense. */
  kept: string;
  asContext: string;
  /** The ids of the message that it answers outside a thread, and of those that take it back, change it or answer it. */
  question?: string;
  followUps: string[];
  /** On the newest of a run: how many others of it are left out, and the time of the first. */
  run?: { others: number; since: number };
  /** The terms of its rarest words. */
  subject: string[];
  grounds: {
    words: string[];
    note?: { title: string; isAfterEdit: boolean };
    replies: number;
    changesValue: boolean;
  };
}
