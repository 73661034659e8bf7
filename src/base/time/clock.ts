/** The one time that all of a run goes by. */
export interface Clock {
  now: number;
  /** Items dated after this are hidden. It is infinite unless `--now` pins the clock. */
  until: number;
  zone: string;
}

export const clockAt = (pinned: number | undefined, zone: string): Clock => ({
  now: pinned ?? Date.now(),
  until: pinned ?? Number.POSITIVE_INFINITY,
  zone,
});
