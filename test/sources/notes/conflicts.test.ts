import { expect, test } from "vitest";
import { isConflictCopy } from "../../../src/sources/notes/conflicts.ts";

test.each([
  "Plan (Ada's conflicted copy 2026-05-13).md",
  "Plan (Ada's conflicting copy 2026-05-13).md",
  "Plan (In Konflikt stehende Kopie von Ada 2026-05-13).md",
  "Plan (Copie en conflit de Ada 2026-05-13).md",
  "Plan (conflicted copy 2026-05-13 093612).md",
  "Plan (conflicted).md",
  "Plan [conflicted 2].md",
  "Plan (SFConflict ada@example.com 2026-05-13-09-36-12).md",
  "Plan (# Edit conflict 2026-05-13 09x7k2C #).md",
  "Plan.sync-conflict-20260513-093612-ABCDEF1.md",
  "Plan_conflict-20260513-093612.md",
  "Plan.Conflict1.md",
  "Plan_Ada-PC_May-13-0936-2026_Conflict_1.md",
  "Plan-DESKTOP-4F7K2QX.md",
  "Plan-LAPTOP-4F7K2QX9.md",
  "Plan-Ada’s MacBook Pro.md",
  "Plan-Ada's iMac.md",
  "Plan-Office-safeBackup-0001.md",
  "Plan（Ada の競合コピー 2026-05-13）.md",
])("%s is a conflict copy", (name) => {
  expect(isConflictCopy(`Work/${name}`)).toBe(true);
});

test.each([
  "Conflict.md",
  "Merge conflict.md",
  "Kashmir (conflict).md",
  "Role_Conflict.md",
  "Setup-DESKTOP.md",
  "Ada's MacBook.md",
  "Chapter 2.md",
])("%s is not", (name) => {
  expect(isConflictCopy(`Work/${name}`)).toBe(false);
});
