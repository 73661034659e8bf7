import { type FormatCallback, htmlToText, type SelectorDefinition } from "html-to-text";
import { Fault } from "../../base/errors.ts";
import { decode, fromCharset } from "../../base/text/decode.ts";
import { oneLine } from "../../base/text/strings.ts";
import { hasWords, type Reader } from "./document.ts";
import { between, STRUCK, visibleText } from "./visible-text.ts";

/** What a site puts around every page. A form may wrap the whole page, and a footer may hold an article's notes. */
const FRAME = [
  "nav",
  "body>footer",
  "[role=navigation]",
  "[role=contentinfo]",
  "[role=search]",
  "svg",
  "select",
  "title",
];

const RULES: SelectorDefinition[] = [
  { selector: "a", options: { ignoreHref: true } },
  { selector: "ul", options: { itemPrefix: "- " } },
  { selector: "pre", format: "fenced" },
  ...between("~~", "~~", STRUCK),
  ...[1, 2, 3, 4, 5, 6].map((level) => ({ selector: `h${level}`, format: "hashed" })),
  ...FRAME.map((selector) => ({ selector, format: "skip" })),
];

const FENCE = "````";
const APART = { leadingLineBreaks: 2, trailingLineBreaks: 2 };

const hashed: FormatCallback = ({ name = "", children }, walk, builder) => {
  builder.openBlock(APART);
  walk(children, builder);
  builder.closeBlock({ ...APART, blockTransform: (text) => text && `${"#".repeat(Number(name[1]))} ${oneLine(text)}` });
};

const fenced: FormatCallback = ({ children }, walk, builder) => {
  builder.openBlock({ ...APART, isPre: true });
  walk(children, builder);
  builder.closeBlock({ ...APART, blockTransform: (text) => [FENCE, text.trimEnd(), FENCE].join("\n") });
};

/** As markdown, without the addresses of links. What a style sheet hides stays, as on the web that is mostly tabs and folded answers. */
export const textOfHtml = (html: string): string =>
  visibleText(html, { selectors: RULES, formatters: { hashed, fenced } }).trim();

export const readHtml: Reader = async (bytes) => {
  const declared = /<meta[^>]{0,200}charset=["']?([\w-]{1,40})/i.exec(bytes.toString("latin1", 0, 4096))?.[1] ?? "";
  const { text: html, malformed } = decode(fromCharset(bytes, declared));
  const text = textOfHtml(html);
  if (!hasWords(text))
    throw new Fault(
      "it has no text, and may be a page that a script fills in. Save it from a browser, or print it as a PDF.",
    );
  const title = oneLine(htmlToText(/<title[^>]{0,200}>([^<]{1,400})/i.exec(html)?.[1] ?? ""));
  return { title: title || undefined, pages: [text], malformed };
};
