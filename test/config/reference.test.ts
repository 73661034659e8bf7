import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import * as z from "zod";
import { withBlock } from "../../src/base/text/marked-block.ts";
import { configSchema } from "../../src/config/schema.ts";
import { ROOT } from "../support/team.ts";

/** A row for each key below a JSON schema that has a value of its own. */
function rowsOf(schema, at) {
  // Of the forms of a source, only the last has keys.
  const inner =
    schema.items?.anyOf?.at(-1) ?? schema.items ?? (schema.properties ? undefined : schema.additionalProperties);
  if (inner?.oneOf) {
    const isCommon = (key) => inner.oneOf.every(({ properties }) => key in properties);
    const part = (variant, wanted) => ({
      ...variant,
      properties: Object.fromEntries(
        Object.entries(variant.properties).filter(([key]) => key !== "type" && wanted(key)),
      ),
    });
    return [
      ...rowsOf(part(inner.oneOf[0], isCommon), `${at}[]`),
      ...inner.oneOf.flatMap((variant) =>
        rowsOf(
          part(variant, (key) => !isCommon(key)),
          `${at}[${variant.properties.type.const}]`,
        ),
      ),
    ];
  }
  if (inner?.properties) return rowsOf(inner, schema.items ? `${at}[]` : `${at}.NAME`);
  return Object.entries(schema.properties).flatMap(([key, field]) => {
    const name = at ? `${at}.${key}` : key;
    if (!field.description) return rowsOf(field, name);
    const fallback = schema.required?.includes(key)
      ? "required"
      : "default" in field
        ? `\`${JSON.stringify(field.default)}\``
        : "";
    return [`| \`${name}\` | ${fallback} | ${field.description} |`];
  });
}

test("the reference page lists every key of the schema", async () => {
  const file = path.join(ROOT, "docs/configuration.md");
  const rows = rowsOf(z.toJSONSchema(configSchema, { io: "input", unrepresentable: "any" }), "");
  await expect(
    withBlock(
      fs.readFileSync(file, "utf8"),
      "keys",
      ["| Key | Default | Meaning |", "|---|---|---|", ...rows].join("\n"),
    ),
  ).toMatchFileSnapshot(file);
});
