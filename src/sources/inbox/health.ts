import path from "node:path";
import { readDisposable, writeState } from "../../base/files/state.ts";

/** How an account's last sync went. */
export interface Health {
  /** When it last went well, if ever. */
  goodAt: number | null;
  failure?: string;
  warnings: string[];
  /** How many pending messages are too far back to be kept. */
  passedOver?: number;
}

const fileOf = (stateDir: string): string => path.join(stateDir, "inbox.json");

export const readHealth = (stateDir: string): Record<string, Health> =>
  readDisposable<Record<string, Health>>(fileOf(stateDir)) ?? {};

export const writeHealth = (stateDir: string, health: Record<string, Health>): void =>
  writeState(fileOf(stateDir), health, { disposable: true });
