import { extractText, getDocumentProxy } from "unpdf";
import { Fault } from "../../base/errors.ts";
import { valueAt } from "../../base/text/json.ts";
import { oneLine } from "../../base/text/strings.ts";
import { hasWords, type Reader } from "./document.ts";

const DENSE = String.raw`[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}ー、。]`;
const BREAK_IN_DENSE_TEXT = new RegExp(String.raw`(?<=${DENSE})\n(?=${DENSE})`, "gu");

/** Undoes typesetting, so that words can be found and quoted. A hyphen at a line's end goes if the word stands whole elsewhere. */
function asWritten(pages: string[]): string[] {
  const plain = pages.map((page) => page.replace(/[\uFB00-\uFB06]/g, (ligature) => ligature.normalize("NFKC")));
  const words = new Set(plain.flatMap((page) => page.toLowerCase().match(/\p{L}+/gu) ?? []));
  return plain.map((page) =>
    page
      .replace(/(?<!\p{L})(\p{L}{1,40})[-\u00AD\u2010]\n(\p{Ll}+)/gu, (_, start: string, end: string) =>
        words.has(`${start}${end}`.toLowerCase()) ? start + end : `${start}-${end}`,
      )
      .replace(BREAK_IN_DENSE_TEXT, "")
      .trim(),
  );
}

function refuse(error: unknown): never {
  throw new Fault(
    valueAt(error, ["name"]) === "PasswordException"
      ? "it has a password. Save a copy without one."
      : "it is damaged, or is no PDF. Download or save it again.",
  );
}

export const readPdf: Reader = async (bytes) => {
  const pdf = await getDocumentProxy(new Uint8Array(bytes), { verbosity: 0 }).catch(refuse);
  const pages = asWritten((await extractText(pdf).catch(refuse)).text);
  // A scanner may stamp its name or a number on each page.
  const distinct = new Set(pages.map((page) => page.replace(/[^\p{L}]/gu, "")).filter(Boolean));
  const [stamp = ""] = distinct;
  const isStamped = distinct.size === 1 && stamp.length < 40 && (pages.length > 2 || /scan/i.test(stamp));
  if (!pages.some(hasWords) || isStamped)
    throw new Fault("it has no text, and is most likely a scan. Run it through OCR, as with ocrmypdf.");
  const title = valueAt(await pdf.getMetadata().catch(() => undefined), ["info", "Title"]);
  // Many programs write the name of their own file there.
  const isTitle = typeof title === "string" && hasWords(title) && !/\.\w{2,4}$|^untitled/i.test(title);
  return { title: isTitle ? oneLine(title) : undefined, pages };
};
