import { expect, test } from "vitest";
import { repeatedMistakes } from "../../../src/jobs/review/similar.ts";

// Invented and model-labelled.
const repeats = [
  [
    "Sent the follow-up to a client without waiting for approval.",
    "Emailed the landlord before Mara had approved the draft.",
    "Posted the announcement with no sign-off.",
  ],
  ["The reply was far too long.", "Too wordy again, cut it down.", "Keep summaries shorter."],
  [
    "Booked the call in the wrong time zone.",
    "The invite used UTC instead of Berlin time.",
    "Mixed up timezones when scheduling.",
  ],
  [
    "Quoted prices in dollars instead of euros.",
    "The quote showed dollars, and we bill in euros.",
    "Use euros, not dollars, on invoices.",
  ],
  [
    "Forgot to cc legal on the contract.",
    "Contract went out with legal missing from cc.",
    "Always copy legal when sending contracts.",
  ],
  [
    "Did not include the invoice number in the reminder.",
    "Payment reminder lacked the invoice number.",
    "Invoice number missing from the email.",
  ],
  ["会议时间没有确认就发出了邀请", "又没有确认会议时间就发邀请", "发邀请前要先确认会议时间"],
];
const unrelated = [
  ["Dana handles billing questions.", "Omar handles legal questions.", "Priya handles hiring questions."],
  ["Acme Corp had the wrong VAT rate.", "Acme Corp prefers calls on Tuesdays.", "Acme Corp lost its parking pass."],
  [
    "The Acme proposal had the wrong address.",
    "Sent the Acme proposal to the team channel.",
    "The draft of the Acme proposal lacked a timeline.",
  ],
  [
    "The user rejected the draft because of the logo.",
    "The user rejected the draft because of the font.",
    "The user rejected the draft because of a broken link.",
  ],
  ["Used the wrong phone number.", "Used the wrong calendar.", "Used the wrong git branch."],
  ["Do not book flights before nine.", "Do not delete merged branches.", "Do not mention competitors."],
];
const groupsIn = (summaries) =>
  repeatedMistakes(
    summaries.map((summary) => ({ summary })),
    3,
  ).map((group) => group.map(({ summary }) => summary));

test.each(repeats)("the same mistake in different words is one group: %s", (...summaries) => {
  expect(groupsIn(summaries)).toEqual([summaries]);
  expect(groupsIn(summaries.slice(1))).toEqual([]);
});

test.each(unrelated)("entries that only sound alike are not: %s", (...summaries) => {
  expect(groupsIn(summaries)).toEqual([]);
});

test("all together, the groups stay apart", () => {
  expect(groupsIn([...unrelated.flat(), ...repeats.flat()])).toEqual(repeats);
});
