/** Writes JSON for a reader: one record a line, with no quotation marks and no empty fields. */

import { type MemberNode, type ObjectNode, parse, type ValueNode } from "@humanwhocodes/momoa";
import { parseJson } from "../../base/text/json.ts";
import { oneLine } from "../../base/text/strings.ts";

const keyOf = ({ name }: MemberNode): string => oneLine(name.type === "String" ? name.value : name.name);

const childrenOf = (node: ValueNode): ValueNode[] => {
  if (node.type === "Array") return node.elements.map(({ value }) => value);
  return node.type === "Object" ? node.members.map(({ value }) => value) : [];
};

/** Whether it is a list of records, or leads to one through objects alone. */
const holdsRecords = (node: ValueNode): boolean =>
  childrenOf(node).some(node.type === "Array" ? ({ type }) => type === "Object" : holdsRecords);

/** A number is copied from `source`, as a long id would not survive being parsed. */
function inline(node: ValueNode, source: string): string {
  if (node.type === "Null") return "";
  if (node.type === "String") {
    const text = oneLine(node.value);
    return /; |[{}[\]]/.test(text) ? `"${text}"` : text;
  }
  if (node.type === "Object") {
    const fields = fieldsOf(node, source);
    return fields && `{${fields}}`;
  }
  if (node.type !== "Array") return source.slice(node.loc.start.offset, node.loc.end.offset);
  const members = childrenOf(node).map((child) => inline(child, source));
  // In a row of a table, a value's place is its meaning.
  return members.some(Boolean) ? `[${members.map((member) => member || "null").join("; ")}]` : "";
}

function fieldsOf({ members }: ObjectNode, source: string): string {
  const fields = members.map((member) => ({ key: keyOf(member), value: inline(member.value, source) }));
  return fields.flatMap(({ key, value }) => (value ? `${key}: ${value}` : [])).join("; ");
}

const recordLine = (node: ValueNode, source: string): string =>
  `- ${node.type === "Object" ? fieldsOf(node, source) : inline(node, source)}`;

/** `above` has the keys that lead to it. */
function linesOf(node: ValueNode, source: string, above: string[]): string[] {
  const label = above.length > 0 ? `${above.join(".")}:` : "";
  if (node.type === "Object" && (above.length === 0 || holdsRecords(node)))
    return node.members.flatMap((member) => linesOf(member.value, source, [...above, keyOf(member)]));
  if (node.type === "Array" && node.elements.length > 0 && (above.length === 0 || holdsRecords(node)))
    return [label, ...childrenOf(node).map((child) => recordLine(child, source))];
  // A document keeps its lines, as a quotation, so that none passes for a field.
  if (node.type === "String" && node.value.trim().includes("\n"))
    return [
      label,
      ...node.value
        .trim()
        .split(/\r?\n/)
        .map((line) => `> ${line}`.trimEnd()),
    ];
  // That there are no tickets is news too.
  return [`${label} ${inline(node, source) || "none"}`.trim()];
}

const isStructure = (text: string): boolean => parseJson(text) instanceof Object;

/** Any text that is neither JSON nor JSON lines stays as it is. */
export function readable(text: string): string {
  if (isStructure(text)) return linesOf(parse(text).body, text, []).filter(Boolean).join("\n");
  const lines = text.trim().split(/\s*\n\s*/);
  return lines.every(isStructure) ? readable(`[${lines.join(",")}]`) : text.trimEnd();
}
