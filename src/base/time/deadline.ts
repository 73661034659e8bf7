export interface Deadline {
  /** When it ends, by `performance.now()`. */
  at: number;
  signal: AbortSignal;
}

export function startDeadline(seconds: number): Deadline {
  const span = Math.ceil(seconds * 1000);
  return { at: performance.now() + span, signal: AbortSignal.timeout(span) };
}

/** What `work` gives, or the error `late` when it takes over `span` milliseconds. The work itself is not stopped. */
export function within<Result>(span: number, work: Result | Promise<Result>, late: Error): Promise<Result> {
  let timer: NodeJS.Timeout | undefined;
  const timeout = new Promise<never>((_, reject) => {
    timer = setTimeout(reject, Math.max(0, span), late);
  });
  return Promise.race([work, timeout]).finally(() => clearTimeout(timer));
}
