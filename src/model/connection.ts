/** What every way of reaching a model has in common. */

export type Environment = Record<string, string | undefined>;

export interface Request {
  system: string;
  prompt: string;
  schema?: Record<string, unknown>;
}

export interface Limits {
  /** Our own count of the request. */
  inputTokens: number;
  maxTokens: number;
  timeout: AbortSignal;
}

export interface Reply {
  text: string;
  /** Absent when the model finished. */
  ending?: "cut off" | "declined";
  /** As the other side counts them, if it does. */
  inputTokens?: number;
  outputTokens?: number;
}

export interface Connection {
  /** Tells one server's answers from another's in the cache. */
  address: string;
  /** Throws when no request could be sent, as for want of a key. */
  check(): void;
  /** Throws one of the faults in faults.ts. */
  send(request: Request, limits: Limits): Promise<Reply>;
}

/** For a server or a client that takes no schema. */
export const withSchemaInWords = ({ system, prompt, schema }: Request): Request => ({
  system: schema ? `${system}\nYour whole answer is JSON that fits this schema: ${JSON.stringify(schema)}` : system,
  prompt,
});
