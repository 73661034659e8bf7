/** Finds the dates, amounts and names in a text. It knows English, and numbers in any language. */

export const VALUE_KINDS = [
  "date",
  "time",
  "weekday",
  "month",
  "money",
  "percent",
  "version",
  "count",
  "name",
] as const;

export type ValueKind = (typeof VALUE_KINDS)[number];

export interface Value {
  kind: ValueKind;
  /** The same for two spellings of one value. */
  key: string;
  /** For money, percentages and counts. */
  amount?: number;
  /** For money. */
  currency?: string;
  /** For a date that gives one. */
  year?: number;
  /** For a time that tells. */
  isAfternoon?: boolean;
  start: number;
  end: number;
}

export const MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");
export const NUMBER_WORDS = "one two three four five six seven eight nine ten eleven twelve".split(" ");
const CURRENCIES: Record<string, string> = { usd: "$", dollar: "$", eur: "€", euro: "€", gbp: "£" };
const FACTORS: Record<string, number> = { k: 1e3, m: 1e6, million: 1e6 };

const MONTH =
  "(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)";
const DAY = String.raw`[0-3]?\d(?:st|nd|rd|th)?`;
const YEAR = String.raw`(?:,? (?:19|20)\d\d)?`;
/** Thousands can also be set apart by spaces or apostrophes. */
const NUMBER = String.raw`(?:\d{1,3}(?:[ \u00A0\u2009\u202F'’]\d{3}(?!\d)){1,3}(?:[,.]\d\d?)?|\d{1,12}(?:[,.]\d{1,3}){0,4})`;
const SPACE = String.raw`[ \u00A0\u202F]?`;

type Reading = Omit<Value, "start" | "end">;

