import { between, visibleText } from "../../documents/visible-text.ts";

const LONGEST_HTML = 1_000_000;

const RED = [
  ...["span", "font", "b", "strong", "i", "em"].map((tag) => `${tag}[data-red]`),
  'font[color="red" i]',
  'font[color="#ff0000" i]',
];

/** Red words are marked, as people answer in red inside an old mail. */
export const textOfHtmlMail = (html: string): string =>
  visibleText(html.slice(0, LONGEST_HTML), between("[in red: ", "]", RED));
