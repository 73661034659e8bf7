import fs from "node:fs";
import { Fault } from "../base/errors.ts";
import { sha256 } from "../base/hash.ts";
import { readStats } from "./stats-file.ts";

/** A text block in the shape that Anthropic's Messages API takes for `system`. */
export interface ContentBlock {
  type: "text";
  text: string;
  cache_control?: { type: "ephemeral" };
}

/** Reads a compiled payload as two blocks: the stable tier, with a cache breakpoint, and the changing tier. */
export function payloadBlocks(payloadFile: string): [ContentBlock, ContentBlock] {
  // A compile may replace the two files between our two reads, so after a mismatch we read them again.
  for (let attempt = 0; attempt < 3; attempt++) {
    const bytes = fs.readFileSync(payloadFile);
    const stats = readStats(payloadFile);
    if (stats?.sha256 !== sha256(bytes)) continue;
    return [
      { type: "text", text: bytes.toString("utf8", 0, stats.stableBytes), cache_control: { type: "ephemeral" } },
      { type: "text", text: bytes.toString("utf8", stats.stableBytes) },
    ];
  }
  throw new Fault(`${payloadFile} does not match its stats file. Run \`boot-payload compile\`.`);
}
