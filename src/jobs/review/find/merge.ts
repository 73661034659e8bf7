import type { Message } from "../../../base/item.ts";
import { groupBy } from "../../../base/maps.ts";
import { spanOf } from "../../../base/text/quotation.ts";
import { overlaps, type Span, spanning } from "../../../base/text/span.ts";
import { oneLine } from "../../../base/text/strings.ts";
import type { StoredFact, StoredLine } from "../../../sources/facts/ledger.ts";

/** One message can change two things in one sentence, as in a table's row. That is one suggestion. */
function asOne([first, ...others]: [StoredLine, ...StoredLine[]]): StoredLine {
  const all = [first, ...others];
  const spans = all.map(({ old }) => spanOf(old, first.sentence)).filter((span) => span !== undefined);
  if (others.every(({ old }) => old === first.old) || spans.length < all.length) return first;
  const summaries = all.map(({ summary }) => summary);
  return {
    ...first,
    old: first.sentence.slice(...spanning(spans)),
    summary: summaries.every(Boolean) ? oneLine([...new Set(summaries)].join(" ")) : "",
  };
}

const keyOf = ({ note, sentence }: StoredLine): string => `${note}\n${sentence}`;

/** A message's facts, with those that share words or outdate the same sentence as one. */
export function merged(facts: StoredFact[], { said }: Message): StoredFact[] {
  const kept: { fact: StoredFact; span: Span }[] = [];
  for (const fact of facts) {
    const span = spanOf(fact.quote, said);
    if (!span) continue;
    const lines = fact.outdates.map(keyOf);
    const same = kept.find(
      (other) => overlaps(other.span, span) || other.fact.outdates.some((line) => lines.includes(keyOf(line))),
    );
    if (!same) kept.push({ fact, span });
    else {
      const first = same.fact;
      const both = said.slice(...spanning([same.span, span]));
      const bySentence = groupBy([...first.outdates, ...fact.outdates], keyOf).values();
      const ends = new Map([...first.ends, ...fact.ends].map((passage) => [JSON.stringify(passage), passage]));
      same.fact = {
        ...first,
        quote: spanOf(both, said) ? both : first.quote,
        ...(first.subject === "" && { subject: fact.subject, subjectFrom: fact.subjectFrom }),
        context: first.context ?? fact.context,
        outdates: [...bySentence].map((own) => asOne(own as [StoredLine])),
        ends: [...ends.values()],
      };
    }
  }
  return kept.map(({ fact }) => fact);
}
