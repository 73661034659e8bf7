/**
 * How sync tools name the second copy of a file that was edited in two places. iCloud's `Note 2.md` and Google Drive's
 * `Note (1).md` cannot be told from notes that people name so, and are read like any other.
 */
const CONFLICT_NAMES = [
  // Dropbox, Obsidian Sync, Nextcloud, ownCloud, Maestral and pCloud
  /\((?:[^()/]{0,80} )?(?:conflict(?:ed|ing) copy|(?:case|selective sync|unicode encoding|whitespace) conflict)[^/]*\)|[([]conflicted(?: \d+)?[)\]]/i,
  // Dropbox in other languages
  /[(（][^()/]{0,80}(?:in Konflikt stehende Kopie|copie en conflit|c[oó]pia (?:en conflicto|em conflito|in conflitto)|конфликтующая копия|競合コピー|冲突副本|충돌된 사본)[^/]*[)）]/i,
  // Seafile, FileCloud, Tresorit and Proton Drive: the word, then a date
  /\((?:SF|# (?:Edit|Name) )?conflict[ _][^/]{0,100}\d{4}-\d\d-\d\d[ _-]\d\d[^/]*\)/i,
  // Syncthing, older Nextcloud and ownCloud, and Resilio and rclone
  /\.sync-conflict-\d|_conflict-(?:[^/]{1,40}-)?\d{8}-\d{6}|\.conflict\d*(?:\.\w+)?$/i,
  // Synology Drive
  /_[A-Z][a-z]{2}-\d\d-\d{4,6}-\d{4}_\w*Conflict(?:_\d+)?\.\w+$/,
  // OneDrive adds the computer's name, and these are the names that Windows and macOS give by default
  /-(?:DESKTOP-[A-Z0-9]{7}|LAPTOP-[A-Z0-9]{8}|[^/-]{1,40}['’]s (?:MacBook(?: Pro| Air)?|iMac|Mac mini))(?:[- ]\(?\d+\)?)?\.\w+$|-safeBackup-\d{4}\.\w+$/,
];

/** Each of those names has one of these. */
const SIGN = /[(（]|conflict|-(?:DESKTOP|LAPTOP|safeBackup)-|['’]s /i;

export const isConflictCopy = (file: string): boolean =>
  SIGN.test(file) && CONFLICT_NAMES.some((pattern) => pattern.test(file));
