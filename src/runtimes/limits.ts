/** The runtimes' default caps, as of December 2026. They move, so they are kept together. */
export const LIMITS = {
  /** The most bytes of an update. Claude Code passes on 10,000 characters and Codex 10,000 bytes; the others passed 50,000. */
  updateBytes: { small: 9500, large: 40_000 },
  /** From its documentation. Others report that Claude, from 4.7 on, counts `tokenScale` tokens for each of o200k. */
  claudeCode: { memoryFileBytes: 4 * 1024 * 1024, mcpResultTokens: 25_000, tokenScale: 1.55 },
  /** Version 0.177.3, which takes a token for four bytes. */
  codex: { projectDocBytes: 32 * 1024, hookTokens: 2500, bytesPerToken: 4 },
  /** Version 2026.9.6, in UTF-16 units. */
  openclaw: { fileChars: 20_000, totalChars: 60_000, userFileChars: 4000 },
} as const;
