import fs from "node:fs";
import path from "node:path";
import { ROOT } from "./team.ts";

export const PAGES = fs
  .readdirSync(path.join(ROOT, "docs"))
  .filter((name) => name.endsWith(".md"))
  .map((name) => `docs/${name}`);

const BLOCK = /^ *```(\w*)\n([\s\S]*?)^ *```$/gm;

export const readPage = (page) => fs.readFileSync(path.join(ROOT, page), "utf8");

export const blocksIn = (page, ...languages) =>
  [...readPage(page).matchAll(BLOCK)]
    .map(([, language, text]) => ({ language, text }))
    .filter(({ language }) => languages.includes(language));

export const proseIn = (page) => readPage(page).replace(BLOCK, "");

export const codeSpansIn = (page) => [...proseIn(page).matchAll(/`([^`]+)`/g)].map(([, span]) => span);
