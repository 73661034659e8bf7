/** An entry of the `calendars` key. */

import * as z from "zod";
import { deadlineSeconds, secureUrl, sourceName, variableName } from "./keys.ts";

const text = z.string().min(1);

const keys = z.strictObject({
  name: sourceName.describe("Names it in `calendar.from` and in Status."),
  path: text.optional().describe("An ICS file, or a folder of them."),
  urlEnv: variableName.optional().describe("Or the variable that holds its secret ICS address."),
  caldav: secureUrl.optional().describe("Or the address of a CalDAV server, or of one calendar there."),
  user: text.optional().describe("The CalDAV login."),
  passwordEnv: variableName.default("CALDAV_PASSWORD").describe("The variable that holds its password."),
  title: text.optional().describe("Which calendar, when the CalDAV account has several. Default: `name`."),
  me: z
    .union([text, z.array(text)], "expected a mail address, or a list of them")
    .optional()
    .describe("Your mail addresses, which tell what you declined. Default: worked out from the calendar."),
  deadlineSeconds: deadlineSeconds.describe("For fetching it."),
});

export const calendarSchema = keys
  .refine(
    ({ path, urlEnv, caldav }) => [path, urlEnv, caldav].filter(Boolean).length === 1,
    "expected one of `path`, `urlEnv` and `caldav`",
  )
  .refine(({ caldav, user }) => !caldav || user, { path: ["user"], error: "this key is required with `caldav`" });

export type Calendar = z.output<typeof calendarSchema>;
