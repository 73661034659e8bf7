/** Kinds of value that several parts of the config have. */

import * as z from "zod";
import { isSafeForSecrets } from "../base/http.ts";

export const variableName = z
  .string()
  .regex(/^[A-Za-z_]\w*$/, "expected the name of an environment variable; the secret itself belongs in .env");

export const sourceName = z.string().regex(/^[\p{L}\p{N}_.@-]+$/u, "expected letters, digits and _ . @ -");

export const deadlineSeconds = z.number().positive().max(3600).default(60);

/** An address to which a password or a token is sent. */
export const secureUrl = z
  .string()
  .refine(isSafeForSecrets, "expected an https address with no password in it; http is only for this machine");
