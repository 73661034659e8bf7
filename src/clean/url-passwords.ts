import type { Edit } from "../base/text/prose.ts";
import { applyEdits } from "../base/text/prose.ts";

/** After the scheme: a login, which may be an email address, and all that could be its password and the host. */
const WITH_LOGIN = /(:\/\/[^\s/:?#[]{0,100}:)([^\s]{1,400})/g;
const AS_PARAMETER = /(:\/\/\S{0,1000}?[?&;#](?:\w{0,20}_)?(?:pass(?:word|wd|phrase)?|pwd)=)([^\s&;"'<>`]{1,200})/gi;

/** Digits that end a host: `example.com:8080/…`, and not `ada:8080@…`. */
const PORT = /^\d{1,5}(?:[/?#,;|)\]>"'`\\，]|$)/;
/** `$PASSWORD`, `${…}`, `<…>`, `{…}` or what is redacted already. */
const PLACEHOLDER = /^(?:\$[A-Z_][A-Z\d_]*(?![^@&;)\]])|\$[{(]|[<{][^@]{0,60}[>}]|\[[A-Za-z:_ -]{1,40}\])/;
/** A host that is plainly one: it has a dot or a port, or is localhost. */
const PLAIN_HOST = /^(?:[\w-]+(?:\.[\w-]+)+|[\w-]+:\d|localhost\b|\[[\da-f:]+\])/i;

/** The length of the password at the start of `rest`, or 0. A password can hold `@`, `/`, `?` and `#` unescaped. */
function passwordLength(login: string, rest: string): number {
  if (PORT.test(rest) || PLACEHOLDER.test(rest)) return 0;
  // "/@name" is a path, and "@sha256:" an image's digest.
  const signs = [...rest.matchAll(/(?<!\/)@(?=[\w[$<{])(?!sha256:)/g)].map(({ index }) => index);
  const isLastOfItsPart = (at: number): boolean => !/^[^/?#,;)"']*@/.test(rest.slice(at + 1));
  const beforePlainHost = signs.find((at) => PLAIN_HOST.test(rest.slice(at + 1)) && isLastOfItsPart(at));
  const end = beforePlainHost ?? signs.at(-1) ?? 0;
  // git@example.com:owner/repo@v2 names a version.
  const isRepository = login.startsWith("://git@") && rest.slice(0, end).includes("/");
  return isRepository ? 0 : end;
}

/** Replaces the password of each URL, whether it follows the login or is a parameter. */
export function withoutUrlPasswords(text: string, marker: string): string {
  if (!text.includes("://")) return text;
  const afterLogins: Edit[] = [];
  const pattern = new RegExp(WITH_LOGIN);
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    const [, login = "", rest = ""] = match;
    const start = match.index + login.length;
    const end = start + passwordLength(login, rest.split("://", 1)[0] ?? "");
    if (end > start) afterLogins.push({ start, end, text: marker });
    // Another URL can follow with no space between.
    pattern.lastIndex = end;
  }
  return applyEdits(text, afterLogins).replace(AS_PARAMETER, (all, before: string, value: string) => {
    const closing = /[).,\]]*$/.exec(value)?.[0] ?? "";
    return PLACEHOLDER.test(value) || value === closing ? all : before + marker + closing;
  });
}
