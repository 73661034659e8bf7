/** Asks a model through the user's own agent client, under the sign-in that it already has. */

import { spawn } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { text } from "node:stream/consumers";
import { causeOf } from "../../base/errors.ts";
import type { Redact } from "../../clean/redact.ts";
import type { ClientName, ClientSettings } from "../../config/model.ts";
import {
  type Connection,
  type Environment,
  type Limits,
  type Reply,
  type Request,
  withSchemaInWords,
} from "../connection.ts";
import { isAboutTheQuestion, ModelUnavailable, quoteCause, UnusableAnswer } from "../faults.ts";
import { askClaudeCode } from "./claude-code.ts";
import type { AskClient, Session } from "./client.ts";
import { askCodex } from "./codex.ts";
import { findProgram, PROGRAMS } from "./program.ts";

const CLIENTS: Record<ClientName, AskClient> = { "claude-code": askClaudeCode, codex: askCodex };

function sessionIn(scratch: string, program: string, env: Environment, signal: AbortSignal): Session {
  const cwd = path.join(scratch, "empty");
  fs.mkdirSync(cwd);
  return {
    save(name, content) {
      fs.writeFileSync(path.join(scratch, name), content);
      return path.join(scratch, name);
    },
    run: (args, more = {}) =>
      new Promise((resolve, reject) => {
        const child = spawn(program, args, { cwd, env: { ...env, PWD: cwd, ...more.env }, signal });
        child.on("error", (error) =>
          reject(new ModelUnavailable(`${program} could not be started: ${causeOf(error)} Check model.command.`)),
        );
        // A program that ends early says why.
        child.stdin.on("error", () => {}).end(more.input);
        Promise.all([text(child.stdout), text(child.stderr)]).then(
          ([stdout, stderr]) => resolve({ stdout, stderr }),
          reject,
        );
      }),
  };
}

export function connectToClient(settings: ClientSettings, given: Environment, redact: Redact): Connection {
  const { provider, name, command } = settings;
  const program = command ?? findProgram(provider, given.PATH) ?? "";
  // A client that npm installed is a script, which looks for `node`.
  const env = { ...given, PATH: [given.PATH, path.dirname(process.execPath)].filter(Boolean).join(path.delimiter) };

  async function send(request: Request, { timeout }: Limits): Promise<Reply> {
    const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "boot-payload-model-"));
    try {
      const reply = await CLIENTS[provider](
        withSchemaInWords(request),
        name,
        sessionIn(scratch, program, env, timeout),
      );
      if (!("failure" in reply)) return reply;
      const failed = `${program} gave no answer${quoteCause(reply.failure, { prompt: request.prompt, redact })}.`;
      if (isAboutTheQuestion(reply.failure)) throw new UnusableAnswer(failed);
      throw new ModelUnavailable(`${failed} Check that it is signed in and up to date.`);
    } finally {
      fs.rmSync(scratch, { recursive: true, force: true });
    }
  }

  return {
    address: provider,
    send,
    check() {
      if (!program)
        throw new ModelUnavailable(
          `The program \`${PROGRAMS[provider]}\` was not found. Install it, or give its whole path in model.command.`,
        );
    },
  };
}
