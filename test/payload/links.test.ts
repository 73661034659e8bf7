import { expect, test } from "vitest";
import { linkKey } from "../../src/base/text/link-keys.ts";
import { linkFinder } from "../../src/payload/links.ts";

test("a link with a folder finds a note whose name starts with a space", () => {
  const find = linkFinder([{ title: "Clients/Juniper.md" }, { title: "Clients/ Harbor.md" }]);
  expect(find(linkKey("Clients/ Harbor"))).toBe(1);
});
