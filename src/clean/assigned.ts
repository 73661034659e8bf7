/** A secret with no form of its own is known by the name that it is given: in a shell, JSON, YAML, a header, a query or a sentence. */

import { applyEdits, type Edit } from "../base/text/prose.ts";
import { isGenerated } from "./generated.ts";
import { marker } from "./marker.ts";

/** The last word of a name. */
const NAME_END =
  /(?:pass(?:word|wort|wd|phrase)?|pwd?|secret|token|key(?:[_-]?base)?|credentials?|auth|authorization|cookie|sig|signature|session_?id)(?![a-z])/gi;
/** It stands in the text before `NAME_END`. */
const NAME_START = /(?:[\w.-]{0,60}|\b(?:api|access|auth|bot|client|private|secret) )$/i;
/** After a name: its closing quote or emphasis, the sign, and the value, which is quoted or runs to the next space. */
const ASSIGNMENT =
  /(?:\\?["'`*\]]){0,3}(?<sign>[ \t]{0,9}(?::?=>?|[:：|])[ \t*]{0,9}| is:? | )(?<scheme>\\?["']?(?:Basic|Bearer|Token|Bot) )?(?:(?<quote>\\?["'`“‘])(?<quoted>[^\n]{1,500}?)(?:(?<!\\)\k<quote>|[”’])|(?<bare>[^\s"'`]{1,2000}))/dy;

/** Names, in lower case and with `_` between their words. */
const PASSWORD = /pass(?:word|wort|wd|phrase)$|._(?:pass|pwd?)$/;
const CREDENTIAL =
  /secret$|(?:api|access|auth|secret|private|signing|encryption|license|master)_?key(?:_?base)?$|.token$/;
const NO_SECRET = /(?:^|_)(?:public|pub|publishable)_|(?:by|com|tres|sur)pass$|(?:mon|tur|don|hoc|whis|hot)key$/;

/** A variable, a blank to fill in, a path, code, a literal, or what is redacted already. */
const STANDS_FOR_ONE =
  /^(?:\$[A-Z_][A-Z\d_]*$|\$[{(]|%\w+%|[<{[(]|=|~?\.{0,2}\/[\w.-]+\/|\w+:\/\/|[*•xX._…-]+$|[\w.]+[([]|(?:process\.env|os|env|secrets|self|this|config|settings)\.|(?:your|my)[_ -]|[A-Z]+(?:_[A-Z]+)+$)|^(?:true|false|null|nil|none|undefined|yes|no|str|string|required|optional)$/;

const wordsOf = (name: string): string =>
  name
    .replace(/([a-z\d])([A-Z])/g, "$1_$2")
    .replace(/^-+/, "")
    .replace(/[ .-]/g, "_")
    .toLowerCase();

interface Assignment {
  name: string;
  sign: string;
  value: string;
  isQuoted: boolean;
  endsLine: boolean;
}

/** The plainer it is that a program reads the value, and the plainer the name, the less the value must look like a secret. */
function isSecret({ name, sign, value, isQuoted, endsLine }: Assignment): boolean {
  const words = wordsOf(name);
  const isFlag = name.startsWith("--");
  if (NO_SECRET.test(words) || STANDS_FOR_ONE.test(value) || (sign === " " && !isFlag)) return false;
  if (isGenerated(value)) return true;
  const isForProgram = sign === "=" || (isQuoted && !/is|\|/.test(sign));
  const isNoWord = value.length >= 6 && /\p{L}.*[\d!@#$%^&*+]|\d.*\p{L}/u.test(value);
  if (PASSWORD.test(words))
    return isForProgram || isQuoted || isNoWord || /^\d{4,}$/.test(value) || (endsLine && /[:=]/.test(sign));
  return CREDENTIAL.test(words) && (isNoWord || (isForProgram && value.length >= 8));
}

/** Where a value with no quotes ends: in a query at the next parameter, and elsewhere before the sentence's punctuation. */
const trimmed = (value: string, isInQuery: boolean): string =>
  (isInQuery ? value.replace(/[&#|<>)\]].*/, "") : value.replace(/[;&]\w+=.*|<\/.*/, "")).replace(
    /[.,;:)\]}>*\\]+$/,
    "",
  );

export function withoutAssignedSecrets(text: string): string {
  const edits: Edit[] = [];
  for (const { 0: word, index } of text.matchAll(NAME_END)) {
    if (index < (edits.at(-1)?.end ?? 0)) continue;
    ASSIGNMENT.lastIndex = index + word.length;
    const { groups, indices } = ASSIGNMENT.exec(text) ?? {};
    const [start] = indices?.groups?.quoted ?? indices?.groups?.bare ?? [];
    if (!groups || start === undefined) continue;
    const name = (NAME_START.exec(text.slice(Math.max(0, index - 60), index))?.[0] ?? "") + word;
    const isInQuery = /[?&#]/.test(text.charAt(index + word.length - name.length - 1));
    const value = groups.quoted ?? trimmed(groups.bare ?? "", isInQuery);
    const end = start + value.length;
    const assignment = {
      // `Authorization: Basic …` holds a password.
      name: groups.scheme?.includes("Basic") && /authorization/i.test(word) ? "password" : name,
      sign: groups.sign ?? "",
      value,
      isQuoted: groups.quoted !== undefined,
      endsLine: /^[ \t*]*(?:\n|$)/.test(text.slice(end, end + 10)),
    };
    if (value && isSecret(assignment))
      edits.push({ start, end, text: marker(PASSWORD.test(wordsOf(name)) ? "password" : "secret") });
  }
  return applyEdits(text, edits);
}
