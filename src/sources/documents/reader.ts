/** The program that reads one document. It prints `{ document }` or `{ failure }` on descriptor 3, as libraries may print on stdout. */

import fs from "node:fs";
import { causeOf } from "../../base/errors.ts";
import type { Reader } from "./document.ts";
import { type Kind, kindOf } from "./read.ts";

const READERS: Record<Kind, () => Promise<Reader>> = {
  pdf: async () => (await import("./pdf.ts")).readPdf,
  docx: async () => (await import("./docx.ts")).readDocx,
  html: async () => (await import("./html.ts")).readHtml,
};

async function answer(file: string): Promise<object> {
  try {
    const read = await READERS[kindOf(file) ?? "html"]();
    return { document: await read(fs.readFileSync(file)) };
  } catch (error) {
    return { failure: causeOf(error) };
  }
}

void answer(process.argv[2] ?? "").then((reply) => fs.createWriteStream("", { fd: 3 }).end(JSON.stringify(reply)));
