/** Runs a user's code in a process of its own. Whatever it throws, leaks or loops on then costs only its own answer. */

import { fork } from "node:child_process";
import { Fault, messageOf } from "./errors.ts";
import { builtFile } from "./files/install.ts";
import { startWatchdog } from "./time/watchdog.ts";

/** For starting Node and evaluating a config. */
const LOADING_SECONDS = 30;

type Reply<Answer> = { loaded: true } | { answer: Answer } | { failure: string };

interface Order<Request> {
  request: Request;
  seconds: number;
}

interface Limits {
  /** For the work that follows loading. */
  seconds?: number;
  /** What to say when that takes longer. */
  late?: string;
  signal?: AbortSignal;
}

/** Starts one of our programs in dist/ and gives its answer. Throws a `Fault` when it fails, dies or is late. */
export function callIsolated<Request, Answer>(program: string, request: Request, limits: Limits = {}): Promise<Answer> {
  const { seconds = 0, late = "", signal } = limits;
  // What the user's code prints goes to stderr, as stdout may be carrying a payload or a protocol.
  const child = fork(builtFile(program), {
    execArgv: [],
    stdio: ["ignore", 2, 2, "ipc"],
    serialization: "advanced",
    signal,
    killSignal: "SIGKILL",
  });
  let timer: NodeJS.Timeout | undefined;
  const answered = new Promise<Answer>((resolve, reject) => {
    const allow = (span: number, message: string): void => {
      clearTimeout(timer);
      // If this process was busy, the reply may be waiting already. setImmediate lets it be read first.
      const own = setTimeout(() => setImmediate(() => timer === own && reject(new Fault(message))), span * 1000);
      timer = own;
    };
    allow(
      LOADING_SECONDS,
      `it did not finish loading within ${LOADING_SECONDS} s. Look for a loop or an await that never ends.`,
    );
    child.on("message", (reply: Reply<Answer>) => {
      if ("loaded" in reply) allow(seconds, late);
      else if ("answer" in reply) resolve(reply.answer);
      else reject(new Fault(reply.failure));
    });
    child.on("error", reject);
    child.on("close", (code, killedBy) =>
      reject(new Fault(`its process ended with no answer (${killedBy ?? `exit code ${code}`}).`)),
    );
    child.send({ request, seconds } satisfies Order<Request>, () => {});
  });
  return answered.finally(() => {
    clearTimeout(timer);
    child.kill("SIGKILL");
  });
}

export interface Isolation {
  /** Says that loading is over, which starts the time for the work. */
  loaded(): Promise<void>;
  /** The reasons of the rejections that nothing has handled. */
  unhandled(): unknown[];
}

/** The other end of `callIsolated`. */
export function serveIsolated<Request, Answer>(
  work: (request: Request, isolation: Isolation) => Promise<Answer>,
): void {
  const send = (reply: Reply<Answer>): Promise<void> =>
    new Promise((resolve) => process.send?.(reply, () => resolve()));
  const fail = (error: unknown): Promise<void> => send({ failure: messageOf(error) });
  const rejections = new Map<Promise<unknown>, unknown>();
  process.on("unhandledRejection", (reason, promise) => rejections.set(promise, reason));
  process.on("rejectionHandled", (promise) => rejections.delete(promise));
  process.on("uncaughtException", fail);
  process.once("message", async ({ request, seconds }: Order<Request>) => {
    // The caller normally ends this process. If the caller is killed first, a loop here must not run for ever.
    startWatchdog(LOADING_SECONDS + seconds + 5);
    process.channel?.unref();
    process.once("beforeExit", () =>
      fail([...rejections.values()][0] ?? "it did not answer, and was left waiting for nothing."),
    );
    try {
      await send({
        answer: await work(request, {
          loaded: () => send({ loaded: true }),
          unhandled: () => [...rejections.values()],
        }),
      });
    } catch (error) {
      await fail(error);
    }
  });
}
