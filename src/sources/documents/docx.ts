import mammoth from "mammoth";
import { Fault } from "../../base/errors.ts";
import { hasWords, type Reader } from "./document.ts";
import { textOfHtml } from "./html.ts";

/** Through HTML, as mammoth's plain text loses footnotes and the rows of tables. */
export const readDocx: Reader = async (buffer) => {
  const convertImage = mammoth.images.imgElement(async () => ({ src: "cid:" }));
  const { value } = await mammoth.convertToHtml({ buffer }, { convertImage }).catch(() => {
    throw new Fault("it is damaged, has a password, or is no Word file. Save it again as .docx.");
  });
  // Word puts a paragraph in every cell, which would make each cell a line.
  const text = textOfHtml(value.replace(/(?<=<t[dh][^<>]{0,80}>)<p>|<\/p>(?=<\/t[dh]>)/g, ""));
  if (!hasWords(text)) throw new Fault("it has no text. If it holds scans, run them through OCR.");
  return { pages: [text] };
};
