/** HTML or XML that is known to be safe. */
export class Markup {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

type Part = string | number | Markup | false | undefined | Part[];

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

const escapeMarkup = (text: string): string => text.replace(/[&<>"]/g, (char) => ENTITIES[char] ?? char);

function textOf(part: Part): string {
  if (Array.isArray(part)) return part.map(textOf).join("");
  return part instanceof Markup ? part.text : part === false || part === undefined ? "" : escapeMarkup(String(part));
}

/** A template in which every value is escaped, unless it came from another such template. */
export const markup = (literals: TemplateStringsArray, ...parts: Part[]): Markup =>
  new Markup(literals.map((literal, index) => literal + textOf(parts[index])).join(""));
