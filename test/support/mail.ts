export const mail = (subject, body = "Hello.", headers = {}) => {
  const all = {
    From: "Bo <bo@example.com>",
    Subject: subject,
    Date: "Wed, 11 Mar 2026 09:00:00 +0000",
    "Message-ID": `<${encodeURIComponent(subject)}@example.com>`,
    ...headers,
  };
  return `${Object.entries(all)
    .map(([name, value]) => `${name}: ${value}\r\n`)
    .join("")}\r\n${body}\r\n`;
};

export const ADA = "Ada Lund <ada@lund.example>";

/** A mail of a thread. `answers` are the ids of the mails before it, oldest first. */
export function letter(
  id,
  from,
  body,
  { to = ADA, subject = "Contract", day = "2026-02-02", answers = [], ...headers } = {},
) {
  const ids = answers.map((one) => `<${one}@example.com>`);
  return mail(answers.length > 0 ? `Re: ${subject}` : subject, body, {
    From: from,
    To: to,
    Date: new Date(day).toUTCString(),
    "Message-ID": `<${id}@example.com>`,
    ...(ids.length > 0 && { "In-Reply-To": ids.at(-1), References: ids.join(" ") }),
    ...headers,
  });
}
