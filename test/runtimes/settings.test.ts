import { expect, test } from "vitest";
import { subfolderAdvice } from "../../src/runtimes/settings.ts";
import { team } from "../support/team.ts";

test("only a workspace outside a git repository gets the advice to make one", () => {
  const { at } = team({ "repository/.git/HEAD": "" });
  expect(subfolderAdvice(at("repository/agents/sales"))).toEqual([]);
  expect(subfolderAdvice("/no/such/workspace")).toEqual([expect.stringContaining("`git init` in /no/such/workspace")]);
});
