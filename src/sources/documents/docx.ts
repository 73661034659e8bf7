import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import mammoth from "mammoth";
import { Fault } from "../../base/errors.ts";
import { hasWords, type Reader } from "./document.ts";
import { textOfHtml } from "./html.ts";

const LARGEST_PART = 200 * 1024 * 1024;
const ON = String.raw`(?: w:val="(?:1|true|on)")?\s*\/>`;
const IS_HIDDEN = new RegExp(`<w:vanish${ON}`);

const formulaAsText = (formula: string): string =>
  `<w:r><w:t>[formula: ${[...formula.matchAll(/<m:t(?: [^>]*)?>([^<]*)/g)].map(([, text]) => text).join(" ")}]</w:t></w:r>`;

/** mammoth drops the text of simple fields and of formulas, keeps hidden text, and knows only one kind of strike. */
const asWordShowsIt = (xml: string): string =>
  xml
    .replace(/<\/?w:fldSimple\b[^>]*>|<\/?m:oMathPara\b[^>]*>/g, "")
    .replace(/<m:oMath[ >][\s\S]*?<\/m:oMath>/g, formulaAsText)
    .replace(new RegExp(`<w:dstrike${ON}`, "g"), "<w:strike/>")
    .replace(/<w:r(?: [^>]*)?><w:rPr>(?:(?!<\/?w:r[ >]).)*<\/w:r>/gs, (run) => (IS_HIDDEN.test(run) ? "" : run));

/** The file without its pictures, which are most of it. */
function textParts(bytes: Buffer): Buffer {
  const parts = unzipSync(bytes, {
    filter: ({ name, originalSize }) => /\.(?:xml|rels)$/.test(name) && originalSize < LARGEST_PART,
  });
  for (const [name, part] of Object.entries(parts))
    if (/^word\/(?:document\d*|footnotes|endnotes)\.xml$/.test(name))
      parts[name] = strToU8(asWordShowsIt(strFromU8(part)));
  return Buffer.from(zipSync(parts, { level: 0 }));
}

/** Word puts paragraphs in every cell, which would make each a line. */
const withPlainCells = (html: string): string =>
  html.replace(
    /(?<=<t[dh](?: [^<>]{0,80})?>)<p>((?:(?!<\/?(?:t[dh]|table|[uo]l|h\d)\b).)*)<\/p>(?=<\/t[dh]>)/g,
    (_, inner: string) => inner.replaceAll("</p><p>", "; "),
  );

/** Through HTML, as mammoth's plain text loses footnotes and the rows of tables. */
async function toHtml(bytes: Buffer): Promise<string> {
  const convertImage = mammoth.images.imgElement(async () => ({ src: "cid:" }));
  return (await mammoth.convertToHtml({ buffer: textParts(bytes) }, { convertImage })).value;
}

export const readDocx: Reader = async (bytes) => {
  const html = await toHtml(bytes).catch(() => {
    throw new Fault("it is damaged, has a password, or is no Word file. Save it again as .docx.");
  });
  const text = textOfHtml(withPlainCells(html));
  if (!hasWords(text)) throw new Fault("it has no text. If it holds scans, run them through OCR.");
  return { pages: [text] };
};
