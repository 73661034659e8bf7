/**
 * The only word lists that history uses, each for something that no count of words tells. In a language that they lack,
 * a message is judged by the other signs alone.
 */

const setOf = (words: string): Set<string> => new Set(words.split(/\s+/));

/** A short message that starts with one of these is a greeting, whomever it names. */
export const GREETINGS = setOf(`hi hey hello hiya howdy greetings morning bye goodbye welcome thanks thank thx ty cheers
  congrats congratulations lol haha hahaha lmao wow hallo moin servus guten danke tschüss bonjour salut merci hola buenos
  buenas gracias olá obrigado obrigada ciao grazie buongiorno bedankt привет спасибо おはよう おはようございます ありがとう
  ありがとうございます ありがとうございました お疲れ様です 谢谢 你好 早上好 감사합니다 안녕하세요`);

/** These and the greetings say nothing, however seldom a channel has had them. */
export const COURTESIES =
  setOf(`everyone everybody folks guys y'all mate appreciate appreciated sorry good great nice cool
  awesome amazing brilliant perfect lovely wonderful excellent fantastic glad happy hope enjoy much really sounds sense helpful
  interesting worries oh ah ok okay yeah yep yup sure vielen dank super zusammen schönes beaucoup bonne muchas genial bom
  mille всем доброе`);

/** People say what holds for them in the first person. */
export const SINGULAR = setOf(
  "i i'm i've i'd i'll my ich mein meine je j'ai mon ma mes yo mi mis eu meu minha io mio ik mijn я мой",
);
export const PLURAL = setOf(
  "we we're we've we'll our wir unser unsere nous notre nosotros nuestro nuestra nós noi wij мы наш",
);

/** With one of these, a few words are an objection. */
export const NEGATION =
  /(?<!\p{L})(?:no|not|never|off|rejected|denied|nein|nicht|kein\p{L}*|nie|non|pas|nunca|não|niet|нет|не)(?!\p{L})|n['’]t\b|ない|ません|ダメ|不/iu;

/** How a question starts. In a chat it often has no mark at its end. */
export const QUESTION_START =
  /^(?:¿|(?:who|whose|what|where|when|which|why|how|is|are|did|does|has|any|anyone|(?:do|have|can|could|should|shall) (?:we|you|i|they)|wer|wann|wo|wie|warum|qui|quand|quién|cuándo|dónde)(?:['’]s)? )/i;

const RETRACTIONS = String.raw`actually|correction|scratch|strike that|never ?mind|nvm|ignore|disregard|forget (?:that|it|what|i)|wait|hold (?:on|off)|my (?:bad|mistake)|oops|i meant|take (?:that|it) back|wrong|second thoughts?|after all|no longer|any ?more|instead|change of plan|back on|cancel\p{L}*
  doch|vergiss|vergesst|korrektur|stattdessen|nicht mehr|en fait|finalement|oublie\p{L}*|olvid\p{L}+|al final|ya no|perdón|na verdade|anzi|отмена|забудь\p{L}*`;

/** It takes something back, or puts it right. */
export const RETRACTION = new RegExp(
  String.raw`^\s*(?:no|nope|nah|nein|nee|non)[,.!]|(?<!\p{L})(?:${RETRACTIONS.replace(/\n\s*/g, "|")})(?!\p{L})|訂正|やっぱり|取り?消|更正`,
  "iu",
);
