/** The archive holds a message as one text. These are the parts of it that `message.ts` and `attachments.ts` add to what was said. */
const PREVIEW_OR_CREDIT = /^> (?:Link preview|Forwarded from ).*\n?/gm;
const EDIT_AND_REACTIONS = /(?:(?:^|\s)(?:\(edited\)|\[:[^\n]{1,600}\])){1,2}$/;

export const withoutPreviews = (text: string): string => text.replace(/\n> Link preview.*/g, "");

/** What a message says, and what it forwards. */
export const ownWordsOf = (text: string): string =>
  text.replace(EDIT_AND_REACTIONS, "").replace(PREVIEW_OR_CREDIT, "").trimEnd();
