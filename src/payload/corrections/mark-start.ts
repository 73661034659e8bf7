export const MARK_START = "[SUPERSEDED by feedback ";

/** For text that has been through `clean`, in which only our own marks can start so. */
export const hasMark = (text: string): boolean => text.includes(MARK_START);
