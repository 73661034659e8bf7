import type * as z from "zod";
import { UsageFault } from "../base/errors.ts";
import { isRecord } from "../base/text/json.ts";
import { suggest } from "../base/text/strings.ts";
import { configSchema, type ParsedConfig } from "./schema.ts";

type Path = readonly PropertyKey[];

const showPath = (path: Path): string =>
  path
    .map((key) => (typeof key === "number" ? `[${key}]` : `.${String(key)}`))
    .join("")
    .slice(1) || "the config";

/** YAML and JSON write "not set" as null. A tool's arguments are not ours to change. */
function withoutNulls(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withoutNulls);
  if (!isRecord(value)) return value;
  const entries = Object.entries(value).filter(([key, field]) => field !== null && key !== "$schema");
  return Object.fromEntries(entries.map(([key, field]) => [key, key === "arguments" ? field : withoutNulls(field)]));
}

function explainIssue(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === "invalid_type" && issue.input === undefined) return "this key is required";
  if (issue.code !== "unrecognized_keys") return undefined;
  const valid = Object.keys((issue.inst as z.ZodObject).shape);
  // One line for each key, in the order of `issue.keys`.
  return issue.keys.map((key) => `unknown key.${suggest(key, valid)}`).join("\n");
}

export function invalidConfig(file: string, faults: string[]): UsageFault {
  return new UsageFault([`${file} is not a valid config:`, ...faults.map((fault) => `  ${fault}`)].join("\n"));
}

/** A source that is not code is meant as a connector, so its faults are a connector's. */
function asMeant(issue: z.core.$ZodIssue): z.core.$ZodIssue[] {
  const inner = issue.code === "invalid_union" && issue.path.at(-2) === "sources" ? issue.errors.at(-1) : undefined;
  return inner?.map((one) => ({ ...one, path: [...issue.path, ...one.path] })) ?? [issue];
}

/** Checks a config against the schema and names every fault. A value that may be a secret is never quoted. */
export function validateConfig(value: unknown, file: string): ParsedConfig {
  const result = configSchema.safeParse(withoutNulls(value), { error: explainIssue, jitless: true });
  if (result.success) return result.data;
  const faults = result.error.issues
    .flatMap(asMeant)
    .flatMap((issue) =>
      issue.code === "unrecognized_keys"
        ? issue.keys.map((key, index) => `${showPath([...issue.path, key])}: ${issue.message.split("\n")[index]}`)
        : [`${showPath(issue.path)}: ${issue.message.replace("Invalid input: ", "")}`],
    );
  throw invalidConfig(file, faults);
}
