/** Has another thread do jobs, for code that is not asynchronous: it asks early, and takes each answer when it needs it. */

import type { MessagePort } from "node:worker_threads";
import { lazy } from "./memo.ts";
import { letHeapGrow, pauseTuning } from "./v8-flags.ts";

/** A thread that has given no answer for so long is taken for dead. */
const PATIENCE_MS = 5000;
/** A thread that has had no request for so long ends. */
const IDLE_MS = 2000;

type JobList = Record<string, (input: never) => unknown>;

/** Waits for an answer. Undefined when the thread has failed or ended. */
export type Later<Answer> = () => Answer | undefined;

export interface Thread<Jobs extends JobList> {
  ask<Name extends keyof Jobs>(job: Name, input: Parameters<Jobs[Name]>[0]): Later<ReturnType<Jobs[Name]>>;
  /** Whether taking the next answer would mean waiting for it. */
  isBehind(): boolean;
}

interface Line {
  port: MessagePort;
  /** How many answers have been sent, so that the asker can sleep until the next. -1 once the thread has ended. */
  sent: Int32Array;
}

/** Loaded only when a thread is needed, as most runs need none. */
const threads = (): typeof import("node:worker_threads") => process.getBuiltinModule("node:worker_threads");

/** `file` is a program that calls `serve`. */
export function startThread<Jobs extends JobList>(file: string): Thread<Jobs> {
  const { MessageChannel, receiveMessageOnPort, Worker } = threads();
  const { port1: port, port2 } = new MessageChannel();
  const sent = new Int32Array(new SharedArrayBuffer(4));
  letHeapGrow();
  const resumeTuning = lazy(pauseTuning());
  try {
    const workerData: Line = { port: port2, sent };
    new Worker(file, { workerData, transferList: [port2], execArgv: [] }).on("error", () => {}).unref();
  } catch {
    resumeTuning();
    return { ask: () => () => undefined, isBehind: () => false };
  }

  const unanswered: { answer?: unknown }[] = [];
  let received = 0;
  let isDead = false;
  const ask: Thread<Jobs>["ask"] = (job, input) => {
    const request: { answer?: ReturnType<Jobs[typeof job]> } = {};
    const number = received + unanswered.push(request);
    if (!isDead) port.postMessage({ job, input });
    if (Atomics.load(sent, 0) !== 0) resumeTuning();
    return () => {
      while (received < number && !isDead) {
        isDead = Atomics.wait(sent, 0, received, PATIENCE_MS) === "timed-out";
        resumeTuning();
        const oldest = unanswered.shift();
        if (oldest && !isDead) oldest.answer = receiveMessageOnPort(port)?.message;
        received++;
      }
      return request.answer;
    };
  };
  return { ask, isBehind: () => !isDead && Atomics.load(sent, 0) === received };
}

/** The other end of `startThread`. It answers in the order in which it is asked. */
export function serve(jobs: JobList): void {
  const { port, sent }: Line = threads().workerData;
  const idle = setTimeout(() => {
    port.close();
    Atomics.store(sent, 0, -1);
    Atomics.notify(sent, 0);
  }, IDLE_MS);
  port.on("message", ({ job, input }: { job: string; input: never }) => {
    port.postMessage(jobs[job]?.(input));
    Atomics.add(sent, 0, 1);
    Atomics.notify(sent, 0);
    idle.refresh();
  });
}

/** A `Buffer` arrives in another thread as a plain array of bytes. */
export const asBuffer = ({ buffer, byteOffset, length }: Uint8Array): Buffer => Buffer.from(buffer, byteOffset, length);
