import type { ArrayNode, MemberNode, ObjectNode, ValueNode } from "@humanwhocodes/momoa";
import { Fault } from "../errors.ts";
import { loadPackage } from "../load-package.ts";
import type { JsonPath } from "./json.ts";

type Container = ObjectNode | ArrayNode;
type Child = MemberNode | ArrayNode["elements"][number];

const momoa = (): typeof import("@humanwhocodes/momoa") => loadPackage("@humanwhocodes/momoa");

const rootOf = (text: string): ValueNode => momoa().parse(text.replace(/^\uFEFF/, " "), { mode: "json5" }).body;

export const parseJson5 = (text: string): unknown => momoa().evaluate(rootOf(text));

const childrenOf = (node: Container): Child[] => (node.type === "Object" ? node.members : node.elements);

function childAt(node: Container, key: string | number): Child | undefined {
  if (node.type === "Array") return node.elements[Number(key)];
  return node.members.findLast(({ name }) => (name.type === "String" ? name.value : name.name) === key);
}

/** The deepest container on the path that exists, the child that the path names in it, and the rest of the path. */
function descend(text: string, path: JsonPath): { container: Container; child?: Child; rest: JsonPath } {
  let node = rootOf(text);
  for (let depth = 0; ; depth++) {
    const key = path[depth] ?? "";
    const wanted = typeof key === "number" ? "Array" : "Object";
    if ((node.type !== "Object" && node.type !== "Array") || node.type !== wanted) {
      throw new Fault(
        `${path.slice(0, depth).join(".") || "the file"} is not ${wanted === "Array" ? "a list" : "an object"}`,
      );
    }
    const child = childAt(node, key);
    if (!child || depth === path.length - 1) return { container: node, child, rest: path.slice(depth) };
    node = child.value;
  }
}

const indentAt = (text: string, offset: number): string =>
  /^[ \t]*/.exec(text.slice(text.lastIndexOf("\n", offset - 1) + 1))?.[0] ?? "";

/** What may follow a child on its own line: a comma, a comment. */
const TRAILER = /^([ \t]*,)?(?:[ \t]*\/\/[^\r\n]*)?/;

/** Sets one value, and leaves every other character of the text as it is. */
export function setJson(text: string, path: JsonPath, value: unknown): string {
  const { container, child, rest } = descend(text, path);
  const newline = text.includes("\r\n") ? "\r\n" : "\n";
  const unit = /^[ \t]+(?=["\w])/m.exec(text)?.[0] ?? "  ";
  const write = (data: unknown, indent: string): string =>
    JSON.stringify(data, null, unit).replaceAll("\n", newline + indent);
  if (child) {
    const { start, end } = child.value.loc;
    return text.slice(0, start.offset) + write(value, indentAt(text, start.offset)) + text.slice(end.offset);
  }
  const nested = rest
    .slice(1)
    .reduceRight((inner, key) => (typeof key === "number" ? [inner] : { [key]: inner }), value);
  const outer = indentAt(text, container.loc.start.offset);
  const last = childrenOf(container).at(-1);
  const indent =
    last && last.loc.start.line > container.loc.start.line ? indentAt(text, last.loc.start.offset) : outer + unit;
  const added =
    newline + indent + (container.type === "Object" ? `${JSON.stringify(rest[0])}: ` : "") + write(nested, indent);
  if (!last) {
    const at = container.loc.start.offset + 1;
    return text.slice(0, at) + added + (at + 1 === container.loc.end.offset ? newline + outer : "") + text.slice(at);
  }
  const end = last.loc.end.offset;
  const [trailer = "", comma] = TRAILER.exec(text.slice(end)) ?? [];
  return `${text.slice(0, end)}${comma ? "" : ","}${trailer}${added}${comma ? "," : ""}${text.slice(end + trailer.length)}`;
}

/** Takes one value out. It is the exact inverse of adding it with `setJson`. */
export function removeJson(text: string, path: JsonPath): string {
  const { container, child } = descend(text, path);
  if (!child) return text;
  const siblings = childrenOf(container);
  const comma = /^\s*,/.exec(text.slice(child.loc.end.offset))?.[0] ?? "";
  const before = text.slice(0, child.loc.start.offset);
  const after = text.slice(child.loc.end.offset + comma.length);
  // The line break before the child goes too, unless it ends a comment that would swallow the rest of the line.
  const trimmed = before.replace(/\r?\n[ \t]*$/, "");
  const head = /\/\/[^\n"]*$/.test(trimmed) && !/^[ \t]*\r?\n/.test(after) ? before : trimmed;
  if (siblings.length === 1 && head.length === container.loc.start.offset + 1)
    return head + after.replace(/^\r?\n[ \t]*(?=[\]}])/, "");
  const previousEnd = siblings[siblings.indexOf(child) - 1]?.loc.end.offset;
  if (comma || previousEnd === undefined) return head + after;
  return head.slice(0, previousEnd) + head.slice(previousEnd).replace(/^(\s*),/, "$1") + after;
}
