import { randomUUID } from "node:crypto";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Fault } from "../errors.ts";
import { MINUTE } from "../time/zone.ts";
import { makePrivateFolder } from "./out-of-git.ts";
import { isRunning, processTag } from "./process.ts";
import { listFolder } from "./read.ts";

const LONGEST_WAIT = 15 * MINUTE;

/**
 * Runs `work` while no other process runs under the same lock. Each contender leaves a ticket and holds the
 * lock when it finds no other live one. A ticket names its process, so a dead holder costs no wait at all,
 * and clearing one can never take the lock from a live holder.
 */
export async function withLock<Result>(
  stateDir: string,
  name: string,
  work: () => Promise<Result> | Result,
): Promise<Result> {
  const giveUp = performance.now() + LONGEST_WAIT;
  for (;;) {
    const release = tryLock(stateDir, name);
    if (release) {
      try {
        return await work();
      } finally {
        release();
      }
    }
    if (performance.now() > giveUp) {
      const folder = path.join(stateDir, "locks", name);
      throw new Fault(`Process ${holderOf(stateDir, name)} has held ${folder} for too long. End it and try again.`);
    }
    await sleep(20 + Math.random() * 100);
  }
}

/** Takes a lock if it is free, and gives the function that releases it. */
export function tryLock(stateDir: string, name: string): (() => void) | undefined {
  const folder = path.join(stateDir, "locks", name);
  const ticket = `${processTag()}.${randomUUID()}`;
  const release = (): void => fs.rmSync(path.join(folder, ticket), { force: true });
  makePrivateFolder(stateDir);
  fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
  fs.writeFileSync(path.join(folder, ticket), "", { mode: 0o600 });
  if (!fs.readdirSync(folder).some((other) => other !== ticket && isLive(folder, other))) return release;
  release();
  return undefined;
}

/** The process that holds a lock, if any. */
export function holderOf(stateDir: string, name: string): number | undefined {
  const folder = path.join(stateDir, "locks", name);
  const ticket = listFolder(folder).find((candidate) => isLive(folder, candidate));
  return ticket === undefined ? undefined : Number.parseInt(ticket, 10);
}

function isLive(folder: string, ticket: string): boolean {
  const file = path.join(folder, ticket);
  const tag = /^\d+_\d*/.exec(ticket)?.[0];
  // Process ids start over at boot, so a ticket from before it may name a stranger.
  const bootedAt = Date.now() - os.uptime() * 1000 - MINUTE;
  const writtenAt = fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs;
  if (writtenAt === undefined) return false;
  if (tag && isRunning(tag) && (!tag.endsWith("_") || writtenAt > bootedAt)) return true;
  fs.rmSync(file, { force: true, recursive: true });
  return false;
}