/** "4,500", "4.500" and "4.500,50" are thousands; "4,5" and "0.125" are fractions. */
function amountOf(text: string): number {
  const digits = /\d[\d,.]*/.exec(text.replace(/(?<=\d)[\s'’](?=\d)/g, ""))?.[0];
  if (digits === undefined) return NUMBER_WORDS.indexOf(text) + 1;
  const factor = FACTORS[/\d\s?(k|m|million)\b/.exec(text)?.[1] ?? ""] ?? 1;
  const groupsByDots = /,\d{1,2}$/.test(digits) || (factor === 1 && /^[1-9]\d{0,2}(?:\.\d{3})+$/.test(digits));
  const plain = groupsByDots ? digits.replaceAll(".", "").replace(",", ".") : digits.replaceAll(",", "");
  // 4.1 times a million is not quite 4,100,000.
  return Number((Number.parseFloat(plain) * factor).toPrecision(12));
}

const measured = (kind: ValueKind, amount: number): Reading => ({ kind, amount, key: String(amount) });

function money(text: string): Reading {
  const currency = /[$€£¥₹]|usd|dollar|eur|gbp/.exec(text)?.[0] ?? "";
  return { ...measured("money", amountOf(text)), currency: CURRENCIES[currency] ?? currency };
}

function writtenDate(text: string): Reading {
  const month = MONTHS.findIndex((name) => text.includes(name)) + 1;
  const [day, year] = text.match(/\d+/g)?.map(Number) ?? [];
  return { kind: "date", key: `${month}-${day}`, year };
}

function isoDate(text: string): Reading {
  const [year, month, day] = text.split("-").map(Number);
  return { kind: "date", key: `${month}-${day}`, year };
}

/** On a twelve-hour clock, as "4:30" and "16:30" are usually one time. */
function clockTime(text: string): Reading {
  const [hours = 12, minutes = 0] = text.match(/\d+/g)?.map(Number) ?? [];
  const isAfternoon = hours > 12 || /[pn]/.test(text) || (text.includes("a") ? false : undefined);
  return { kind: "time", key: `${hours % 12}:${minutes}`, isAfternoon };
}

/** The days that a date can mean, as `month-day`. "3/4" has two, and "the 23rd" is in any month. */
function daysOf({ key }: Value): string[] {
  const [first, second] = key.match(/\d+/g)?.map(Number) ?? [];
  if (key.includes("-")) return [key];
  return second === undefined
    ? MONTHS.map((_, month) => `${month + 1}-${first}`)
    : [`${first}-${second}`, `${second}-${first}`];
}

/** "7pm" is "7:00" and not "7am"; "31 March" is that day in any year. */
export function isSameValue(a: Value, b: Value): boolean {
  const agrees = (field: "year" | "isAfternoon"): boolean =>
    a[field] === undefined || b[field] === undefined || a[field] === b[field];
  const isSameKey = a.key === b.key || (a.kind === "date" && daysOf(a).some((day) => daysOf(b).includes(day)));
  return a.kind === b.kind && isSameKey && agrees("year") && agrees("isAfternoon");
}

/** The first pattern that matches at a place wins. Each is given its match in lower case. */
const PATTERNS: [source: string, read: (text: string) => Reading][] = [
  [String.raw`\d{4}-\d\d-\d\d`, isoDate],
  [`${MONTH}\\.? ${DAY}${YEAR}|${DAY} (?:of )?${MONTH}${YEAR}`, writtenDate],
  // Without its month's name, a date's order is not known, and it is compared as it is written.
  [
    String.raw`(?<=\b(?:on|to|due|by|from|until) )[0-3]?\d/[0-3]?\d(?:/\d{2,4})?|(?<=\bthe )[0-3]?\d(?:st|nd|rd|th)(?! (?!of |at |and |instead)[a-z])`,
    (key) => ({ kind: "date", key }),
  ],
  [
    String.raw`(?<=\b(?:in|for|to|until|from) )${MONTH}(?! \d{1,2}\b)`,
    (text) => ({ kind: "month", key: text.slice(0, 3) }),
  ],
  [
    String.raw`[01]?\d(?:[:.][0-5]\d)? ?[ap]\.?m|[0-2]?\d:[0-5]\d|noon|(?<=\b(?:now|is|starts|opens|closes) at )[01]?\d(?=[.!]?(?:$|\n))`,
    clockTime,
  ],
  [
    "(?:mon|tues|wednes|thurs|fri|satur|sun)days?|tues?|wed|thu(?:rs?)?|fri",
    (text) => ({ kind: "weekday", key: text.slice(0, 3) }),
  ],
  [
    `(?:[$€£¥₹]|us\\$|usd|eur|gbp)${SPACE}${NUMBER}(?: ?k|m| million)?|${NUMBER}(?: ?k|m| million)?${SPACE}(?:[$€£¥₹]|usd|eur|gbp|euros?|dollars?)`,
    money,
  ],
  [`${NUMBER}${SPACE}(?:%|per ?cent)`, (text) => measured("percent", amountOf(text))],
  [
    String.raw`v\d+(?:\.\d+){0,3}|\d+(?:\.\d+){2,3}`,
    (text) => ({ kind: "version", key: text.replace(/^v|(?:\.0)+$/g, "") }),
  ],
];
/** A count may run into its unit, as in "250ms". */
const COUNT = `${NUMBER}(?:k\\b)?(?=[a-z]{0,4}\\b)(?!st|nd|rd|th|[:/]\\d)|(?:one(?= (?:hour|day|week|month|year))|${NUMBER_WORDS.slice(1).join("|")})\\b`;
const VALUE = new RegExp(
  String.raw`(?<![\w#:/.$])(?:(?:${PATTERNS.map(([source]) => `(${source})`).join("|")})(?!\w)|${COUNT})`,
  "gi",
);
const NAME =
  /(?<=(?:\b(?:to|at|in|with|by|from|is|now|not|of)|\p{Ll}:) (?:@|\[\[)?)\p{Lu}(?:\p{Ll}{2,}|\p{Lu}{2,4}\b)(?: \p{Lu}\p{Ll}+)?/gu;

/** Code, lines of logs, addresses, the numbers of a list, the names of files, and emoji. Their numbers are no facts that people state. */
const NOT_SPEECH =
  /```[\s\S]*?(?:```|$)|\d{4}-\d\d-\d\d[ T]\d\d:\d\d:\d\d.*|(?<=^|\n) {0,8}\d{1,2}[.)] |\b[a-z]{2,20}:\/\/[^\s)>]+|\[(?:file|image|REDACTED):[^\]\n]{0,300}\]|:[a-z_+-]{2,40}:/g;

/** The text with blanks for what is not speech, so that places in it stay the same. */
export const speechOf = (text: string): string => text.replace(NOT_SPEECH, (match) => " ".repeat(match.length));

/** The values of a text that `speechOf` gave, in order. */
export function valuesIn(speech: string): Value[] {
  const values: Value[] = [];
  for (const match of speech.matchAll(VALUE)) {
    const text = match[0].toLowerCase();
    const read = PATTERNS.find((_, index) => match[index + 1] !== undefined)?.[1];
    const reading = read ? read(text) : measured("count", amountOf(text));
    values.push({ ...reading, start: match.index, end: match.index + text.length });
  }
  const names: Value[] = [];
  for (const { 0: name, index: start } of speech.matchAll(NAME)) {
    const end = start + name.length;
    const [first = ""] = name.toLowerCase().split(" ");
    if (!values.some((value) => value.start < end && value.end > start))
      names.push({ kind: "name", key: first, start, end });
  }
  return names.length > 0 ? [...values, ...names].sort((a, b) => a.start - b.start) : values;
}
