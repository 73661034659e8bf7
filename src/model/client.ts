import { Fault } from "../base/errors.ts";

export interface Model {
  name: string;
  apiKey: string;
  baseUrl?: string;
}

export interface Question {
  system: string;
  /** It must have passed `clean`. */
  text: string;
  maxTokens: number;
}

/** The model's server answered with an error. Its body is never quoted. */
export class ModelRefusal extends Fault {
  constructor(status: number) {
    super(`HTTP ${status}`);
  }
}

/** Asks a Claude model one question, and gives the text of its answer. */
export async function ask({ name, apiKey, baseUrl }: Model, { system, text, maxTokens }: Question): Promise<string> {
  const { default: Anthropic, APIError } = await import("@anthropic-ai/sdk");
  const client = new Anthropic({
    apiKey,
    authToken: null,
    baseURL: baseUrl,
    timeout: 20_000,
    maxRetries: 1,
    logLevel: "off",
  });
  try {
    const answer = await client.messages.create({
      model: name,
      max_tokens: maxTokens,
      system,
      messages: [{ role: "user", content: text }],
    });
    return answer.content.map((block) => (block.type === "text" ? block.text : "")).join(" ");
  } catch (error) {
    throw error instanceof APIError && error.status ? new ModelRefusal(error.status) : error;
  }
}
