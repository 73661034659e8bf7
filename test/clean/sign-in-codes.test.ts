import { expect, test } from "vitest";
import { createRedact, redactMessage } from "../../src/clean/redact.ts";

const redact = createRedact();
const shown = (text) => redact(text).replaceAll("[REDACTED:sign-in-code]", "#");

test.each([
  [
    "Your Kilnbank verification code is 731904. It lasts 10 minutes.",
    "Your Kilnbank verification code is #. It lasts 10 minutes.",
  ],
  ["G-731904 is your Example verification code.", "# is your Example verification code."],
  ["Your Chatly code: 731-904\nDon't share this code", "Your Chatly code: #\nDon't share this code"],
  ["Use 7319 to sign in.\n\n@kiln.example #7319", "Use # to sign in.\n\n@kiln.example ##"],
  ["OTP for INR 4500 on card ending 1234 is 731904", "OTP for INR 4500 on card ending 1234 is #"],
  ["Your sign-in code:\n\nK7X-9QD\n\n© 2026 Kiln", "Your sign-in code:\n\n#\n\n© 2026 Kiln"],
  ["Ihr Bestätigungscode lautet 731 904", "Ihr Bestätigungscode lautet #"],
  ["OTP for card XX1234 is 731904", "OTP for card XX1234 is #"],
  ["Order 55012345 verification code: 731904. 1 Kiln Gate", "Order 55012345 verification code: #. 1 Kiln Gate"],
  ["731904 is your Chatly confirmation code", "# is your Chatly confirmation code"],
  ["Tu código de Chatly: 731-904", "Tu código de Chatly: #"],
  [
    "Here is your login code. It lasts ten minutes.\n7\n3\n1\n9\n0\n4\nThanks",
    "Here is your login code. It lasts ten minutes.\n#\nThanks",
  ],
  ["Your login code is\n7 | 3 | 1 | 9 | 0 | 4\nRoom 7", "Your login code is\n#\nRoom 7"],
  ["Your verification code is QWKZXP", "Your verification code is #"],
  ["Your sign-in code: QWK-ZXP. It lasts an hour.", "Your sign-in code: #. It lasts an hour."],
  ["Your temporary login code is plum-kiln-oak-fern", "Your temporary login code is #"],
  ["Your Slack confirmation code is QWK-731", "Your Slack confirmation code is #"],
  ["the 2FA code is `k7x9qd`", "the 2FA code is `#`"],
  ["Copy this login code to go on.\n\nQWKZXP\n\nThanks", "Copy this login code to go on.\n\n#\n\nThanks"],
  ["[REDACTED:sign-in-code] Your login code is 731904", "# Your login code is #"],
  ["验证码731904，请勿泄露", "验证码#，请勿泄露"],
])("the code in %j is redacted", (text, expected) => {
  expect(shown(text)).toBe(expected);
  expect(shown(redact(text))).toBe(expected);
});

test.each([
  "The door code is 4411.",
  "The security code for the gate is 4411.",
  "Your booking code is K7X9QD.",
  "I read your code in ticket 48213.",
  "Invoice 20417 is due. Best, Wei Tan",
  "Order 7712345 shipped. We never ask for your verification code.",
  "Your access code is 4821.",
  "Your confirmation code is K7X9QD.",
  "Der Sicherheitscode für die Haustür ist 4821",
  "Please verify invoice 48213.",
  "The verification code never came, call me on +47 5550 1000.",
  "Your code is BROKEN again.",
  "The verification code is missing from the mail.",
  "Sign-in codes change in 2027.",
])("%j is a fact, and stays", (text) => {
  expect(shown(text)).toBe(text);
});

test.each([
  { subject: "731904 is your login code", text: "Enter 731904. Ticket 55120." },
  { subject: "Your login code", text: "731904\n\nTicket 55120." },
])("the subject of %j names a code, and a second pass takes nothing more", (message) => {
  const once = redactMessage(message, redact);
  expect(JSON.stringify(redactMessage(once, redact))).toMatch(/^(?!.*731904).*55120/);
});
