/** A sign-in code is a secret with no form of its own, so it is known by the words that lead to it. A door's or a booking's code is a fact, and stays. */

import { escapeRegExp } from "../base/text/strings.ts";
import { marker } from "./marker.ts";

const MARKER = marker("sign-in-code");

const PURPOSE = `verification|verify|sign[- ]?in|log[- ]?in|log[- ]?on|one[- ]time|single[- ]use|authentication|authori[sz]ation|activation|2fa|two[- ](?:factor|step)|security|reset|recovery`;
const SERVICES =
  "telegram|whatsapp|signal|google|facebook|instagram|microsoft|apple (?:id|account)|paypal|uber|discord|linkedin|slack";

/** The words that name a sign-in code. */
const CUE = new RegExp(
  [
    String.raw`\b(?:${PURPOSE})(?: [\w-]+)? (?:code|passcode|password|pin|token)\b|\b(?:${SERVICES})(?: confirmation)?[ -]code\b|\bOTP\b`,
    String.raw`\b(?:code|passcode|pin)\b[^.\n\d]{0,40}\b(?:to|for) (?:[\w-]+ )?(?:verify|sign(?:ing)?[- ]in|log(?:ging)?[- ]?in|authenticate|reset)\b`,
    String.raw`\byour (?:[\w.-]+ ){0,2}(?:pass)?code\b|\b(?:dein|ihr|votre|ton|uw|je) code\b|\b(?:tu|su|seu) código|\bil tuo codice|ваш код|\bdie m?TAN\b|\bm?TAN lautet`,
    "(?:bestätigungs|sicherheits|verifizierungs|anmelde|einmal|verificatie|inlog|beveiligings)-?code|einmal(?:kenn|pass)wort|engångskod|engangskode",
    "code de (?:vérification|sécurité|connexion)|código de (?:verificación|verificação|seguridad|segurança)|codice di (?:verifica|sicurezza)",
    "kod weryfikacyjny|doğrulama kodu|код (?:подтверждения|для входа)|验证码|驗證碼|認証コード|確認コード|인증 ?번호",
  ].join("|"),
  // With the `u` flag as well, this is many times slower.
  "gi",
);

const OF_A_SERVICE = new RegExp(`(?<=(?:${SERVICES}) )confirmation`, "i");
const NAMES_PURPOSE = new RegExp(PURPOSE, "i");

/** With one of these in its name, a code is for something else. */
const OTHER_USE =
  /\b(?:door|gate|lock|lockbox|locker|safe|alarm|garage|entrance|flight|zoom|entry|access|building|apartment|flat|wi-?fi|booking|reservation|pick-?up|collection|tracking|promo|discount|voucher|coupon|referral|zip|postal|area|sort|error|meeting|source|tax|customer|reference|project|dress|swift)\b|\b(?:order|confirmation) code|tür|gebäude|buchung|abhol|\bporte\b|immeuble|réservation|puerta|reserva/i;

/** Not an amount, a date, a telephone number or a part of an address. The last form has each digit in a cell of its own. */
const CODE = String.raw`(?<![\w$€£¥+/=-]|\d[.,: ])(?:(?:[A-Z]{1,2}-)?\d{4,8}|\d{3,4}[ -]\d{3,4}|(?=[A-Z-]{0,8}\d)(?=[\d-]{0,8}[A-Z])(?:[A-Z\d]{5,8}|[A-Z\d]{3,4}-[A-Z\d]{3,4})|\d(?:[\s|]{1,3}\d){5})(?![\w%/]|[.,: -]\d| ?(?:USD|EUR|GBP|[€£]))`;
/** Capitals, words joined by hyphens, or small letters among digits. These can be ordinary words, so they need a plain name. */
const LETTERS = String.raw`(?<![\w/=-])(?:[A-Z]{5,8}|[A-Z]{3,4}(?:-[A-Z]{3,4})+|[a-z\d]{2,12}(?:-[a-z\d]{2,12}){2,5}|(?=[A-Za-z]{0,11}\d)(?=\d{0,11}[A-Za-z])[A-Za-z\d]{6,12})(?![\w/@-]|\.\w)`;
const IS = "(?:is|ist|lautet|est|es|é|è|är|er|это)";

/** What stands between the words and the code is the first group. */
const afterCue = (code: string, gap: number): RegExp =>
  new RegExp(String.raw`^(|[^.!?\n]{0,${gap}}?(?: ${IS}|[:：为是は]| [-–—]))[\s:*"“'\x60\[]{0,12}(${code})`);
const onItsOwnLine = (code: string, gap: number): RegExp =>
  new RegExp(String.raw`^()[\s\S]{0,${gap}}?\n[ \t*>]{0,12}(${code})[ \t*]*(?:\n|$)`);
/** The marker counts as a code, or a second pass would take the next number for it. */
const DIGITS = `${CODE}|${escapeRegExp(MARKER)}`;
const WITH_DIGITS = [afterCue(DIGITS, 80), onItsOwnLine(DIGITS, 500)];
const OF_ANY_FORM = [
  afterCue(DIGITS, 80),
  afterCue(`(?<=[:：]\\W{0,12}| ${IS}\\W{1,12})${LETTERS}`, 30),
  onItsOwnLine(DIGITS, 500),
  onItsOwnLine(LETTERS, 80),
];
const BEFORE_CUE = new RegExp(String.raw`(${DIGITS})\**(?: ${IS}| [-–—]| as)( (?:[\p{L}.-]+[ -]){0,4})$`, "u");
const USE_IT_TO = new RegExp(
  String.raw`\b(?:[Uu]se|[Ee]nter) (?:code )?(${CODE}) (?:to|for) (?:[\w-]+ ){0,3}(?:${PURPOSE})\b`,
  "g",
);

function codeAt(text: string, { 0: cue, index }: RegExpExecArray): string | undefined {
  const before = text.slice(Math.max(0, index - 80), index);
  const after = text.slice(index + cue.length, index + cue.length + 600);
  const [, leading, lead = ""] = BEFORE_CUE.exec(before) ?? [];
  // "123456 is your Example confirmation code" is no booking's.
  if (leading) return OTHER_USE.test(lead + cue.replace("confirmation", "")) ? undefined : leading;
  // "Your code is BROKEN" is about a program.
  const forms = /^your /i.test(cue) && !NAMES_PURPOSE.test(cue) ? WITH_DIGITS : OF_ANY_FORM;
  const [, between = "", code] = forms.map((form) => form.exec(after)).find(Boolean) ?? [];
  const name = `${/[\p{L}-]* ?$/u.exec(before)?.[0]}${cue}${between}`;
  return OTHER_USE.test(name.replace(OF_A_SERVICE, "")) || /^20\d\d$/.test(code ?? "") ? undefined : code;
}

/** A code goes wherever it stands in the text, as many messages repeat it for the phone to fill in. */
export function withoutSignInCodes(text: string): string {
  const codes = new Set([
    ...[...text.matchAll(CUE)].flatMap((cue) => codeAt(text, cue) ?? []),
    ...[...text.matchAll(USE_IT_TO)].map(([, code = ""]) => code),
  ]);
  if (codes.size === 0) return text;
  const any = new RegExp(`(?<![A-Za-z\\d])(?:${[...codes].map(escapeRegExp).join("|")})(?![A-Za-z\\d])`, "g");
  return text.replace(any, MARKER);
}
