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
