import { Fault } from "../../base/errors.ts";

export class SlackFault extends Fault {
  /** Slack's error code, or `deadline` or `unreachable`. */
  readonly code: string;

  constructor(code: string, message: string) {
    super(message);
    this.code = code;
  }
}

export const hasCode = (error: unknown, ...codes: string[]): boolean =>
  error instanceof SlackFault && codes.includes(error.code);

/** Slack's refusal, with what to do about it. */
export function refusal(code: string, { needed, tokenEnv }: { needed?: string; tokenEnv: string }): SlackFault {
  const renew = `Reinstall the app at api.slack.com/apps and put its new Bot User OAuth Token in ${tokenEnv}.`;
  const advice: Record<string, string> = {
    not_in_channel: "The bot is not a member. Run /invite with the bot's name in that channel.",
    channel_not_found: "Slack shows the bot no such channel. Check the id, and run /invite there if it is private.",
    is_archived: "The channel is archived. Unarchive it, or name another.",
    missing_scope: `The app lacks the scope ${needed ?? "for this call"}. Add it under OAuth & Permissions and reinstall the app.`,
    invalid_auth: `Slack does not accept the token. Copy the app's Bot User OAuth Token into ${tokenEnv}.`,
    not_authed: `Slack received no token. Copy the app's Bot User OAuth Token into ${tokenEnv}.`,
    token_revoked: `The token was revoked. ${renew}`,
    token_expired: `The token has expired. ${renew}`,
    account_inactive: `The app was removed from the workspace. ${renew}`,
  };
  return new SlackFault(code, `${advice[code] ?? "Slack refused the call. Run `boot-payload doctor`."} (${code})`);
}
