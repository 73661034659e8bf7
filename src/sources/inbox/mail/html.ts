import { hiddenSelectors } from "../../documents/styles.ts";
import { between, STRUCK, visibleText } from "../../documents/visible-text.ts";

const LONGEST_HTML = 1_000_000;

const RED = [
  ...["span", "font", "b", "strong", "i", "em"].map((tag) => `${tag}[data-red]`),
  'font[color="red" i]',
  'font[color="#ff0000" i]',
];

/** Struck words stand between tildes, as in Slack. Red words are marked, as people answer in red inside an old mail. */
export function textOfHtmlMail(source: string): string {
  const html = source.slice(0, LONGEST_HTML);
  const selectors = [...between("[in red: ", "]", RED), ...between("~", "~", STRUCK)];
  return visibleText(html, { selectors, hidden: hiddenSelectors(html).slice(0, 100) });
}
