/** What a person sees of HTML. */

import { type DomNode, type FormatCallback, htmlToText, type SelectorDefinition } from "html-to-text";
import { lastPart, oneLine, shorten } from "../../base/text/strings.ts";
import { hiddenSelectors, withStylesAsAttributes } from "./styles.ts";

const LONGEST_PICTURE_NAME = 100;
/** A newsletter has dozens of pictures with no description. */
const MOST_UNDESCRIBED = 5;
const MOST_COLUMNS = 20;

const BLOCKS = "tr h1 h2 h3 h4 h5 h6 center dl dt dd address caption figure figcaption details summary legend";

/** A picture goes by its description, or else by its file. One that is attached is named with the attachments. */
function pictureFormat(): FormatCallback {
  let undescribed = 0;
  return ({ attribs = {} }, _walk, builder) => {
    const { alt, title, src = "", width, height } = attribs as Record<string, string | undefined>;
    const isTrackingPixel = [width, height].some((size) => Number.parseInt(size ?? "", 10) <= 2);
    const description = oneLine(alt || title || "");
    if (isTrackingPixel || (!description && (src.startsWith("cid:") || undescribed++ >= MOST_UNDESCRIBED))) return;
    const file = /^https?:/i.test(src) ? lastPart(src.replace(/[?#].*/s, "")) : "";
    builder.addInline(` [image: ${shorten(description || file || "no name", LONGEST_PICTURE_NAME)}] `);
  };
}

/** "$49<sup>99</sup>" is not 4999. */
const raisedFormat: FormatCallback = ({ children }, walk, builder) => {
  if (/^\s*\d/.test(children[0]?.data ?? "")) builder.addInline("^");
  walk(children, builder);
};

const isCell = ({ name }: DomNode): boolean => name === "td" || name === "th";

const holdsBlocks = ({ name = "", children = [] }: DomNode): boolean =>
  /^(?:table|div|p|br|[uo]l|h\d)$/.test(name) || children.some(holdsBlocks);

/** A row of data goes on one line, so that an empty cell cannot shift a column. Tables that lay out a page are only blocks. */
const cellFormat: FormatCallback = (cell, walk, builder) => {
  const cells = cell.parent?.children.filter(isCell) ?? [];
  const isData = cells.length > 1 && cells.length <= MOST_COLUMNS && !cells.some(holdsBlocks);
  if (!isData) builder.openBlock({ leadingLineBreaks: 1 });
  else if (cell !== cells[0]) builder.addInline(" | ");
  walk(cell.children, builder);
  if (!isData) builder.closeBlock({ trailingLineBreaks: 1 });
};

export const between = (prefix: string, suffix: string, selectors: string[]): SelectorDefinition[] =>
  selectors.map((selector) => ({ selector, format: "inlineSurround", options: { prefix, suffix } }));

/** Struck words stand between tildes, as in Slack. `own` are the caller's rules, which go before the usual ones. */
export function visibleText(
  html: string,
  own: SelectorDefinition[],
  formatters: Record<string, FormatCallback> = {},
): string {
  const skipped = ["[hidden]", "head", "style", "script", "template", ...hiddenSelectors(html).slice(0, 100)];
  const asBlock = { format: "block", options: { leadingLineBreaks: 1, trailingLineBreaks: 1 } };
  // A hidden element goes whatever else it is, and of two selectors the more specific one counts.
  const skips = skipped.map(
    (selector) => selector + (/^[a-z]+$/.test(selector) ? "" : selector.replace(/^[a-z]+/, "").repeat(2)),
  );
  return htmlToText(withStylesAsAttributes(html), {
    wordwrap: false,
    limits: { maxDepth: 200 },
    formatters: { picture: pictureFormat(), raised: raisedFormat, cell: cellFormat, ...formatters },
    selectors: [
      { selector: "a", options: { hideLinkHrefIfSameAsText: true, linkBrackets: ["(", ")"] } },
      { selector: "img", format: "picture" },
      ...["td", "th"].map((selector) => ({ selector, format: "cell" })),
      { selector: "sup", format: "raised" },
      ...BLOCKS.split(" ").map((selector) => ({ selector, ...asBlock })),
      ...between("", " ", ["[data-row]>span", "span[data-apart]"]),
      ...own,
      ...between("~", "~", ["s", "del", "strike", "[data-struck]"]),
      ...skips.map((selector) => ({ selector, format: "skip" })),
    ],
  });
}
