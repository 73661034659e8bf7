import type { Environment, Reply, Request } from "../connection.ts";

/** What a client's program printed. */
export interface Output {
  stdout: string;
  stderr: string;
}

/** One question's stay in an empty folder. */
export interface Session {
  /** Runs the program there, and gives its output whatever its exit code. */
  run(args: string[], more?: { input?: string; env?: Environment }): Promise<Output>;
  /** Writes a file outside that folder, and gives its path. */
  save(name: string, text: string): string;
}

/** Asks an agent's client one question, with all its tools off. `failure` is the client's own account of one. */
export type AskClient = (
  request: Request,
  model: string | undefined,
  session: Session,
) => Promise<Reply | { failure: string }>;
