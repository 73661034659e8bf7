const EXAMPLE = '{"type": "preference_correction", "summary": "the new fact", "replaces": "the old words"}';

/** The one way that we teach to log from a shell. In a quoted here-document, no shell alters a `$` or a quote. */
export const hereDocument = (command = "feedback-log --stdin", entry = EXAMPLE): string =>
  `${command} <<'EOF'\n${entry}\nEOF`;
