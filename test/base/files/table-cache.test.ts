import { expect, test } from "vitest";
import { openCache } from "../../../src/base/files/cache.ts";
import { openTableCache } from "../../../src/base/files/table-cache.ts";
import { scratch } from "../../support/team.ts";

test("a table is made once, and kept for as long as its set's users ask for it", () => {
  const dir = scratch();
  function madeFor(set, keys, secrets = []) {
    const [cache, made] = [openCache(dir, secrets), []];
    const tables = openTableCache(cache);
    for (const key of keys) {
      const make = () => made.push(key) && Int32Array.from(key, (char) => -char.charCodeAt(0));
      expect(String.fromCharCode(...tables(set, key, make).map((code) => -code))).toBe(key);
    }
    cache.save();
    return made;
  }
  expect(madeFor("one", ["a", "", "bcd", "a"])).toEqual(["a", "", "bcd"]);
  expect(madeFor("two", ["a"])).toEqual(["a"]);
  expect(madeFor("one", ["bcd", "ef", ""])).toEqual(["ef"]);
  expect(madeFor("one", ["ef"])).toEqual([]);
  expect(madeFor("one", ["a", "bcd", "ef"])).toEqual(["a", "bcd"]);
  expect(madeFor("one", ["a"], ["another stamp"])).toEqual(["a"]);
});
