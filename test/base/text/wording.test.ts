import fc from "fast-check";
import { expect, test } from "vitest";
import { createSieve } from "../../../src/base/text/sieve.ts";
import { placesOf, readingsOf, wordingOf } from "../../../src/base/text/wording.ts";

const isIn = (quotation, text) =>
  readingsOf(text).some((reading) => placesOf(wordingOf(quotation), reading).length > 0);
const passesSieve = (quotation, text) => createSieve([wordingOf(quotation)])(text).length === 1;

test.each([
  ["ask Ines about rent", "Ask [Ines](<People/Ines (HR).md>) about rent."],
  ["ask Ines about rent", "Ask [[People/Ines Roca|Ines]] about rent."],
  ["ask Ines Roca about rent", "Ask [[People/Ines Roca|her]] about rent."],
  ["ask Ines about rent", "| Ask [[Ines Roca\\|Ines]] about rent |"],
  ["ask Ines about rent", "Ask [[People/Ines]] about rent."],
  ["ask [[Ines Roca|Ines]] about rent", "Ask Ines about rent."],
  ["ask Ines about rent", "Ask Ines (https://people.example/ines) about rent."],
  ["https://old.example/form", "Use [the form](https://old.example/form)."],
  ["Rent: £900 a month.", "| **Rent** | £900 | a month |"],
  ["rent is 900", "<b>Rent</b> is&nbsp;==_900_==[^1]"],
  ["⚠️rent is due", "⚠️**Rent** <button id=x>is due</button>"],
  ["Opening day: 4 June", "## Opening day\n\n4 June"],
  ["Opening day: 4 June", "- Opening day\n  - 4 June"],
  ["#### Opening day is 4 June", "# Opening day is 4 June"],
  ["open 9-5 -- no lunch-break", "Open 9–5 — no lunch‑break"],
  ['Bo\'s "big" van', "Bo’s “big” van"],
  ["mail ＠ines by 5pm", "> Mail @ines\n> by 5 pm"],
  ["===== Doors open at six =====", `Doors open at six\n${"=".repeat(5000)}`],
  ["le café ferme", "Le CAFE\u0301 ferme"],
  ["чай стоит 300 рублей", "ЧАЙ стоит **300** рублей."],
  ["ΟΔΟΣ Αθηνάς 12", "οδος αθηνάς 12"],
  ["会议在周一", "下周的会议在周一举行。"],
  ["회의는 월요일", "회의는 월요일입니다".normalize("NFD")],
])("%j is found in %j", (quotation, text) => {
  expect([isIn(quotation, text), passesSieve(quotation, text)]).toEqual([true, true]);
});

test.each([
  ["rent is 900", "Rent is 9000, rent is 900.50, rent is 900k, rent is -900."],
  ["rent is £900", "Rent is €900."],
  ["doors open at 6", "Doors open at 6:30."],
  ["limit < 50 seats", "Limit > 50 seats"],
  ["Ines signs orders", "Ask Ines. Signs, orders and the rest can wait."],
  ["Ines signs orders", "- Owner: Ines\n- Signs orders: Bo"],
  ["Basic 40 seats", "| 10 | Basic |\n| 40 seats | Pro |"],
  ["чай стоит 300", "Молочай стоит 300"],
])("%j is not found in %j", (quotation, text) => {
  expect(isIn(quotation, text)).toBe(false);
});

test("the sieve passes every wording that a text holds", () => {
  const piece = fc.constantFrom(
    ..."a É e\u0301 ß İ Σ ς ﬁ 𝐀 ½ ² ７ 4 я 日 が 한 ก ี ि क * . - [[ ]] | <b>".split(" "),
    " ",
    "\n",
  );
  const part = fc.array(piece, { maxLength: 8 }).map((pieces) => pieces.join(""));
  const property = fc.property(part, part, part, (before, middle, after) => {
    const [quotation, text] = [`${middle} word`, `${before}${middle} word${after}`];
    if (isIn(quotation, text)) expect(passesSieve(quotation, text)).toBe(true);
  });
  fc.assert(property, { numRuns: 1500 });
});
