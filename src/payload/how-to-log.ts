const EXAMPLE = '{"type": "preference_correction", "summary": "the new fact", "replaces": "the old words"}';

/** The one way that we teach to log from a shell. In a quoted here-document, no shell alters a `$` or a quote. */
export const hereDocument = (command = "feedback-log --stdin", entry = EXAMPLE): string =>
  `${command} <<'EOF'\n${entry}\nEOF`;

export const WHEN_TO_LOG = `| When | type | summary |
|---|---|---|
| A draft of yours is approved | \`draft_approved\` | What worked |
| A draft is rejected or rewritten | \`draft_rejected\` | What to do instead |
| A fact is corrected, or who handles what | \`preference_correction\` | The new fact. Add \`replaces\`, the old wording, and \`channel\`. If it is true of one note only, add \`note\`, its path |
| You learn something that will still matter in a month | \`fact\` | The fact, as it was said. Add \`subject\`, and \`until\` if it has a last day |
| An entry of yours was wrong | \`withdraw\` | Why. Add \`supersedes\`, its id |
| You are told a preference | \`preference_correction\` | The preference |
| You are told to act differently | \`behavior_correction\` | What you did, and what to do |
| You notice a mistake of your own | \`self_correction\` | The mistake |
| A whole note has gone stale | \`flag\` | Why. Add \`note\`, its path |
| A flagged note is sound | \`unflag\` | Why. Add \`note\` |
| The session ends | \`session_close\` | What was decided, and what is open |

Other agents see the summary of a mistake, and a correction of a note that they see. Keep private matters in \`detail\`, or add
\`"share": false\`. If an entry comes from a Slack channel, always give \`channel\`.

If you are asked to forget something, call the \`forget\` tool. Never log those words.`;

const TYPES = [...new Set(WHEN_TO_LOG.match(/(?<=\| `)\w+(?=` \|)/g))];

/** Whether some instructions name every type, and so have a table of their own. */
export const teachesLogging = (instructions: string): boolean => TYPES.every((type) => instructions.includes(type));

/** For the head of a payload. A tiny budget gets only the types. */
export const rulesOfMemory = (isShort: boolean): string =>
  isShort
    ? `Log feedback before your next reply, as one of these types: ${TYPES.join(", ")}.`
    : `Keep current work in \`memory/working-context/\`, and the day's events in \`memory/YYYY-MM-DD.md\`.
Your instruction files belong to your user. Propose changes to them in \`memory/proposed-config-changes.md\`.
Log feedback before your next reply, in the way that the last section shows:

${WHEN_TO_LOG}`;
