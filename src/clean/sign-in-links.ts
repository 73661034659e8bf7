/** A link that signs someone in, or resets a password, is a credential. It keeps its address, and loses its random parts. */

import { isGenerated } from "./generated.ts";
import { marker } from "./marker.ts";

const LINK = /(https?:\/\/[^\s/<>"'`|]{1,300})(\/[^\s<>"'`|)\]]{1,4000})/g;

/** A step of a path, or the value of a parameter, that says what the link is for. */
const PURPOSE =
  /[/=](?:(?:user|account|email|password)s?[_-]?)?(?:magic|log[_-]?in|sign[_-]?in|o?auth|authenticate|sso|otp|reset|recover|recovery|forgot|set(?=[_-]?pass)|password|verify|verification|confirm|confirmation|activate|activation)(?:[_-]?(?:link|password|email|account|token|with\w+))?(?:\.\w{3,4})?(?=[/?&#])(?!\/(?:commit|blob|tree)\/)/i;

/** Mail often sends such a link through a click counter. Only the words that lead to it then tell. */
const LEAD =
  /(?:\b(?:sign[- ]?in|log[- ]?in|magic|reset|verification|activation|one[- ]time) link|\b(?:reset|set|choose) (?:your |a new |my )?password|\b(?:verify|confirm|activate) (?:your |my )?(?:e-?mail|account)|\b(?:link|here|button|below) to (?:sign|log) ?in|(?:^|[\n[])(?:sign|log) ?in(?=\W*$))[^\n/]{0,80}\s{0,4}[(<]?$/i;

export function withoutSignInLinks(text: string): string {
  if (!text.includes("://")) return text;
  return text.replace(LINK, (link, origin: string, rest: string, index: number) => {
    const hidden = rest.replace(/[^/?&#=[]*[^/?&#=[.,;:]=*(?=[.,;:]*(?:[/?&#]|$))/g, (part) =>
      isGenerated(part) ? marker("sign-in-link") : part,
    );
    if (hidden === rest) return link;
    return PURPOSE.test(rest) || LEAD.test(text.slice(Math.max(0, index - 140), index)) ? origin + hidden : link;
  });
}
